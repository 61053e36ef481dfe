// Queries on one thread, beside faiss and beside mih-rs.

import { join } from 'node:path'

import { cpuFeatures } from 'iscc-kit'

import { installPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { ROOT } from '../../scripts/project.js'
import { builtPeer, median, Runner } from '../runner.js'
import { codesFile, QUERY_COUNT } from './inputs.js'

const ROUNDS = 5
const SUBJECT = [join(ROOT, 'benchmark/search/subject.js')]
const FLAT = join(ROOT, 'benchmark/peer/flat.py')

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

const SHAPES = /** @type {const} */ ([
  [1e6, false],
  [1e6, true],
  [4e6, false],
  [1e7, false],
  [1e7, true],
])
const SETTLED_TARGETS = { 8: { single: 2, batch: 5 }, 32: { single: 1, batch: 3 } }
/**
 * For the scan alone of random codes that exceed the caches, by kernel and by the bytes of a code.
 * @type {Record<string, Record<number, Record<string, number>>>}
 */
const SCAN_TARGETS = {
  avx2: { 8: { single: 3, batch: 6 }, 32: { single: 2.5, batch: 4 } },
  avx512: { 32: { single: 2 } },
}
/** @type {Record<string, string>} */
const FAISS_LEVELS = { avx2: 'AVX2', portable: 'NONE' }

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* besideFaiss(filter) {
  const { kernel: best, supported } = cpuFeatures()
  for (const kernel of best === 'avx512' && supported.includes('avx2') ? [best, 'avx2'] : [best]) {
    for (const bytes of /** @type {const} */ ([8, 32])) {
      for (const [count, isClustered] of SHAPES) {
        const name = `${count / 1e6}M ${isClustered ? 'clustered' : 'random'}, ${8 * bytes} bits`
        if (filter.test(`search beside faiss: ${name}, ${kernel}`))
          yield* flatRows(name, kernel, { count, bytes, isClustered })
      }
    }
  }
}

/**
 * @param {string} name
 * @param {string} kernel
 * @param {import('./inputs.js').Shape & { bytes: 8 | 32 }} shape
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
async function* flatRows(name, kernel, shape) {
  await installPeers()
  const { count, bytes, isClustered } = shape
  const request = { path: codesFile(shape), threads: 1 }
  const level = FAISS_LEVELS[kernel]
  const ours = new Runner(process.execPath, SUBJECT, { ISCC_KIT_SIMD: kernel })
  const runners = [
    new Runner(process.execPath, SUBJECT, { ISCC_KIT_SIMD: kernel, ISCC_KIT_TABLE_MB: '0' }),
    ours,
    new Runner(PEER_PYTHON, [FLAT], level ? { FAISS_SIMD_LEVEL: level } : {}),
  ]
  await ours.time({ ...request, task: `settle ${bytes}` })
  for (const [kind, target] of Object.entries(SETTLED_TARGETS[bytes])) {
    const [scan, settled, peer] = await compare(runners, { ...request, task: `${kind} ${bytes}` })
    const tableBytes = Number((await ours.time({ ...request, task: `tables ${bytes}` })).result)
    const scanTarget = count > 1e6 && !isClustered && SCAN_TARGETS[kernel]?.[bytes]?.[kind]
    yield {
      cells: [
        `${name}, ${kind}`,
        kernel,
        `${peer?.time}`,
        ...[scan, settled].map((side) => `${side?.time}, ${side?.ratio.toFixed(1)}x`),
        `${Math.round(tableBytes / count)} B`,
        scanTarget ? `${scanTarget}x alone` : `${target}x settled`,
      ],
      holds: (settled?.ratio ?? 0) >= target && (scan?.ratio ?? 0) >= (scanTarget || 0),
    }
  }
  await Promise.all(runners.map((runner) => runner.close()))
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
