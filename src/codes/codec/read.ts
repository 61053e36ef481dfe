// Reads ISCCs as people paste them: either case, no prefix, hyphens, surrounding space, multibase.

import { checkString } from '../../common/arguments.js'
import { IsccError, quote } from '../../common/errors.js'
import { type DecodedIscc, MainType, SubType } from '../../units/types.js'
import {
  decodeBase16,
  decodeBase32,
  decodeBase32hex,
  decodeBase58,
  decodeBase64,
  encodeBase32,
} from './bases.js'
import { decodeLength, decodeUnits, encodeHeader, readHeader } from './header.js'

/** The multicodec number of ISCC, as a varint. */
export const MULTICODEC_PREFIX = Buffer.from([0xcc, 0x01])

/** Room for some seventy units of 256 bits in a row. */
const MAX_CODE_LENGTH = 4096

/** No ISCC begins with one of these letters. */
const MULTIBASE_DECODERS = new Map([
  ['f', decodeBase16],
  ['F', decodeBase16],
  ['b', decodeBase32],
  ['B', decodeBase32],
  ['v', decodeBase32hex],
  ['V', decodeBase32hex],
  ['z', decodeBase58],
  ['u', decodeBase64],
])

export function malformed(cause: string): IsccError {
  return new IsccError('ISCC_INVALID_CODE', cause)
}

/** Runs `read`, and names `iscc` in any refusal. */
export function reading<T>(iscc: string, read: () => T): T {
  checkString(iscc, 'an ISCC')
  try {
    return read()
  } catch (error) {
    if (!(error instanceof IsccError)) throw error
    throw malformed(`invalid ISCC ${quote(iscc)}: ${error.message}`)
  }
}

/**
 * Drops the `ISCC:` prefix, hyphens and surrounding space. It does not check the rest.
 *
 * @example
 * isccClean(' ISCC:GAAX-L2XY-M5BQ-IAZ3 ') // => 'GAAXL2XYM5BQIAZ3'
 */
export function isccClean(iscc: string): string {
  return reading(iscc, () => clean(iscc))
}

function clean(iscc: string): string {
  if (iscc.length > MAX_CODE_LENGTH) throw malformed(`it exceeds ${MAX_CODE_LENGTH} characters`)
  const code = iscc.trim().replace(/^iscc\s*:\s*/i, '')
  if (code.includes(':')) throw malformed('its prefix is not "ISCC:"')
  if (code === '') throw malformed('it is empty')
  // In base64url, a hyphen is a digit.
  return code.startsWith('u') ? code : code.replaceAll('-', '')
}

/** The headers and digests in a pasted code: one, unless it is a row of units. */
export function parseCodes(iscc: string): [DecodedIscc, ...DecodedIscc[]] {
  const code = clean(iscc)
  const decode = MULTIBASE_DECODERS.get(code.charAt(0))
  if (decode === undefined) return splitCodes(decodeBase32(code))
  const bytes = decode(code.slice(1))
  if (!bytes.subarray(0, 2).equals(MULTICODEC_PREFIX)) {
    throw malformed(
      'it looks like a multibase encoding, but lacks the multicodec prefix of an ISCC',
    )
  }
  return splitCodes(bytes.subarray(2))
}

export function splitCodes(bytes: Uint8Array): [DecodedIscc, ...DecodedIscc[]] {
  const codes: DecodedIscc[] = []
  let rest = bytes
  do {
    const { size, ...header } = readHeader(rest)
    if (header.maintype > MainType.FLAKE) throw malformed(`main type ${header.maintype} is unknown`)
    const expected = decodeLength(header.maintype, header.length, header.subtype) / 8
    const actual = rest.length - size
    if (actual < expected || (actual > expected && header.maintype === MainType.ISCC)) {
      const place = codes.length === 0 ? 'its header' : `the header of its unit ${codes.length + 1}`
      throw malformed(`${place} announces ${expected} bytes, but ${actual} follow`)
    }
    codes.push({ ...header, digest: Buffer.from(rest.subarray(size, size + expected)) })
    rest = rest.subarray(size + expected)
  } while (rest.length > 0)
  return codes as [DecodedIscc, ...DecodedIscc[]]
}

export function onlyCode([code, ...others]: [DecodedIscc, ...DecodedIscc[]]): DecodedIscc {
  if (others.length > 0)
    throw malformed(`it contains ${others.length + 1} units, but a single unit is expected`)
  return code
}

/** One header and its digest, as they are written. */
export function readCode(iscc: string): DecodedIscc {
  return reading(iscc, () => onlyCode(parseCodes(iscc)))
}

/** The units of a composite, or of a row of units. */
export function readUnits(iscc: string): DecodedIscc[] {
  return reading(iscc, () => parseCodes(iscc).flatMap(unitsOf))
}

export function unitsOf(code: DecodedIscc): DecodedIscc[] {
  if (code.maintype !== MainType.ISCC) return [code]
  const isWide = code.subtype === SubType.WIDE
  const size = isWide ? 16 : 8
  const maintypes = [...(isWide ? [] : decodeUnits(code.length)), MainType.DATA, MainType.INSTANCE]
  return maintypes.map((maintype, index) => ({
    maintype,
    subtype: maintype === MainType.SEMANTIC || maintype === MainType.CONTENT ? code.subtype : 0,
    version: code.version,
    length: size / 4 - 1,
    digest: code.digest.subarray(index * size, (index + 1) * size),
  }))
}

export function bytesOf({ maintype, subtype, version, length, digest }: DecodedIscc): Buffer {
  return Buffer.concat([encodeHeader(maintype, subtype, version, length), digest])
}

/** Base32, without the prefix. */
export function textOf(code: DecodedIscc): string {
  return encodeBase32(bytesOf(code))
}

/** What a unit adds to a SimHash of codes: the first byte of its header, then its digest. */
export function featureOf(unit: DecodedIscc, size: number): Buffer {
  return Buffer.concat([bytesOf(unit).subarray(0, 1), unit.digest], size)
}
