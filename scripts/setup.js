// Installs the dependencies and builds dist/, each step only if its inputs have changed.

import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

import { compileAddon, copyPrebuiltAddon } from './addon.js'
import { installPackages, isInstalled } from './packages.js'
import { DIST, exclusively, readIfPresent, replaceFile, ROOT } from './project.js'

/**
 * Ends the process with status 2 if the build fails.
 * @param {object} [options]
 * @param {boolean} [options.release] optimizes the addon like a published one
 * @param {boolean} [options.tools] false leaves out the typings and the developers' npm packages, since
 *   the command needs neither
 * @returns {Promise<void>}
 */
export async function setUp({ release = false, tools = true } = {}) {
  const mark = release && !process.env['ISCC_KIT_PREBUILT'] ? ' release' : ''
  // A release build also serves where none is asked for.
  const isFresh = (/** @type {Step} */ step) =>
    readIfPresent(stampOf(step))?.startsWith(fingerprint(step) + (step === ADDON ? mark : ''))
  const stale = () => [ADDON, BUNDLE, ...(tools ? [TYPINGS] : [])].filter((step) => !isFresh(step))
  try {
    if (isInstalled(tools) && stale().length === 0) return
    await exclusively('build', async () => {
      mkdirSync(DIST, { recursive: true })
      // Cargo need not wait for npm, which mostly waits for the network.
      const installing = isInstalled(tools) ? Promise.resolve() : installPackages(tools)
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
