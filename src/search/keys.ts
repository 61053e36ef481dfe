// Keys, as callers give them and as the addon takes them: 8 or 16 bytes each, from the lowest.

import { isBigUint64Array, isUint8Array } from 'node:util/types'

import { checkBytes, wrongType } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { bytesOf } from './sources.js'

/** The length of an index's keys, in bits. */
export type KeyBits = 64 | 128

/** An unsigned integer. A number must be a safe one. A key of 128 bits may be 16 bytes, from the highest. */
export type Key = bigint | number | Uint8Array

/** Several keys, for the methods that take a batch. */
export type KeyList = BigUint64Array | readonly Key[]

/** Keys as they are returned. */
export type Keys<Bits extends KeyBits> = Bits extends 64 ? BigUint64Array : bigint[]

export function readKeyWords(keyBits: unknown = 64): number {
  if (keyBits === 64 || keyBits === 128) return keyBits / 64
  throw typeof keyBits === 'number'
    ? invalid(`keyBits must be 64 or 128, got ${keyBits}`)
    : wrongType('keyBits', 'a number', keyBits)
}

export function checkKey(key: unknown, words: number, name = 'key'): bigint {
  if (words === 2 && isUint8Array(key)) {
    if (key.length === 16) return BigInt(`0x${Buffer.from(key).toString('hex')}`)
    throw invalid(`${name} must have 16 bytes, got ${key.length}`)
  }
  if (typeof key !== 'bigint' && typeof key !== 'number')
    throw wrongType(name, 'a bigint or a whole number', key)
  const value = typeof key === 'bigint' ? key : Number.isSafeInteger(key) ? BigInt(key) : -1n
  if (BigInt.asUintN(64 * words, value) === value) return value
  throw invalid(`${name} must be an unsigned integer of ${64 * words} bits, got ${key}`)
}

export function packKeys(keys: KeyList, words: number): Uint8Array {
  if (!isBigUint64Array(keys) && !Array.isArray(keys))
    throw wrongType('keys', 'a BigUint64Array or an array', keys)
  if (words === 1 && isBigUint64Array(keys)) return checkBytes(bytesOf(keys), 'keys')
  const packed = new BigUint64Array(keys.length * words)
  for (let index = 0; index < keys.length; index++) {
    const key = checkKey(keys[index], words, keys.length > 1 ? `keys[${index}]` : 'key')
    packed[index * words] = key
    if (words === 2) packed[2 * index + 1] = key >> 64n
  }
  return bytesOf(packed)
}

export function unpackKeys<Bits extends KeyBits>(bytes: Uint8Array, words: number): Keys<Bits> {
  const packed = new BigUint64Array(bytes.length / 8)
  bytesOf(packed).set(bytes)
  if (words === 1) return packed as Keys<Bits>
  const key = (_: unknown, index: number): bigint =>
    ((packed[2 * index + 1] as bigint) << 64n) | (packed[2 * index] as bigint)
  return Array.from({ length: packed.length / 2 }, key) as Keys<Bits>
}
