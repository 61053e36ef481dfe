// Sorts the files that `iscc add` is given into media files and files of JSON records.

import { closeSync, openSync, readSync } from 'node:fs'

import { systemName } from '../../common/file-names.js'
import { toUtf8 } from '../../common/text-file.js'
import { targetsOf } from '../code/targets.js'
import { type Found, statIfPresent } from '../walk.js'

export const STDIN = '-'
export const SIDECAR = /\.iscc\.json$/i

export interface Inputs {
  media: Found[]
  /** One that a folder gave may be JSON of another kind, and is then passed over. */
  records: { path: string; mayBeForeign: boolean }[]
  /** Names that are no file, and folders that cannot be listed. */
  failures: Required<Found>[]
}

export function inputsOf(names: string[]): Inputs {
  const inputs: Inputs = { media: [], records: [], failures: [] }
  for (const name of new Set(names)) {
    const isFolder = name !== STDIN && statIfPresent(name)?.isDirectory() === true
    const found =
      name === STDIN ? [{ path: STDIN }] : [...targetsOf([name], { withSidecars: true })]
    const stems = new Set(
      found.flatMap(({ path }) => (SIDECAR.test(path) ? path.replace(SIDECAR, '') : [])),
    )
    for (const { path, error } of found) {
      if (error) inputs.failures.push({ path, error })
      else if (path === STDIN || SIDECAR.test(path))
        inputs.records.push({ path, mayBeForeign: false })
      else if (/\.json$/i.test(path)) {
        if (!isFolder || stems.size === 0) inputs.records.push({ path, mayBeForeign: isFolder })
      } else if (!isFolder && isExport(path)) inputs.records.push({ path, mayBeForeign: false })
      // iscc-search keeps the text of `book.iscc.json` in `book.iscc.utf8`.
      else if (!stems.has(path.replace(/\.iscc\.utf8$/, ''))) inputs.media.push({ path })
    }
  }
  return inputs
}

/** By its name or its first field. A pipe cannot be looked into, and is taken for one. */
function isExport(path: string): boolean {
  const stats = statIfPresent(path)
  if (/\.(jsonl|ndjson)$/i.test(path) || stats?.isFIFO()) return true
  if (!stats?.isFile()) return false
  try {
    const [file, start] = [openSync(systemName(path), 'r'), Buffer.alloc(256)]
    const length = readSync(file, start)
    closeSync(file)
    return /^\s*\{\s*"iscc_id"/.test(toUtf8(start.subarray(0, length)).toString())
  } catch {
    // Coding it will report why it cannot be read.
    return false
  }
}
