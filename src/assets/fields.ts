// Checks of the fields that entries and queries share.

import { decodeBase64 } from '../codes/index.js'
import { checkArray, checkString, wrongType } from '../common/arguments.js'
import { invalid, IsccError, quote } from '../common/errors.js'
import { isObject } from '../common/json.js'
import { PREFIX } from '../units/digests.js'
import { LIMITS } from './limits.js'

export const NAME_PATTERN = /^[a-z][a-z0-9]*$/
export const MAX_NAME_LENGTH = 32
export const CODE_PATTERN = /^ISCC:[A-Z2-7]{16,}$/

export function isIndexName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && NAME_PATTERN.test(name)
}

export function checkIndexName(name: unknown): string {
  if (isIndexName(checkString(name, 'name'))) return name as string
  const rule = `up to ${MAX_NAME_LENGTH} lower-case letters and digits, starting with a letter`
  throw invalid(`the name of an index must be ${rule}, got ${quote(name as string)}`)
}

export function isGiven<T>(value: T | null | undefined): value is T {
  return value !== undefined && value !== null
}

export function checkAtMost(count: number, limit: number, what: string): void {
  if (count > limit)
    throw new IsccError('ISCC_TOO_LARGE', `${count} ${what} exceed the limit of ${limit}`)
}

/** A field with its name in REST, or in the result of `codeIscc`, would be passed over in silence. */
export function checkFields<T>(value: T, name: string): T {
  if (!isObject(value)) throw wrongType(name, 'an object', value)
  if ('iscc_id' in value || 'iscc_code' in value) {
    throw new TypeError(`${name} must have isccId and isccCode in place of iscc_id and iscc_code`)
  }
  if ('iscc' in value && !('isccCode' in value || 'units' in value)) {
    throw new TypeError(`${name} must have isccCode in place of iscc`)
  }
  return value
}

/** In canonical form. What it holds is not read. */
export function checkCode(value: unknown): string {
  const text = checkString(value, 'isccCode')
  const code = CODE_PATTERN.test(text) ? text : PREFIX + text.replace(/^iscc:/i, '').toUpperCase()
  if (code.length <= LIMITS.codeLength && CODE_PATTERN.test(code)) return code
  throw invalid(
    `invalid ISCC ${quote(text)}: a code must be "ISCC:" followed by 16 or more base32 digits`,
  )
}

export function checkUnits(value: unknown, least: number): string[] {
  if (Array.isArray(value)) checkAtMost(value.length, LIMITS.units, 'units')
  const units = checkArray(value, 'units', checkString)
  if (units.length < least)
    throw invalid(`units must have ${least} or more entries, got ${units.length}`)
  return units
}

/** The lists by their type, none of them empty. */
export function checkSimprintLists(value: unknown): [type: string, list: unknown[]][] {
  if (!isObject(value) || value instanceof Map) throw wrongType('simprints', 'an object', value)
  const lists = Object.entries(value)
  checkAtMost(lists.length, LIMITS.simprintTypes, 'simprint types')
  return lists.map(([type, list]) => {
    checkAtMost(type.length, LIMITS.typeNameLength, 'characters in the name of a simprint type')
    if (!type.isWellFormed()) throw invalid(`the simprint type ${quote(type)} is not valid Unicode`)
    if (!Array.isArray(list)) throw wrongType(`simprints[${quote(type)}]`, 'an array', list)
    if (list.length === 0) throw invalid(`simprints[${quote(type)}] must not be empty`)
    checkAtMost(list.length, LIMITS.simprints, `simprints of the type ${quote(type)}`)
    return [type, list]
  })
}

export function readSimprint(value: unknown): Buffer {
  const text = checkString(value, 'a simprint')
  let bytes: Buffer
  try {
    bytes = decodeBase64(text)
  } catch (error) {
    throw invalid(`invalid simprint ${quote(text)}: ${(error as Error).message}`)
  }
  if (bytes.length >= 8 && bytes.length <= LIMITS.simprintBytes) return bytes
  const cause = `it has ${8 * bytes.length} bits, but must have 64 to ${8 * LIMITS.simprintBytes}`
  throw invalid(`invalid simprint ${quote(text)}: ${cause}`)
}
