// The runner for iscc-kit, with the tasks of peer/embeddings.py.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'

import { ShardedIndex } from 'iscc-kit/search'

import { EMBEDDINGS } from './inputs.js'

const { ndim, queryCount } = EMBEDDINGS
const folder = mkdtempSync(join(tmpdir(), 'iscc-kit-'))

/** @type {{ vectors: Float32Array, queries: Float32Array[] } | undefined} */
let loaded
/** @type {Record<string, ShardedIndex<64, 'cos'>>} */
const indexes = {}

/**
 * @param {string} path
 * @returns {NonNullable<typeof loaded>}
 */
function load(path) {
  const all = new Float32Array(readFileSync(path).buffer)
  const vectors = all.subarray(0, -queryCount * ndim)
  const starts = Array.from({ length: queryCount }, (_, query) => vectors.length + query * ndim)
  return { vectors, queries: starts.map((start) => all.subarray(start, start + ndim)) }
}

for await (const line of createInterface({ input: process.stdin })) {
  const [task = '', path = '', threadCount] = line.split('\t')
  const [[kind, setting], threads] = [task.split(' '), Number(threadCount)]
  const { vectors, queries } = (loaded ??= load(path))
  const name = setting === 'exact' ? 'flat' : 'graph'
  let start = performance.now()
  let index = indexes[name]
  if (!index) {
    index = indexes[name] = new ShardedIndex(join(folder, name), {
      ndim,
      metric: 'cos',
      graph: name === 'graph',
    })
    await index.addBatchAsync(null, vectors, { threads })
  }
  /** @type {import('iscc-kit/search').Matches[]} */
  let found = []
  if (kind !== 'add') {
    if (index.graph) index.expansionSearch = Number(setting)
    const asked = index.graph ? queries : queries.slice(0, kind === 'batch' ? 500 : 20)
    start = performance.now()
    found =
      kind === 'batch'
        ? index.searchBatch(asked, { threads })
        : asked.map((query) => index.search(query, { threads }))
  }
  console.log(`${(performance.now() - start) / 1000}\t${found.flatMap(({ keys }) => [...keys])}`)
}
for (const index of Object.values(indexes)) index.reset()
rmSync(folder, { recursive: true })
