// Sealing and verifying a large video beside one hash and one copy of it, and the daemon under load.

import { deepStrictEqual } from 'node:assert'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'

import { createKey } from 'iscc-kit/seal'
import { Pool } from 'undici'

import { CACHE, DIST } from '../scripts/project.js'
import { figure, timed } from './assets/inputs.js'
import { cached, GIB, noise } from './inputs.js'
import { costOf, median } from './runner.js'

const ROUNDS = 5
const TARGET = { ratio: 1.5, bytes: 150e6 }
const CONNECTIONS = 8
const REQUESTS = 1000
const ISCC = [join(DIST, 'iscc.cjs'), 'seal']

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('./run.js').Row>}
 */
export async function* measureSeals(filter) {
  if (!filter.test('seals')) return
  const [src, dst] = [video(), join(CACHE, 'benchmark-sealed.mp4')]
  const env = { ISCC_KIT_SEAL_WIF: (await createKey()).wif }
  const act = (/** @type {string} */ action, /** @type {object} */ argument) =>
    costOf([process.execPath, ...ISCC, '-a', action, '-d', JSON.stringify(argument)], env)
  const clear = () => (fs.rmSync(dst, { force: true }), execFileSync('sync', ['-f', CACHE]))
  const rounds = Array.from({ length: 1 + ROUNDS }, () => {
    clear()
    const hashing = costOf(['openssl', 'dgst', '-sha256', src])
    const copying = costOf(['sh', '-c', 'cp "$0" "$1" && sync "$1"', src, dst])
    clear()
    const [sealing, verifying] = [act('keeex', { src, dst }), act('verify', { src: dst })]
    const { status, carrier } = JSON.parse(String(verifying.output.split('\n')[0]))
    deepStrictEqual([status, carrier], ['VALID', 'mp4'])
    return { hashing, copying, sealing, verifying }
  }).slice(1)
  clear()

  for (const [step, name] of /** @type {const} */ ([
    ['hashing', '`openssl dgst -sha256`'],
    ['copying', 'A synced copy'],
  ])) {
    yield {
      cells: [name, `${figure(median(rounds.map((round) => round[step].seconds)))} s`, '', '', ''],
      holds: true,
    }
  }
  for (const [step, name] of /** @type {const} */ ([
    ['sealing', 'Sealing'],
    ['verifying', 'Verifying'],
  ])) {
    const seconds = median(rounds.map((round) => round[step].seconds))
    const ratio = median(
      rounds.map((round) => round[step].seconds / (round.hashing.seconds + round.copying.seconds)),
    )
    const bytes = Math.max(...rounds.map((round) => round[step].bytes))
    yield {
      cells: [
        name,
        `${figure(seconds)} s`,
        `${figure(ratio)}x`,
        `${figure(bytes / 1e6)} MB`,
        `${TARGET.ratio}x, ${TARGET.bytes / 1e6} MB`,
      ],
      holds: ratio <= TARGET.ratio && bytes < TARGET.bytes,
    }
  }
}

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('./run.js').Row>}
 */
export async function* measureDaemon(filter) {
  if (!filter.test('seals')) return
  const env = { ...process.env, ISCC_KIT_SEAL_WIF: (await createKey()).wif }
  const daemon = spawn(process.execPath, [...ISCC, 'daemon'], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const [line] = await once(createInterface(daemon.stdout), 'line')
  const pool = new Pool(`http://127.0.0.1:${JSON.parse(line).port}`, { connections: CONNECTIONS })
  try {
    const original = Buffer.concat([videoHead(1e6), noise('upload', 1e6)])
    const sealing = await uploader(pool, 'keeex', { src: '-', dst: '-' }, original)
    const sealed = await sealing()
    const verifying = await uploader(pool, 'verify', { src: '-' }, sealed)
    yield await underLoad('Sealing and signing', async () =>
      deepStrictEqual((await sealing()).length, sealed.length),
    )
    yield await underLoad('Verifying', async () =>
      deepStrictEqual(JSON.parse(String(await verifying())).status, 'VALID'),
    )
  } finally {
    await pool.close()
    daemon.kill()
  }
}

/**
 * @param {Pool} pool
 * @param {string} action
 * @param {object} argument
 * @param {Buffer} file
 * @returns {Promise<() => Promise<Buffer>>}
 */
async function uploader(pool, action, argument, file) {
  const form = new FormData()
  form.append('data', JSON.stringify(argument))
  form.append('file', new Blob([new Uint8Array(file)]), 'film.mp4')
  const encoded = new Response(form)
  const [headers, body] = [
    Object.fromEntries(encoded.headers),
    Buffer.from(await encoded.arrayBuffer()),
  ]
  return async () =>
    Buffer.from(
      await (
        await pool.request({ method: 'POST', path: `/${action}`, headers, body })
      ).body.arrayBuffer(),
    )
}

/**
 * @param {string} name
 * @param {() => Promise<void>} send
 * @returns {Promise<import('./run.js').Row>}
 */
async function underLoad(name, send) {
  /** @type {number[]} */
  const latencies = []
  const client = async () => {
    for (let count = 0; count < REQUESTS / CONNECTIONS; count++)
      latencies.push((await timed(send))[0])
  }
  const [milliseconds] = await timed(() => Promise.all(Array.from({ length: CONNECTIONS }, client)))
  const p99 = Number(latencies.toSorted((a, b) => a - b)[Math.floor(0.99 * REQUESTS)])
  return {
    cells: [name, figure((1000 * REQUESTS) / milliseconds), `${figure(p99)} ms`],
    holds: true,
  }
}

/**
 * The boxes of an MP4 before so many bytes of media.
 * @param {number} size
 * @returns {Buffer}
 */
function videoHead(size) {
  const head = Buffer.from('\0\0\0\x10ftypisom\0\0\0\0sizemdat', 'latin1')
  head.writeUInt32BE(8 + size, 16)
  return head
}

/** @returns {string} an MP4 whose media are noise, which costs as much to hash as coded pictures do */
function video() {
  return cached('large.mp4', (path) => {
    fs.writeFileSync(path, videoHead(2 * GIB))
    for (let part = 0; part < 32; part++) fs.appendFileSync(path, noise(`video ${part}`, GIB / 16))
  })
}
