// Codes in words.

import { type DecodedIscc, isIdV1, MainType, mainTypeName } from '../../units/types.js'
import { decodeCounter } from './counter.js'
import { decodeUnits } from './header.js'
import { checkType, isccDecode } from './normalize.js'
import { reading } from './read.js'

/** An ISCC-IDv1 is a timestamp, then this many bits that name the hub. */
export const HUB_ID_BITS = 12n

/**
 * Names the main type, subtype, version and length of a code. For an ISCC-CODE, the initials of its
 * units take the place of the length.
 *
 * @example
 * isccTypeId('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264') // => 'ISCC-SUM-V0-DI'
 */
export function isccTypeId(iscc: string): string {
  return typeIdOf(isccDecode(iscc))
}

/**
 * A code's type and digest; for an ISCC-ID also its counter, or its time and hub.
 *
 * @example
 * isccExplain('ISCC:GAAXL2XYM5BQIAZ3') // => 'DATA-NONE-V0-64-75eaf8674304033b'
 * isccExplain('ISCC:MAIGHUBTY257UL3J')
 * // => 'ID-REALM_0-V1-64-2025-08-23T07:26:08.154530Z-HUB_3945'
 */
export function isccExplain(iscc: string): string {
  const code = isccDecode(iscc)
  return `${typeIdOf(code)}-${reading(iscc, () => describeDigest(code))}`
}

/** The main type, subtype and version. */
export function typeNamesOf(code: DecodedIscc): string[] {
  return [mainTypeName(code.maintype), checkType(code), `V${code.version}`]
}

function typeIdOf(code: DecodedIscc): string {
  if (code.maintype !== MainType.ISCC)
    return [...typeNamesOf(code), 8 * code.digest.length].join('-')
  const initials = decodeUnits(code.length).map((unit) => mainTypeName(unit).charAt(0))
  return [...typeNamesOf(code), `${initials.join('')}DI`].join('-')
}

function describeDigest(code: DecodedIscc): string {
  const { digest } = code
  if (isIdV1(code)) {
    const value = digest.readBigUInt64BE()
    const microseconds = value >> HUB_ID_BITS
    const milliseconds = new Date(Number(microseconds / 1000n)).toISOString().slice(0, -1)
    const fraction = String(microseconds % 1000n).padStart(3, '0')
    return `${milliseconds}${fraction}Z-HUB_${BigInt.asUintN(Number(HUB_ID_BITS), value)}`
  }
  if (code.maintype === MainType.ID && digest.length > 8) {
    return `${digest.toString('hex', 0, 8)}-${decodeCounter(digest.subarray(8))}`
  }
  return digest.toString('hex')
}
