// One request for a small answer, with the options that users give for it.

import { checkInteger } from '../common/arguments.js'
import { checkAsyncOptions } from '../jobs/operation.js'
import type { Reply, Request } from './client.js'

/** The options of the functions that contact a host. */
export interface NetworkOptions {
  /** How long to wait for each host's whole answer, in milliseconds. Default 15,000. */
  timeout?: number | undefined
  /** The URL of an HTTP, HTTPS or SOCKS proxy, or `false` for none. Default: the one that curl would take from the environment. */
  proxy?: string | false | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

const MAX_REPLY_BYTES = 1024 * 1024

/** With a body, it is a POST. It follows no redirect. */
export async function exchange(
  url: URL,
  { headers, body }: Pick<Request, 'headers' | 'body'>,
  { timeout = 15_000, proxy, signal }: NetworkOptions,
): Promise<Reply> {
  checkAsyncOptions({ signal })
  checkInteger(timeout, 'timeout', 1, 2 ** 31 - 1)
  const { HttpClient } = await import('./client.js')
  const client = new HttpClient({ timeout, proxy, maxBytes: MAX_REPLY_BYTES })
  try {
    return await client.send(url, { method: body ? 'POST' : 'GET', headers, body, signal })
  } finally {
    await client.close()
  }
}
