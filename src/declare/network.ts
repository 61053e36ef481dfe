// The one place from which this entry point contacts a host. It follows no redirect.

import type { Dispatcher } from 'undici'

import { checkAsyncOptions } from '../codes/hashing/operation.js'
import { checkInteger, checkString } from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'

export interface NetworkOptions {
  /** In milliseconds, for each host's whole answer. Default 15,000. */
  timeout?: number | undefined
  /** The URL of an HTTP, HTTPS or SOCKS proxy, or `false` for none. Default: `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. */
  proxy?: string | false | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

export const MAX_REPLY_BYTES = 1024 * 1024

/** No message shows the text, which may hold a password. */
export function checkUrl(value: unknown, name: string): URL {
  const text = checkString(value instanceof URL ? value.href : value, name).trim()
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text)
  throw invalid(`${name} must be an http or https URL`)
}

export function checkProxy(value: unknown, name: string): URL {
  const text = checkString(value, name).trim()
  if (/^(https?|socks(4a?|5h?)?):\/\/./i.test(text) && URL.canParse(text)) return new URL(text)
  throw invalid(`${name} must be an http, https, socks4 or socks5 URL`)
}

/** Without what may be secret. */
export function describeUrl({ origin, pathname }: URL): string {
  return origin + pathname
}

/** With a body, it is a POST. Without an answer, it rejects with `ISCC_UNAVAILABLE` and the bare cause. */
export async function exchange(
  url: URL,
  { headers, body }: { headers: Record<string, string>; body?: Buffer },
  { timeout = 15_000, proxy, signal }: NetworkOptions,
): Promise<{ status: number; body: Buffer }> {
  checkAsyncOptions({ signal })
  checkInteger(timeout, 'timeout', 1, 2 ** 31 - 1)
  const { request } = await import('undici')
  const dispatcher = await dispatcherFor(proxy, timeout)
  const { promise: stopped, stop } = stopper()
  const timer = setTimeout(() => stop(new Error(`no answer within ${timeout} ms`)), timeout)
  const abort = (): void => stop(new Error('aborted'))
  signal?.addEventListener('abort', abort)
  const ask = async (): Promise<{ status: number; body: Buffer }> => {
    const { unescape } = process.getBuiltinModule('node:querystring')
    const credentials =
      url.username && Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')
    const answer = await request(url.origin + url.pathname + url.search, {
      dispatcher,
      method: body ? 'POST' : 'GET',
      headers: { ...(credentials && { authorization: `Basic ${credentials}` }), ...headers },
      body: body ?? null,
    })
    const parts: Buffer[] = []
    let size = 0
    for await (const part of answer.body as AsyncIterable<Buffer>) {
      if ((size += part.length) > MAX_REPLY_BYTES) throw new Error('its answer exceeds 1 MiB')
      parts.push(part)
    }
    return { status: answer.statusCode, body: Buffer.concat(parts) }
  }
  try {
    signal?.throwIfAborted()
    return await Promise.race([ask(), stopped])
  } catch (error) {
    signal?.throwIfAborted()
    const { message, code } = error as NodeJS.ErrnoException
    throw new IsccError('ISCC_UNAVAILABLE', message || String(code))
  } finally {
    clearTimeout(timer)
    signal?.removeEventListener('abort', abort)
    await dispatcher.destroy()
  }
}

/** A signal would not stop a request that waits for its proxy. */
function stopper(): { promise: Promise<never>; stop: (reason: Error) => void } {
  let stop: (reason: Error) => void = () => {}
  const promise = new Promise<never>((_, reject) => (stop = reject))
  return { promise, stop }
}

async function dispatcherFor(proxy: NetworkOptions['proxy'], timeout: number): Promise<Dispatcher> {
  const { Agent, EnvHttpProxyAgent, ProxyAgent } = await import('undici')
  if (proxy === false) return new Agent()
  // Many proxies refuse a tunnel to port 80, which is where most authorities are.
  const options = { proxyTunnel: false }
  if (proxy !== undefined) {
    const url = checkProxy(proxy, 'proxy')
    if (url.protocol.startsWith('socks'))
      return (await import('./socks.js')).socksAgent(url, timeout)
    return new ProxyAgent({ ...options, uri: url.href })
  }
  try {
    return new EnvHttpProxyAgent(options)
  } catch {
    throw new IsccError(
      'ISCC_INVALID_SETTING',
      'HTTP_PROXY and HTTPS_PROXY must be URLs, such as http://host:3128',
    )
  }
}
