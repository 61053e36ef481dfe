// What must hold on every platform. Each check takes an `Installation` and its machine.

import { deepStrictEqual, match, ok, strictEqual } from 'node:assert'
import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

import { cpuFeatures } from 'iscc-kit'

import { ROOT } from '../../scripts/project.js'
import { CLI } from './machines.js'

const SEARCH = `
  const { openIndexes, ShardedIndex } = require('iscc-kit/search')
  const { codeIscc } = require('iscc-kit/media')
  const mode = process.argv[1]
  const codes = require('crypto').createHash('shake256', { outputLength: 32 * 50_000 }).digest()
  const main = async () => {
    const [index, assets] = [new ShardedIndex('codes', { ndim: 256, shardSize: 500_000 }), await openIndexes('assets')]
    const { units } = await codeIscc('samples/lighthouse.jpg', { bits: 256, addUnits: true })
    if (mode === 'write') {
      index.addBatch(Array.from({ length: 50_000 }, (_, key) => BigInt(key)), codes)
      await assets.createIndex('photos')
      await assets.addAssets('photos', [{ units }])
    }
    const { keys, distances } = index.search(codes.subarray(1, 33), { count: 20 })
    console.log(keys.join(), distances.join(), JSON.stringify(await assets.searchAssets('photos', { units })))
    index.close()
    await assets.close()
  }
  main()`

/** Adds 300 vectors from a key on, and prints what is nearest to some, by the graphs and exactly. */
const GROW = `
  const { ShardedIndex } = require('iscc-kit/search')
  const first = Number(process.argv[1])
  const bytesOf = (key) => require('crypto').createHash('sha256').update(String(key)).digest()
  const vectorOf = (key) => Float32Array.from(bytesOf(key), (byte) => byte / 128 - 1)
  const index = new ShardedIndex('floats', { ndim: 32, metric: 'cos', graph: true, expansionAdd: 32, shardSize: 30_000 })
  const keys = Array.from({ length: 300 }, (_, place) => first + place)
  index.addBatch(keys.map(BigInt), keys.map(vectorOf))
  const nearest = (key, exact) => Number(index.search(vectorOf(key), { count: 1, exact }).keys[0])
  console.log(index.size, [false, true].flatMap((exact) => [7, first + 299].map((key) => nearest(key, exact))).join())
  index.close()`

/** The words of each command of the README's block that leads from a PDF to a seal. */
function journey() {
  const blocks = fs.readFileSync(join(ROOT, 'README.md'), 'utf8').split('```')
  const lines = blocks
    .find((block) => /^iscc tdm set /m.test(block))
    .trim()
    .split('\n')
  return lines.slice(1).map((line) => line.replace(/ *#.*/, '').split(' '))
}

/** Returns what the server says of its indexes. */
async function askServer(installed, args) {
  const { child, ended, stdout } = installed.start([CLI, ...args, '--port', '0', '--json'])
  try {
    while (!stdout().includes('\n')) {
      const early = await Promise.race([ended, sleep(100)])
      if (early) throw new Error(early.stderr)
    }
    return await (await fetch(`${JSON.parse(stdout()).url}/indexes`)).text()
  } finally {
    child.kill()
    await ended
  }
}

function onHost(cwd, args) {
  const env = { ...process.env, ISCC_KIT_DATA_DIR: `${cwd}-host` }
  return execFileSync(process.execPath, args, { cwd, env, encoding: 'utf8' })
}

export const EVERYWHERE = {
  async 'each kernel gives the codes of the vectors'(installed, machine) {
    const input = fs.readFileSync(join(ROOT, '../shared/vectors/codes.json'))
    const { kernels = [cpuFeatures().kernel, 'portable'] } = machine
    for (const kernel of kernels) {
      const env = { ISCC_KIT_SIMD: kernel === kernels[0] ? '' : kernel }
      deepStrictEqual(JSON.parse(await installed.node(['vectors.mjs'], { input, env })), {
        kernel,
        ran: JSON.parse(input).length,
        mismatches: [],
      })
    }
  },

  async 'each entry point gives what it gives here'(installed) {
    const expected = JSON.parse(fs.readFileSync(join(installed.cwd, 'expected.json')))
    deepStrictEqual(JSON.parse(await installed.node(['by-require.cjs', 'samples'])), expected)
  },

  async 'the README leads from a PDF to a seal, which verifies here too'(installed) {
    const { cwd } = installed
    let output = await installed.iscc(['dupes', 'samples'])
    for (const [program, ...args] of journey()) {
      if (program === 'cp') fs.copyFileSync(...args.map((name) => join(cwd, name)))
      else if (args[0] === 'serve') output += await askServer(installed, args)
      else output += await installed.iscc(args)
    }
    const cli = join(ROOT, 'dist/iscc.cjs')
    const { iscc } = JSON.parse(onHost(cwd, [cli, 'code', '--json', 'book.pdf']))
    const steps = [
      'mirrored .*samples/copies/IMG_0412.jpg',
      'changed +book.pdf',
      '"assets_added":2',
      '"CONTENT_TEXT_V0":1\\b.*"name":"The Keeper"',
      `${iscc}.*TDM rights +reserved`,
      'Status +VALID',
      'is a sealed copy of the declared bytes\nIntact +yes',
      '"name":"default","assets":2',
    ]
    for (const step of steps) match(output, new RegExp(step, 's'))
    match(onHost(cwd, [cli, 'seal', 'verify', 'book.sealed.pdf']), /Status +VALID/)
  },

  async 'it opens indexes that were written here'(installed) {
    // Started in the repository, it finds this machine's addon.
    const own = `process.chdir(${JSON.stringify(installed.cwd)}); ${SEARCH}`
    const written = onHost(ROOT, ['-e', own, 'write'])
    ok(written.includes('"score":1'))
    strictEqual(await installed.node(['-e', SEARCH, 'read']), written)
  },

  async 'it extends graphs that were built here, and replaces damaged ones'(installed) {
    const folder = join(installed.cwd, 'floats')
    const own = `process.chdir(${JSON.stringify(installed.cwd)}); ${GROW}`
    const grow = (first) => installed.node(['-e', GROW, String(first)])
    strictEqual(onHost(ROOT, ['-e', own, '0']), '300 7,299,7,299\n')
    strictEqual(await grow(300), '600 7,599,7,599\n')
    const graphs = fs.readdirSync(folder).filter((name) => name.endsWith('.graph'))
    ok(graphs.length > 1)
    for (const path of graphs.map((name) => join(folder, name)))
      fs.writeFileSync(path, fs.readFileSync(path).fill(1, 100, 200))
    strictEqual(await grow(600), '900 7,899,7,899\n')
    strictEqual(onHost(ROOT, ['-e', own, '900']), '1200 7,1199,7,1199\n')
  },
}
