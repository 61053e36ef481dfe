// The digests of IDs and units, whose header is always two bytes. Adding spends its time here, so
// this skips the codec's general header. The web page uses it too, so it needs nothing of Node.

import { invalid, type IsccError, quote } from '../common/errors.js'
import { MainType, mainTypeName, SubType, subTypeNames } from './types.js'

export const PREFIX = 'ISCC:'
export const HEADER_SIZE = 2
export const ID_SIZE = 10
export const MAX_CODE_LENGTH = 4096

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'
const VALUES = Int8Array.from({ length: 128 }, (_, code) =>
  DIGITS.indexOf(String.fromCharCode(code).toUpperCase()),
)
const OPTIONAL_UNITS = [MainType.META, MainType.SEMANTIC, MainType.CONTENT]

export type Nibbles = [maintype: number, subtype: number, version: number, length: number]

export function nibblesOf(digest: Uint8Array): Nibbles {
  const [first, second] = [digest[0] ?? 0, digest[1] ?? 0]
  return [first >> 4, first & 15, second >> 4, second & 15]
}

/** The prefix is optional, and either case is read. */
export function digestOf(text: string): Uint8Array {
  const start = text[4] === ':' && text.slice(0, 5).toUpperCase() === PREFIX ? PREFIX.length : 0
  const bits = 5 * (text.length - start)
  if (text.length > MAX_CODE_LENGTH) throw malformed(text, 'it is too long')
  const digest = new Uint8Array(bits >> 3)
  for (let at = start, pending = 0, held = 0, written = 0; at < text.length; at++) {
    const value = VALUES[text.charCodeAt(at)] ?? -1
    if (value < 0) throw malformed(text, `${quote(text.charAt(at))} is not a base32 digit`)
    pending = (pending << 5) | value
    held += 5
    if (held >= 8) digest[written++] = pending >>> (held -= 8)
  }
  if (bits % 8 >= 5 || digest.length < HEADER_SIZE) throw malformed(text, 'it is cut short')
  return digest
}

/** In canonical form. */
export function textOf(digest: Uint8Array): string {
  const codes: number[] = []
  for (let bit = 0; bit < 8 * digest.length; bit += 5) {
    const pair = ((digest[bit >> 3] ?? 0) << 8) | (digest[(bit >> 3) + 1] ?? 0)
    codes.push(DIGITS.charCodeAt((pair >> (11 - (bit & 7))) & 31))
  }
  return PREFIX + String.fromCharCode(...codes)
}

/** Such as `CONTENT_TEXT_V0`. */
export function typeNameOf(digest: Uint8Array): string {
  const [maintype, , version] = nibblesOf(digest)
  return `${mainTypeName(maintype)}_${subTypeNameOf(digest)}_V${version}`
}

function subTypeNameOf(digest: Uint8Array): string | undefined {
  const [maintype, subtype, version] = nibblesOf(digest)
  return (subTypeNames(maintype, version) ?? subTypeNames(maintype, 0))?.[subtype]
}

/** The size that a header announces, with the header. Undefined if it is no header. */
function sizeOf(digest: Uint8Array): number | undefined {
  const [maintype, subtype, version, length] = nibblesOf(digest)
  if (version > 7 || length > 7 || subTypeNameOf(digest) === undefined) return undefined
  if (maintype === MainType.ID) return ID_SIZE + length
  if (maintype !== MainType.ISCC) return HEADER_SIZE + 4 * (length + 1)
  return HEADER_SIZE + (subtype === SubType.WIDE ? 32 : 8 * mainTypesOf(digest).length)
}

function mainTypesOf(code: Uint8Array): number[] {
  const [, subtype, , length] = nibblesOf(code)
  const optional = OPTIONAL_UNITS.filter((_, place) => length & (4 >> place))
  return [...(subtype === SubType.WIDE ? [] : optional), MainType.DATA, MainType.INSTANCE]
}

/** Cuts digests that stand in a row apart. */
export function splitDigests(bytes: Uint8Array): Uint8Array[] {
  const digests: Uint8Array[] = []
  for (let start = 0; start < bytes.length;) {
    const size = sizeOf(bytes.subarray(start))
    if (size === undefined || start + size > bytes.length) throw misfit(bytes, start)
    digests.push(bytes.slice(start, (start += size)))
  }
  return digests
}

export function checkUnit(digest: Uint8Array): Uint8Array {
  const [maintype] = nibblesOf(digest)
  if (sizeOf(digest) !== digest.length) throw misfit(digest, 0)
  if (maintype <= MainType.INSTANCE) return digest
  throw malformed(digest, `a unit is expected, but its main type is ${mainTypeName(maintype)}`)
}

/** Of an ISCC-CODE, or of units in a row. */
export function unitsOf(bytes: Uint8Array): Uint8Array[] {
  return splitDigests(bytes).flatMap((digest) => {
    const [maintype, subtype, version] = nibblesOf(digest)
    if (maintype !== MainType.ISCC) return [checkUnit(digest)]
    const size = subtype === SubType.WIDE ? 16 : 8
    return mainTypesOf(digest).map((type, place) => {
      const isMedia = type === MainType.SEMANTIC || type === MainType.CONTENT
      const header = [(type << 4) | (isMedia ? subtype : 0), (version << 4) | (size / 4 - 1)]
      const body = digest.subarray(HEADER_SIZE + place * size).subarray(0, size)
      return checkUnit(Uint8Array.of(...header, ...body))
    })
  })
}

/** These messages are part of iscc-search's API. */
export function readId(text: string): Uint8Array {
  if (!text.startsWith(PREFIX)) {
    throw invalid(`Invalid ISCC-ID format: '${text.slice(0, 200)}' (must start with 'ISCC:')`)
  }
  return checkId(digestOf(text))
}

export function checkId(digest: Uint8Array): Uint8Array {
  const [maintype, realm, version, length] = nibblesOf(digest)
  if (digest.length !== ID_SIZE) {
    throw invalid(`Invalid ISCC-ID length: ${digest.length} bytes (expected ${ID_SIZE})`)
  }
  if (maintype !== MainType.ID) throw invalid(`Invalid ISCC-ID main type: ${maintype} (expected 6)`)
  if (length !== 0) throw invalid(`Invalid ISCC-ID length field: ${length} (expected 0)`)
  if (version !== 1) throw invalid(`Invalid ISCC-ID version: ${version} (expected 1)`)
  if (realm > 1) throw invalid(`Invalid ISCC-ID realm: ${realm} (expected 0 or 1)`)
  return digest
}

export function realmOf(id: Uint8Array): number {
  return nibblesOf(id)[1]
}

export function idFrom(realm: number, body: Uint8Array): Uint8Array {
  const id = new Uint8Array(ID_SIZE)
  id.set([(MainType.ID << 4) | realm, 0x10])
  id.set(body, HEADER_SIZE)
  return id
}

function misfit(bytes: Uint8Array, start: number): IsccError {
  const size = sizeOf(bytes.subarray(start))
  if (size === undefined) return malformed(bytes, 'one of its headers has an unknown type')
  return malformed(bytes, `a header announces ${size} bytes, but there are ${bytes.length - start}`)
}

function malformed(iscc: string | Uint8Array, cause: string): IsccError {
  const text = typeof iscc === 'string' ? iscc : textOf(iscc.subarray(0, 64))
  return invalid(`invalid ISCC ${quote(text)}: ${cause}`)
}
