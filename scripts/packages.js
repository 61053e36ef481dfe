// Installs the npm packages. The command needs only a quarter of them, and the rest would delay its first run.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

import { readIfPresent, ROOT, runAsync } from './project.js'

const BUNDLER = 'rolldown'

/**
 * @param {boolean} withTools all devDependencies, and not only the bundler
 * @returns {boolean}
 */
export function isInstalled(withTools) {
  const locked = lockedPackages()
  const { dependencies, devDependencies } = locked['']
  const tools = withTools ? Object.keys(devDependencies) : [BUNDLER]
  return [...Object.keys(dependencies), ...tools].every((name) => {
    const manifest = readIfPresent(join(ROOT, 'node_modules', name, 'package.json')) ?? '{}'
    return JSON.parse(manifest).version === locked[`node_modules/${name}`].version
  })
}

/**
 * Installs the versions of the lock file, and changes neither that nor package.json.
 * @param {boolean} needsTools
 * @returns {Promise<void>}
 */
export function installPackages(needsTools) {
  // Leaving them out would remove those that are there.
  const withTools = needsTools || existsSync(join(ROOT, 'node_modules/typescript'))
  process.stderr.write(
    `iscc-kit: installing the npm packages${withTools ? ' for development' : ''}.\n`,
  )
  const { version } = lockedPackages()[`node_modules/${BUNDLER}`]
  const args = [
    'install',
    '--no-save',
    ...(withTools ? ['--include=dev'] : ['--omit=dev', '--save-prod', `${BUNDLER}@${version}`]),
    // Our own `prepare` would begin the set-up again.
    '--ignore-scripts',
    // Its spinner would write over cargo's lines.
    '--no-progress',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]
  // On Windows, `npm` is a batch file, which cannot be spawned directly.
  const npm = process.env['npm_execpath']
  return npm?.endsWith('npm-cli.js')
    ? runAsync(process.execPath, [npm, ...args])
    : runAsync('npm', args)
}

/** @returns {Record<string, any>} */
function lockedPackages() {
  return JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).packages
}
