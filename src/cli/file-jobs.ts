// The PDF and EPUB files that arguments stand for.

import { realpathSync } from 'node:fs'
import { basename, relative } from 'node:path'

import { systemName } from '../../common/file-names.js'
import { portableName, restoreArguments } from '../names.js'
import { targetsOf } from '../targets.js'
import { type Found, statIfPresent } from '../walk.js'

export interface Document extends Found {
  /** Its path within an output folder. */
  place: string
}

/** macOS keeps the attributes of `a.pdf` in `._a.pdf` on foreign disks. */
const DOCUMENT = /^(?!\._).*\.(pdf|epub)$/is

/** A file that is named is taken whatever its name. One that is reached twice comes once. */
export function documentsOf(args: string[]): Document[] {
  const documents = new Map<string, Document>()
  for (const name of restoreArguments(args)) {
    const stats = statIfPresent(name)
    // A glob is rooted in the folders before its first wildcard.
    const root = stats ? name : portableName(name).replace(/[^/]*[*?[{(].*/s, '') || '.'
    for (const found of targetsOf([name])) {
      const isNamed = found.path === name
      if (!isNamed && !found.error && !DOCUMENT.test(basename(found.path))) continue
      const key = identityOf(found.path)
      if (!documents.has(key))
        documents.set(key, {
          ...found,
          place: isNamed ? basename(name) : relative(root, found.path),
        })
    }
  }
  if (documents.size === 0) throw new Error('found no PDF or EPUB file')
  return [...documents.values()]
}

export function identityOf(path: string): string {
  try {
    return realpathSync.native(systemName(path), 'latin1')
  } catch {
    return `\0${path}`
  }
}
