// Assets of four 256-bit units. Each is one of 20 versions of a work, which lie far apart in an index.

import { createCipheriv } from 'node:crypto'

import { encodeBase32, genIsccIdV1 } from 'iscc-kit'

export const BATCH = 1000
export const LIMIT = 100
export const VERSIONS = 20

const TYPES = [0x00, 0x21, 0x30, 0x40]
const SIZE = 32 * TYPES.length

/**
 * Seeded bytes for `count` assets.
 * @param {number} stream
 * @param {number} first
 * @param {number} count
 * @returns {Buffer}
 */
function noise(stream, first, count) {
  const counter = Buffer.alloc(16)
  counter.writeUIntBE((first * SIZE) / 16, 10, 6)
  return createCipheriv('aes-128-ctr', Buffer.alloc(16, stream), counter).update(
    Buffer.alloc(count * SIZE),
  )
}

/**
 * The entries from `first` on, of an index that will hold `total`. A version has up to 20 bits of
 * each similarity unit flipped, and an Instance unit of its own.
 * @param {number} first
 * @param {number} count
 * @param {number} total
 * @returns {{ isccId: string, units: string[], metadata: { name: string } }[]}
 */
export function entries(first, count, total) {
  const [works, own] = [noise(1, first % (total / VERSIONS), count), noise(2, first, count)]
  return Array.from({ length: count }, (_, place) => ({
    isccId: genIsccIdV1({ timestamp: 1_700_000_000_000_000 + first + place }).iscc,
    units: TYPES.map((type, index) => {
      const start = place * SIZE + 32 * index
      const digest = Buffer.allocUnsafe(34).fill(type, 0, 1).fill(7, 1, 2)
      ;(type === 0x40 ? own : works).copy(digest, 2, start, start + 32)
      for (let flip = own.readUInt8(start) % 21; flip > 0; flip--) {
        const bit = own.readUInt8(start + flip)
        digest.writeUInt8(digest.readUInt8(2 + (bit >> 3)) ^ (1 << (bit & 7)), 2 + (bit >> 3))
      }
      return `ISCC:${encodeBase32(digest)}`
    }),
    metadata: { name: `Asset ${first + place}` },
  }))
}

/**
 * @param {number} total
 * @param {number} [start]
 * @param {number} [end]
 * @returns {Generator<ReturnType<typeof entries>>}
 */
export function* batches(total, start = 0, end = total) {
  // A call of `entries` must not run past the last work.
  const step = (total / VERSIONS) % BATCH === 0 ? BATCH : BATCH / 10
  for (let first = start; first < end; first += BATCH) {
    yield Array.from({ length: BATCH / step }, (_, part) =>
      entries(first + part * step, step, total),
    ).flat()
  }
}

/**
 * Each is a further version of a work, and so has 20 matches.
 * @param {number} count
 * @param {number} total
 * @returns {{ units: string[] }[]}
 */
export function queries(count, total) {
  return entries(1000 * total, count, total).map(({ units }) => ({ units }))
}

/**
 * @template T
 * @param {() => Promise<T>} work
 * @returns {Promise<[milliseconds: number, result: T]>}
 */
export async function timed(work) {
  const start = performance.now()
  const result = await work()
  return [performance.now() - start, result]
}

/**
 * The assets a second, not counting the time to make them up.
 * @param {import('iscc-kit/search').Indexes} indexes
 * @param {Iterable<import('iscc-kit/search').Entry[]>} all
 * @returns {Promise<number>}
 */
export async function ingest(indexes, all) {
  let [count, milliseconds] = [0, 0]
  for (const batch of all) {
    milliseconds += (await timed(() => indexes.addAssets('bench', batch)))[0]
    count += batch.length
  }
  return (1000 * count) / milliseconds
}

/**
 * @param {number} value
 * @returns {string}
 */
export function figure(value) {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 })
}
