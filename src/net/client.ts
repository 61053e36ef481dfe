// The one place from which the package contacts a host.

import type { Dispatcher } from 'undici'

import { IsccError } from '../common/errors.js'
import { type Headers, partsUpTo } from './body.js'
import type { Connecting } from './dispatchers.js'
import { checkProxy, describeProxy, type Proxy, proxyFromEnvironment } from './proxies.js'
import { basicAuthOf } from './urls.js'

declare const PACKAGE_VERSION: string

/** Its `timeout` is for the whole of each answer. */
export interface ClientOptions extends Connecting {
  /** Of each answer, unpacked. */
  maxBytes: number
  /** `false` is none. Default: the one that the environment names for each URL. */
  proxy?: string | false | undefined
}

export interface Request {
  method?: string | undefined
  headers: Record<string, string>
  body?: Buffer | string | undefined
  signal?: AbortSignal | undefined
  /** Only for a GET without secrets, since its headers go to whatever host is named. */
  followsRedirects?: boolean
}

export interface Reply {
  status: number
  headers: Headers
  body: Buffer
}

/** An answer whose body is still to come. */
export interface Answer extends Omit<Reply, 'body'> {
  /** It gives more than `maxBytes` if the body is cut there. */
  read(): Promise<{ parts: Buffer[]; size: number }>
}

/** No answer came, or none that can be used. The message is the bare cause. */
export class RequestFailure extends IsccError {
  /** Then another try would fail too. */
  readonly isTooLarge: boolean

  constructor(message: string, { cause, isTooLarge = false }: FailureOptions) {
    super('ISCC_UNAVAILABLE', message, cause === undefined ? undefined : { cause })
    this.isTooLarge = isTooLarge
  }
}

interface FailureOptions {
  cause?: unknown
  isTooLarge?: boolean
}

/** What a request and those that it is redirected to share. */
interface Trip {
  signal: AbortSignal
  /** Of the latest of them. */
  proxy?: Proxy | undefined
}

const REDIRECTS = [301, 302, 303, 307, 308]
const MAX_REDIRECTS = 20
const MIB = 1024 * 1024

/** It keeps its connections for a few seconds. One that is idle does not keep the process alive. */
export class HttpClient {
  readonly #options: ClientOptions
  readonly #proxyFor: (url: URL) => Proxy | undefined
  /** By the URL of their proxy. */
  readonly #dispatchers = new Map<string | undefined, Promise<Dispatcher>>()

  constructor(options: ClientOptions) {
    const { proxy } = options
    const chosen =
      proxy === undefined || proxy === false ? undefined : { url: checkProxy(proxy, 'proxy') }
    this.#options = options
    this.#proxyFor = proxy === undefined ? proxyFromEnvironment : () => chosen
  }

  /** It rejects with a `RequestFailure`, with the signal's reason, or for a wrong proxy variable. */
  send(url: URL, request: Request): Promise<Reply> {
    const { maxBytes } = this.#options
    return this.visit(url, request, async ({ status, headers, read }) => {
      const announced = Number(headers['content-length'])
      const { parts, size } = announced > maxBytes ? { parts: [], size: announced } : await read()
      if (size <= maxBytes) return { status, headers, body: Buffer.concat(parts, size) }
      throw new RequestFailure(`the response is larger than ${maxBytes / MIB} MiB`, {
        isTooLarge: true,
      })
    })
  }

  /** As `send`, but `use` decides whether the body is read, and what a long one means. */
  async visit<T>(url: URL, request: Request, use: (answer: Answer) => Promise<T>): Promise<T> {
    const [{ timeout }, { signal }, controller] = [this.#options, request, new AbortController()]
    signal?.throwIfAborted()
    const trip: Trip = { signal: controller.signal }
    let stop = (): void => {}
    // undici does not give up a request that still waits for its connection.
    const stopped = new Promise<never>((_, reject) => {
      stop = () => {
        reject(new Error(`no answer within ${timeout} ms`))
        controller.abort()
      }
    })
    const timer = setTimeout(stop, timeout)
    signal?.addEventListener('abort', stop)
    try {
      return await Promise.race([stopped, this.#follow(url, request, trip, use)])
    } catch (error) {
      signal?.throwIfAborted()
      throw error instanceof IsccError ? error : failureOf(error as Error, trip)
    } finally {
      clearTimeout(timer)
      signal?.removeEventListener('abort', stop)
    }
  }

  /** Ends the requests that are under way, too. */
  async close(): Promise<void> {
    const dispatchers = [...this.#dispatchers.values()]
    this.#dispatchers.clear()
    await Promise.allSettled(dispatchers.map(async (dispatcher) => (await dispatcher).destroy()))
  }

  async #follow<T>(
    first: URL,
    request: Request,
    trip: Trip,
    use: (answer: Answer) => Promise<T>,
  ): Promise<T> {
    for (let url = first, count = 0; count <= MAX_REDIRECTS; count++) {
      const { statusCode: status, headers, body } = await this.#open(url, request, trip)
      try {
        const { location } = headers
        if (request.followsRedirects && REDIRECTS.includes(status) && typeof location === 'string')
          url = redirected(url, location)
        else {
          const read: Answer['read'] = () => partsUpTo(body, headers, this.#options.maxBytes)
          return await use({ status, headers, read })
        }
      } finally {
        // What is left of it would keep its connection busy.
        body.on('error', () => {}).destroy()
      }
    }
    throw new Error(`the server redirects more than ${MAX_REDIRECTS} times`)
  }

  async #open(url: URL, request: Request, trip: Trip): Promise<Dispatcher.ResponseData> {
    const { method = 'GET', headers, body = null } = request
    trip.proxy = this.#proxyFor(url)
    const [dispatcher, authorization] = [await this.#dispatcher(trip.proxy?.url), basicAuthOf(url)]
    return dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: {
        'user-agent': `iscc-kit/${PACKAGE_VERSION}`,
        ...(authorization && { authorization }),
        ...headers,
      },
      body,
      signal: trip.signal,
      // undici's own would cut a longer `timeout` to five minutes.
      headersTimeout: 0,
      bodyTimeout: 0,
    })
  }

  #dispatcher(proxy: URL | undefined): Promise<Dispatcher> {
    const dispatcher =
      this.#dispatchers.get(proxy?.href) ??
      import('./dispatchers.js').then(({ dispatcherFor }) => dispatcherFor(proxy, this.#options))
    this.#dispatchers.set(proxy?.href, dispatcher)
    return dispatcher
  }
}

function redirected(from: URL, location: string): URL {
  // Headers come as Latin-1, but servers write UTF-8 into this one.
  const text = Buffer.from(location, 'latin1').toString()
  const url = URL.canParse(text, from.href) ? new URL(text, from) : undefined
  if (url && /^https?:$/.test(url.protocol)) return url
  throw new Error('the server redirects to an address that is not an http or https URL')
}

function failureOf(cause: NodeJS.ErrnoException, { proxy }: Trip): RequestFailure {
  const route = proxy ? ` (through ${describeProxy(proxy)})` : ''
  return new RequestFailure(`${cause.message || cause.code}${route}`, { cause })
}
