// Float vectors: a graph beside iscc-usearch, and the exact search beside faiss.

import { join } from 'node:path'

import { cpuFeatures } from 'iscc-kit'

import { installPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { ROOT } from '../../scripts/project.js'
import { mediansOf, Runner } from '../runner.js'
import { EMBEDDINGS, embeddingsFile } from './inputs.js'

const ROUNDS = 5
const EXPANSIONS = [64, 66, 68, 72, 80, 96, 128, 256]
const SUBJECT = [join(ROOT, 'benchmark/search/embeddings-subject.js')]
const PEER = [join(ROOT, 'benchmark/peer/embeddings.py')]
const PEER_ON_AVX2 = { FAISS_SIMD_LEVEL: 'AVX2', OPENBLAS_CORETYPE: 'Haswell' }

/** @typedef {import('../run.js').Row} Row */
/** @typedef {{ ours: number, theirs: number, ratio: number }} Times */

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<Row>}
 */
export async function* measureEmbeddings(filter) {
  const { kernel: best, supported } = cpuFeatures()
  for (const kernel of best === 'avx512' && supported.includes('avx2') ? [best, 'avx2'] : [best]) {
    for (const [name, rows] of Object.entries({ exact: exactRows, graph: graphRows })) {
      if (!filter.test(`embeddings: ${name}, ${kernel}`)) continue
      await installPeers()
      const ours = new Runner(process.execPath, SUBJECT, { ISCC_KIT_SIMD: kernel })
      const peer = new Runner(PEER_PYTHON, PEER, kernel === 'avx2' ? PEER_ON_AVX2 : {})
      for await (const { task, times, unit, recalls } of rows(ours, peer, embeddingsFile())) {
        const rates = [times.ours, times.theirs].map(
          (seconds) => `${Math.round(unit / seconds).toLocaleString('en')} a second`,
        )
        yield {
          cells: [
            task,
            kernel,
            ...rates,
            recalls.map((share) => `${(100 * share).toFixed(1)}%`).join(', '),
            `${times.ratio.toFixed(2)}x`,
            '1x',
          ],
          holds: times.ratio >= 1,
        }
      }
      await Promise.all([ours.close(), peer.close()])
    }
  }
}

/** @typedef {AsyncGenerator<{ task: string, times: Times, unit: number, recalls: number[] }>} Results */

/**
 * @param {Runner} ours
 * @param {Runner} peer
 * @param {string} path
 * @returns {Results}
 */
async function* exactRows(ours, peer, path) {
  for (const kind of ['single', 'batch']) {
    const request = { task: `${kind} exact`, path, threads: 1 }
    const [truth, theirs] = [(await ours.time(request)).result, (await peer.time(request)).result]
    // faiss rounds in 32 bits, and so may swap two that are nearly as far.
    const agreement = recallOf(theirs, truth)
    if (agreement < 0.999) throw new Error('the results of the exact search differ')
    const times = await takingTurns(
      () => ours.time(request),
      () => peer.time(request),
    )
    yield {
      task: `Exact, ${kind}, beside faiss`,
      times,
      unit: truth.split(',').length / 10,
      recalls: [1, agreement],
    }
  }
}

/**
 * @param {Runner} ours
 * @param {Runner} peer
 * @param {string} path
 * @returns {Results}
 */
async function* graphRows(ours, peer, path) {
  const truth = (await ours.time({ task: 'batch exact', path, threads: 1 })).result
  /** @type {(runner: Runner, expansion: number) => Promise<number>} */
  const recallAt = async (runner, expansion) =>
    recallOf((await runner.time({ task: `batch ${expansion}`, path, threads: 1 })).result, truth)

  const adding = { task: 'add', path, threads: cpuFeatures().threads }
  const [{ seconds }, { seconds: theirs }] = [await ours.time(adding), await peer.time(adding)]
  const wanted = await recallAt(peer, 64)
  yield {
    task: 'Graph, adding, beside iscc-usearch',
    times: { ours: seconds, theirs, ratio: theirs / seconds },
    unit: EMBEDDINGS.count,
    recalls: [await recallAt(ours, 64), wanted],
  }

  for (const expansion of EXPANSIONS) {
    const reached = await recallAt(ours, expansion)
    if (reached < wanted) continue
    for (const kind of ['single', 'batch']) {
      const times = await takingTurns(
        () => ours.time({ task: `${kind} ${expansion}`, path, threads: 1 }),
        () => peer.time({ task: `${kind} 64`, path, threads: 1 }),
      )
      yield {
        task: `Graph, ${kind}, beside iscc-usearch`,
        times,
        unit: EMBEDDINGS.queryCount,
        recalls: [reached, wanted],
      }
    }
    return
  }
  throw new Error("no expansion reaches the peer's recall")
}

/**
 * @param {() => Promise<{ seconds: number }>} ours
 * @param {() => Promise<{ seconds: number }>} theirs
 * @returns {Promise<Times>} medians
 */
async function takingTurns(ours, theirs) {
  const rounds = []
  for (let round = 0; round < ROUNDS; round++)
    rounds.push({ ours: (await ours()).seconds, theirs: (await theirs()).seconds })
  return mediansOf(rounds)
}

/**
 * @param {string} found ten keys for each query
 * @param {string} truth the same, for as many of the first queries as it has
 * @returns {number}
 */
function recallOf(found, truth) {
  const [foundKeys, trueKeys] = [found.split(','), truth.split(',')]
  const isFound = (/** @type {string} */ key, /** @type {number} */ place) =>
    foundKeys.slice(place - (place % 10), place - (place % 10) + 10).includes(key)
  return trueKeys.filter(isFound).length / trueKeys.length
}
