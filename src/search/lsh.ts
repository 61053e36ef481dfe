// Locality-sensitive hashing of bit vectors.

import { isUint8Array } from 'node:util/types'

import { type LshTable, native } from '../addon/index.js'
import {
  checkInteger,
  checkLength,
  checkOptions,
  UINT32_MAX,
  wrongType,
} from '../common/arguments.js'
import { call } from '../jobs/calls.js'

/** One value for each dimension: `true` or 1, `false` or 0. */
export type BitVector = readonly (boolean | number)[] | Uint8Array

interface LshOptions {
  /** The length of every vector, up to 2^20. */
  dimensions: number
  /** Fixes the random masks. Default: a random one. */
  seed?: number | undefined
}

/** The options of `ClassicLsh`. */
export interface ClassicLshOptions extends LshOptions {
  /** The random positions in the mask of each partition. */
  samples: number
  /** The number of partitions, up to 65,535. */
  partitions: number
}

/** The options of `CoveringLsh`. */
export interface CoveringLshOptions extends LshOptions {
  /** The distance within which no vector is missed, up to 15. It takes 2^(radius + 1) - 1 partitions. */
  radius: number
}

const MAX_DIMENSIONS = 2 ** 20

/** Each partition files a vector under its bits within a mask. */
abstract class LshIndex {
  /** The length of every vector. */
  readonly dimensions: number
  readonly #handle: LshTable

  /** @internal */
  protected constructor(options: LshOptions, make: (dimensions: number, seed: number) => LshTable) {
    const { dimensions, seed = Math.floor(Math.random() * UINT32_MAX) } = checkOptions(options)
    this.dimensions = checkInteger(dimensions, 'dimensions', 1, MAX_DIMENSIONS)
    this.#handle = call(() => make(this.dimensions, checkInteger(seed, 'seed', 0, UINT32_MAX)))
  }

  /** The number of vectors. One that was inserted twice counts twice. */
  get size(): number {
    return this.#handle.size()
  }

  /** Adds a vector. */
  insert(vector: BitVector): void {
    this.#handle.insert(this.#pack(vector))
  }

  /** Removes one copy, and returns whether there was one. */
  erase(vector: BitVector): boolean {
    return this.#handle.erase(this.#pack(vector))
  }

  /** The nearest of the vectors that share a bucket with this one; of equally near ones, the oldest. */
  query(vector: BitVector): boolean[] | undefined {
    const found = this.#handle.query(this.#pack(vector))
    const bit = (_: unknown, index: number): boolean =>
      (((found?.[index >> 3] ?? 0) >> (index & 7)) & 1) === 1
    return found ? Array.from({ length: this.dimensions }, bit) : undefined
  }

  #pack(vector: BitVector): Uint8Array {
    if (!Array.isArray(vector) && !isUint8Array(vector))
      throw wrongType('vector', 'an array of booleans', vector)
    checkLength(vector, 'vector', this.dimensions)
    const packed = new Uint8Array(Math.ceil(vector.length / 8))
    for (const [index, value] of vector.entries()) {
      const bit =
        typeof value === 'boolean' ? Number(value) : checkInteger(value, `vector[${index}]`, 0, 1)
      packed[index >> 3] = (packed[index >> 3] as number) | (bit << (index & 7))
    }
    return packed
  }
}

/**
 * Bit sampling: near vectors probably share a bucket, but may be missed.
 *
 * @example
 * const table = new ClassicLsh({ dimensions: 4, samples: 2, partitions: 3 })
 * table.insert([true, false, true, true])
 * table.query([1, 0, 1, 1]) // => [true, false, true, true]
 */
export class ClassicLsh extends LshIndex {
  constructor(options: ClassicLshOptions) {
    super(options, (dimensions, seed) =>
      native.LshTable.classic(
        dimensions,
        checkInteger(options.samples, 'samples', 1, MAX_DIMENSIONS),
        checkInteger(options.partitions, 'partitions', 1, 65_535),
        seed,
      ),
    )
  }
}

/**
 * Covering LSH: vectors within `radius` always share a bucket.
 *
 * @example
 * const table = new CoveringLsh({ dimensions: 4, radius: 1 })
 * table.insert([true, false, true, true])
 * table.query([1, 0, 1, 0]) // => [true, false, true, true]
 */
export class CoveringLsh extends LshIndex {
  constructor(options: CoveringLshOptions) {
    super(options, (dimensions, seed) =>
      native.LshTable.covering(dimensions, checkInteger(options.radius, 'radius', 0, 15), seed),
    )
  }
}
