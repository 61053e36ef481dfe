// The protocol: checks the arguments, and hands the work to a back end.

import {
  checkFlag,
  checkInteger,
  checkOptions,
  checkString,
  wrongType,
} from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { isObject } from '../common/json.js'
import { checkAsyncOptions } from '../jobs/operation.js'
import { readId } from '../units/digests.js'
import type { Backend, SearchedTypes } from './backend.js'
import { recordOf } from './entry.js'
import { checkAtMost, checkIndexName, isIndexName } from './fields.js'
import { addWithIds } from './fresh-ids.js'
import { LIMITS } from './limits.js'
import { checkQuery, checkRank } from './query.js'
import type { AssetRecord } from './record.js'
import { noIndex } from './refusals.js'
import type {
  AddResult,
  Asset,
  AssetPage,
  AssetSearchOptions,
  Entry,
  ExportOptions,
  IndexInfo,
  Query,
  SearchResult,
} from './types.js'

/**
 * The indexes of one store, as `openIndexes` returns them. A call rejects with `ISCC_NOT_FOUND` if
 * the index or the asset does not exist, and with `ISCC_INVALID_ARGUMENT` if a value is not
 * allowed.
 */
export class Indexes {
  readonly #backend: Backend
  readonly #calls = new Set<Promise<unknown>>()
  #closing: Promise<void> | undefined

  /** @internal */
  constructor(backend: Backend) {
    this.#backend = backend
  }

  /** Lists the indexes of the store, sorted by name. */
  listIndexes(): Promise<IndexInfo[]> {
    return this.#call(() => this.#backend.listIndexes())
  }

  /**
   * Creates an empty index. Its name has up to 32 lower-case letters and digits, and starts with a
   * letter.
   */
  createIndex(index: string | { name: string }): Promise<IndexInfo> {
    return this.#call(async () => {
      const name = checkIndexName(isObject(index) ? index.name : index)
      await this.#backend.createIndex(name)
      return { name, assets: 0, size: 0 }
    })
  }

  /** Returns the number of assets in an index, and its size. */
  getIndex(name: string): Promise<IndexInfo> {
    return this.#callOn(name, () => () => this.#backend.getIndex(name))
  }

  /** Deletes an index with all its assets. */
  deleteIndex(name: string): Promise<void> {
    return this.#callOn(name, () => () => this.#backend.deleteIndex(name))
  }

  /**
   * Adds or updates assets. Once the call resolves, they are stored durably and can be found. If
   * one entry is invalid, none is added. The results are in the order of the entries.
   */
  addAssets(name: string, entries: readonly Entry[]): Promise<AddResult[]> {
    return this.#callOn(name, () => {
      const records = recordsOf(entries)
      if (records.length === 0) return () => this.#backend.getIndex(name).then(() => [])
      return () => addWithIds(this.#backend, name, records)
    })
  }

  /** Returns an asset as it was added, but without its simprints. */
  getAsset(name: string, isccId: string): Promise<Asset> {
    return this.#callOn(name, () => {
      const id = readId(checkString(isccId, 'isccId'))
      return () => this.#backend.getAsset(name, id)
    })
  }

  /** Deletes one asset from an index. */
  deleteAsset(name: string, isccId: string): Promise<void> {
    return this.#callOn(name, () => {
      const id = readId(checkString(isccId, 'isccId'))
      return () => this.#backend.deleteAsset(name, id)
    })
  }

  /**
   * Finds the assets that are similar to a query. The search is exact, and matches with equal
   * scores are ordered by ID. A number in place of the options means `limit`.
   */
  searchAssets(
    name: string,
    query: Query,
    options?: AssetSearchOptions | number,
  ): Promise<SearchResult> {
    return this.#callOn(name, () => {
      const {
        limit = 100,
        rank = 'units',
        exact,
        signal,
      }: AssetSearchOptions = typeof options === 'number'
        ? { limit: options }
        : checkOptions(options)
      checkAsyncOptions({ signal })
      checkInteger(limit, 'limit', 1, LIMITS.results)
      const wanted = { limit, rank: checkRank(rank), exact: checkFlag(exact, 'exact'), signal }
      const checked = checkQuery(query, wanted.rank)
      return () => this.#backend.search(name, checked, wanted)
    })
  }

  /** Returns one page of assets with their simprints, in the form that `addAssets` takes. */
  exportAssets(name: string, options?: ExportOptions): Promise<AssetPage> {
    return this.#callOn(name, () => {
      const { after, limit = 1000 } = checkOptions(options)
      const id = after === undefined ? undefined : readId(checkString(after, 'after'))
      checkInteger(limit, 'limit', 1, LIMITS.results)
      return () => this.#backend.exportAssets(name, id, limit)
    })
  }

  /**
   * Reads an embedded index into memory now, so that its first search does not have to. For a
   * server or a cluster it does nothing.
   */
  loadIndex(name: string): Promise<void> {
    return this.#callOn(name, () => async () => {
      await (this.#backend.load?.(name, false) ?? this.#backend.getIndex(name))
    })
  }

  /** @internal */
  rebuildIndex(name: string): Promise<SearchedTypes> {
    return this.#callOn(name, () => () => {
      if (!this.#backend.load) throw invalid('only a local index can be rebuilt')
      return this.#backend.load(name, true)
    })
  }

  /** Waits for the running calls, and then releases the store. You may call it more than once. */
  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#calls).then(() => this.#backend.close())
    return this.#closing
  }

  async #call<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closing)
      throw new IsccError('ISCC_CLOSED', 'the indexes are closed; open them again with openIndexes')
    const call = work()
    this.#calls.add(call)
    try {
      return await call
    } finally {
      this.#calls.delete(call)
    }
  }

  /** `check` returns the work. If it refuses a value, an unknown index is still the error. */
  #callOn<T>(name: string, check: () => () => Promise<T>): Promise<T> {
    return this.#call(async () => {
      if (!isIndexName(checkString(name, 'name'))) throw noIndex(name)
      let work: () => Promise<T>
      try {
        work = check()
      } catch (error) {
        if (error instanceof IsccError) await this.#backend.getIndex(name)
        throw error
      }
      return work()
    })
  }
}

function recordsOf(entries: readonly Entry[]): AssetRecord[] {
  if (!Array.isArray(entries)) throw wrongType('entries', 'an array', entries)
  checkAtMost(entries.length, LIMITS.entriesInCall, 'entries')
  return Array.from(entries, (entry: Entry, index) => {
    try {
      return recordOf(entry)
    } catch (error) {
      // Clients of iscc-search know the messages about IDs to the letter.
      if (error instanceof Error && !error.message.startsWith('Invalid ISCC-ID')) {
        error.message = `entry ${index}: ${error.message}`
      }
      throw error
    }
  })
}
