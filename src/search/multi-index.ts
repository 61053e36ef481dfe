// An index over a fixed list of codes.

import { type CodeList, native, type Wanted } from '../addon/index.js'
import {
  checkBytes,
  checkInteger,
  checkOptions,
  checkPath,
  type FilePath,
  wrongType,
} from '../common/arguments.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import { upload } from '../jobs/hand-over.js'
import { optionalPath, readSource, type Source } from './sources.js'
import { readWanted, type SearchOptions } from './vector-index.js'
import { readLength } from './vectors.js'

/** The options for building a `MultiIndex`. */
export interface MultiIndexOptions {
  /** The length of each code: a multiple of 8, up to 256. Default 64. */
  bits?: number | undefined
  /** How many blocks a code is cut into, from 2 to `bits`. It changes no result. Default: `bits / log2(size)`. */
  blocks?: number | undefined
}

type Threads = Pick<SearchOptions, 'threads'>

/**
 * Multi-index hashing over a list of codes that never changes. A code's id is its position in the
 * list. Its hash tables are built at once, and a query that they would not speed up is a scan.
 *
 * @example
 * const index = MultiIndex.from(Uint8Array.of(0b1111, 0b0001, 0b0000), { bits: 8 })
 * index.range(Uint8Array.of(0), 1) // => [1, 2]
 * index.topK(Uint8Array.of(0), 2) // => [2, 1]
 */
export class MultiIndex {
  /** The number of codes. */
  readonly size: number
  /** The length of each code, in bits. */
  readonly bits: number
  /** The number of blocks into which each code is cut. */
  readonly blocks: number
  /** The bytes of its hash tables. */
  readonly tableMemory: number
  readonly #handle: CodeList

  private constructor(handle: CodeList) {
    if (!(handle instanceof native.CodeList))
      throw new TypeError('a MultiIndex is made by MultiIndex.from')
    const { size, bits, blocks, tableBytes } = handle.shape()
    this.size = size
    this.bits = bits
    this.blocks = blocks
    this.tableMemory = tableBytes
    this.#handle = handle
  }

  /** Builds an index from codes that lie one after another. The codes are copied. */
  static from(codes: Uint8Array, options?: MultiIndexOptions): MultiIndex {
    return new MultiIndex(
      call(() => native.buildCodeList(null, checkBytes(codes, 'codes'), ...readShape(options))),
    )
  }

  /** Runs `from` off the event loop. */
  static async fromAsync(
    codes: Uint8Array,
    options?: MultiIndexOptions & AsyncOptions,
  ): Promise<MultiIndex> {
    const [bytes, shape] = [checkBytes(codes, 'codes'), readShape(options)]
    return new MultiIndex(
      await callAsync(options, async (job, operation) =>
        native.buildCodeList(job, await upload(bytes, operation), ...shape),
      ),
    )
  }

  /** Reads an index from a file or from the bytes that `save` returned. */
  static load(source: Source): MultiIndex {
    return new MultiIndex(call(() => native.loadCodeList(null, ...readSource(source))))
  }

  /** Runs `load` off the event loop. */
  static async loadAsync(source: Source, options?: AsyncOptions): Promise<MultiIndex> {
    const [path, bytes] = readSource(source)
    return new MultiIndex(
      await callAsync(options, async (job, operation) =>
        native.loadCodeList(job, path, await upload(bytes, operation)),
      ),
    )
  }

  /** The ids of all codes that differ from `query` in at most `radius` bits, in rising order. */
  range(query: Uint8Array, radius: number, options?: Threads): number[] {
    return idsOf(
      call(() =>
        this.#handle.search(null, checkBytes(query, 'query'), within(radius, options), true),
      ),
    )
  }

  /** Runs `range` off the event loop. */
  async rangeAsync(query: Uint8Array, radius: number, options?: AsyncOptions): Promise<number[]> {
    return this.#searchAsync(query, within(radius, options), true, options)
  }

  /** The ids of the `k` nearest codes: the nearest first, and among equally near ones the lower id. */
  topK(query: Uint8Array, k: number, options?: Threads): number[] {
    return idsOf(
      call(() => this.#handle.search(null, checkBytes(query, 'query'), nearest(k, options), false)),
    )
  }

  /** Runs `topK` off the event loop. */
  async topKAsync(query: Uint8Array, k: number, options?: AsyncOptions): Promise<number[]> {
    return this.#searchAsync(query, nearest(k, options), false, options)
  }

  /** Returns the codes as they were given. */
  codes(): Buffer {
    return this.#handle.codes()
  }

  /** Returns a copy. An index never changes, so the two share their memory. */
  clone(): MultiIndex {
    return new MultiIndex(this.#handle)
  }

  /** Whether both have the same codes and blocks. */
  equals(other: MultiIndex): boolean {
    if (!(other instanceof MultiIndex)) throw wrongType('other', 'a MultiIndex', other)
    return this.#handle.equals(other.#handle)
  }

  /** Returns the bytes of its file. */
  save(): Buffer
  /** Replaces the file atomically and durably. */
  save(path: FilePath): void
  save(path?: FilePath): Buffer | undefined {
    return call(() => this.#handle.saveTo(null, optionalPath(path))) ?? undefined
  }

  /** Runs `save` to a file off the event loop. */
  async saveAsync(path: FilePath, options?: AsyncOptions): Promise<void> {
    const checked = checkPath(path)
    await callAsync(options, (job) => this.#handle.saveTo(job, checked))
  }

  async #searchAsync(
    query: Uint8Array,
    wanted: Wanted,
    byId: boolean,
    options: AsyncOptions | undefined,
  ): Promise<number[]> {
    const copy = Buffer.from(checkBytes(query, 'query'))
    return idsOf(await callAsync(options, (job) => this.#handle.search(job, copy, wanted, byId)))
  }
}

function readShape(
  options: MultiIndexOptions | undefined,
): [bits: number, blocks: number | undefined] {
  const { bits = 64, blocks } = checkOptions(options)
  readLength(bits, 'bits', 256)
  return [bits, blocks === undefined ? undefined : checkInteger(blocks, 'blocks', 2, bits)]
}

function within(radius: number, options: Threads | undefined): Wanted {
  return readWanted({
    count: Infinity,
    radius: radius ?? null,
    threads: checkOptions(options).threads,
  })
}

function nearest(k: number, options: Threads | undefined): Wanted {
  return readWanted({ count: k ?? null, threads: checkOptions(options).threads }, 'k')
}

function idsOf(packed: Buffer): number[] {
  const ids: number[] = []
  for (let offset = 0; offset < packed.length; offset += 4) ids.push(packed.readUInt32LE(offset))
  return ids
}
