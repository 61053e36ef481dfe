// Installs the dependencies and builds dist/, each step only if its inputs have changed.

import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

import { compileAddon, copyPrebuiltAddon } from './addon.js'
import { DIST, exclusively, readIfPresent, replaceFile, ROOT, runAsync } from './project.js'

/**
 * Ends the process with status 2 if the build fails.
 * @param {object} [options]
 * @param {boolean} [options.release] optimizes the addon like a published one
 * @param {boolean} [options.typings] false leaves them out, since the command needs none
 * @returns {Promise<void>}
 */
export async function setUp({ release = false, typings = true } = {}) {
  const mark = release && !process.env['ISCC_KIT_PREBUILT'] ? ' release' : ''
  // A release build also serves where none is asked for.
  const isFresh = (/** @type {Step} */ step) =>
    readIfPresent(stampOf(step))?.startsWith(fingerprint(step) + (step === ADDON ? mark : ''))
  const stale = () =>
    [ADDON, BUNDLE, ...(typings ? [TYPINGS] : [])].filter((step) => !isFresh(step))
  try {
    if (isInstalled() && stale().length === 0) return
    await exclusively('build', async () => {
      mkdirSync(DIST, { recursive: true })
      // Cargo need not wait for npm, which mostly waits for the network.
      const installing = isInstalled() ? Promise.resolve() : install()
      const building = (async () => {
        for (const step of stale()) {
          if (step !== ADDON) await installing
          process.stderr.write(`iscc-kit: building the ${step.name}${step.aside}\n`)
          // Taken first, so that a file that is saved during the build makes the step stale again.
          const inputs = fingerprint(step)
          await step.build({ inputs, release, installing })
          replaceFile(stampOf(step), inputs + mark)
        }
      })()
      // Neither may outlive the lock, even if the other fails.
      for (const outcome of await Promise.allSettled([installing, building])) {
        if (outcome.status === 'rejected') throw outcome.reason
      }
    })
  } catch (error) {
    process.stderr.write(`iscc-kit: ${/** @type {Error} */ (error).message}\n`)
    process.exit(2)
  }
}

/**
 * @typedef {object} Step
 * @property {string} name
 * @property {string} aside for whoever waits
 * @property {string[]} inputs
 * @property {(context: { inputs: string, release: boolean, installing: Promise<void> }) => unknown} build
 */

const RUST = ['.cargo/config.toml', 'Cargo.toml', 'Cargo.lock', 'crates']

/** @type {Step} */
const ADDON = {
  name: 'addon',
  aside: ' from its Rust source. The first time, this takes a few minutes.',
  inputs: RUST,
  build: ({ release, installing }) => {
    // A release tests and packs the very binary that it publishes.
    const prebuilt = process.env['ISCC_KIT_PREBUILT']
    return prebuilt ? copyPrebuiltAddon(prebuilt) : compileAddon(release, installing)
  },
}

/** @type {Step} */
const BUNDLE = {
  name: 'bundle',
  aside: ' from the TypeScript source.',
  // The cache of codes is bound to these, so a change to the addon counts too.
  inputs: [...RUST, 'package.json', 'package-lock.json', 'scripts/bundle.js', 'src'],
  build: async ({ inputs }) => (await import('./bundle.js')).bundle(inputs.slice(0, 16)),
}

/** @type {Step} */
const TYPINGS = {
  name: 'typings',
  aside: ' of the entry points.',
  inputs: ['package-lock.json', 'scripts/typings.js', 'src'],
  build: async () => (await import('./typings.js')).writeTypings(),
}

/**
 * @param {Step} step
 * @returns {string}
 */
function stampOf({ name }) {
  return join(DIST, `.${name}-inputs`)
}

/**
 * @param {Step} step
 * @returns {string}
 */
function fingerprint({ inputs }) {
  const hash = createHash('sha256').update(
    process.platform + process.arch + (process.env['ISCC_KIT_PREBUILT'] ?? ''),
  )
  for (const file of inputs.flatMap(filesUnder))
    hash.update(file).update(readFileSync(join(ROOT, file)))
  return hash.digest('hex')
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (statSync(join(ROOT, path)).isFile()) return [path]
  const names = readdirSync(join(ROOT, path)).filter((name) => !/^(tests|target|\..*)$/.test(name))
  return names.toSorted().flatMap((name) => filesUnder(`${path}/${name}`))
}

/** @returns {boolean} */
function isInstalled() {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'))
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every(
    (name) => {
      const manifest = readIfPresent(join(ROOT, 'node_modules', name, 'package.json')) ?? '{}'
      return JSON.parse(manifest).version === packages[`node_modules/${name}`].version
    },
  )
}

/** @returns {Promise<void>} */
function install() {
  process.stderr.write('iscc-kit: installing the npm packages.\n')
  // Our own `prepare` would begin this set-up again.
  const args = 'ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error'.split(' ')
  // Its spinner would write over cargo's lines.
  args.push('--no-progress')
  // On Windows, `npm` is a batch file, which cannot be spawned directly.
  const npm = process.env['npm_execpath']
  return npm?.endsWith('npm-cli.js')
    ? runAsync(process.execPath, [npm, ...args])
    : runAsync('npm', args)
}
