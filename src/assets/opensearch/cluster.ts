// The back end of an OpenSearch cluster. It keeps no state, so any number of processes can share one.

import { hasCode, IsccError } from '../../common/errors.js'
import { textOf } from '../../units/digests.js'
import type { Backend, CheckedQuery, Wanted } from '../backend.js'
import { isIndexName } from '../fields.js'
import { LIMITS } from '../limits.js'
import { runQuery } from '../query.js'
import { assetOf, type AssetRecord } from '../record.js'
import { indexExists, noAsset, noIndex } from '../refusals.js'
import { checkRealm } from '../rules.js'
import type { Asset, AssetPage, IndexInfo, Scoring, SearchResult } from '../types.js'
import { type Address, addressOf } from './address.js'
import { usesBlocks } from './blocks.js'
import { REALM_CLAIM, rulesIn } from './claims.js'
import { Connection, Failure, isFailure } from './connection.js'
import { create } from './create.js'
import { type Document, FORMAT_SUFFIX, recordIn, sortKeyOf } from './documents.js'
import { IndexHandle } from './index-handle.js'
import { rank } from './rank.js'
import { writeRecords } from './write.js'

/** It sends nothing yet, so a server can start before its cluster does. */
export async function openCluster(url: URL, scoring: Scoring, timeout: number): Promise<Backend> {
  const address = addressOf(url)
  return new Cluster(await Connection.open(address, timeout), address, scoring)
}

class Cluster implements Backend {
  readonly #connection: Connection
  readonly #address: Address
  readonly #scoring: Scoring

  constructor(connection: Connection, address: Address, scoring: Scoring) {
    this.#connection = connection
    this.#address = address
    this.#scoring = scoring
  }

  async listIndexes(): Promise<IndexInfo[]> {
    const names = [...(await this.#formats('*').catch((error) => this.#fail(error))).keys()]
    const indexes: IndexInfo[] = []
    for (const name of names.toSorted()) {
      await this.getIndex(name).then(
        (index) => indexes.push(index),
        (error: unknown) => hasCode(error, 'ISCC_NOT_FOUND') || this.#fail(error),
      )
    }
    return indexes
  }

  createIndex(name: string): Promise<void> {
    return this.#on(name, async (index) => {
      if ((await this.#formats(name)).has(name)) throw indexExists(name)
      await create(index, this.#address).catch((error: unknown) => {
        throw isFailure(error, 'resource_already_exists_exception') ? indexExists(name) : error
      })
    })
  }

  getIndex(name: string): Promise<IndexInfo> {
    type Stats = { _all: { primaries: { store?: { size_in_bytes: number } } } }
    return this.#on(name, async (index) => {
      const assets = await index.count('id')
      const { _all } = await this.#connection.ask<Stats>({
        method: 'GET',
        path: `${index.path}/_stats/store`,
      })
      const size = Math.floor((_all.primaries.store?.size_in_bytes ?? 0) / 2 ** 20)
      return { name, assets, size, sizes: { opensearch: size } }
    })
  }

  deleteIndex(name: string): Promise<void> {
    return this.#on(
      name,
      async ({ path }) => void (await this.#connection.ask({ method: 'DELETE', path })),
    )
  }

  addRecords(name: string, records: AssetRecord[]): Promise<boolean[]> {
    const withBlocks = usesBlocks(this.#scoring.matchThresholdUnits, this.#address.probe)
    return this.#on(name, (index) => writeRecords(index, records, withBlocks))
  }

  getAsset(name: string, id: Uint8Array): Promise<Asset> {
    return this.#on(name, async (index) =>
      assetOf(await fetchRecord(index, id, ['codes', 'metadata'])),
    )
  }

  deleteAsset(name: string, id: Uint8Array): Promise<void> {
    return this.#on(name, async (index) => {
      await fetchRecord(index, id, [])
      const request = {
        method: 'DELETE',
        path: `${index.path}/_doc/${textOf(id)}`,
        querystring: { refresh: true },
      } as const
      await this.#connection.ask(request).catch((error: unknown) => {
        // An earlier try has deleted it, or another caller.
        if (!(isFailure(error, '') && (error as Failure).status === 404)) throw error
      })
    })
  }

  exportAssets(name: string, after: Uint8Array | undefined, limit: number): Promise<AssetPage> {
    return this.#on(name, async (index) => {
      const hits = await index.searchPrimaries({
        size: limit,
        _source: false,
        docvalue_fields: ['size'],
        query: after ? { range: { id: { gt: sortKeyOf(after) } } } : { exists: { field: 'id' } },
        sort: [{ id: 'asc' }],
      })
      let bytes = 0
      const last = hits.findIndex(
        ({ fields }) => (bytes += Number(fields?.['size']?.[0])) >= LIMITS.pageBytes,
      )
      const ids = hits.slice(0, last + 1 || limit).map(({ _id }) => _id)
      const fetched = await index.fetch(ids, ['codes', 'metadata', 'simprints'])
      const assets = [...fetched].map(([isccId, { _source }]) => assetOf(recordIn(isccId, _source)))
      const next = (last >= 0 || ids.length === limit) && ids.at(-1)
      return { assets, ...(next && { next }) }
    })
  }

  search(name: string, query: CheckedQuery, wanted: Wanted): Promise<SearchResult> {
    return this.#on(name, (index) =>
      runQuery(query, wanted, {
        scoring: this.#scoring,
        fetch: async (id) => assetOf(await fetchRecord(index, id, ['codes', 'simprints'])),
        rank: (asked) => rank(index, asked, this.#address.probe, wanted.signal),
      }),
    )
  }

  close(): Promise<void> {
    return this.#connection.close()
  }

  /** The end of the OpenSearch index's name, for each asset index whose name fits a pattern. */
  async #formats(pattern: string): Promise<Map<string, string>> {
    const start = `${this.#address.prefix}-`
    const found = await this.#connection.ask<Record<string, { aliases: object }>>({
      method: 'GET',
      path: `/${start}${pattern}-v*/_alias`,
    })
    const formats = new Map<string, string>()
    for (const [full, { aliases }] of Object.entries(found)) {
      const [, name = '', suffix = ''] = /^(.*)(-v\d+)$/.exec(full.slice(start.length)) ?? []
      if (isIndexName(name) && Object.hasOwn(aliases, start + name)) formats.set(name, suffix)
    }
    return formats
  }

  async #on<T>(name: string, work: (index: IndexHandle) => Promise<T>): Promise<T> {
    try {
      return await work(new IndexHandle(this.#connection, this.#address.prefix, name))
    } catch (error) {
      if (!isFailure(error, 'index_not_found_exception')) this.#fail(error)
      const suffix = (await this.#formats(name).catch((other) => this.#fail(other))).get(name)
      if (suffix === undefined || suffix === FORMAT_SUFFIX) throw noIndex(name)
      throw new IsccError(
        'ISCC_NEWER_FORMAT',
        `the index '${name}' has format version ${suffix.slice(2)}, which needs a newer version of iscc-kit`,
      )
    }
  }

  #fail(error: unknown): never {
    throw error instanceof Failure ? this.#connection.explain(error) : error
  }
}

async function fetchRecord(
  index: IndexHandle,
  id: Uint8Array,
  fields: (keyof Document)[],
): Promise<AssetRecord> {
  const fetched = await index.fetch([textOf(id), REALM_CLAIM], ['claim', ...fields])
  checkRealm(id, rulesIn(fetched))
  const stored = fetched.get(textOf(id))
  if (stored === undefined) throw noAsset(id)
  return recordIn(stored._id, stored._source)
}
