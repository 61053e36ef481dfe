// Lists a folder's files in the order of iscc-sum, which a tree's checksum depends on.

import { type BigIntStats, type Dirent, readdirSync, readFileSync, statSync } from 'node:fs'
import { toNamespacedPath } from 'node:path'

import { decodeName, encodeName, systemName } from '../common/file-names.js'
import { asWindows1252, linesOf } from '../common/text-file.js'
import { type IgnoreRule, isIgnored, parseIgnoreRule } from './ignore.js'

/** A file to read, or a place that could not be listed. */
export interface Found {
  path: string
  error?: Error
}

export interface WalkOptions {
  withSidecars?: boolean
  /** Called for a file of rules whose encoding had to be assumed. The message follows its name. */
  onWarning(path: string, message: string): void
}

interface Entry {
  name: string
  kind: Pick<Dirent, 'isFile' | 'isDirectory'>
}

const IGNORE_FILE = '.isccignore'
export const SIDECAR_SUFFIX = '.iscc.json'

export function statIfPresent(path: string): BigIntStats | undefined {
  try {
    return statSync(systemName(path), { bigint: true, throwIfNoEntry: false })
  } catch {
    // Whoever opens the file reports why it cannot be read.
    return undefined
  }
}

/** Some shares give every file the number 0. Size and time are then all that tells two apart. */
export function isSameInode(a: BigIntStats | undefined, b: BigIntStats): boolean {
  if (a?.ino !== b.ino || a.dev !== b.dev) return false
  return b.ino !== 0n || (a.size === b.size && a.mtimeNs === b.mtimeNs)
}

/**
 * In each folder: files named like `.*ignore`, then other files, then folders, each by the UTF-8 of
 * their NFC names. Links, special files, sidecars and what `.isccignore` names are left out.
 */
export function* walk(folder: string, { withSidecars, onWarning }: WalkOptions): Generator<Found> {
  for (const found of walkFolder(folder, [], [], onWarning)) {
    if (withSidecars || found.error || !found.path.endsWith(SIDECAR_SUFFIX)) yield found
  }
}

function* walkFolder(
  path: string,
  names: string[],
  inherited: IgnoreRule[],
  onWarning: WalkOptions['onWarning'],
): Generator<Found> {
  let entries: Entry[]
  let rules = inherited
  let place = path
  try {
    entries = list(path)
    place = pathIn(path, IGNORE_FILE)
    if (entries.some(({ name }) => name === IGNORE_FILE))
      rules = [...rules, ...readRules(place, onWarning)]
  } catch (error) {
    yield { path: place, error: error as Error }
    return
  }
  const kept = entries.filter(({ name }) => !isIgnored(rules, [...names, name]))
  const files = kept.filter(({ kind }) => kind.isFile())
  for (const comesFirst of [true, false]) {
    for (const { name } of files) {
      if ((name.startsWith('.') && name.endsWith('ignore')) === comesFirst)
        yield { path: pathIn(path, name) }
    }
  }
  for (const { name, kind } of kept) {
    if (kind.isDirectory())
      yield* walkFolder(pathIn(path, name), [...names, name], rules, onWarning)
  }
}

/** On Windows a folder may be named `photos\`, `C:\` or `C:`, which take no further slash. */
function pathIn(folder: string, name: string): string {
  return process.platform === 'win32' && /[/\\:]$/.test(folder)
    ? folder + name
    : `${folder}/${name}`
}

function list(path: string): Entry[] {
  // For a path that is bytes, Node 20 does not lift Windows' limit of 260 characters itself.
  const bytes = encodeName(toNamespacedPath(path))
  const entries = readdirSync(bytes, { withFileTypes: true, encoding: 'buffer' })
  return entries
    .map((kind) => {
      const name = decodeName(kind.name)
      const isAscii = name.length === kind.name.length && name.isWellFormed()
      const forms = isAscii ? [] : [encodeName(name.normalize('NFC')), kind.name]
      return {
        name,
        kind,
        key: isAscii ? name : forms.map((form) => form.toString('latin1')).join('\0'),
      }
    })
    .toSorted((a, b) => (a.key < b.key ? -1 : 1))
}

function readRules(path: string, onWarning: WalkOptions['onWarning']): IgnoreRule[] {
  // Reading a FIFO of this name would hang.
  if (!statSync(systemName(path), { throwIfNoEntry: false })?.isFile()) return []
  const lines = [...linesOf(readFileSync(systemName(path)))]
  if (!lines.every((line) => line.isWellFormed())) {
    onWarning(path, 'is not in UTF-8 or UTF-16, so it is read as Windows-1252')
  }
  return lines.flatMap((line) => parseIgnoreRule(asWindows1252(line)) ?? [])
}
