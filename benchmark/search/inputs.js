// Seeded codes to search among.

import { writeFileSync } from 'node:fs'

import { cached, noise } from '../inputs.js'

export const QUERY_COUNT = 64
const CLUSTER_SIZE = 100
export const EMBEDDINGS = { count: 200_000, ndim: 384, clusters: 200, queryCount: 1000 }

/** @typedef {{ count: number, bytes: number, isClustered: boolean }} Shape */

/**
 * The codes, and then the queries. A clustered code is a random centre with up to an eighth of its
 * bits flipped, and the members of a cluster lie far apart in the file.
 * @param {Shape} shape
 * @returns {string}
 */
export function codesFile({ count, bytes, isClustered }) {
  return cached(`codes-${count}-${bytes}-${isClustered ? 'clustered' : 'random'}`, (path) => {
    const total = count + QUERY_COUNT
    const codes = noise(`codes ${bytes}`, total * bytes)
    if (isClustered) {
      const [centres, flips] = [
        noise('centres', (count / CLUSTER_SIZE) * bytes),
        Buffer.from(codes),
      ]
      for (let start = 0; start < codes.length; start += centres.length) centres.copy(codes, start)
      for (let index = 0; index < total; index++) {
        const start = index * bytes
        for (let flip = 0; flip <= flips.readUInt8(start) % bytes; flip++) {
          flipBit(codes, start, flips.readUInt8(start + bytes - 1 - flip) % (8 * bytes))
        }
      }
    }
    writeFileSync(path, codes)
  })
}

/**
 * Floats of length one, and then the queries. Each is a random centre plus as much noise of its own.
 * @returns {string}
 */
export function embeddingsFile() {
  const { count, ndim, clusters, queryCount } = EMBEDDINGS
  return cached(`embeddings-${count}-${ndim}`, (path) => {
    const total = count + queryCount
    const [centres, own] = [noise('centres', clusters * ndim), noise('embeddings', total * ndim)]
    const values = new Float32Array(total * ndim)
    for (let start = 0; start < values.length; start += ndim) {
      const vector = values.subarray(start, start + ndim)
      for (let place = start; place < start + ndim; place++)
        values[place] = centres.readInt8(place % centres.length) + own.readInt8(place) + 1
      const length = Math.hypot(...vector)
      vector.set(vector.map((value) => value / length))
    }
    writeFileSync(path, values)
  })
}

/**
 * @param {Buffer} codes
 * @param {number} start of the code, in bytes
 * @param {number} bit
 * @returns {void}
 */
export function flipBit(codes, start, bit) {
  const place = start + (bit >> 3)
  codes[place] = (codes[place] ?? 0) ^ (1 << (bit & 7))
}

/**
 * @param {Buffer} packed
 * @param {number} bytes
 * @returns {Buffer[]}
 */
export function split(packed, bytes) {
  return Array.from({ length: packed.length / bytes }, (_, index) =>
    packed.subarray(index * bytes, (index + 1) * bytes),
  )
}

/**
 * @param {string} seed
 * @param {number} count
 * @returns {BigUint64Array}
 */
export function randomKeys(seed, count) {
  return new BigUint64Array(new Uint8Array(noise(`keys ${seed}`, 8 * count)).buffer)
}
