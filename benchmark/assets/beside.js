// The embedded store beside iscc-search, at 50,000 assets.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

import { openIndexes } from 'iscc-kit/search'

import { installPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { CACHE, ROOT } from '../../scripts/project.js'
import { median, Runner } from '../runner.js'
import { batches, figure, ingest, LIMIT, queries, timed, VERSIONS } from './inputs.js'

const TOTAL = 50_000
const QUERIES = 200
const ROUNDS = 9

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* besideIsccSearch(filter) {
  if (!filter.test('assets beside iscc-search')) return
  await installPeers()
  const folder = mkdtempSync(join(CACHE, 'assets-'))
  const peer = new Runner(PEER_PYTHON, [join(ROOT, 'benchmark/peer/assets.py')])
  const askPeer = (/** @type {string} */ task, /** @type {unknown} */ work) => {
    writeFileSync(join(folder, task), JSON.stringify(work))
    return peer.time({ task, path: join(folder, task), threads: 0 })
  }
  const indexes = await openIndexes(join(folder, 'ours'))
  try {
    const [all, asked] = [[...batches(TOTAL)], queries(QUERIES, TOTAL)]
    await indexes.createIndex('bench')
    const ourRate = await ingest(indexes, all)
    const theirRate = TOTAL / (await askPeer('add', all)).seconds
    yield row('Ingest', [ourRate, theirRate], 'a second', ourRate / theirRate, 30)

    const rounds = []
    let equal = 0
    for (let round = 0; round < ROUNDS; round++) {
      const [ours, results] = await timed(async () => {
        const found = []
        for (const query of asked) found.push(await indexes.searchAssets('bench', query, LIMIT))
        return found
      })
      const { seconds, result } = await askPeer('search', asked)
      rounds.push({ ours: ours / QUERIES, theirs: (1000 * seconds) / QUERIES })
      /** @type {string[][]} */
      const answers = JSON.parse(result)
      equal = results.filter(({ globalMatches }, index) => {
        if (globalMatches.length !== VERSIONS) throw new Error('a query has missed its work')
        const matches = globalMatches.map(
          ({ isccId, score }) => `${isccId} ${Math.round(score * 1e6)}`,
        )
        return String(matches.toSorted()) === String(answers[index])
      }).length
    }
    const times = [
      median(rounds.map(({ ours }) => ours)),
      median(rounds.map(({ theirs }) => theirs)),
    ]
    yield row('A query', times, 'ms', median(rounds.map(({ ours, theirs }) => theirs / ours)), 5)
    // The peer's search is approximate, so a few of its answers may lack something.
    yield {
      cells: ['Queries with equal matches and scores', '', `${equal} of ${QUERIES}`, '', ''],
      holds: equal >= 0.9 * QUERIES,
    }
  } finally {
    await Promise.all([indexes.close(), peer.close()])
    rmSync(folder, { recursive: true })
  }
}

/**
 * @param {string} name
 * @param {number[]} figures
 * @param {string} unit
 * @param {number} ratio
 * @param {number} target
 * @returns {import('../run.js').Row}
 */
function row(name, figures, unit, ratio, target) {
  const cells = figures.map((value) => `${figure(value)} ${unit}`)
  return { cells: [name, ...cells, `${figure(ratio)}x`, `${target}x`], holds: ratio >= target }
}
