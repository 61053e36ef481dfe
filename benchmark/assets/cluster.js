// The OpenSearch back end: its speed on one node and on three, and the loss of a node. Every answer
// must equal that of the embedded store.

import { deepStrictEqual } from 'node:assert'

import { genIsccCodeV0 } from 'iscc-kit'
import { openIndexes } from 'iscc-kit/search'

import { startCluster, stopCluster, uriOf } from '../../scripts/opensearch.js'
import { median, row } from '../runner.js'
import { batches, entries, figure, ingest, LIMIT, queries, timed } from './inputs.js'

/** @typedef {import('../run.js').Row} Row */
/** @typedef {import('iscc-kit/search').Indexes} Indexes */

const TOTAL = 1_000_000
const SIZES = [100_000, TOTAL]
const QUERIES = 30
const SET_UPS = [
  { nodes: 1, threshold: 0.75, layout: '?shards=2&replicas=0', target: 5000 },
  { nodes: 1, threshold: 0.9, layout: '?shards=2&replicas=0' },
  { nodes: 3, threshold: 0.75, layout: '&shards=3&replicas=1' },
]

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<Row>}
 */
export async function* measureCluster(filter) {
  for (const { nodes, threshold, layout, target = 0 } of SET_UPS) {
    if (!filter.test(`opensearch with ${nodes} nodes at ${threshold}`)) continue
    const cluster = await startCluster({ count: nodes, heap: '2g' })
    const indexes = await openIndexes(uriOf(cluster) + layout, { matchThresholdUnits: threshold })
    const model = await openIndexes('memory://', { matchThresholdUnits: threshold })
    try {
      for (const store of [indexes, model]) await store.createIndex('bench')
      let stored = 0
      for (const size of SIZES) {
        const rate = await ingest(indexes, batches(TOTAL, stored, size))
        await ingest(model, batches(TOTAL, stored, size))
        stored = size
        const times = await latencies(indexes, model)
        const bytes = ((await indexes.getIndex('bench')).size * 2 ** 20) / size
        const figures = [nodes, threshold, size, rate, bytes].map(figure)
        yield { cells: [...figures, ...times, target ? figure(target) : ''], holds: rate >= target }
      }
    } finally {
      await Promise.all([indexes.close(), model.close()])
      stopCluster(cluster)
    }
  }
}

/**
 * @param {Indexes} indexes
 * @param {Indexes} model
 * @returns {Promise<string[]>}
 */
async function latencies(indexes, model) {
  const asked = queries(QUERIES, TOTAL)
  const codes = asked.map(({ units }) => ({ isccCode: genIsccCodeV0(units).iscc }))
  const instances = entries(0, QUERIES, TOTAL).map(({ units }) => ({ units: units.slice(-1) }))
  const medians = []
  for (const list of [asked, codes, instances]) {
    const times = []
    for (const query of list) {
      const [milliseconds, result] = await timed(() => indexes.searchAssets('bench', query, LIMIT))
      deepStrictEqual(result, await model.searchAssets('bench', query, LIMIT))
      times.push(milliseconds)
    }
    medians.push(`${figure(median(times))} ms`)
  }
  return medians
}

/**
 * Kills the cluster's manager, which also holds a primary, while a writer and a searcher run.
 * @param {RegExp} filter
 * @returns {AsyncGenerator<Row>}
 */
export async function* measureFailover(filter) {
  if (!filter.test('opensearch failover')) return
  const total = 100_000
  const cluster = await startCluster({ count: 3, heap: '1g' })
  const [indexes, model] = [
    await openIndexes(`${uriOf(cluster)}&shards=3&replicas=1`),
    await openIndexes('memory://'),
  ]
  const ask = async (/** @type {string} */ path) =>
    (await fetch(`http://127.0.0.1:${cluster.nodes[0]?.port}${path}`)).text()
  try {
    for (const store of [indexes, model]) await store.createIndex('bench')
    await ask('/_cluster/health?wait_for_status=green&timeout=2m')
    const manager =
      cluster.nodes[Number((await ask('/_cat/cluster_manager?h=node')).replace('node', ''))]
    const [first = [], ...rest] = batches(total)
    for (const store of [indexes, model]) await store.addAssets('bench', first)
    /** @type {number[][]} */
    const [writes = [], reads = []] = []
    let latest = first
    const write = async () => {
      for (const batch of rest) {
        if (writes.length === 30)
          setTimeout(() => process.kill(Number(manager?.pid), 'SIGKILL'), median(writes) / 2)
        writes.push((await timed(() => indexes.addAssets('bench', batch)))[0])
        await model.addAssets('bench', (latest = batch))
      }
    }
    const read = async () => {
      while (writes.length < rest.length) {
        const { isccId, units } = latest[reads.length % latest.length] ?? {}
        const [milliseconds, { globalMatches }] = await timed(() =>
          indexes.searchAssets('bench', { units }, LIMIT),
        )
        if (!globalMatches.some((match) => match.isccId === isccId))
          throw new Error(`${isccId} was acknowledged, but is not found`)
        reads.push(milliseconds)
      }
    }
    await Promise.all([write(), read()])
    const longest = (/** @type {number[]} */ times) =>
      `none of ${times.length} failed; the longest took ${figure(Math.max(...times) / 1000)} s`
    yield row('Batches while a node is killed', longest(writes))
    yield row('Searches meanwhile', longest(reads))

    let [compared, after] = [0, /** @type {string | undefined} */ (undefined)]
    do {
      const [page, expected] = [
        await indexes.exportAssets('bench', { after }),
        await model.exportAssets('bench', { after }),
      ]
      deepStrictEqual(page, expected)
      ;[compared, after] = [compared + page.assets.length, page.next]
    } while (after)
    const asked = queries(100, total)
    for (const query of asked) {
      deepStrictEqual(
        await indexes.searchAssets('bench', query, LIMIT),
        await model.searchAssets('bench', query, LIMIT),
      )
    }
    const result = `${compared.toLocaleString('en')} assets and ${asked.length} answers`
    yield row("Equal to the embedded store's afterwards", result, 'all', compared === total)
  } finally {
    await Promise.all([indexes.close(), model.close()])
    stopCluster(cluster)
  }
}
