import { spawn, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

import test from 'ava'

import { hasPeers, PEER_PYTHON } from '../../scripts/peers.js'
import { ROOT } from '../../scripts/project.js'

export { isOpen } from './open-files.js'
export { PEER_PYTHON, ROOT }

export const SHARED = join(ROOT, '../shared')
export const MEDIA = join(SHARED, 'media')
export const CLI = join(ROOT, 'dist/iscc.cjs')
export const MIB = 1024 * 1024
export const SEEDED = { seed: 24138 }

/** CI tries all `count` random cases of a test. Elsewhere the first fifth keeps `npm test` short. */
export const cases = (count) => (process.env.CI ? count : Math.ceil(count / 5))

/** Only a test that asks a registry needs these. Parsing them triples the time that Node takes to start. */
export const { NODE_EXTRA_CA_CERTS } = process.env
delete process.env.NODE_EXTRA_CA_CERTS

/**
 * A `test` that skips visibly without what it needs. In CI it fails instead.
 * From `what`, `npm test` tells what to install, so it uses the names in scripts/optional.js.
 */
export function needing(what, isPresent, declare = test) {
  return (title, body) => {
    if (isPresent) declare(title, body)
    else if (process.env.CI) declare(title, (t) => t.fail(`needs ${what}`))
    else {
      test.skip(`${title} (needs ${what})`, body)
      if (process.env.SKIPPED_LIST) fs.appendFileSync(process.env.SKIPPED_LIST, `${what}\n`)
    }
  }
}

export const withPeers = needing('the Python references: node scripts/peers.js', hasPeers())
export const withShared = needing('../shared', fs.existsSync(MEDIA))
export const onLinux = needing('Linux', process.platform === 'linux', test.serial)
const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', '/mnt']).status === 0
export const withSmallDisk = needing('the right to mount a tmpfs', canMount, test.serial)

export function noise(seed, size) {
  return createHash('shake256', { outputLength: size }).update(String(seed)).digest()
}

/** A folder with these files, removed after the test. */
export function folderWith(t, files = {}, parent = tmpdir()) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(parent, 'iscc-kit-')))
  t.teardown(() => fs.rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true })
    fs.writeFileSync(join(folder, name), content)
  }
  return folder
}

/** A file of zeros that takes no disk space. */
export function sparseFile(t, size) {
  // On a disk, each hole that is read takes a page of the cache, which costs more than hashing it.
  const parent = fs.existsSync('/dev/shm') ? '/dev/shm' : undefined
  const path = join(folderWith(t, { sparse: '' }, parent), 'sparse')
  fs.truncateSync(path, size)
  return path
}

export async function execute(command, args, { input = '', env, encoding, ...options } = {}) {
  const child = spawn(command, args, { cwd: ROOT, env: { ...process.env, ...env }, ...options })
  child.stdin.on('error', () => {}).end(input)
  const read = async (stream) => Buffer.concat(await stream.toArray()).toString(encoding)
  const [stdout, stderr, [status, signal]] = await Promise.all([
    read(child.stdout),
    read(child.stderr),
    once(child, 'close'),
  ])
  return { stdout, stderr, status: status ?? signal }
}

/** What a script in this folder prints as JSON, when the Python references run it. */
export async function askPeer(name, ...args) {
  const { stdout, stderr, status } = await execute(PEER_PYTHON, [
    `__test__/support/${name}.py`,
    ...args,
  ])
  if (status !== 0) throw new Error(stderr.slice(-3000))
  return JSON.parse(stdout)
}

export function iscc(args, options) {
  return execute(process.execPath, [CLI, ...args], options)
}

/** Runs module code in a new process, where `kit` is the package. */
export function script(code, options) {
  const source = `import * as kit from 'iscc-kit'\n${code}`
  return execute(process.execPath, ['--expose-gc', '--input-type=module', '-e', source], options)
}

export function jsonLines(text) {
  return text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
}

export async function collect(iterable) {
  const items = []
  for await (const item of iterable) items.push(item)
  return items
}
