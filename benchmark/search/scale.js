// Adding, memory, 100 million codes in shards, and recall beside iscc-usearch.

import { deepStrictEqual, strictEqual } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

import { NphdIndex, ShardedIndex } from 'iscc-kit/search'

import { installPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { CACHE, ROOT } from '../../scripts/project.js'
import { cached, noise } from '../inputs.js'
import { median, row, secondsOf } from '../runner.js'
import { flipBit, randomKeys, split } from './inputs.js'

/** @typedef {import('../run.js').Row} Row */

const BATCH = 1_000_000

/**
 * @param {string} name
 * @param {number} rate codes a second
 * @returns {Row}
 */
function addRate(name, rate) {
  return row(`Adding ${name}`, `${(rate / 1e6).toFixed(1)}M a second`, '5M', rate >= 5e6)
}

/**
 * Adds random codes with random keys, and returns the seconds that the index took.
 * @param {NphdIndex | ShardedIndex} index
 * @param {number} count
 * @param {number} bytes
 * @returns {number}
 */
function fill(index, count, bytes) {
  let total = 0
  for (let batch = 0; batch < count / BATCH; batch++) {
    const [keys, codes] = [randomKeys(`${batch}`, BATCH), noise(`batch ${batch}`, BATCH * bytes)]
    total += secondsOf(() => index.addBatch(keys, codes))
  }
  strictEqual(index.size, count)
  return total
}

/** @returns {Generator<Row>} */
function* inMemory() {
  for (const bytes of [8, 32]) {
    for (const count of [1e6, 1e7]) {
      const name = `${count / 1e6}M codes of ${8 * bytes} bits`
      const rounds = [1, 2, 3].map(() => {
        const index = new NphdIndex()
        const [time, before, stated] = [
          fill(index, count, bytes),
          process.memoryUsage.rss(),
          index.memoryUsage,
        ]
        index.reset()
        return { time, memory: Math.max(stated, before - process.memoryUsage.rss()) }
      })
      yield addRate(name, count / median(rounds.map(({ time }) => time)))
      const extra = median(rounds.map(({ memory }) => memory)) / count - bytes - 8
      yield row(
        `Memory beyond code and key, ${name}`,
        `${extra.toFixed(1)} B each`,
        '16 B',
        extra <= 16,
      )
    }
  }
}

/** @returns {AsyncGenerator<Row>} */
async function* inShards() {
  const [path, count] = [join(CACHE, 'benchmark/shards'), 1e8]
  rmSync(path, { recursive: true, force: true })
  let index = new ShardedIndex(path, { ndim: 64 })
  const adding = fill(index, count, 8) + secondsOf(() => index.close())
  yield row(
    'Adding 100M codes of 64 bits to shards, and saving them',
    `${(count / adding / 1e6).toFixed(1)}M a second`,
  )

  const opening = secondsOf(() => (index = new ShardedIndex(path)))
  yield row('Opening those shards', `${opening.toFixed(2)} s`, '1 s', opening < 1)
  const queries = split(noise('shard queries', 8 * 21), 8)
  const latency = () =>
    `${(1000 * median(queries.map((query) => secondsOf(() => index.search(query))))).toFixed(1)} ms`
  yield row(
    'Their first search, which checks them',
    `${secondsOf(() => index.search(Buffer.alloc(8))).toFixed(2)} s`,
  )
  const scanned = index.searchBatch(queries)
  yield row('Their top 10 by the scan, on both cores', latency())
  for (
    const end = performance.now() + 60_000;
    index.tableMemory < 48 * count && performance.now() < end;
    await setTimeout(100)
  )
    latency()
  yield row(`Their top 10 with ${(index.tableMemory / 1e9).toFixed(1)} GB of tables`, latency())
  deepStrictEqual(
    queries.map((query) => index.search(query)),
    scanned,
  )
  index.close()
  rmSync(path, { recursive: true })
}

/** @returns {AsyncGenerator<Row>} */
async function* besideGraph() {
  await installPeers()
  const [count, queryCount] = [200_000, 500]
  const codesPath = cached('graph-codes', (path) => writeFileSync(path, noise('graph', 32 * count)))
  const codes = readFileSync(codesPath)
  const packed = Buffer.from(codes.subarray(0, 32 * queryCount))
  noise('graph flips', 32 * queryCount).forEach((byte, place) => flipBit(packed, place, byte & 7))
  const queriesPath = cached('graph-queries', (path) => writeFileSync(path, packed))
  const answer = execFileSync(PEER_PYTHON, [
    join(ROOT, 'benchmark/peer/graph.py'),
    codesPath,
    queriesPath,
  ])

  const index = new NphdIndex()
  /** @type {number[][]} */
  const found = []
  /** @type {Record<string, [number, number, number[][]]>} */
  const sides = {
    'iscc-usearch': JSON.parse(answer.toString()),
    'iscc-kit': [
      secondsOf(() => index.addBatch(null, codes)),
      secondsOf(() =>
        found.push(
          ...split(packed, 32).map((query) =>
            Array.from(index.search(query, { threads: 1 }).keys, Number),
          ),
        ),
      ),
      found,
    ],
  }
  for (const [name, [adding, searching, keys]] of Object.entries(sides)) {
    const recall = keys.filter((nearest, key) => nearest.includes(key)).length / queryCount
    const figures = [
      `${(100 * recall).toFixed(0)}% found`,
      `${((1000 * searching) / queryCount).toFixed(2)} ms a query`,
      `${Number((count / adding).toPrecision(2)).toLocaleString('en')} added a second`,
    ]
    yield row(
      `${name}, a neighbour 32 bits away among 200,000 codes of 256`,
      figures.join(', '),
      '',
      name !== 'iscc-kit' || recall === 1,
    )
  }
}

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<Row>}
 */
export async function* measureScale(filter) {
  if (filter.test('search: adding and memory')) yield* inMemory()
  if (filter.test('search: shards')) yield* inShards()
  if (filter.test('search beside iscc-usearch')) yield* besideGraph()
}
