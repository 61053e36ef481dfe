// Hashing piece by piece, in constant memory.

import { type IncrementalHasher, native } from '../../addon/index.js'
import { checkBytes } from '../../common/arguments.js'
import { IsccError } from '../../common/errors.js'
import type { IsccResult } from '../../units/types.js'
import {
  type BitsOptions,
  type HashOptions,
  readBits,
  readOptions,
  readSumFormat,
  readThreads,
  type SumFormatOptions,
  type SumOptions,
} from '../options.js'
import {
  dataResult,
  type InstanceCodeResult,
  instanceResult,
  RECORD_SIZE,
  type SumCodeResult,
  sumResult,
  Units,
} from './results.js'

class HasherState<Options extends HashOptions> {
  #hasher: IncrementalHasher | undefined
  readonly #defaults: Partial<Options>

  constructor(units: Units, options: Options | number | undefined) {
    this.#defaults = { ...readOptions(options) }
    this.#hasher = new native.IncrementalHasher(units, readThreads(options))
  }

  /** The options of `finalize`, over those of the constructor. */
  merged(options: BitsOptions | number | undefined): Partial<Options> {
    const given = Object.entries(readOptions(options)).filter(([, value]) => value !== undefined)
    return { ...this.#defaults, ...Object.fromEntries(given) }
  }

  update(bytes: Uint8Array): void {
    this.#open().update(checkBytes(bytes, 'bytes'))
  }

  finish(): Buffer {
    const record = Buffer.alloc(RECORD_SIZE)
    this.#open().finish(record)
    this.#hasher = undefined
    return record
  }

  #open(): IncrementalHasher {
    if (this.#hasher) return this.#hasher
    throw new IsccError('ISCC_FINALIZED', 'the hasher is already finalized; create a new hasher')
  }
}

/**
 * Computes a Data-Code from bytes that arrive in pieces. Where they are split makes no difference.
 *
 * @example
 * new DataHasher().update(Buffer.from('hel')).update(Buffer.from('lo')).finalize()
 * // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export class DataHasher {
  readonly #state: HasherState<HashOptions>

  /** The options are also the defaults of `finalize`. */
  constructor(options?: HashOptions | number) {
    readBits(options)
    this.#state = new HasherState(Units.DATA, options)
  }

  /** Hashes more bytes. You may reuse the buffer once the call returns. */
  update(bytes: Uint8Array): this {
    this.#state.update(bytes)
    return this
  }

  /** Returns the code. You can call it only once, unless it has refused its options. */
  finalize(options?: BitsOptions | number): IsccResult {
    const bits = readBits(this.#state.merged(options))
    return dataResult(this.#state.finish(), bits)
  }
}

/**
 * Computes an Instance-Code from bytes that arrive in pieces.
 *
 * @example
 * new InstanceHasher().update(Buffer.from('hello')).finalize(128).iscc
 * // => 'ISCC:IAB6VDYWHWZYNAUSLZCJDRPFRVF3G'
 */
export class InstanceHasher {
  readonly #state: HasherState<HashOptions>

  /** The options are also the defaults of `finalize`. */
  constructor(options?: HashOptions | number) {
    readBits(options)
    this.#state = new HasherState(Units.INSTANCE, options)
  }

  /** Hashes more bytes. You may reuse the buffer once the call returns. */
  update(bytes: Uint8Array): this {
    this.#state.update(bytes)
    return this
  }

  /** Returns the code. You can call it only once, unless it has refused its options. */
  finalize(options?: BitsOptions | number): InstanceCodeResult {
    const bits = readBits(this.#state.merged(options))
    return instanceResult(this.#state.finish(), bits)
  }
}

/**
 * Computes an ISCC-SUM from bytes that arrive in pieces.
 *
 * @example
 * new SumHasher().update(Buffer.from('hello')).finalize({ addUnits: true }).units
 * // => [ 'ISCC:GAAWSPUDF7GJWQVD', 'ISCC:IAA6VDYWHWZYNAUS' ]
 */
export class SumHasher {
  readonly #state: HasherState<SumOptions>

  /** The options are also the defaults of `finalize`. */
  constructor(options?: SumOptions | number) {
    readSumFormat(options)
    this.#state = new HasherState(Units.BOTH, options)
  }

  /** Hashes more bytes. You may reuse the buffer once the call returns. */
  update(bytes: Uint8Array): this {
    this.#state.update(bytes)
    return this
  }

  /** Returns the code. You can call it only once, unless it has refused its options. */
  finalize(options?: SumFormatOptions | number): SumCodeResult {
    const format = readSumFormat(this.#state.merged(options))
    return sumResult(this.#state.finish(), format)
  }
}
