// The naive search that the indexes are compared with.

import { noise } from './environment.js'

const ONES = Uint8Array.from(
  { length: 256 },
  (_, byte) => byte.toString(2).replaceAll('0', '').length,
)

export const hex = (text) => Buffer.from(text, 'hex')

export function differingBits(a, b) {
  let bits = 0
  for (let index = 0; index < Math.min(a.length, b.length); index++)
    bits += ONES[a[index] ^ b[index]]
  return bits
}

export const nphd = (a, b) => differingBits(a, b) / (8 * Math.min(a.length, b.length))

/** `entries` are [key, vector]. Returns [key, distance] as `pairs` does. */
export function naiveSearch(entries, query, distance, { count = 10, radius = Infinity } = {}) {
  return [...entries]
    .map(([key, vector]) => [key, distance(vector, query)])
    .filter(([, value]) => value <= radius)
    .toSorted((a, b) => a[1] - b[1] || Number(a[0] - b[0]))
    .slice(0, count)
}

export const pairs = ({ keys, distances }) =>
  Array.from(keys, (key, index) => [key, distances[index]])

export const keysUpTo = (count) =>
  BigUint64Array.from({ length: count }, (_, index) => BigInt(index))

/** Packed codes, in clusters of 20 that differ from their centre in a few bits. */
export function clustered(seed, count, bytes) {
  const [codes, flips] = [noise(seed, count * bytes), noise(`${seed} flips`, 4 * count)]
  for (let index = 0; index < count; index++) {
    const [start, centre] = [index * bytes, (index - (index % 20)) * bytes]
    codes.copy(codes, start, centre, centre + bytes)
    for (const flip of flips.subarray(4 * index, 4 * index + (index % 5)))
      codes[start + ((flip >> 3) % bytes)] ^= 1 << (flip & 7)
  }
  return codes
}

export function split(packed, bytes) {
  return Array.from({ length: packed.length / bytes }, (_, index) =>
    packed.subarray(index * bytes, (index + 1) * bytes),
  )
}
