// The files that arguments stand for.

import { isAbsolute } from 'node:path'

import { globSync, isDynamicPattern } from 'tinyglobby'

import { portableName } from './names.js'
import { type Found, SIDECAR_SUFFIX, statIfPresent, walk } from './walk.js'

/** A name that exists is never a pattern. Unless asked for, sidecars are left out of folders and patterns. */
export function* targetsOf(names: string[], { withSidecars = false } = {}): Generator<Found> {
  for (const name of names) {
    const stats = statIfPresent(name)
    if (stats?.isDirectory()) yield* walk(name.replace(/(?<=.)\/+$/, ''), withSidecars)
    else if (stats || !isDynamicPattern(portableName(name))) yield { path: name }
    else yield* matchesOf(name, withSidecars)
  }
}

function matchesOf(name: string, withSidecars: boolean): Found[] {
  const pattern = portableName(name)
  const options = {
    absolute: isAbsolute(pattern),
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
