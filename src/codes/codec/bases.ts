// The base encodings of ISCCs. None is padded.

import { checkBytes, checkString } from '../../common/arguments.js'
import { IsccError, quote } from '../../common/errors.js'

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'
const BASE32_HEX = '0123456789ABCDEFGHIJKLMNOPQRSTUV'
const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'

/**
 * Encodes bytes as base32 of RFC 4648, in upper case.
 *
 * @example
 * encodeBase32(Buffer.from('iscc')) // => 'NFZWGYY'
 */
export function encodeBase32(bytes: Uint8Array): string {
  return toBase32(checkBytes(bytes, 'bytes'), BASE32)
}

/**
 * Reads base32 in either case.
 *
 * @example
 * decodeBase32('NFZWGYY').toString() // => 'iscc'
 */
export function decodeBase32(text: string): Buffer {
  return fromBase32(digitsOf(text, 'base32', /[^A-Za-z2-7]/), BASE32)
}

/**
 * Encodes bytes as base32hex of RFC 4648, which sorts in the same order as the bytes.
 *
 * @example
 * encodeBase32hex(Buffer.from('iscc')) // => 'D5PM6OO'
 */
export function encodeBase32hex(bytes: Uint8Array): string {
  return toBase32(checkBytes(bytes, 'bytes'), BASE32_HEX)
}

/**
 * Reads base32hex in either case.
 *
 * @example
 * decodeBase32hex('D5PM6OO').toString() // => 'iscc'
 */
export function decodeBase32hex(text: string): Buffer {
  return fromBase32(digitsOf(text, 'base32hex', /[^A-Va-v0-9]/), BASE32_HEX)
}

/**
 * Encodes bytes as base64url of RFC 4648.
 *
 * @example
 * encodeBase64(Buffer.from([251, 255])) // => '-_8'
 */
export function encodeBase64(bytes: Uint8Array): string {
  return asBuffer(checkBytes(bytes, 'bytes')).toString('base64url')
}

/**
 * Reads base64url or standard base64.
 *
 * @example
 * decodeBase64('-_8').toString('hex') // => 'fbff'
 */
export function decodeBase64(text: string): Buffer {
  const digits = digitsOf(text, 'base64', /[^\w+/-]/)
  if (digits.length % 4 === 1) throw partialByte(digits, 'base64')
  return Buffer.from(digits, 'base64')
}

export function decodeBase16(text: string): Buffer {
  const digits = digitsOf(text, 'base16', /[^\dA-Fa-f]/)
  if (digits.length % 2 === 1) throw partialByte(digits, 'base16')
  return Buffer.from(digits, 'hex')
}

/** For short bytes that do not begin with zero. */
export function encodeBase58(bytes: Uint8Array): string {
  let text = ''
  for (let rest = toBigInt(bytes); rest > 0n; rest /= 58n) {
    text = BASE58.charAt(Number(rest % 58n)) + text
  }
  return text
}

/** For short text. */
export function decodeBase58(text: string): Buffer {
  const digits = digitsOf(text, 'base58', /[^1-9A-HJ-NP-Za-km-z]/)
  const value = [...digits].reduce((sum, digit) => sum * 58n + BigInt(BASE58.indexOf(digit)), 0n)
  const significant = value === 0n ? 0 : Math.ceil(value.toString(16).length / 2)
  return fromBigInt(value, digits.search(/[^1]|$/) + significant)
}

export function toBigInt(bytes: Uint8Array): bigint {
  return BigInt(`0x0${asBuffer(bytes).toString('hex')}`)
}

/** Big-endian. `value` must fit. */
export function fromBigInt(value: bigint, size: number): Buffer {
  return Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex')
}

/** The bytes as `0` and `1`, highest bit first. */
export function toBitString(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('')
}

/** The number of bits must be a multiple of eight. */
export function fromBitString(bits: string): Buffer {
  return Buffer.from((bits.match(/.{8}/g) ?? []).map((byte) => Number.parseInt(byte, 2)))
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}

function toBase32(bytes: Uint8Array, alphabet: string): string {
  const digits = Buffer.allocUnsafe(Math.ceil((bytes.length * 8) / 5))
  let [pending, pendingBits, read] = [0, 0, 0]
  for (let index = 0; index < digits.length; index++) {
    if (pendingBits < 5) {
      pending = (pending << 8) | (bytes[read++] ?? 0)
      pendingBits += 8
    }
    pendingBits -= 5
    digits[index] = alphabet.charCodeAt((pending >>> pendingBits) & 31)
  }
  return digits.toString('latin1')
}

function fromBase32(digits: string, alphabet: string): Buffer {
  if ((digits.length * 5) % 8 >= 5) throw partialByte(digits, 'base32')
  const bytes = Buffer.allocUnsafe(Math.floor((digits.length * 5) / 8))
  let [pending, pendingBits, written] = [0, 0, 0]
  for (const digit of digits.toUpperCase()) {
    pending = (pending << 5) | alphabet.indexOf(digit)
    pendingBits += 5
    if (pendingBits >= 8) {
      pendingBits -= 8
      bytes[written++] = pending >>> pendingBits
    }
  }
  return bytes
}

/** The text without its padding. */
function digitsOf(text: string, base: string, notDigit: RegExp): string {
  const digits = checkString(text, 'text').replace(/={1,6}$/, '')
  const index = digits.search(notDigit)
  if (index < 0) return digits
  const character = quote(String.fromCodePoint(digits.codePointAt(index) as number))
  throw new IsccError('ISCC_INVALID_ENCODING', `${character} is not a ${base} digit`)
}

function partialByte(digits: string, base: string): IsccError {
  return new IsccError(
    'ISCC_INVALID_ENCODING',
    `${digits.length} ${base} digits do not make whole bytes, so a digit is missing or extra`,
  )
}
