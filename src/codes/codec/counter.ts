// The uniqueness counter of an ISCC-IDv0: an unsigned LEB128 of up to four bytes, absent for zero.

import { malformed } from './read.js'

export const MAX_COUNTER = 2 ** 28 - 1

export function encodeCounter(counter: number): Buffer {
  const bytes: number[] = []
  for (let rest = counter; rest > 0; rest >>>= 7) bytes.push((rest & 127) | (rest > 127 ? 128 : 0))
  return Buffer.from(bytes)
}

export function decodeCounter(bytes: Uint8Array): number {
  const size = bytes.findIndex((byte) => byte < 128) + 1
  if (size === 0 && bytes.length > 0) throw malformed('its counter is cut short')
  return bytes.subarray(0, size).reduceRight((sum, byte) => sum * 128 + (byte & 127), 0)
}
