// Seeded embeddings, and the distances that the indexes of floats and of sets are compared with.

import { noise } from './environment.js'
import { differingBits } from './search-model.js'

const sum = (a, b, term) => a.reduce((total, value, place) => total + term(value, b[place]), 0)
const dot = (a, b) => sum(a, b, (x, y) => x * y)
const ones = (bits) => differingBits(bits, Buffer.alloc(bits.length))

export const DISTANCES = {
  cos: (a, b) => 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)),
  ip: (a, b) => 1 - dot(a, b),
  l2sq: (a, b) => sum(a, b, (x, y) => (x - y) ** 2),
  hamming: differingBits,
  tanimoto: (a, b) => differingBits(a, b) / (ones(a.map((byte, place) => byte | b[place])) || 1),
  sorensen: (a, b) => differingBits(a, b) / (ones(a) + ones(b) || 1),
}

/** Vectors of unlike lengths, in 30 clusters. */
export function embeddings(seed, count, ndim) {
  const [centres, own] = [noise('centres', 30 * ndim), noise(seed, count * ndim)]
  return Array.from({ length: count }, (_, index) =>
    Float32Array.from(
      { length: ndim },
      (__, place) =>
        (centres.readInt8((index % 30) * ndim + place) + 0.6 * own.readInt8(index * ndim + place)) /
        (100 + (index % 7)),
    ),
  )
}

/** The share of the true neighbours that a search through the graphs finds, ties counted. */
export function recall(index, queries) {
  const truths = index.searchBatch(queries, { exact: true })
  const found = index
    .searchBatch(queries)
    .flatMap(({ distances }, query) =>
      [...distances].filter((distance) => distance <= truths[query].distances.at(-1)),
    )
  return found.length / (10 * queries.length)
}
