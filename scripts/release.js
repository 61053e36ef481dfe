// `node scripts/release.js <folder>`: lays out the packages to publish, from dist/ and the addons in npm/.

import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'

import { PLATFORMS } from './platforms.js'
import { CACHE, ROOT } from './project.js'

/**
 * @param {string} folder
 * @returns {Record<string, unknown> & { name: string, version: string }}
 */
function manifestIn(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
}

/**
 * The main package has no addon and no script. It names the platforms' packages only here, since a
 * lock file cannot hold a version before it is published.
 * @param {string} folder
 * @param {import('./platforms.js').Platform[]} [platforms] those to lay out
 * @returns {void}
 */
export function layOutRelease(folder, platforms = PLATFORMS) {
  const manifest = manifestIn(ROOT)
  for (const key of ['scripts', 'devDependencies', 'ava', 'prettier']) delete manifest[key]
  const { version } = manifest
  const write = (/** @type {typeof manifest} */ fields) => {
    const place = join(folder, fields.name)
    mkdirSync(place, { recursive: true })
    writeFileSync(join(place, 'package.json'), `${JSON.stringify(fields, undefined, 2)}\n`)
    cpSync(join(ROOT, 'LICENSE'), join(place, 'LICENSE'))
    return place
  }
  const optionalDependencies = Object.fromEntries(
    PLATFORMS.map(({ name }) => [`iscc-kit-${name}`, version]),
  )
  const main = write({ ...manifest, optionalDependencies })
  for (const name of ['README.md', 'dist', 'docs', 'index.d.ts'])
    cpSync(join(ROOT, name), join(main, name), {
      recursive: true,
      filter: (path) => !path.endsWith('.node'),
    })
  for (const { folder: source, binary } of platforms)
    cpSync(binary, join(write({ ...manifestIn(source), version }), basename(binary)))
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  layOutRelease(process.argv[2] ?? join(CACHE, 'release'))
