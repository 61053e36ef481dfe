// The platforms that have a package in npm/.

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

import { ROOT } from './project.js'

/** @typedef {{ name: string, triple: string, folder: string, binary: string }} Platform */

/** @type {Record<string, string>} */
const SYSTEMS = { darwin: 'apple-darwin', linux: 'unknown-linux', win32: 'pc-windows' }

/** @type {Platform[]} */
export const PLATFORMS = readdirSync(join(ROOT, 'npm')).map((name) => {
  const [system = '', cpu, ...abi] = name.split('-')
  const folder = join(ROOT, 'npm', name)
  const { main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const triple = [cpu === 'x64' ? 'x86_64' : 'aarch64', SYSTEMS[system], ...abi].join('-')
  return { name, triple, folder, binary: join(folder, main) }
})

/**
 * @param {string | undefined} name
 * @returns {Platform}
 */
export function platformNamed(name) {
  const platform = PLATFORMS.find((known) => known.name === name)
  if (platform) return platform
  throw new Error(`name one of ${PLATFORMS.map((known) => known.name).join(', ')}`)
}
