// The files that arguments stand for.

import { type BigIntStats, statSync } from 'node:fs'
import { basename } from 'node:path'

import { systemName } from '../names.js'
import { type Found, walk } from '../walk.js'
import { STDIN } from './flags.js'

export function statIfPresent(path: string): BigIntStats | undefined {
  try {
    return statSync(systemName(path), { bigint: true, throwIfNoEntry: false })
  } catch {
    // Whoever opens the file reports why it cannot be read.
    return undefined
  }
}

export function isFolder(path: string): boolean {
  return statIfPresent(path)?.isDirectory() ?? false
}

/** A test for the other paths of the file `path`, or undefined if there is no such file. */
export function isSameFile(path: string): ((other: string) => boolean) | undefined {
  const file = statIfPresent(path)
  if (file === undefined) return undefined
  const name = basename(path)
  return (other) => {
    const stats = other.endsWith(name) ? statIfPresent(other) : undefined
    return stats?.ino === file.ino && stats.dev === file.dev
  }
}

/** The list that is about to be replaced is left out, since its checksum could never verify. */
export function* filesOf(names: string[], output: string | undefined): Generator<Found> {
  const isOutput = output === undefined ? undefined : isSameFile(output)
  for (const name of names) {
    for (const found of name !== STDIN && isFolder(name) ? walk(name) : [{ path: name }]) {
      if (!isOutput?.(found.path)) yield found
    }
  }
}
