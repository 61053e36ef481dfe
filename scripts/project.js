// What the project's scripts share. It uses no npm dependency, since it installs them.

import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))
export const DIST = join(ROOT, 'dist')
export const CACHE = join(ROOT, '.cache')

/**
 * Runs a set-up command with its output on stderr, leaving stdin and stdout to the CLI.
 * @param {string} command
 * @param {string[]} args
 * @returns {void}
 */
export function run(command, args) {
  const { error, status } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2] })
  if (error) throw new Error(`cannot run ${command}: ${error.message}`)
  if (status !== 0) throw new Error(`"${[command, ...args].join(' ')}" failed`)
}

/**
 * Like `run`, for a command that runs beside another.
 * @param {string} command
 * @param {string[]} args
 * @returns {Promise<void>}
 */
export function runAsync(command, args) {
  return new Promise((resolve, reject) => {
    spawn(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2] })
      .on('error', (error) => reject(new Error(`cannot run ${command}: ${error.message}`)))
      .on('close', (status) => {
        if (status === 0) resolve()
        else reject(new Error(`"${[command, ...args].join(' ')}" failed`))
      })
  })
}

/**
 * @param {string} path
 * @returns {string | undefined}
 */
export function readIfPresent(path) {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}

/**
 * Replaces a file in one step: a running process may have the old one mapped.
 * @param {string} path
 * @param {string | Uint8Array} content
 * @param {number} [mode]
 * @returns {void}
 */
export function replaceFile(path, content, mode = 0o644) {
  writeFileSync(`${path}.part`, content, { mode })
  renameSync(`${path}.part`, path)
}

/**
 * Runs `work` in one process at a time, as when both ends of a pipe are `npm start`.
 * @param {string} name
 * @param {() => unknown} work
 * @returns {Promise<void>}
 */
export async function exclusively(name, work) {
  mkdirSync(CACHE, { recursive: true })
  const lock = join(CACHE, `${name}.lock`)
  for (let emptyReads = 0; !tryToCreate(lock); await sleep(200)) {
    const owner = Number(readIfPresent(lock))
    // A lock is empty for a moment after it is made, or for ever if its owner died then.
    if (owner ? !isRunning(owner) : ++emptyReads > 10) rmSync(lock, { force: true })
  }
  try {
    await work()
  } finally {
    rmSync(lock, { force: true })
  }
}

/**
 * @param {string} lock
 * @returns {boolean}
 */
function tryToCreate(lock) {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
    return true
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EEXIST') return false
    throw error
  }
}

/**
 * @param {number} pid
 * @returns {boolean}
 */
function isRunning(pid) {
  try {
    return pid !== process.pid && process.kill(pid, 0)
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'EPERM'
  }
}

/**
 * Through Maven, which knows the user's mirrors.
 * @param {string} artifact
 * @param {string} path in the cache, with the name that Maven gives it
 * @returns {Promise<void>}
 */
export function fetchArtifact(artifact, path) {
  return exclusively('maven', () => {
    if (existsSync(path)) return
    const folder = join(CACHE, 'download')
    run('mvn', [
      '-B',
      '-q',
      'dependency:copy',
      `-Dartifact=${artifact}`,
      `-DoutputDirectory=${folder}`,
    ])
    renameSync(join(folder, basename(path)), path)
  })
}
