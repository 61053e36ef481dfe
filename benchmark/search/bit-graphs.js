// When a graph is worth it for bits: the same index, searched exactly and through its graph.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'

import { ShardedIndex } from 'iscc-kit/search'

import { CACHE } from '../../scripts/project.js'
import { median, secondsOf } from '../runner.js'
import { codesFile, QUERY_COUNT, split } from './inputs.js'

const BYTES = 32
const SHAPES = [
  { count: 1e5, isClustered: false },
  { count: 1e5, isClustered: true },
  { count: 1e6, isClustered: true },
]

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* measureBitGraphs(filter) {
  for (const shape of SHAPES) {
    const name = `${shape.count.toLocaleString('en')} ${shape.isClustered ? 'clustered' : 'random'}`
    if (!filter.test(`a graph for bits: ${name}`)) continue
    const file = readFileSync(codesFile({ ...shape, bytes: BYTES }))
    const queries = split(file.subarray(shape.count * BYTES), BYTES)
    const folder = mkdtempSync(join(CACHE, 'graph-'))
    const index = new ShardedIndex(folder, { ndim: 8 * BYTES, graph: true })
    const adding = secondsOf(() => index.addBatch(null, file.subarray(0, shape.count * BYTES)))
    /** @type {(exact: boolean) => Float64Array[]} */
    const search = (exact) =>
      queries.map((query) => index.search(query, { exact, threads: 1 }).distances)
    const truths = search(true)
    const found = search(false).flatMap((distances, query) =>
      [...distances].filter((distance) => distance <= Number(truths[query]?.at(-1))),
    )
    const times = [true, false].map((exact) => {
      const seconds = median(Array.from({ length: 5 }, () => secondsOf(() => search(exact))))
      return `${Math.round((1e6 * seconds) / QUERY_COUNT)} µs`
    })
    index.reset()
    rmSync(folder, { recursive: true })
    yield {
      cells: [
        name,
        ...times,
        `${Math.round((10 * found.length) / QUERY_COUNT)}%`,
        `${adding.toFixed(1)} s`,
      ],
      holds: true,
    }
  }
}
