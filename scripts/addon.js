// Puts the addon into dist/, and its typings into src/addon/.

import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'

import { isInstalled } from './packages.js'
import { PLATFORMS, TEST_PLATFORMS } from './platforms.js'
import { CACHE, DIST, replaceFile, ROOT } from './project.js'

const CRATE = 'iscc-kit-node'
const TYPINGS = join(ROOT, 'src/addon/binding.d.ts')
/** While the crate compiles, its macros describe the exports in a file there. */
const DESCRIPTIONS = join(CACHE, 'napi-types')
/**
 * USearch asks for -O3 whatever cargo's profile says, and this compiles in a third of the time.
 * The Rust tests set it too, since a change would compile USearch again.
 */
export const QUICK_CPP = { CXXFLAGS: '-O1' }

/**
 * Calls cargo itself, since `napi build` could start only once it is installed.
 * @param {boolean} release
 * @param {Promise<void>} installing settles when the npm packages are there
 * @returns {Promise<void>}
 */
export async function compileAddon(release, installing) {
  if (spawnSync('cargo', ['--version']).error) {
    throw new Error('building needs Rust 1.93 or later, and cargo is not on the PATH')
  }
  const triple =
    process.env['CARGO_BUILD_TARGET'] ??
    execFileSync('rustc', ['--print=host-tuple'], { cwd: ROOT, encoding: 'utf8' }).trim()
  const library = await compile(triple, release)
  replaceFile(join(DIST, addonName(triple)), readFileSync(library), 0o755)
  await installing
  // The descriptions are missing only if cargo found nothing to compile, and the tools only in a
  // clone that was never tested. The committed typings then stay, and CI checks that they are current.
  if (!existsSync(join(DESCRIPTIONS, CRATE)) || !isInstalled(true)) return
  const { generateTypeDef } = await import('@napi-rs/cli')
  replaceFile(TYPINGS, (await generateTypeDef({ typeDefDir: DESCRIPTIONS, cwd: ROOT })).dts)
}

/**
 * @param {string} triple
 * @returns {string} the name under which src/addon/load.ts looks for it
 */
function addonName(triple) {
  const known = [...PLATFORMS, ...TEST_PLATFORMS].find((platform) => platform.triple === triple)
  if (known) return basename(known.binary)
  const abi = { linux: '-gnu', win32: '-msvc' }[String(process.platform)] ?? ''
  return `iscc-kit.${process.platform}-${process.arch}${abi}.node`
}

/**
 * @param {string} triple
 * @param {boolean} release
 * @returns {Promise<string>} the path of the library
 */
async function compile(triple, release) {
  const flags = [`--target=${triple}`, ...(release ? ['--release'] : [])]
  mkdirSync(DESCRIPTIONS, { recursive: true })
  const args = ['build', `--package=${CRATE}`, '--message-format=json-render-diagnostics', ...flags]
  const cargo = spawn('cargo', args, {
    cwd: ROOT,
    env: { ...(!release && QUICK_CPP), ...process.env, NAPI_TYPE_DEF_TMP_FOLDER: DESCRIPTIONS },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const [messages, [status]] = await Promise.all([text(cargo.stdout), once(cargo, 'close')])
  if (status !== 0) throw new Error('cargo could not build the addon')
  return messages
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line))
    .findLast(({ filenames, target }) => filenames && target.kind.includes('cdylib'))
    .filenames.find((/** @type {string} */ path) => /\.(so|dylib|dll)$/.test(path))
}

/**
 * @param {string} folder with an addon, and perhaps its typings
 * @returns {void}
 */
export function copyPrebuiltAddon(folder) {
  const source = resolve(ROOT, folder)
  for (const name of readdirSync(source).filter((file) => file.endsWith('.node'))) {
    replaceFile(join(DIST, name), readFileSync(join(source, name)), 0o755)
  }
  const typings = join(source, 'binding.d.ts')
  if (existsSync(typings)) replaceFile(TYPINGS, readFileSync(typings))
}
