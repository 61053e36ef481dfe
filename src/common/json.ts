// JSON with a limit on nesting, and with integers of any size, as Python's clients send them.

import { isUtf8 } from 'node:buffer'

import { nodeCrypto } from './builtins.js'
import { IsccError } from './errors.js'
import { toUtf8 } from './text-file.js'

const [QUOTE, BACKSLASH] = [0x22, 0x5c]
export const MAX_DIGITS = 400
export const MAX_DEPTH = 64
const NUMBER = /-?\d+(\.\d+)?(e[+-]?\d+)?/iy

/** In any Unicode encoding. An error never shows the text, which may hold a secret. */
export function parseJsonBytes(bytes: Buffer): unknown {
  const utf8 = toUtf8(bytes)
  if (!isUtf8(utf8)) throw new IsccError('ISCC_INVALID_JSON', 'the text is not in UTF-8 or UTF-16')
  return parseJson(utf8.toString().replace(/^\ufeff+/, ''), MAX_DEPTH)
}

/** An integer whose digits a number would change becomes a `bigint`. */
export function parseJson(text: string, maxDepth = Infinity): unknown {
  const large = maxDepth < Infinity || /\d{16}/.test(text) ? scan(text, maxDepth) : []
  const value = parsed(text)
  if (large.length === 0) return value
  const mark = nodeCrypto().randomUUID()
  let [marked, done] = ['', 0]
  for (const [start, end] of large) {
    marked += `${text.slice(done, start)}"${mark}${text.slice(start, end)}"`
    done = end
  }
  return JSON.parse(marked + text.slice(done), (_, item: unknown) =>
    typeof item === 'string' && item.startsWith(mark) ? BigInt(item.slice(mark.length)) : item,
  )
}

export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value)
  } catch {
    const mark = nodeCrypto().randomUUID()
    return JSON.stringify(value, (_, item: unknown) =>
      typeof item === 'bigint' ? mark + item : item,
    ).replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1')
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    const { message } = error as Error
    const cause = text.trim() === '' ? 'it is empty' : message.replace(/, \.*".*/s, '')
    throw new IsccError('ISCC_INVALID_JSON', `the text is not JSON: ${cause}`)
  }
}

/** Checks the depth, and finds the start and the end of each large integer. */
function scan(text: string, maxDepth: number): [number, number][] {
  const large: [number, number][] = []
  for (let at = 0, depth = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) at = endOfString(text, at)
    else if ((code | 0x20) === 0x7d) depth--
    else if ((code | 0x20) === 0x7b && ++depth > maxDepth) {
      throw new IsccError('ISCC_TOO_LARGE', `the JSON is nested deeper than ${maxDepth} levels`)
    } else if (code === 0x2d || (code >= 0x30 && code <= 0x39)) {
      NUMBER.lastIndex = at
      const [digits = '-', fraction, exponent] = NUMBER.exec(text) ?? []
      if (digits.length > 15 && !fraction && !exponent && String(Number(digits)) !== digits) {
        if (digits.length > MAX_DIGITS) {
          throw new IsccError('ISCC_TOO_LARGE', `an integer has more than ${MAX_DIGITS} digits`)
        }
        large.push([at, at + digits.length])
      }
      at += digits.length - 1
    }
  }
  return large
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let escapes = 0
    while (text.charCodeAt(end - 1 - escapes) === BACKSLASH) escapes++
    if (escapes % 2 === 0) return end
  }
  return text.length
}
