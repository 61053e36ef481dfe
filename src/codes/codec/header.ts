// The ISCC header: four variable-length fields in front of the digest.

import {
  checkArray,
  checkBytes,
  checkInteger,
  checkOptions,
  checkString,
} from '../../common/arguments.js'
import { IsccError, quote } from '../../common/errors.js'
import { type Header, MainType, mainTypeName, SubType } from '../../units/types.js'
import { MAX_BITS } from '../options.js'
import { encodeBase32, fromBitString, toBitString } from './bases.js'

/** The four sizes of a varnibble: its prefix, its bits in all, and its lowest value. */
const VARNIBBLES = [
  { prefix: '0', size: 4, first: 0 },
  { prefix: '10', size: 8, first: 8 },
  { prefix: '110', size: 12, first: 72 },
  { prefix: '1110', size: 16, first: 584 },
] as const
const MAX_FIELD = 4679
const MAX_HEADER_SIZE = 8

/** A composite's length field has a bit for each of these, highest first. */
const OPTIONAL_UNITS = [MainType.META, MainType.SEMANTIC, MainType.CONTENT]

/**
 * A header field, 0 to 4679, as a string of 4, 8, 12 or 16 bits.
 *
 * @example
 * encodeVarnibble(9) // => '10000001'
 */
export function encodeVarnibble(value: number): string {
  checkInteger(value, 'a header field', 0, MAX_FIELD)
  const { prefix, size, first } =
    VARNIBBLES.findLast((form) => form.first <= value) ?? VARNIBBLES[0]
  return prefix + (value - first).toString(2).padStart(size - prefix.length, '0')
}

/**
 * Reads the varnibble at the start of a string of bits.
 *
 * @example
 * decodeVarnibble('100000010011') // => { value: 9, rest: '0011' }
 */
export function decodeVarnibble(bits: string): {
  /** The value of the field. */
  value: number
  /** The bits that follow it. */
  rest: string
} {
  if (/[^01]/.test(checkString(bits, 'bits'))) {
    throw new IsccError('ISCC_INVALID_ARGUMENT', `bits must be 0s and 1s, got ${quote(bits)}`)
  }
  const form = VARNIBBLES.find(({ prefix }) => bits.startsWith(prefix))
  if (form === undefined || bits.length < form.size) {
    const cause = bits.startsWith('1111') ? 'begins with the reserved bits 1111' : 'is cut short'
    throw new IsccError('ISCC_INVALID_CODE', `a header field ${cause}`)
  }
  const offset = Number.parseInt(bits.slice(form.prefix.length, form.size), 2)
  return { value: form.first + offset, rest: bits.slice(form.size) }
}

/**
 * The bytes of a header. `length` is the raw value that `encodeLength` gives.
 *
 * @example
 * encodeHeader(MainType.DATA, SubType.NONE, Version.V0, 1).toString('hex') // => '3001'
 */
export function encodeHeader(mtype: number, stype: number, version = 0, length = 1): Buffer {
  const bits = [mtype, stype, version, length].map((field) => encodeVarnibble(field)).join('')
  return fromBitString(bits.length % 8 === 0 ? bits : `${bits}0000`)
}

/**
 * Splits bytes into the fields of their header and the `tail` after it.
 *
 * @example
 * decodeHeader(decodeBase32('GAAXL2XYM5BQIAZ3')).tail.toString('hex') // => '75eaf8674304033b'
 */
export function decodeHeader(bytes: Uint8Array): Header & {
  /** The bytes that follow the header. */
  tail: Buffer
} {
  const { size, ...header } = readHeader(checkBytes(bytes, 'bytes'))
  return { ...header, tail: Buffer.from(bytes.subarray(size)) }
}

export function readHeader(bytes: Uint8Array): Header & { size: number } {
  const bits = toBitString(bytes.subarray(0, MAX_HEADER_SIZE))
  let rest = bits
  const next = (): number => {
    const field = decodeVarnibble(rest)
    rest = field.rest
    return field.value
  }
  const header = { maintype: next(), subtype: next(), version: next(), length: next() }
  if (rest.length % 8 !== 0 && !rest.startsWith('0000')) {
    throw new IsccError('ISCC_INVALID_CODE', 'the padding of the header is not zero')
  }
  return { ...header, size: Math.ceil((bits.length - rest.length) / 8) }
}

/**
 * The length field for the header of an ISCC-CODE that has these units besides Data and Instance.
 *
 * @example
 * encodeUnits([MainType.META, MainType.CONTENT]) // => 5
 */
export function encodeUnits(units: readonly number[]): number {
  const types = checkArray(units, 'units', checkMainType)
  const field = OPTIONAL_UNITS.reduce<number>((sum, unit) => 2 * sum + +types.includes(unit), 0)
  if (decodeUnits(field).join() === types.join()) return field
  throw new IsccError(
    'ISCC_INVALID_ARGUMENT',
    `units must be some of META, SEMANTIC and CONTENT in that order, got ${quote(types.map(mainTypeName).join(', '))}`,
  )
}

/**
 * The units besides Data and Instance that an ISCC-CODE has, given the length field of its header.
 *
 * @example
 * decodeUnits(5) // => [ 0, 2 ]
 */
export function decodeUnits(field: number): MainType[] {
  checkInteger(field, 'the length field of a composite', 0, 7)
  return OPTIONAL_UNITS.filter((_, index) => field & (4 >> index))
}

/**
 * The header's length field for a digest of `length` bits. For an ISCC-CODE, pass the result of
 * `encodeUnits` as `length`.
 *
 * @example
 * encodeLength(MainType.DATA, 256) // => 7
 */
export function encodeLength(mtype: number, length: number): number {
  if (checkMainType(mtype, 'mtype') === MainType.ISCC) return checkInteger(length, 'length', 0, 7)
  const { min, step, max } = lengthsOf(mtype)
  if (typeof length !== 'number') checkInteger(length, 'length', min, max)
  if (length >= min && length <= max && length % step === 0) return (length - min) / step
  throw new IsccError(
    'ISCC_INVALID_BITS',
    `the length of ${mainTypeName(mtype)} must be a multiple of ${step} bits from ${min} to ${max}, got ${length}`,
  )
}

/**
 * The length in bits of a digest, given the length field of its header. `subtype` matters only for
 * a wide ISCC-CODE, and may be passed in place of the options.
 *
 * @example
 * decodeLength(MainType.ISCC, 0, { subtype: SubType.WIDE }) // => 256
 */
export function decodeLength(
  mtype: number,
  length: number,
  options?: { subtype?: number | undefined } | number,
): number {
  const subtype = typeof options === 'number' ? options : checkOptions(options).subtype
  if (subtype !== undefined) checkInteger(subtype, 'subtype', 0, MAX_FIELD)
  if (checkMainType(mtype, 'mtype') === MainType.ISCC) {
    const units = decodeUnits(length).length + 2
    return subtype === SubType.WIDE ? 256 : 64 * units
  }
  const { min, step, max } = lengthsOf(mtype)
  const name = `the length field of ${mainTypeName(mtype)}`
  return min + step * checkInteger(length, name, 0, (max - min) / step)
}

/**
 * A unit, without the `ISCC:` prefix, from its header fields and the start of `digest`.
 *
 * @example
 * encodeComponent(MainType.DATA, SubType.NONE, Version.V0, 64, new Uint8Array(8))
 * // => 'GAAQAAAAAAAAAAAA'
 */
export function encodeComponent(
  mtype: number,
  stype: number,
  version: number,
  bitLength: number,
  digest: Uint8Array,
): string {
  if (mtype === MainType.ISCC) {
    throw new IsccError(
      'ISCC_INVALID_ARGUMENT',
      'the main type ISCC is not a unit; to combine units into an ISCC-CODE, use genIsccCodeV0',
    )
  }
  const header = encodeHeader(mtype, stype, version, encodeLength(mtype, bitLength))
  const size = bitLength / 8
  if (checkBytes(digest, 'digest').length < size) {
    throw new IsccError(
      'ISCC_INVALID_ARGUMENT',
      `digest must have ${size} bytes for ${bitLength} bits, got ${digest.length}`,
    )
  }
  return encodeBase32(Buffer.concat([header, digest.subarray(0, size)]))
}

/** A version 0 unit with its prefix, from values that are known to be right. */
export function formatUnit(
  maintype: MainType,
  subtype: SubType,
  bits: number,
  source: Uint8Array,
  start = 0,
): string {
  const bytes = Buffer.allocUnsafe(2 + bits / 8)
  bytes[0] = (maintype << 4) | subtype
  bytes[1] = bits / 32 - 1
  for (let index = 0; index < bits / 8; index++) bytes[2 + index] = source[start + index] as number
  return `ISCC:${encodeBase32(bytes)}`
}

function checkMainType(value: unknown, name: string): number {
  return checkInteger(value, name, MainType.META, MainType.FLAKE)
}

function lengthsOf(mtype: number): { min: number; step: number; max: number } {
  return mtype === MainType.ID
    ? { min: 64, step: 8, max: 96 }
    : { min: 32, step: 32, max: MAX_BITS }
}
