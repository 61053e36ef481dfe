// Checks of what callers pass. A wrong type is a TypeError; a wrong value is an IsccError.

import { fileURLToPath } from 'node:url'
import { isTypedArray, isUint8Array } from 'node:util/types'

import { invalid, IsccError, quote } from './errors.js'

/** A file's name or `file:` URL. */
export type FilePath = string | URL

/** An array or a typed array of numbers. */
export type NumberList = ArrayLike<number>

export const UINT32_MAX = 0xffff_ffff
// `\p{Surrogate}` would load Unicode tables with the package.
const LONE_SURROGATE = /[\ud800-\udfff]/u

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  let actual: string = value === null ? 'null' : typeof value
  if (actual === 'object') actual = (value as object).constructor?.name || 'Object'
  return new TypeError(`${name} must be ${expected}, got ${actual}`)
}

export function checkString(value: unknown, name: string): string {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value)
  return value
}

/** A string that has a UTF-8 form. `start` is its index in the text that it is a part of. */
export function checkText(value: unknown, name: string, start = 0): string {
  const text = checkString(value, name)
  if (text.isWellFormed()) return text
  const index = text.search(LONE_SURROGATE)
  const unit = text.charCodeAt(index).toString(16).toUpperCase()
  throw new IsccError(
    'ISCC_INVALID_TEXT',
    `${name} contains a lone surrogate, U+${unit} at index ${start + index}, which has no UTF-8 form`,
  )
}

/** A transferred buffer looks empty, and would pass for no data. */
export function checkAttached(value: Uint8Array | Float32Array, name: string): void {
  if (value.length > 0) return
  try {
    value.at(0)
  } catch {
    throw detachedBuffer(name)
  }
}

export function checkBytes(value: unknown, name: string): Uint8Array {
  if (!isUint8Array(value)) throw wrongType(name, 'a Uint8Array or Buffer', value)
  checkAttached(value, name)
  return value
}

export function detachedBuffer(name: string): IsccError {
  return new IsccError(
    'ISCC_BUFFER_DETACHED',
    `${name} was transferred or shrunk before it could be read`,
  )
}

export function checkInteger(value: unknown, name: string, min: number, max: number): number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value)
  if (Number.isInteger(value) && value >= min && value <= max) return value
  throw new IsccError(
    'ISCC_INVALID_ARGUMENT',
    `${name} must be an integer from ${min} to ${max}, got ${value}`,
  )
}

export function checkChoice<Name extends string>(
  value: unknown,
  name: string,
  choices: readonly Name[],
): Name {
  const text = checkString(value, name)
  const known = choices.find((choice) => choice.toLowerCase() === text.toLowerCase())
  if (known) return known
  throw invalid(`${name} must be ${listOfChoices(choices)}, got ${quote(text)}`)
}

export function listOfChoices(choices: readonly string[]): string {
  return `"${choices.slice(0, -1).join('", "')}" or "${choices.at(-1)}"`
}

export function checkFlag(value: unknown, name: string, fallback = false): boolean {
  if (value === undefined) return fallback
  if (typeof value !== 'boolean') throw wrongType(name, 'a boolean', value)
  return value
}

/** Checks each item, holes too, and returns a new array. */
export function checkArray<T>(
  value: unknown,
  name: string,
  checkItem: (item: unknown, name: string) => T,
): T[] {
  if (!Array.isArray(value)) throw wrongType(name, 'an array', value)
  return Array.from(value, (item: unknown, index) => checkItem(item, `${name}[${index}]`))
}

export function checkNumberList(value: unknown, name: string): NumberList {
  if (Array.isArray(value) || isTypedArray(value)) return value as NumberList
  throw wrongType(name, 'an array or typed array of numbers', value)
}

export function checkIntegers(value: unknown, name: string, min: number, max: number): NumberList {
  const list = checkNumberList(value, name)
  for (let index = 0; index < list.length; index++) {
    const item = list[index] as number
    if (!(Number.isInteger(item) && item >= min && item <= max)) {
      checkInteger(item, `${name}[${index}]`, min, max)
    }
  }
  return list
}

export function checkLength(list: { length: number }, name: string, length: number): void {
  if (list.length !== length) {
    throw new IsccError(
      'ISCC_INVALID_ARGUMENT',
      `${name} must have ${length} values, got ${list.length}`,
    )
  }
}

export function checkNotEmpty(list: { length: number }, name: string): void {
  if (list.length === 0) throw new IsccError('ISCC_INVALID_ARGUMENT', `${name} must not be empty`)
}

export function checkOptions<T extends object>(value: T | undefined): Partial<T> {
  if (value === undefined) return {}
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw wrongType('options', 'an object', value)
  }
  return value
}

export function checkPath(value: unknown, name = 'path'): string {
  if (typeof value !== 'string' && !(value instanceof URL)) {
    throw wrongType(name, 'a string or a file URL', value)
  }
  const path = checkText(value instanceof URL ? fileURLToPath(value) : value, name)
  if (path.includes('\0')) {
    throw new IsccError('ISCC_INVALID_ARGUMENT', `${name} ${quote(path)} contains a NUL character`)
  }
  return path
}

/** A path, or bytes. */
export function checkSource(source: unknown): string | Uint8Array {
  if (isUint8Array(source)) return checkBytes(source, 'the data')
  if (typeof source === 'string' || source instanceof URL) return checkPath(source)
  throw wrongType('source', 'a path, a file URL or a Uint8Array', source)
}
