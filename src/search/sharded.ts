// Indexes in a folder of shards.

import { type HammingIndex, native } from '../addon/index.js'
import { checkFlag, checkOptions, checkPath, type FilePath } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import {
  type Location,
  type OpenFolder,
  openFolder,
  openFolderAsync,
  type ShardedIndexOptions,
  type ShardedNphdIndexOptions,
} from './folder-options.js'
import { checkExpansion } from './graph-options.js'
import { type Key, type KeyBits, type KeyList, type Keys, unpackKeys } from './keys.js'
import {
  type BitMetric,
  dimensionsOf,
  type Dtype,
  type FloatMetric,
  type ReturnedVector,
  type VectorOf,
} from './metrics.js'
import { nullIfAbsent } from './nphd-index.js'
import { type LiveSequence, liveSequence } from './sequence.js'
import { required, VectorIndex } from './vector-index.js'
import { packOne, unpackVector, type Vectors } from './vectors.js'

/** What the folder of a sharded index holds, as `metadata` reports it. */
export interface IndexMetadata {
  /** The bits or the floats of a vector. Under NPHD, the bits of the longest. */
  dimensions: number
  /** How distances are measured. */
  metric: BitMetric | FloatMetric | 'nphd'
  /** How the values of the vectors are stored. */
  dtype: Dtype
  /** The length of the keys, in bits. */
  keyBits: KeyBits
  /** Whether a key may have several vectors. */
  multi: boolean
  /** The version of the folder's format. */
  formatVersion: number
  /** The number of vectors. */
  totalVectors: number
  /** Removed and replaced vectors that the shards still hold. */
  tombstones: number
  /** The number of shard files. */
  shardCount: number
}

/** The state of an open sharded index, as `stats` reports it. */
export interface ShardStats extends IndexMetadata {
  /** The number of shards that are sealed and memory-mapped. */
  viewShards: number
  /** The number of vectors in the active shard, which takes the writes. */
  activeShardVectors: number
  /** The size in bytes at which the active shard is sealed. */
  shardSize: number
  /** The number of changes since it was saved or loaded. */
  dirty: number
  /** Whether it keeps a Bloom filter of its keys. */
  bloomFilter: boolean
  /** The bytes of the vectors and keys that are in memory, rather than mapped from a file. */
  memoryUsage: number
  /** The bytes of the hash tables that it has built to search faster. */
  tableMemory: number
  /** The folder of the index. */
  path: string
  /** Whether writes are refused. */
  readOnly: boolean
  /** The number of neighbours of a node in the graph. It is absent without a graph. */
  connectivity?: number
  /** The number of candidates that a new vector picks its neighbours from. It is absent without a graph. */
  expansionAdd?: number
  /** The number of candidates that a search considers. It is absent without a graph. */
  expansionSearch?: number
}

/** An index in a folder. Writes go to a shard in memory, which is sealed and mapped once it is full. */
export abstract class FolderIndex<
  Bits extends KeyBits,
  Vector extends Uint8Array | Float32Array = Uint8Array,
> extends VectorIndex<Bits, Vector> {
  /** The folder of the index. */
  readonly path: string
  /** All keys of the index. */
  readonly keys: LiveSequence<bigint> = liveSequence(
    () => this.handle,
    (snapshot, start, count) =>
      Array.from(unpackKeys(snapshot.keys(start, count), this.settings.keyWords)),
  )
  /** All vectors of the index, in the order of `keys`. */
  readonly vectors: LiveSequence<ReturnedVector<Vector>> = liveSequence(
    () => this.handle,
    (snapshot, start, count) =>
      snapshot.vectors(start, count).map((bytes) => unpackVector<Vector>(this.settings, bytes)),
  )
  #isOpen = true

  /** @internal */
  protected constructor({ path, handle }: OpenFolder) {
    super(handle)
    this.path = path
  }

  /** What was last saved in a folder, or null if it holds no index. It needs no lock. */
  static metadata(path: FilePath): IndexMetadata | null {
    let handle: HammingIndex
    try {
      handle = call(() =>
        native.openIndex(null, checkPath(path), { bloomFilter: false, readOnly: true }),
      )
    } catch (error) {
      return nullIfAbsent(error)
    }
    const metadata = metadataOf(handle)
    handle.release()
    return metadata
  }

  /** The bits or the floats of a vector. Under NPHD, the bits of the longest. */
  get ndim(): number {
    return dimensionsOf(this.settings)
  }

  /** How distances are measured. */
  get metric(): IndexMetadata['metric'] {
    return this.settings.metric
  }

  /** How the values of the vectors are stored. */
  get dtype(): IndexMetadata['dtype'] {
    return this.settings.dtype
  }

  /** Whether a key may have several vectors. */
  get multi(): boolean {
    return this.settings.multi
  }

  /** Whether searches go through HNSW graphs. */
  get graph(): boolean {
    return this.state.graph !== undefined
  }

  /** The number of neighbours of a node in the graph. It is undefined without a graph. */
  get connectivity(): number | undefined {
    return this.state.graph?.connectivity
  }

  /** The number of candidates that a new vector picks its neighbours from, or undefined without a graph. */
  get expansionAdd(): number | undefined {
    return this.state.graph?.expansionAdd
  }

  /** Applies to the vectors that are added from now on. The next `save` keeps the value. */
  set expansionAdd(value: number) {
    const [add, search] = [checkExpansion(value, 'expansionAdd'), this.expansionSearch]
    if (search !== undefined) call(() => this.writer.setExpansions(add, search))
  }

  /** The number of candidates that a search considers, or undefined without a graph. */
  get expansionSearch(): number | undefined {
    return this.state.graph?.expansionSearch
  }

  /** A higher value misses fewer neighbours, and takes longer. The next `save` keeps the value. */
  set expansionSearch(value: number) {
    const [add, search] = [this.expansionAdd, checkExpansion(value, 'expansionSearch')]
    if (add !== undefined) call(() => this.writer.setExpansions(add, search))
  }

  /** The number of shard files. */
  get shardCount(): number {
    return this.state.shardFiles
  }

  /** Removed and replaced vectors that the shards still hold, until `compact`. */
  get tombstoneCount(): number {
    return this.state.tombstones
  }

  /** The bytes that the file of the active shard would have. */
  get serializedLength(): number {
    return this.state.activeFileBytes
  }

  /** How many vectors of the full length the active shard takes before it is sealed. */
  get capacity(): number {
    return this.state.activeCapacity
  }

  /** Adds only if the key is absent, even with `multi`. Returns the key, or null if it was there. */
  addOnce(key: Key, vector: Vector): bigint | null {
    const { keys, stored } = this.put([key], packOne(this.settings, vector), 'skip')
    return stored[0] ? (keys[0] as bigint) : null
  }

  /** Calls `addOnce` for many vectors. Returns the keys that were added. */
  addOnceBatch(keys: KeyList, vectors: Vectors<Vector>): Keys<Bits> {
    const { keys: all, stored } = this.put(required(keys), this.pack(vectors, keys), 'skip')
    return (all as bigint[]).filter((_, index) => stored[index]) as Keys<Bits>
  }

  /** How many vectors a key has. */
  count(key: Key): number {
    return this.counts([key])[0] as number
  }

  /** Calls `count` for many keys, and returns the answers in their order. */
  countBatch(keys: KeyList): number[] {
    return this.counts(keys)
  }

  /** Makes all changes durable, at once. It also happens after each call that seals a shard. */
  save(): void {
    call(() => this.writer.save(null))
  }

  /** Runs `save` off the event loop. */
  saveAsync(options?: AsyncOptions): Promise<void> {
    return this.inTurn((handle) => callAsync(options, (job) => handle.save(job)))
  }

  /** Rewrites the shards without their removed and replaced vectors, and saves. Returns how many were dropped. */
  compact(): number {
    return call(() => this.writer.compact(null))
  }

  /** Runs `compact` off the event loop. */
  compactAsync(options?: AsyncOptions): Promise<number> {
    return this.inTurn((handle) => callAsync(options, (job) => handle.compact(job)))
  }

  /** Refills the Bloom filter from all keys, and returns their number. By default, it then saves. */
  rebuildBloom(options?: { save?: boolean | undefined }): number {
    return call(() =>
      this.writer.rebuildBloom(null, checkFlag(checkOptions(options).save, 'save', true)),
    )
  }

  /** Runs `rebuildBloom` off the event loop. */
  async rebuildBloomAsync(
    options?: { save?: boolean | undefined } & AsyncOptions,
  ): Promise<number> {
    const saves = checkFlag(checkOptions(options).save, 'save', true)
    return this.inTurn((handle) => callAsync(options, (job) => handle.rebuildBloom(job, saves)))
  }

  /** Reports the sizes and the settings of the index. */
  stats(): ShardStats {
    const {
      sealedShards,
      activeVectors,
      shardSize,
      dirty,
      bloomFilter,
      heapBytes,
      tableBytes,
      readOnly,
      graph,
    } = this.state
    return {
      ...metadataOf(this.handle),
      viewShards: sealedShards,
      activeShardVectors: activeVectors,
      shardSize,
      dirty,
      bloomFilter,
      memoryUsage: heapBytes,
      tableMemory: tableBytes,
      path: this.path,
      readOnly,
      ...graph,
    }
  }

  /** Saves, and lets go of its memory and its lock. If saving fails, it stays open. */
  close(): void {
    if (this.#isOpen && this.writer.stats().dirty > 0) this.save()
    this.#isOpen = false
    this.handle.release()
  }

  /** Lets go of its memory and its lock without saving. It is then empty, and cannot be written to. */
  reset(): void {
    this.#isOpen = false
    this.replaceHandle(new native.HammingIndex(this.settings))
  }

  /** Describes the index in one line. */
  override toString(): string {
    const content = this.#isOpen ? `${this.size} vectors in ${this.shardCount} shards` : 'closed'
    return `${this.metric === 'nphd' ? 'ShardedNphdIndex' : 'ShardedIndex'}(${content}, path=${this.path})`
  }

  /** @internal */
  protected override get writable(): HammingIndex {
    if (this.#isOpen) return this.handle
    throw new IsccError('ISCC_CLOSED', `the index in '${this.path}' is closed`)
  }
}

function metadataOf(handle: HammingIndex): IndexMetadata {
  const { settings, size, tombstones, shardFiles, formatVersion } = handle.stats()
  return {
    dimensions: dimensionsOf(settings),
    metric: settings.metric,
    dtype: settings.dtype,
    keyBits: (64 * settings.keyWords) as KeyBits,
    multi: settings.multi,
    formatVersion,
    totalVectors: size,
    tombstones,
    shardCount: shardFiles,
  }
}

/**
 * Vectors of one length in a folder, which may exceed memory. They are bits, or floats such as
 * embeddings. By default their distance is the number of bits that differ. One process at a time may
 * write to a folder.
 *
 * @example
 * const index = new ShardedIndex('codes', { ndim: 64 })
 * index.add(1n, Buffer.from('ff00000000000000', 'hex'))
 * index.search(Buffer.alloc(8)).distances[0] // => 8
 * index.close()
 *
 * const embeddings = new ShardedIndex('embeddings', { ndim: 2, metric: 'l2sq', graph: true })
 * embeddings.add(1n, Float32Array.of(3, 4))
 * embeddings.search(Float32Array.of(0, 0)).distances[0] // => 25
 * embeddings.close()
 */
export class ShardedIndex<
  Bits extends KeyBits = 64,
  Metric extends BitMetric | FloatMetric = 'hamming',
> extends FolderIndex<Bits, VectorOf<Metric>> {
  /** Makes the index, or resumes the one in the folder. */
  constructor(
    path: Location<ShardedIndexOptions<Bits, Metric>>,
    options?: ShardedIndexOptions<Bits, Metric>,
  ) {
    super(openFolder(false, path, options))
  }

  /** Runs the constructor off the event loop. */
  static async openAsync<
    Bits extends KeyBits = 64,
    Metric extends BitMetric | FloatMetric = 'hamming',
  >(
    path: FilePath,
    options?: ShardedIndexOptions<Bits, Metric> & AsyncOptions,
  ): Promise<ShardedIndex<Bits, Metric>> {
    return new ShardedIndex<Bits, Metric>(await openFolderAsync(false, path, options))
  }
}

/**
 * `ShardedIndex` for vectors of mixed lengths. Their distance is that of `NphdIndex`.
 *
 * @example
 * const index = new ShardedNphdIndex('units', { maxDim: 256 })
 * index.add(1n, Buffer.from('ff00000000000000', 'hex'))
 * index.search(Buffer.alloc(32)).distances[0] // => 8 / 64
 * index.close()
 */
export class ShardedNphdIndex<Bits extends KeyBits = 64> extends FolderIndex<Bits> {
  /** Makes the index, or resumes the one in the folder. */
  constructor(
    path: Location<ShardedNphdIndexOptions<Bits>>,
    options?: ShardedNphdIndexOptions<Bits>,
  ) {
    super(openFolder(true, path, options))
  }

  /** Runs the constructor off the event loop. */
  static async openAsync<Bits extends KeyBits = 64>(
    path: FilePath,
    options?: ShardedNphdIndexOptions<Bits> & AsyncOptions,
  ): Promise<ShardedNphdIndex<Bits>> {
    return new ShardedNphdIndex(await openFolderAsync(true, path, options))
  }

  /** The length of the longest vector that it takes, in bits. */
  get maxDim(): number {
    return this.ndim
  }

  /** The length of the longest vector that it takes, in bytes. */
  get maxBytes(): number {
    return this.settings.bytes
  }
}
