// The back end of a server: `iscc serve`, or iscc-search itself.

import { setTimeout as sleep } from 'node:timers/promises'

import { invalid, IsccError, type IsccErrorCode } from '../common/errors.js'
import { isObject, parseJson, stringifyJson } from '../common/json.js'
import { HttpClient, RequestFailure } from '../net/client.js'
import { NOT_STARTED, retryAfterOf } from '../net/retry-after.js'
import { basicAuthOf } from '../net/urls.js'
import { textOf } from '../units/digests.js'
import { AFTER_WRITING, type Backend, type CheckedQuery, type Wanted } from './backend.js'
import { LIMITS } from './limits.js'
import { runQuery } from './query.js'
import { rankAgain } from './rank-again.js'
import { assetOf, type AssetRecord } from './record.js'
import { checkRecords, NO_RULES } from './rules.js'
import type { AddResult, Asset, AssetPage, IndexInfo, Scoring, SearchResult } from './types.js'
import { fromWire, resultFromWire, toWire, type Wire, type WireResult } from './wire.js'

const RETRY_DELAYS_MS = [250, 500, 1000, 2000]
const PASSING_STATUSES = [502, 503, 504]
const LEAST_WAIT_MS = 250
const CODES: Record<number, IsccErrorCode> = {
  400: 'ISCC_INVALID_ARGUMENT',
  401: 'ISCC_UNAUTHORIZED',
  403: 'ISCC_UNAUTHORIZED',
  404: 'ISCC_NOT_FOUND',
  409: 'ISCC_ALREADY_EXISTS',
  413: 'ISCC_TOO_LARGE',
  422: 'ISCC_INVALID_ARGUMENT',
  507: 'ISCC_DISK_FULL',
}

interface Call<T> {
  method?: 'POST' | 'DELETE'
  body?: string
  /** For a call that would be refused the second time. */
  once?: boolean
  signal?: AbortSignal | undefined
  /** Makes the result of the answer's JSON. */
  read?: (answer: never) => T
}

interface Answer {
  status: number
  text: string
  /** The milliseconds that the server asks to wait. */
  retryAfter: number | undefined
  /** Whether the server was too busy to begin, and so has changed nothing. */
  isPutOff: boolean
}

interface RemoteOptions {
  apiKey: string | undefined
  timeout: number
  /** For a server that does not rank by content itself. */
  scoring: Scoring
}

export class Remote implements Backend {
  /** Without credentials, so messages may show it. */
  readonly #base: string
  readonly #headers: Record<string, string> = {
    'content-type': 'application/json',
    'accept-encoding': 'gzip',
  }
  readonly #client: HttpClient
  readonly #scoring: Scoring
  readonly #timeout: number

  constructor(url: URL, { apiKey, timeout, scoring }: RemoteOptions) {
    this.#scoring = scoring
    this.#timeout = timeout
    this.#base = url.origin + url.pathname.replace(/\/+$/, '')
    this.#client = new HttpClient({ timeout, maxBytes: LIMITS.bytesInResponse })
    if (apiKey && /[^ -~]/.test(apiKey)) throw invalid('the API key must be printable ASCII')
    if (apiKey) this.#headers['x-api-key'] = apiKey
    const authorization = basicAuthOf(url)
    if (authorization) this.#headers['authorization'] = authorization
  }

  listIndexes(): Promise<IndexInfo[]> {
    return this.#call('', { read: (indexes: IndexInfo[]) => indexes.map(indexOf) })
  }

  createIndex(name: string): Promise<void> {
    return this.#call('', { method: 'POST', body: JSON.stringify({ name }), once: true })
  }

  getIndex(name: string): Promise<IndexInfo> {
    return this.#call(`/${name}`, { read: indexOf })
  }

  deleteIndex(name: string): Promise<void> {
    return this.#call(`/${name}`, { method: 'DELETE', once: true })
  }

  async addRecords(name: string, records: AssetRecord[]): Promise<boolean[]> {
    const bodies = bodiesOf(records)
    // What a later request would be refused for is better known before the first.
    if (bodies.length > 1) checkRecords(records, NO_RULES)
    const read = (results: AddResult[]): boolean[] =>
      results.map(({ status }) => status === 'updated')
    const wereStored: boolean[][] = []
    try {
      for (const body of bodies) {
        wereStored.push(await this.#call(`/${name}/assets`, { method: 'POST', body, read }))
      }
    } catch (error) {
      if (wereStored.length > 0) AFTER_WRITING.add(error as Error)
      throw error
    }
    return wereStored.flat()
  }

  getAsset(name: string, id: Uint8Array, signal?: AbortSignal): Promise<Asset> {
    return this.#call(`/${name}/assets/${textOf(id)}`, { read: fromWire<Asset>, signal })
  }

  deleteAsset(name: string, id: Uint8Array): Promise<void> {
    return this.#call(`/${name}/assets/${textOf(id)}`, { method: 'DELETE', once: true })
  }

  exportAssets(name: string, after: Uint8Array | undefined, limit: number): Promise<AssetPage> {
    return this.#call(`/${name}/export?limit=${limit}${after ? `&after=${textOf(after)}` : ''}`, {
      read: ({ assets, next }: { assets: Wire<Asset>[]; next: string | null }) => ({
        assets: assets.map(fromWire<Asset>),
        ...(next && { next }),
      }),
    })
  }

  async search(name: string, query: CheckedQuery, wanted: Wanted): Promise<SearchResult> {
    if (wanted.exact) throw invalid('an exact search is not available through a server')
    const answer = await this.#ask(name, query, wanted)
    if (wanted.rank === 'units' || answer.rank === 'content') return answer
    // iscc-search passes over a `rank`.
    const fetch = (id: Uint8Array): Promise<Asset> => this.getAsset(name, id, wanted.signal)
    const search = (units: string[], limit: number): Promise<SearchResult> =>
      this.#ask(name, { units }, { ...wanted, limit, rank: 'units' })
    return runQuery(query, wanted, {
      scoring: this.#scoring,
      fetch,
      rank: async (asked) => ({
        globalMatches: await rankAgain(asked, { fetch, search }, wanted.signal),
        chunkMatches: answer.chunkMatches,
      }),
    })
  }

  #ask(name: string, query: CheckedQuery, { limit, rank, signal }: Wanted): Promise<SearchResult> {
    const body = JSON.stringify(toWire('id' in query ? { isccId: textOf(query.id) } : query))
    const path = `/${name}/search?limit=${limit}${rank === 'units' ? '' : `&rank=${rank}`}`
    const read = (result: WireResult): SearchResult => resultFromWire(result)
    return this.#call(path, { method: 'POST', body, signal, read })
  }

  close(): Promise<void> {
    return this.#client.close()
  }

  async #call<T = void>(path: string, call: Call<T>): Promise<T> {
    const { once, signal, read } = call
    const deadline = performance.now() + this.#timeout
    for (let retries = 0; ; retries++) {
      const answer = await this.#sendUntilBegun(path, call, deadline)
      const delay = once ? undefined : RETRY_DELAYS_MS[retries]
      const mayPass =
        answer instanceof Error || (!answer.isPutOff && PASSING_STATUSES.includes(answer.status))
      const asked = answer instanceof Error ? 0 : (answer.retryAfter ?? 0)
      if (delay && mayPass && asked <= this.#timeout) {
        await pause(Math.max(delay, asked), signal)
        continue
      }
      if (answer instanceof Error) throw answer
      if (answer.status >= 300) {
        const refusal = this.#refusal(answer.status, answer.text)
        if (retries > 0) AFTER_WRITING.add(refusal)
        throw refusal
      }
      try {
        return read?.(parseJson(answer.text) as never) as T
      } catch (cause) {
        throw new IsccError(
          'ISCC_UNAVAILABLE',
          `${this.#base} does not answer like an ISCC index server; check the URL`,
          { cause },
        )
      }
    }
  }

  async #sendUntilBegun(
    path: string,
    call: Call<unknown>,
    deadline: number,
  ): Promise<Answer | Error> {
    for (;;) {
      const answer = await this.#send(path, call)
      if (answer instanceof Error || !answer.isPutOff) return answer
      // By chance, so that the clients of a burst do not all come back at once.
      const wait =
        Math.max(answer.retryAfter ?? 1000, LEAST_WAIT_MS) + LEAST_WAIT_MS * Math.random()
      if (performance.now() + wait > deadline) return answer
      await pause(wait, call.signal)
    }
  }

  async #send(path: string, { method, body, signal }: Call<unknown>): Promise<Answer | Error> {
    const url = new URL(`${this.#base}/indexes${path}`)
    try {
      const reply = await this.#client.send(url, { method, headers: this.#headers, body, signal })
      const { status, headers } = reply
      return {
        status,
        text: reply.body.toString().replace(/^\ufeff/, ''),
        retryAfter: retryAfterOf(headers),
        isPutOff: status === 429 || (status === 503 && NOT_STARTED in headers),
      }
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error
      const { message, cause, isTooLarge } = error
      if (isTooLarge) throw new IsccError('ISCC_TOO_LARGE', `${this.#base}: ${message}`)
      return new IsccError('ISCC_UNAVAILABLE', `cannot reach ${this.#base}: ${message}`, { cause })
    }
  }

  #refusal(status: number, text: string): IsccError {
    const detail = detailIn(text)
    const code = CODES[status]
    if (code === 'ISCC_UNAUTHORIZED') {
      return new IsccError(
        code,
        `${this.#base} refuses the request: ${status === 401 ? 'the API key is missing or wrong' : (detail ?? status)}`,
      )
    }
    // Without a detail, or with that of an unknown route, it is not the protocol that speaks.
    if (code && detail && detail !== 'Not Found') return new IsccError(code, detail)
    const message = `${this.#base} answers with HTTP status ${status}${detail ? `: ${detail}` : ''}`
    return new IsccError(status === 413 ? 'ISCC_TOO_LARGE' : 'ISCC_UNAVAILABLE', message)
  }
}

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => signal?.throwIfAborted())
}

function indexOf({ name, assets, size, sizes }: IndexInfo): IndexInfo {
  return { name, assets, size, ...(sizes && { sizes }) }
}

/** As few as a server's limits allow, since each is stored whole or not at all. */
function bodiesOf(records: AssetRecord[]): string[] {
  const bodies: string[][] = []
  let bytes = 0
  for (const record of records) {
    const entry = stringifyJson(
      toWire({ ...assetOf(record), createOnly: record.createOnly || undefined }),
    )
    const size = Buffer.byteLength(entry) + 2
    const body = bodies.at(-1)
    if (body && body.length < LIMITS.entriesInRequest && bytes + size <= LIMITS.bytesInRequest) {
      body.push(entry)
      bytes += size
    } else {
      bodies.push([entry])
      bytes = size
    }
  }
  return bodies.map((entries) => `[${entries.join(',')}]`)
}

function detailIn(text: string): string | undefined {
  try {
    const { detail } = JSON.parse(text) as { detail: unknown }
    if (!Array.isArray(detail)) return typeof detail === 'string' ? detail : undefined
    return detail
      .filter(isObject)
      .map(({ loc, msg }) => `${(loc as string[]).join('.')}: ${String(msg)}`)
      .join('; ')
  } catch {
    return undefined
  }
}
