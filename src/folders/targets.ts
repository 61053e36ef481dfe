// The files that arguments stand for.

import { isAbsolute } from 'node:path'

import { globSync, isDynamicPattern } from 'tinyglobby'

import { portableName, withoutTrailingSlash } from '../common/file-names.js'
import { type Found, SIDECAR_SUFFIX, statIfPresent, walk, type WalkOptions } from './walk.js'

const STORE_FILE = /(^|[/\\])(\.iscc-lock|(assets|iscc-cache-v1)\.sqlite(-wal|-shm|-journal)?)$/

/** Closing a file of a store that this process has open would drop SQLite's locks on it. */
export function* outsideStores(files: Iterable<Found>): Generator<Found> {
  for (const file of files) if (!STORE_FILE.test(file.path)) yield file
}

/** A name that exists is never a pattern. Unless asked for, sidecars are left out of folders and patterns. */
export function* filesNamed(names: string[], options: WalkOptions): Generator<Found> {
  for (const name of names) {
    const stats = statIfPresent(name)
    if (stats?.isDirectory()) yield* walk(withoutTrailingSlash(name), options)
    else if (stats || !isDynamicPattern(portableName(name))) yield { path: name }
    else yield* matchesOf(name, options.withSidecars === true)
  }
}

/** Windows' shells leave patterns to the program. One that matches nothing is kept, as other shells do. */
export function expanded(name: string): string[] {
  const isPattern = isDynamicPattern(portableName(name)) && !statIfPresent(name)
  return isPattern ? matchesOf(name, true).map(({ path }) => path) : [name]
}

function matchesOf(name: string, withSidecars: boolean): Found[] {
  const pattern = portableName(name)
  const options = {
    absolute: isAbsolute(pattern),
    caseSensitiveMatch: process.platform !== 'win32',
    expandDirectories: false,
    followSymbolicLinks: false,
  }
  const paths = globSync(pattern, options).filter(
    (path) => withSidecars || !path.endsWith(SIDECAR_SUFFIX),
  )
  if (paths.length > 0) return paths.toSorted().map((path) => ({ path }))
  return [
    {
      path: name,
      error: Object.assign(new Error('No file matches this pattern'), { code: 'ENOENT' }),
    },
  ]
}
