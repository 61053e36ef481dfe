// What hashing costs a server beside time: memory, event-loop delay and load time.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createReadStream, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'

import { CACHE, ROOT } from '../scripts/project.js'
import { GIB, prose, randomFile, smallFiles, sparseFile } from './inputs.js'
import { mixedFiles } from './media-inputs.js'
import { median } from './runner.js'

// On Linux, maxRSS begins at that of the parent process.
const PEAK_KIB =
  process.platform === 'linux'
    ? "/VmHWM:(.*) kB/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]"
    : 'process.resourceUsage().maxRSS'

/** @typedef {{ name: string, measure: () => Promise<number>, unit: string, limit: number }} Case */

/**
 * Runs a program in a new process, and returns the number on its last line.
 * @param {string} program
 * @param {{ args?: string[], input?: Iterable<Buffer> | AsyncIterable<Buffer>, type?: string }} [options]
 * @returns {Promise<number>}
 */
async function probe(program, { args = [], input = [], type = 'commonjs' } = {}) {
  // With `node -e`, the first import would also pay for starting Node's module loader.
  const file = join(CACHE, type === 'module' ? 'probe.mjs' : 'probe.cjs')
  writeFileSync(file, program)
  const child = spawn(process.execPath, [file, ...args], {
    cwd: ROOT,
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  const [output, [status]] = await Promise.all([
    text(child.stdout),
    once(child, 'close'),
    pipeline(input, child.stdin),
  ])
  if (status !== 0) throw new Error(`a probe failed: ${program}`)
  return Number(output.trimEnd().split('\n').at(-1))
}

/** @returns {AsyncGenerator<Buffer>} */
async function* tenGib() {
  for (let count = 0; count < 10; count++)
    yield* createReadStream(randomFile(GIB), { highWaterMark: 2 ** 20 })
}

/**
 * @param {string} name
 * @param {string} work
 * @param {'file' | 'pipe'} source
 * @returns {Case}
 */
function memory(name, work, source) {
  const program = `process.on('exit', () => console.log(${PEAK_KIB} * 1024 / 1e6)); ${work}`
  const options = () =>
    source === 'file' ? { args: [sparseFile(10 * GIB)] } : { args: ['sum'], input: tenGib() }
  return {
    name: `Peak memory, 10 GiB ${source}, ${name}`,
    measure: () => probe(program, options()),
    unit: 'MB',
    limit: 120,
  }
}

/**
 * @param {string} name
 * @param {() => string} input
 * @param {string} prepare an expression of `path`, which becomes `input`
 * @param {string} work an expression of `input`, repeated for two seconds
 * @returns {Case}
 */
function delay(name, input, prepare, work) {
  const program = `
    import fs from 'node:fs'
    import { monitorEventLoopDelay } from 'node:perf_hooks'
    import * as kit from 'iscc-kit'
    const path = process.argv[2]
    const input = ${prepare}
    const histogram = monitorEventLoopDelay({ resolution: 1 })
    histogram.enable()
    for (const end = performance.now() + 2000; performance.now() < end; ) await ${work}
    console.log(histogram.percentile(99) / 1e6)`
  return {
    name: `Event-loop delay at p99, ${name}`,
    measure: () => probe(program, { args: [input()], type: 'module' }),
    unit: 'ms',
    limit: 10,
  }
}

/**
 * @param {string} name
 * @param {string} load
 * @param {string} type
 * @returns {Case}
 */
function loadTime(name, load, type) {
  const program = `const start = performance.now(); ${load}; const end = performance.now(); console.log(end - start)`
  const measure = async () => {
    const times = []
    for (let count = 0; count < 21; count++) times.push(await probe(program, { type }))
    return median(times)
  }
  return { name: `Load time, \`${name}\``, measure, unit: 'ms', limit: 15 }
}

/**
 * @param {number} count
 * @returns {Promise<number>} in MB
 */
function memoryOfFolder(count) {
  const program = `process.on('exit', () => console.log(${PEAK_KIB} * 1024 / 1e6)); require('../dist/iscc.cjs')`
  return probe(program, { args: ['code', '--json', mixedFiles(count)] })
}

const large = () => randomFile(GIB)
const fifty = (/** @type {string} */ call) =>
  `Promise.all(Array.from({ length: 50 }, () => ${call}))`

const CASES = [
  memory('`genSumCodeV0`', "require('iscc-kit').genSumCodeV0(process.argv[2])", 'file'),
  memory('`iscc sum`', "require('../dist/iscc.cjs')", 'pipe'),
  memory('`genSumCodeV0Async`', "require('iscc-kit').genSumCodeV0Async(process.stdin)", 'pipe'),
  {
    name: 'Peak memory, `iscc code`, 5,000 files',
    measure: () => memoryOfFolder(5000),
    unit: 'MB',
    limit: 150,
  },
  {
    name: 'Peak memory, `iscc code`, what 45,000 more files add',
    measure: async () => (await memoryOfFolder(50_000)) - (await memoryOfFolder(5000)),
    unit: 'MB',
    limit: 20,
  },
  delay('1 GiB file', large, 'path', 'kit.genSumCodeV0Async(input)'),
  delay('1 GiB buffer', large, 'fs.readFileSync(path)', 'kit.genSumCodeV0Async(input)'),
  delay('1 GiB stream', large, 'path', 'kit.genSumCodeV0Async(fs.createReadStream(input))'),
  delay(
    '50 MB of text',
    () => prose('Latin'),
    'Buffer.concat(Array(25).fill(fs.readFileSync(path))).toString()',
    'kit.genTextCodeV0Async(input)',
  ),
  delay(
    '`sumFiles`',
    smallFiles,
    "fs.readFileSync(path, 'utf8').split('\\n')",
    '(async () => { for await (const _ of kit.sumFiles(input)); })()',
  ),
  delay(
    '50 files of 256 MiB at once',
    () => randomFile(GIB / 4),
    'path',
    fifty('kit.genSumCodeV0Async(input)'),
  ),
  delay(
    '50 buffers of 256 MiB at once',
    () => randomFile(GIB / 4),
    'fs.readFileSync(path)',
    fifty('kit.genSumCodeV0Async(input)'),
  ),
  loadTime('require', "require('iscc-kit')", 'commonjs'),
  loadTime('import', "await import('iscc-kit')", 'module'),
]

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('./run.js').Row>}
 */
export async function* measureFootprint(filter) {
  for (const { name, measure, unit, limit } of CASES) {
    if (!filter.test(name)) continue
    const value = await measure()
    yield {
      cells: [name, `${value.toFixed(1)} ${unit}`, `under ${limit} ${unit}`],
      holds: value < limit,
    }
  }
}
