// What the indexes of vectors by key share.

import type { HammingIndex, IndexStats, Wanted } from '../addon/index.js'
import { checkFlag, checkInteger, checkOptions, wrongType } from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import { upload } from '../jobs/hand-over.js'
import { type Key, type KeyBits, type KeyList, type Keys, packKeys, unpackKeys } from './keys.js'
import type { ReturnedVector } from './metrics.js'
import { bytesOf } from './sources.js'
import { type PackedVectors, packMany, packOne, unpackVector, type Vectors } from './vectors.js'

/** The options of a search in an index of vectors. */
export interface SearchOptions {
  /** The most neighbours to return, which may be `Infinity`. Default 10. */
  count?: number | undefined
  /** The greatest distance to return. Default: none. */
  radius?: number | undefined
  /** Compare the query with every vector, even if the index has a graph. */
  exact?: boolean | undefined
  /** The most threads to use, up to 1024. Default, and with 0: all cores, where the index is large enough. */
  threads?: number | undefined
}

/** The result of a search. The nearest vectors come first, and among equally near ones the lower key. */
export interface Matches<Bits extends KeyBits = 64> {
  /** The keys of the matches. */
  keys: Keys<Bits>
  /** The distance of each match, in the order of `keys`. */
  distances: Float64Array
}

type OnExisting = 'add' | 'skip' | 'replace'

/** An index of vectors by key. Its searches are exact unless it has a graph. */
export abstract class VectorIndex<
  Bits extends KeyBits,
  Vector extends Uint8Array | Float32Array = Uint8Array,
> {
  #handle: HammingIndex
  #settings: IndexStats['settings']
  /** Asynchronous writes take turns, in the order of their calls. */
  #lastWrite: Promise<unknown> = Promise.resolve()
  #pendingWrites = 0

  /** @internal */
  protected constructor(handle: HammingIndex) {
    this.#handle = handle
    this.#settings = handle.stats().settings
  }

  /** The number of vectors. */
  get size(): number {
    return this.state.size
  }

  /** The number of changes since it was saved or loaded. */
  get dirty(): number {
    return this.state.dirty
  }

  /** The length of the keys, in bits. */
  get keyBits(): Bits {
    return (64 * this.#settings.keyWords) as Bits
  }

  /** Whether writes are refused. */
  get readOnly(): boolean {
    return this.state.readOnly
  }

  /** The bytes of the vectors and keys that are in memory, rather than mapped from a file. */
  get memoryUsage(): number {
    return this.state.heapBytes
  }

  /** The bytes of the hash tables that it has built to search faster. They are not in `memoryUsage`. */
  get tableMemory(): number {
    return this.state.tableBytes
  }

  /** Adds a vector, and returns its key. Without a key, it takes the first free one from the size of the index on. A key that exists keeps its vector. */
  add(key: Key | null | undefined, vector: Vector): bigint {
    return this.put(
      key === null || key === undefined ? null : [key],
      packOne(this.#settings, vector),
      'add',
    ).keys[0] as bigint
  }

  /** Calls `add` for many vectors. If any vector is refused, none is added. */
  addBatch(keys: KeyList | null | undefined, vectors: Vectors<Vector>): Keys<Bits> {
    return this.put(keys ?? null, this.pack(vectors, keys), 'add').keys
  }

  /** Runs `addBatch` off the event loop. */
  async addBatchAsync(
    keys: KeyList | null | undefined,
    vectors: Vectors<Vector>,
    options?: AsyncOptions,
  ): Promise<Keys<Bits>> {
    return this.#putAsync(keys ?? null, this.pack(vectors, keys), 'add', options)
  }

  /** Adds or replaces, and returns the key. */
  upsert(key: Key, vector: Vector): bigint {
    return this.put([key], packOne(this.#settings, vector), 'replace').keys[0] as bigint
  }

  /** Calls `upsert` for many vectors. Of several vectors for one key, the last stays. */
  upsertBatch(keys: KeyList, vectors: Vectors<Vector>): Keys<Bits> {
    return this.put(required(keys), this.pack(vectors, keys), 'replace').keys
  }

  /** Runs `upsertBatch` off the event loop. */
  async upsertBatchAsync(
    keys: KeyList,
    vectors: Vectors<Vector>,
    options?: AsyncOptions,
  ): Promise<Keys<Bits>> {
    return this.#putAsync(required(keys), this.pack(vectors, keys), 'replace', options)
  }

  /** Removes a key with its vector, and returns whether the key was there. */
  remove(key: Key): boolean {
    return this.removeBatch([key]) > 0
  }

  /** Removes many keys, and returns how many of them were there. */
  removeBatch(keys: KeyList): number {
    return call(() => this.writer.remove(packKeys(keys, this.#settings.keyWords)))
  }

  /** The newest vector of a key, at its own length. */
  get(key: Key): ReturnedVector<Vector> | null {
    return this.getBatch([key])[0] ?? null
  }

  /** Calls `get` for many keys, and returns the answers in their order. */
  getBatch(keys: KeyList): (ReturnedVector<Vector> | null)[] {
    const found = call(() => this.#handle.get(packKeys(keys, this.#settings.keyWords)))
    return found.map((bytes) => bytes && unpackVector<Vector>(this.#settings, bytes))
  }

  /** Whether the index has this key. */
  contains(key: Key): boolean {
    return this.counts([key])[0] !== 0
  }

  /** Calls `contains` for many keys, and returns the answers in their order. */
  containsBatch(keys: KeyList): boolean[] {
    return this.counts(keys).map((count) => count > 0)
  }

  /** The vectors that are nearest to `vector`. */
  search(vector: Vector, options?: SearchOptions | number): Matches<Bits> {
    return this.#search(packOne(this.#settings, vector), options)[0] as Matches<Bits>
  }

  /** Calls `search` for many vectors, which is several times as fast as one by one. Packed vectors have the index's full length. */
  searchBatch(vectors: Vectors<Vector>, options?: SearchOptions | number): Matches<Bits>[] {
    return this.#search(this.pack(vectors), options)
  }

  /** Runs `search` off the event loop. It sees the index at one moment, whatever is written meanwhile. */
  async searchAsync(
    vector: Vector,
    options?: (SearchOptions & AsyncOptions) | number,
  ): Promise<Matches<Bits>> {
    return (await this.#searchAsync(packOne(this.#settings, vector), options))[0] as Matches<Bits>
  }

  /** Runs `searchBatch` off the event loop. */
  async searchBatchAsync(
    vectors: Vectors<Vector>,
    options?: (SearchOptions & AsyncOptions) | number,
  ): Promise<Matches<Bits>[]> {
    return this.#searchAsync(this.pack(vectors), options)
  }

  /** @internal */
  protected get handle(): HammingIndex {
    return this.#handle
  }

  /** @internal The handle, for a call that changes the index. */
  protected get writable(): HammingIndex {
    return this.#handle
  }

  /** @internal The same for a synchronous call, which cannot wait for its turn and must not jump it. */
  protected get writer(): HammingIndex {
    const handle = this.writable
    if (this.#pendingWrites === 0) return handle
    throw new IsccError(
      'ISCC_BUSY',
      'an asynchronous write to the index has not ended; await it first',
    )
  }

  /** @internal */
  protected get state(): IndexStats {
    return call(() => this.#handle.stats())
  }

  /** @internal Known even once the index is closed. */
  protected get settings(): IndexStats['settings'] {
    return this.#settings
  }

  /** @internal */
  protected replaceHandle(handle: HammingIndex): void {
    this.#handle.release()
    this.#handle = handle
    this.#settings = handle.stats().settings
  }

  /** @internal */
  protected counts(keys: KeyList): number[] {
    const counts = call(() => this.#handle.count(packKeys(keys, this.#settings.keyWords)))
    return Array.from({ length: keys.length }, (_, index) => counts.readDoubleLE(8 * index))
  }

  /** @internal */
  protected pack(vectors: Vectors<Vector>, keys?: KeyList | null): PackedVectors {
    return packMany(this.#settings, vectors, keys?.length)
  }

  /** @internal `stored` has a byte for each vector. */
  protected put(
    keys: KeyList | null,
    { bytes, ends, count }: PackedVectors,
    onExisting: OnExisting,
  ): { keys: Keys<Bits>; stored: Uint8Array } {
    const { keyWords } = this.#settings
    const packed = keys === null ? null : packKeys(keys, keyWords)
    const answer = call(() => this.writer.put(null, packed, bytes, ends, count, onExisting))
    return {
      keys: unpackKeys(packed ?? answer.subarray(count), keyWords),
      stored: answer.subarray(0, count),
    }
  }

  /** @internal */
  protected async inTurn<T>(write: (handle: HammingIndex) => Promise<T>): Promise<T> {
    const handle = this.writable
    this.#pendingWrites++
    const result = this.#lastWrite.then(() => write(handle)).finally(() => this.#pendingWrites--)
    this.#lastWrite = result.catch(() => {})
    return result
  }

  async #putAsync(
    keys: KeyList | null,
    { bytes, ends, count }: PackedVectors,
    onExisting: OnExisting,
    options: AsyncOptions | undefined,
  ): Promise<Keys<Bits>> {
    const { keyWords } = this.#settings
    const packed = keys === null ? null : packKeys(keys, keyWords)
    const answer = await this.inTurn((handle) =>
      callAsync(options, async (job, operation) =>
        handle.put(
          job,
          packed && (await upload(packed, operation)),
          await upload(bytes, operation),
          ends,
          count,
          onExisting,
        ),
      ),
    )
    return unpackKeys<Bits>(packed ?? answer.subarray(count), keyWords)
  }

  #readWanted(options: SearchOptions | number | undefined): Wanted {
    // One minus an inner product has no lower bound.
    return readWanted(options, 'count', this.#settings.metric === 'ip' ? -Infinity : 0)
  }

  #search(
    { bytes, ends, count }: PackedVectors,
    options: SearchOptions | number | undefined,
  ): Matches<Bits>[] {
    const wanted = this.#readWanted(options)
    return unpackMatches(
      call(() => this.#handle.search(bytes, ends, count, wanted)),
      this.#settings.keyWords,
    )
  }

  async #searchAsync(
    { bytes, ends, count }: PackedVectors,
    options: (SearchOptions & AsyncOptions) | number | undefined,
  ): Promise<Matches<Bits>[]> {
    const [wanted, { keyWords }] = [this.#readWanted(options), this.#settings]
    // Both are taken now, since the call may have to wait for its turn.
    const [snapshot, queries] = [call(() => this.#handle.snapshot()), Buffer.from(bytes)]
    try {
      const answer = await callAsync(typeof options === 'number' ? {} : options, (job) =>
        snapshot.search(job, queries, ends, count, wanted),
      )
      return unpackMatches(answer, keyWords)
    } finally {
      snapshot.release()
    }
  }
}

export function required(keys: KeyList): KeyList {
  if (keys === null || keys === undefined)
    throw wrongType('keys', 'a BigUint64Array or an array', keys)
  return keys
}

export function readWanted(
  options: SearchOptions | number | undefined,
  countName = 'count',
  leastRadius = 0,
): Wanted {
  const {
    count = 10,
    radius = Infinity,
    exact,
    threads = 0,
  } = typeof options === 'number' ? { count: options } : checkOptions(options)
  if (typeof radius !== 'number') throw wrongType('radius', 'a number', radius)
  if (!(radius >= leastRadius))
    throw invalid(`radius must be ${leastRadius} or more, got ${radius}`)
  if (count !== Infinity) checkInteger(count, countName, 1, Number.MAX_SAFE_INTEGER)
  return {
    count,
    radius,
    exact: checkFlag(exact, 'exact'),
    threads: checkInteger(threads, 'threads', 0, 1024),
  }
}

function unpackMatches<Bits extends KeyBits>(packed: Buffer, keyWords: number): Matches<Bits>[] {
  const results: Matches<Bits>[] = []
  for (let offset = 0; offset < packed.length;) {
    const distances = new Float64Array(packed.readDoubleLE(offset))
    const keysStart = offset + 8 + distances.byteLength
    bytesOf(distances).set(packed.subarray(offset + 8, keysStart))
    offset = keysStart + keyWords * distances.byteLength
    results.push({ keys: unpackKeys(packed.subarray(keysStart, offset), keyWords), distances })
  }
  return results
}
