// How near two codes are.

import { checkBytes } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'
import { type DecodedIscc, isIdV1, MainType, mainTypeName } from '../units/types.js'
import { isccTypeId, typeNamesOf } from './codec/explain.js'
import { checkType, isccDecode } from './codec/normalize.js'
import { reading, readUnits } from './codec/read.js'

/**
 * The result of `isccCompare`. A field is present only if both codes have that unit, with the same
 * subtype.
 */
export interface Comparison {
  /** The number of bits in which the Meta units differ. */
  metaDist?: number
  /** The number of bits in which the Semantic units differ. */
  semanticDist?: number
  /** The number of bits in which the Content units differ. */
  contentDist?: number
  /** The number of bits in which the Data units differ. */
  dataDist?: number
  /** The number of bits in which two ISCC-IDv0 differ. */
  idDist?: number
  /** The number of bits in which two Flake-Codes differ. */
  flakeDist?: number
  /** Whether the Instance units are equal, which means that the files have the same bytes. */
  instanceMatch?: boolean
  /** Whether the two IDs are equal. If either code is an ISCC-IDv1, this is the only field. */
  idMatch?: boolean
}

/** How similar two units are, over the bits that both have. */
export interface PrefixSimilarity {
  /**
   * The share of equal bits, from 0 to 1. Instance units give 1 if they are equal, and otherwise 0.
   */
  similarity: number
  /** The number of bits that were compared, which is the length of the shorter unit. */
  commonPrefixBits: number
}

/**
 * The number of bits in which two digests of one length differ.
 *
 * @example
 * hammingDistance(Buffer.from([0b1010]), Buffer.from([0b0110])) // => 2
 */
export function hammingDistance(a: Uint8Array, b: Uint8Array): number {
  if (checkBytes(a, 'a').length !== checkBytes(b, 'b').length) {
    throw incomparable(
      `digests of different lengths cannot be compared, got ${8 * a.length} and ${8 * b.length} bits`,
    )
  }
  return a.reduce((sum, byte, index) => sum + countBits(byte ^ (b[index] as number)), 0)
}

/** The set bits of a 32-bit word. */
export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x5555_5555)
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333)
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24
}

/**
 * The number of bits in which two codes of the same type and length differ. For ISCC-CODEs, use
 * `isccCompare` instead: this function would also count their Instance units, which change
 * completely with any edit.
 *
 * @example
 * isccDistance('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5') // => 39
 */
export function isccDistance(a: string, b: string): number {
  return hammingDistance(...isccPairUnpack(a, b))
}

/**
 * The share of equal bits in two codes of the same type and length, as a whole percentage.
 *
 * @example
 * isccSimilarity('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5') // => 39
 */
export function isccSimilarity(a: string, b: string): number {
  const digests = isccPairUnpack(a, b)
  return percentSimilar(hammingDistance(...digests), 8 * digests[0].length)
}

export function percentSimilar(distance: number, bits: number): number {
  return Math.trunc(((bits - distance) / bits) * 100)
}

/**
 * Compares two codes unit by unit. Units of the same type must have the same length. Use
 * `isccNphCompare` if they do not.
 *
 * @example
 * isccCompare('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', 'ISCC:GAAXL2XYM5BQIAZ3') // => { dataDist: 39 }
 */
export function isccCompare(a: string, b: string): Comparison {
  const [unitsOfA, unitsOfB] = [readKnownUnits(a), readKnownUnits(b)]
  const pairs = likeUnits(unitsOfA, unitsOfB)
  if ([...unitsOfA, ...unitsOfB].some(isIdV1)) {
    return { idMatch: pairs.some(([x, y]) => isIdV1(x) && x.digest.equals(y.digest)) }
  }
  const uneven = pairs.find(([x, y]) => x.maintype !== MainType.INSTANCE && x.length !== y.length)
  if (uneven) {
    const [x, y] = uneven
    const lengths = `${8 * x.digest.length} bits in ${quote(a)} and ${8 * y.digest.length} in ${quote(b)}`
    throw incomparable(
      `the ${mainTypeName(x.maintype)} unit has ${lengths}; to compare units of different lengths, use isccNphCompare`,
    )
  }
  return Object.fromEntries(pairs.map(([x, y]) => compareUnits(x, y.digest)))
}

/** A key of `Comparison` and its value. */
export function compareUnits(unit: DecodedIscc, other: Buffer): [string, number | boolean] {
  const name = mainTypeName(unit.maintype).toLowerCase()
  if (unit.maintype === MainType.INSTANCE || isIdV1(unit)) {
    return [`${name}Match`, unit.digest.equals(other)]
  }
  return [`${name}Dist`, hammingDistance(unit.digest, other)]
}

/**
 * The similarity of the units that two codes share, over the bits that both have. ISCC-IDs are left
 * out.
 *
 * @example
 * isccNphCompare('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAAHL2XYM4')
 * // => { DATA_NONE_V0: { similarity: 1, commonPrefixBits: 32 } }
 */
export function isccNphCompare(a: string, b: string): Record<string, PrefixSimilarity> {
  const pairs = likeUnits(readKnownUnits(a), readKnownUnits(b))
  return Object.fromEntries(
    pairs
      .filter(([unit]) => unit.maintype !== MainType.ID)
      .map(([x, y]) => [typeNamesOf(x).join('_'), prefixSimilarity(x, y)]),
  )
}

function prefixSimilarity(a: DecodedIscc, b: DecodedIscc): PrefixSimilarity {
  if (a.maintype === MainType.INSTANCE) {
    return { similarity: Number(a.digest.equals(b.digest)), commonPrefixBits: 8 * a.digest.length }
  }
  const [x, y] = commonPrefixes(a, b)
  const bits = 8 * x.length
  return { similarity: 1 - hammingDistance(x, y) / bits, commonPrefixBits: bits }
}

/** Both digests, cut to the length of the shorter. */
export function commonPrefixes(a: DecodedIscc, b: DecodedIscc): [Buffer, Buffer] {
  return [a.digest.subarray(0, b.digest.length), b.digest.subarray(0, a.digest.length)]
}

export function readKnownUnits(iscc: string): DecodedIscc[] {
  const units = readUnits(iscc)
  reading(iscc, () => units.forEach(checkType))
  return units
}

/** Each pair of units with the same main type, subtype and version. */
export function likeUnits(a: DecodedIscc[], b: DecodedIscc[]): [DecodedIscc, DecodedIscc][] {
  return a.flatMap((x) =>
    b
      .filter(
        (y) => x.maintype === y.maintype && x.subtype === y.subtype && x.version === y.version,
      )
      .map((y): [DecodedIscc, DecodedIscc] => [x, y]),
  )
}

/**
 * The digests of two codes of the same type and length, without their headers.
 *
 * @example
 * isccPairUnpack('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5').map((digest) => digest.toString('hex'))
 * // => [ '75eaf8674304033b', 'a8170ee800e4acbd' ]
 */
export function isccPairUnpack(a: string, b: string): [Buffer, Buffer] {
  const [x, y] = [isccDecode(a), isccDecode(b)]
  if (isIdV1(x) || isIdV1(y)) {
    throw incomparable(
      `${quote(isIdV1(x) ? a : b)} is an ISCC-IDv1, which is not derived from content and cannot be compared`,
    )
  }
  if (likeUnits([x], [y]).length === 0 || x.length !== y.length) {
    throw incomparable(
      `codes of different types cannot be compared: ${quote(a)} is ${isccTypeId(a)}, but ${quote(b)} is ${isccTypeId(b)}`,
    )
  }
  return [x.digest, y.digest]
}

function incomparable(cause: string): IsccError {
  return new IsccError('ISCC_INCOMPARABLE', cause)
}
