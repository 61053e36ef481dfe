// Canonical JSON (RFC 8785), and metadata as `data:` URLs.

import { checkString, checkText, wrongType } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'
import { decodeBase64 } from './codec/bases.js'

const MAX_DEPTH = 512

/**
 * Serializes a value as canonical JSON (RFC 8785), in UTF-8. Like `JSON.stringify`, it calls
 * `toJSON` and leaves out undefined properties. It refuses any other value that JSON cannot hold.
 *
 * @example
 * jsonCanonical({ b: [1.5, 1e21], a: 'é' }).toString() // => '{"a":"é","b":[1.5,1e+21]}'
 */
export function jsonCanonical(value: unknown): Buffer {
  return Buffer.from(serialize(value, 0))
}

function serialize(input: unknown, depth: number): string {
  if (depth > MAX_DEPTH) {
    throw new IsccError(
      'ISCC_TOO_LARGE',
      `the JSON is circular, or is nested deeper than ${MAX_DEPTH} levels`,
    )
  }
  const value = hasToJson(input) ? input.toJSON() : input
  if (typeof value === 'string') return JSON.stringify(checkText(value, 'a JSON string'))
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new IsccError('ISCC_INVALID_JSON', `JSON cannot represent the number ${value}`)
  }
  if (value === null || typeof value === 'number' || typeof value === 'boolean')
    return String(value)
  if (Array.isArray(value))
    return `[${Array.from(value, (item) => serialize(item, depth + 1)).join()}]`
  if (!isRecord(value)) {
    throw wrongType('a JSON value', 'null, a boolean, number, string, array or object', value)
  }
  const members = Object.keys(value)
    .filter((key) => value[key] !== undefined)
    .toSorted()
    .map((key) => `${serialize(key, depth)}:${serialize(value[key], depth + 1)}`)
  return `{${members.join()}}`
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === 'object' && typeof (value as Date | null)?.toJSON === 'function'
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

/**
 * The `data:` URL of canonical JSON, typed as JSON-LD if it has an `@context`. Takes JSON text, or
 * an object.
 *
 * @example
 * jsonToDataUrl('{ "a": 1 }') // => 'data:application/json;base64,eyJhIjoxfQ=='
 */
export function jsonToDataUrl(json: string | object): string {
  if (typeof json !== 'object' || json === null) checkString(json, 'json')
  const value = typeof json === 'string' ? parseJson(json, 'json') : json
  return dataUrlOf(value, jsonCanonical(value))
}

export function dataUrlOf(value: unknown, canonical: Buffer): string {
  const type = isRecord(value) && value['@context'] !== undefined ? 'ld+json' : 'json'
  return `data:application/${type};base64,${canonical.toString('base64')}`
}

export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''))
  } catch (cause) {
    const message = `${name} is not valid JSON: ${(cause as Error).message}`
    throw new IsccError('ISCC_INVALID_JSON', message, { cause })
  }
}

/** The bytes of an RFC 2397 URL. */
export function dataUrlPayload(url: string): Buffer {
  const refuse = (cause: string): IsccError =>
    new IsccError('ISCC_INVALID_JSON', `invalid data URL ${quote(url)}: ${cause}`)
  const comma = url.indexOf(',')
  if (comma < 0) throw refuse('it has no comma')
  const bytes = Buffer.from(url.slice(comma + 1))
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
  if (!/;base64$/i.test(url.slice(0, comma))) return Buffer.from(bytes, 'latin1')
  try {
    return decodeBase64(bytes.replace(/[\t\n\r ]/g, ''))
  } catch (error) {
    throw refuse((error as Error).message)
  }
}
