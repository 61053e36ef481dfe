import { checkFlag, checkOptions, wrongType } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { checkThreads, type ThreadOptions } from '../jobs/threads.js'

/** The option that sets the length of a code. */
export interface BitsOptions {
  /** The length of the code: 32 to 256 in steps of 32. Default 64. */
  bits?: number | undefined
}

/** The options of the functions that hash bytes or text. */
export interface HashOptions extends BitsOptions, ThreadOptions {}

/** The options that decide the form of an ISCC-SUM. */
export interface SumFormatOptions {
  /** The length of the Data and Instance units: 64 to 256 in steps of 32. Default 64. */
  bits?: number | undefined
  /** Keep 128 bits of each unit in the code instead of 64. This needs `bits` of 128 or more. */
  wide?: boolean | undefined
  /** Also return the two units. */
  addUnits?: boolean | undefined
}

/** The options of the functions that compute an ISCC-SUM. */
export interface SumOptions extends SumFormatOptions, ThreadOptions {}

export interface SumFormat {
  bits: number
  wide: boolean
  addUnits: boolean
}

export const MAX_BITS = 256
const DEFAULT_BITS = 64

/** A bare number in the place of the options means `bits`. */
export function readOptions<T extends BitsOptions>(options: T | number | undefined): Partial<T> {
  return typeof options === 'number' ? ({ bits: options } as Partial<T>) : checkOptions(options)
}

export function readBits(options: BitsOptions | number | undefined, min = 32): number {
  const { bits = DEFAULT_BITS } = readOptions(options)
  if (typeof bits !== 'number') throw wrongType('bits', 'a number', bits)
  if (bits >= min && bits <= MAX_BITS && bits % 32 === 0) return bits
  throw new IsccError(
    'ISCC_INVALID_BITS',
    `bits must be a multiple of 32 from ${min} to ${MAX_BITS}, got ${bits}`,
  )
}

export function readThreads(options: HashOptions | number | undefined): number {
  return checkThreads(readOptions(options).threads)
}

export function readSumFormat(options: SumFormatOptions | number | undefined): SumFormat {
  const { wide, addUnits } = readOptions(options)
  const bits = readBits(options, 64)
  return {
    bits,
    wide: checkFlag(wide, 'wide') && bits >= 128,
    addUnits: checkFlag(addUnits, 'addUnits'),
  }
}
