// Queries on one thread, beside faiss and beside mih-rs.

import { join } from 'node:path'

import { installPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { ROOT } from '../../scripts/project.js'
import { builtPeer, median, Runner } from '../runner.js'
import { codesFile, QUERY_COUNT } from './inputs.js'

const ROUNDS = 5
const SUBJECT = [join(ROOT, 'benchmark/search/subject.js')]

/**
 * For each runner, the median milliseconds a query and the median ratio to the last, which is the peer.
 * @param {Runner[]} runners
 * @param {import('../runner.js').Request} request
 * @returns {Promise<{ time: string, ratio: number }[]>}
 */
async function compare(runners, request) {
  /** @type {number[][]} */
  const rounds = []
  for (let round = 0; round <= ROUNDS; round++) {
    const answers = []
    for (const runner of runners) answers.push(await runner.time(request))
    if (new Set(answers.map(({ result }) => result)).size > 1)
      throw new Error(`the results of ${request.task} differ`)
    if (round > 0) rounds.push(answers.map(({ seconds }) => seconds))
  }
  return runners.map((_, side) => ({
    time: `${((1000 * median(rounds.map((times) => times[side] ?? NaN))) / QUERY_COUNT).toPrecision(3)} ms`,
    ratio: median(rounds.map((times) => (times.at(-1) ?? NaN) / (times[side] ?? NaN))),
  }))
}

const FLAT_TARGETS = { 8: { single: 2, batch: 5 }, 32: { single: 1, batch: 3 } }

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* besideFaiss(filter) {
  for (const [size, targets] of Object.entries(FLAT_TARGETS)) {
    for (const [count, isClustered] of /** @type {const} */ ([
      [1e6, false],
      [1e6, true],
      [1e7, false],
      [1e7, true],
    ])) {
      const bytes = Number(size)
      const name = `${count / 1e6}M ${isClustered ? 'clustered' : 'random'}, ${8 * bytes} bits`
      if (!filter.test(`search beside faiss: ${name}`)) continue
      await installPeers()
      const request = { path: codesFile({ count, bytes, isClustered }), threads: 1 }
      const ours = new Runner(process.execPath, SUBJECT)
      const runners = [
        new Runner(process.execPath, SUBJECT, { ISCC_KIT_TABLE_MB: '0' }),
        ours,
        new Runner(PEER_PYTHON, [join(ROOT, 'benchmark/peer/flat.py')]),
      ]
      const tableBytes = Number((await ours.time({ ...request, task: `settle ${bytes}` })).result)
      for (const [kind, target] of Object.entries(targets)) {
        const [scan, settled, peer] = await compare(runners, {
          ...request,
          task: `${kind} ${bytes}`,
        })
        const sides = [scan, settled].map((side) => `${side?.time}, ${side?.ratio.toFixed(1)}x`)
        yield {
          cells: [
            `${name}, ${kind}`,
            `${peer?.time}`,
            ...sides,
            `${Math.round(tableBytes / count)} B`,
            `${target}x`,
          ],
          holds: (settled?.ratio ?? 0) >= target,
        }
      }
      for (const runner of runners) runner.close()
    }
  }
}

const MIH_TARGETS = { 'range 8': 1.5, 'range 16': 4, 'top 10': 4 }

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* besideMih(filter) {
  for (const isClustered of [false, true]) {
    const name = `10M ${isClustered ? 'clustered' : 'random'}, 64 bits`
    if (!filter.test(`search beside mih-rs: ${name}`)) continue
    const path = codesFile({ count: 1e7, bytes: 8, isClustered })
    const runners = [new Runner(process.execPath, SUBJECT), new Runner(builtPeer('mih'), [])]
    for (const [task, target] of Object.entries(MIH_TARGETS)) {
      const [ours, peer] = await compare(runners, { task, path, threads: 1 })
      yield {
        cells: [
          `${name}, ${task.replace('range', 'radius')}`,
          `${ours?.time}`,
          `${peer?.time}`,
          `${ours?.ratio.toFixed(1)}x`,
          `${target}x`,
        ],
        holds: (ours?.ratio ?? 0) >= target,
      }
    }
    for (const runner of runners) runner.close()
  }
}
