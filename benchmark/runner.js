// A runner is a process that times one task for each line that it is sent, so that the product and
// its peers can take turns within one run.

import { execFileSync, spawn } from 'node:child_process'
import { join } from 'node:path'
import { createInterface } from 'node:readline'

import { CACHE, ROOT, run } from '../scripts/project.js'

const MIN_ROUNDS = 9
const MIN_DURATION_MS = 8000

/**
 * @param {string} name a program of the Rust peer
 * @returns {string} its path
 */
export function builtPeer(name) {
  const folder = join(CACHE, 'benchmark-peer')
  run('cargo', [
    'build',
    '--release',
    '--locked',
    '-p',
    'iscc-kit-benchmark-peer',
    '--bin',
    name,
    '--target-dir',
    folder,
  ])
  return join(folder, 'release', name)
}

export class Runner {
  #child
  #lines

  /**
   * @param {string} command
   * @param {string[]} args
   * @param {Record<string, string>} [env]
   */
  constructor(command, args, env) {
    this.#child = spawn(command, args, {
      env: { ...process.env, ...env },
      stdio: ['pipe', 'pipe', 'inherit'],
    })
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]()
  }

  /**
   * @param {Request} request
   * @returns {Promise<{ seconds: number, result: string }>}
   */
  async time({ task, path, threads }) {
    this.#child.stdin.write(`${task}\t${path}\t${threads}\n`)
    const { done, value } = await this.#lines.next()
    if (done) throw new Error(`a runner ended during the task ${task}`)
    const [seconds, result = ''] = value.split('\t')
    return { seconds: Number(seconds), result }
  }

  /** @returns {Promise<void>} */
  async close() {
    this.#child.stdin.end()
    await this.#lines.next()
  }
}

/** @typedef {{ task: string, path: string, threads: number }} Request */

/**
 * The medians of each side's seconds and of their ratio over alternating rounds, after one to warm
 * up. Unless the peer is given another task, their results must be equal.
 * @param {Runner} subject
 * @param {Runner} peer
 * @param {Request} request
 * @param {string} [peerTask]
 * @returns {Promise<{ ours: number, theirs: number, ratio: number }>}
 */
export async function race(subject, peer, request, peerTask = request.task) {
  const rounds = []
  const end = performance.now() + MIN_DURATION_MS
  for (let round = 0; round <= MIN_ROUNDS || performance.now() < end; round++) {
    const ours = await subject.time(request)
    const theirs = await peer.time({ ...request, task: peerTask })
    if (peerTask === request.task && (ours.result !== theirs.result || ours.result === '')) {
      throw new Error(`the results of the task ${request.task} differ`)
    }
    if (round > 0) rounds.push({ ours: ours.seconds, theirs: theirs.seconds })
  }
  return mediansOf(rounds)
}

/**
 * @param {{ ours: number, theirs: number }[]} rounds the seconds of each side
 * @returns {{ ours: number, theirs: number, ratio: number }}
 */
export function mediansOf(rounds) {
  return {
    ours: median(rounds.map(({ ours }) => ours)),
    theirs: median(rounds.map(({ theirs }) => theirs)),
    ratio: median(rounds.map(({ ours, theirs }) => theirs / ours)),
  }
}

/**
 * @param {() => unknown} work
 * @returns {number}
 */
export function secondsOf(work) {
  const start = performance.now()
  work()
  return (performance.now() - start) / 1000
}

/** @typedef {{ seconds: number, bytes: number }} Cost */

/**
 * The time and the peak memory of a whole command.
 * @param {string[]} command
 * @param {Record<string, string>} [env]
 * @returns {Cost & { output: string }}
 */
export function costOf(command, env) {
  const output = execFileSync('python3', [join(ROOT, 'benchmark/peer/cost.py'), ...command], {
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  })
  const [seconds = NaN, bytes = NaN] = output.trimEnd().split(/\s/).slice(-2).map(Number)
  return { seconds, bytes, output }
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN
}

/**
 * @param {string} name
 * @param {string} result
 * @param {string} [target]
 * @param {boolean} [holds]
 * @returns {import('./run.js').Row}
 */
export function row(name, result, target = '', holds = true) {
  return { cells: [name, result, target], holds }
}
