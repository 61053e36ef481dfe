// `npm run build:platforms [-- --quick] [platform…]`: builds the addons of these platforms.
// Without names, it builds all that this machine can.

import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'

import { addTargets, listOfExports, useZig } from './cross.js'
import { PLATFORMS, platformNamed, TEST_PLATFORMS } from './platforms.js'
import { CACHE, replaceFile, ROOT, run } from './project.js'

/** @typedef {import('./platforms.js').Platform} Platform */

/** That of Node 20's own builds. */
const OLDEST_GLIBC = 28
/** @type {Record<string, string>} */
const LIBRARIES = {
  darwin: 'libiscc_kit_node.dylib',
  linux: 'libiscc_kit_node.so',
  win32: 'iscc_kit_node.dll',
}
const FOLDER = join(CACHE, 'prebuild')
const QUICK_PROFILE = ['inherits="release"', 'opt-level=0', 'lto="off"', 'codegen-units=16']

/**
 * @param {Platform} platform
 * @param {boolean} isQuick
 * @returns {string[]} what makes any cargo command share this platform's build
 */
export function cargoFlags({ name, triple }, isQuick) {
  return [
    '--locked',
    `--target=${triple}${hasGlibc(name) ? `.2.${OLDEST_GLIBC}` : ''}`,
    `--target-dir=${FOLDER}`,
    ...(isQuick
      ? ['--profile=quick', ...QUICK_PROFILE.map((setting) => `--config=profile.quick.${setting}`)]
      : ['--release']),
  ]
}

/**
 * @param {Platform} platform
 * @param {boolean} isQuick leaves out all optimization, and keeps the result out of npm/
 * @returns {Promise<Platform>} with the addon that was built
 */
export async function prebuild(platform, isQuick) {
  const { name, system, triple } = platform
  if (!canBuild(platform)) throw new Error(`${name} is built on Windows, since it needs MSVC`)
  const usesZig = system === 'linux' || system !== process.platform
  addTargets([triple])
  if (usesZig) await useZig()
  run(usesZig ? 'cargo-zigbuild' : 'cargo', [
    'rustc',
    '--package=iscc-kit-node',
    ...cargoFlags(platform, isQuick),
    ...(usesZig && system === 'win32' ? ['--', `-Clink-arg=${listOfExports()}`] : []),
  ])
  const built = join(FOLDER, triple, isQuick ? 'quick' : 'release', String(LIBRARIES[system]))
  if (hasGlibc(name)) checkGlibc(built)
  const binary = isQuick ? join(FOLDER, 'addons', name, basename(platform.binary)) : platform.binary
  mkdirSync(dirname(binary), { recursive: true })
  replaceFile(binary, readFileSync(built), 0o755)
  return { ...platform, binary }
}

/**
 * @param {Platform} platform
 * @returns {boolean}
 */
function canBuild({ triple }) {
  return !triple.endsWith('msvc') || process.platform === 'win32'
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function hasGlibc(name) {
  return /^linux-.*-gnu$/.test(name)
}

/**
 * @param {string} library
 * @returns {void}
 */
function checkGlibc(library) {
  const versions = execFileSync('readelf', ['--version-info', library], { encoding: 'utf8' })
  const newest = Math.max(
    ...[...versions.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor)),
  )
  if (newest > OLDEST_GLIBC)
    throw new Error(`it needs glibc 2.${newest}, and must run on 2.${OLDEST_GLIBC}`)
}

/**
 * One that fails does not stop the others.
 * @returns {Promise<void>}
 */
async function main() {
  const { values, positionals } = parseArgs({
    options: { quick: { type: 'boolean', default: false } },
    allowPositionals: true,
  })
  const platforms =
    positionals.length > 0
      ? positionals.map(platformNamed)
      : [...PLATFORMS.filter(canBuild), ...TEST_PLATFORMS]
  const lines = []
  for (const platform of platforms) {
    const outcome = await prebuild(platform, values.quick).then(
      ({ binary }) => relative(ROOT, binary),
      (/** @type {Error} */ error) => ((process.exitCode = 1), `FAILED: ${error.message}`),
    )
    lines.push(`${platform.name.padEnd(22)}${outcome}`)
  }
  console.log(lines.join('\n'))
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await main().catch((/** @type {Error} */ error) => {
    console.error(`iscc-kit: ${error.message}`)
    process.exitCode = 2
  })
}
