// A Bloom filter that grows.

import { readFileSync } from 'node:fs'
import { isBigUint64Array, isUint8Array } from 'node:util/types'

import { type BloomChain, native } from '../addon/index.js'
import {
  checkArray,
  checkBytes,
  checkInteger,
  checkOptions,
  type FilePath,
  UINT32_MAX,
  wrongType,
} from '../common/arguments.js'
import { call } from '../jobs/calls.js'
import { checkKey } from './keys.js'
import { bytesOf, NO_BYTES, optionalPath, readSource, type Source } from './sources.js'
import { packVectors } from './vectors.js'

/** The options of `ScalableBloomFilter`. */
export interface BloomOptions {
  /** The number of keys that the first filter takes. The default is 10 million. */
  initialCapacity?: number | undefined
  /** The first filter's rate of false positives. Each later one has half that of the last. Default 0.01. */
  fpr?: number | undefined
  /** How many times larger each filter is than the last, 1 or more. Default 2. */
  growthFactor?: number | undefined
}

/** An unsigned integer of 64 bits, or any bytes. */
export type BloomKey = bigint | number | Uint8Array

/**
 * A chain of Bloom filters: it never misses a key that was added, and grows as keys come. Its bits
 * and its file are those of iscc-usearch.
 *
 * @example
 * const seen = new ScalableBloomFilter({ initialCapacity: 1000 })
 * seen.add(42n)
 * seen.containsBatch([42n, 43n]) // => [true, false]
 */
export class ScalableBloomFilter {
  #handle: BloomChain

  constructor(options?: BloomOptions) {
    const { initialCapacity = 10_000_000, fpr = 0.01, growthFactor = 2 } = checkOptions(options)
    checkInteger(initialCapacity, 'initialCapacity', 1, UINT32_MAX)
    for (const [name, value] of Object.entries({ fpr, growthFactor })) {
      if (typeof value !== 'number') throw wrongType(name, 'a number', value)
    }
    this.#handle = call(() => new native.BloomChain(initialCapacity, fpr, growthFactor))
  }

  /** Reads a filter from a file or from its bytes. */
  static load(source: Source): ScalableBloomFilter {
    const [path, bytes] = readSource(source)
    const [file, name] =
      path === undefined ? [bytes, 'the data'] : [readFileSync(path), `'${path}'`]
    const filter = new ScalableBloomFilter({ initialCapacity: 1 })
    filter.#handle = call(() => native.loadBloomChain(file, name))
    return filter
  }

  /** The number of keys that were added. A key that was added twice counts twice. */
  get count(): number {
    return this.#handle.shape().count
  }

  /** The same as `count`. */
  get size(): number {
    return this.count
  }

  /** The number of keys that all filters of the chain can take together. */
  get currentCapacity(): number {
    return this.#handle.shape().capacity
  }

  /** The number of filters in the chain. */
  get filterCount(): number {
    return this.#handle.shape().filters
  }

  /** Adds a key. */
  add(key: BloomKey): void {
    this.addBatch([key])
  }

  /** Adds many keys. */
  addBatch(keys: BigUint64Array | readonly BloomKey[]): void {
    call(() => this.#handle.add(...packed(keys)))
  }

  /** False means that the key was never added. */
  contains(key: BloomKey): boolean {
    return this.containsBatch([key])[0] === true
  }

  /** Calls `contains` for many keys, and returns the answers in their order. */
  containsBatch(keys: BigUint64Array | readonly BloomKey[]): boolean[] {
    return Array.from(
      call(() => this.#handle.contains(...packed(keys))),
      Boolean,
    )
  }

  /** Goes back to one empty filter. */
  clear(): void {
    call(() => this.#handle.clear())
  }

  /** Returns the bytes of its file. */
  save(): Buffer
  /** Replaces the file atomically and durably. */
  save(path: FilePath): void
  save(path?: FilePath): Buffer | undefined {
    return call(() => this.#handle.saveTo(optionalPath(path))) ?? undefined
  }
}

function packed(
  keys: BigUint64Array | readonly BloomKey[],
): [bytes: Uint8Array, ends: Uint8Array, count: number] {
  if (isBigUint64Array(keys)) return [bytesOf(keys), NO_BYTES, keys.length]
  const list = checkArray(keys, 'keys', (key, name) =>
    isUint8Array(key) ? checkBytes(key, name) : bytesOf(BigUint64Array.of(checkKey(key, 1, name))),
  )
  const { bytes, ends, count } = packVectors(list, () => list.length)
  return [bytes, ends, count]
}
