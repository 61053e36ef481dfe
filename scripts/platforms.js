// The platforms that have a package in npm/, and those that stand in for them in tests.

import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'

import { CACHE, ROOT } from './project.js'

/** @typedef {{ name: string, system: string, triple: string, folder: string, binary: string }} Platform */

/** @type {Record<string, string>} */
const SYSTEMS = { darwin: 'apple-darwin', linux: 'unknown-linux', win32: 'pc-windows' }

/** @type {Platform[]} */
export const PLATFORMS = readdirSync(join(ROOT, 'npm')).map((name) => {
  const [system = '', cpu, ...abi] = name.split('-')
  const folder = join(ROOT, 'npm', name)
  const { main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const triple = [cpu === 'x64' ? 'x86_64' : 'aarch64', SYSTEMS[system], ...abi].join('-')
  return { name, system, triple, folder, binary: join(folder, main) }
})

/**
 * Windows with the GNU toolchain, which Linux has too. Each addon is named like that of MSVC, so that
 * the package loads it, but it is kept out of npm/ and never published.
 * @type {Platform[]}
 */
export const TEST_PLATFORMS = PLATFORMS.filter(({ system }) => system === 'win32').map((msvc) => {
  const abi = msvc.name.includes('x64') ? 'gnu' : 'gnullvm'
  const name = msvc.name.replace('msvc', abi)
  const binary = join(CACHE, 'prebuild', 'addons', name, basename(msvc.binary))
  return { ...msvc, name, triple: msvc.triple.replace('msvc', abi), binary }
})

/**
 * @param {string | undefined} name
 * @returns {Platform}
 */
export function platformNamed(name) {
  const all = [...PLATFORMS, ...TEST_PLATFORMS]
  const platform = all.find((known) => known.name === name)
  if (platform) return platform
  throw new Error(`name one of ${all.map((known) => known.name).join(', ')}`)
}
