// Requests to a cluster through the official client, and which of their failures are tried again.

import { setTimeout as sleep } from 'node:timers/promises'

import type { Client } from '@opensearch-project/opensearch'

import { hasCode, IsccError } from '../../common/errors.js'
import { HttpClient, RequestFailure } from '../../net/client.js'
import { LIMITS } from '../limits.js'
import type { Address } from './address.js'
import type { Cause } from './causes.js'
import { connectionThrough } from './node-connection.js'
import { missingCredentials, signingFor } from './signing.js'

/** Long enough for a cluster to elect a manager and promote a replica. */
const PATIENCE_MS = 15_000
const FIRST_DELAY_MS = 50
const MAX_DELAY_MS = 2000
/** So many times each node is tried, if none answers at all. */
const TRIES_OF_NODE = 3
const PASSING_STATUSES = [408, 429, 502, 503, 504]
/** What a node answers with a 500 or a 404 while another leaves. */
const PASSING_TYPES =
  /node_(closed|disconnected|not_connected)|transport|no_shard_available|unavailable_shards|shard_not_found|illegal_index_shard_state|already_closed|retry_on/

export interface Request {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE'
  path: string
  querystring?: Record<string, string | number | boolean>
  body?: object
  /** Lines of JSON. */
  bulkBody?: string
  signal?: AbortSignal | undefined
}

/** Of a request, or of one item in it. It holds nothing of the request, and so no credentials. */
export class Failure extends Error {
  /** Undefined if there was no answer. */
  readonly status: number | undefined
  readonly type: string

  constructor(status: number | undefined, cause: Cause | undefined) {
    const { type = '', reason = '' } = cause?.root_cause?.[0] ?? cause ?? {}
    super([status, type, reason?.slice(0, 500)].filter(Boolean).join(' '))
    this.status = status
    this.type = type
  }

  get isPassing(): boolean {
    return (
      this.status === undefined ||
      PASSING_STATUSES.includes(this.status) ||
      PASSING_TYPES.test(this.type) ||
      // Amazon's service says so with a 403.
      /request throttled/i.test(this.message)
    )
  }
}

export function isFailure(error: unknown, type: string): boolean {
  return error instanceof Failure && error.type === type
}

export class Connection {
  readonly #client: Client
  readonly #http: HttpClient
  readonly #nodes: string[]

  static async open(address: Address, timeout: number): Promise<Connection> {
    const official = await import('@opensearch-project/opensearch').catch((cause: unknown) => {
      const message =
        'a cluster needs the OpenSearch client; install it with: npm install @opensearch-project/opensearch'
      throw new IsccError('ISCC_INVALID_SETTING', message, { cause })
    })
    const { nodes, auth, sigv4, ca } = address
    const classes = sigv4 ? await signingFor(sigv4) : official
    const http = new HttpClient({ timeout, ca, maxBytes: LIMITS.bytesInResponse })
    const client = new official.Client({
      nodes,
      ...(auth && { auth }),
      Transport: classes.Transport,
      Connection: connectionThrough(http, classes.Connection),
      // The client's own retries would hide that a write may have been made.
      maxRetries: 0,
    })
    return new Connection(client, http, nodes)
  }

  private constructor(client: Client, http: HttpClient, nodes: string[]) {
    this.#client = client
    this.#http = http
    this.#nodes = nodes
  }

  /** One try. Where another could end differently, it rejects with a `Failure`. */
  async send<T>({ signal, ...request }: Request): Promise<T> {
    signal?.throwIfAborted()
    const sent = this.#client.transport.request(request)
    const abort = (): void => sent.abort()
    signal?.addEventListener('abort', abort)
    let answer: { statusCode: number; body: unknown }
    try {
      answer = (await sent) as typeof answer
    } catch (error) {
      signal?.throwIfAborted()
      const { name, message, cause, statusCode, body } = error as Error & {
        statusCode?: number
        body?: { error?: Cause }
      }
      if (cause instanceof RequestFailure && cause.isTooLarge)
        throw new IsccError('ISCC_TOO_LARGE', `${this.#name}: ${message}`)
      if (hasCode(cause, 'ISCC_INVALID_SETTING')) throw cause
      if (name === 'ResponseError') throw new Failure(statusCode, body?.error)
      const reason = name === 'DeserializationError' ? 'the answer is cut short' : message
      throw missingCredentials(error as Error) ?? new Failure(undefined, { reason })
    } finally {
      signal?.removeEventListener('abort', abort)
    }
    const { statusCode, body } = answer
    // The client takes a redirect for a success.
    if (statusCode >= 300) throw new Failure(statusCode, (body as { error: Cause }).error)
    if (typeof body === 'object' && body !== null) return body as T
    throw new Failure(statusCode, { reason: 'with something other than JSON' })
  }

  /** For a request that may be repeated. `check` throws if the answer is not whole. */
  ask<T>(request: Request, check?: (answer: T) => void): Promise<T> {
    return this.retrying(async () => {
      const answer = await this.send<T>(request)
      check?.(answer)
      return answer
    })
  }

  /** Runs `attempt` again, after growing delays, while it fails in a way that passes. */
  async retrying<T>(attempt: () => Promise<T>): Promise<T> {
    const deadline = performance.now() + PATIENCE_MS
    for (let tries = 1, unanswered = 0; ; tries++) {
      try {
        return await attempt()
      } catch (error) {
        if (!(error instanceof Failure && error.isPassing)) throw error
        unanswered = error.status === undefined ? unanswered + 1 : 0
        // However long a node has hung, each other one gets its turn.
        const isLate = performance.now() > deadline && tries >= this.#nodes.length
        if (isLate || unanswered >= TRIES_OF_NODE * this.#nodes.length) throw error
      }
      const delay = Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** (tries / this.#nodes.length))
      await sleep(delay * (0.5 + Math.random() / 2))
    }
  }

  /** The error for the caller. */
  explain({ status, message, isPassing }: Failure): IsccError {
    const cluster = this.#name
    if (status === undefined)
      return new IsccError('ISCC_UNAVAILABLE', `cannot reach ${cluster}: ${message}`)
    if (status === 401 || (status === 403 && !isPassing && !message.includes('cluster_block'))) {
      return new IsccError('ISCC_UNAUTHORIZED', `${cluster} refuses the credentials: ${message}`)
    }
    return new IsccError(
      status === 413 ? 'ISCC_TOO_LARGE' : 'ISCC_UNAVAILABLE',
      `${cluster} answers ${message}`,
    )
  }

  async close(): Promise<void> {
    await this.#client.close()
    await this.#http.close()
  }

  get #name(): string {
    return `the cluster at ${this.#nodes.join(', ')}`
  }
}
