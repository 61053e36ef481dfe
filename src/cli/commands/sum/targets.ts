// The files that arguments stand for.

import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { basename } from 'node:path'

import { foldedName } from '../../../common/file-names.js'
import { linesOf } from '../../../common/text-file.js'
import { type Found, isSameInode, statIfPresent, walk } from '../../../folders/walk.js'
import { STDIN } from '../../arguments/names.js'
import { warnOfRules } from '../../output/streams.js'

export function isFolder(path: string): boolean {
  return statIfPresent(path)?.isDirectory() ?? false
}

/** A test for the other paths of the file `path`, or undefined if there is no such file. */
function isSameFile(path: string): ((other: string) => boolean) | undefined {
  const file = statIfPresent(path)
  if (file === undefined) return undefined
  const name = foldedName(basename(path))
  return (other) => {
    const stats = foldedName(other).endsWith(name) ? statIfPresent(other) : undefined
    return isSameInode(stats, file)
  }
}

/** Whether `output` is an input too. An earlier list may be, as in `iscc sum * -o sums`. */
export function wouldLoseInput(output: string, names: string[]): boolean {
  const file = statIfPresent(output)
  if (!file?.isFile() || file.size === 0n) return false
  const isInput = (names.length > 0 ? names : [STDIN]).some((name) => {
    const stats = name === STDIN ? fstatSync(0, { bigint: true }) : statIfPresent(name)
    return isSameInode(stats, file)
  })
  if (!isInput) return false
  const start = Buffer.alloc(256)
  const descriptor = openSync(output, 'r')
  const size = readSync(descriptor, start)
  closeSync(descriptor)
  const [firstLine = ''] = linesOf(start.subarray(0, size))
  return !/^(\\?ISCC(:\w+ \*|-SUM \()|\{"path":)/.test(firstLine)
}

/** The list that is about to be replaced is left out, since its checksum could never verify. */
export function* filesOf(names: string[], output: string | undefined): Generator<Found> {
  const isOutput = output === undefined ? undefined : isSameFile(output)
  for (const name of names) {
    for (const found of name !== STDIN && isFolder(name)
      ? walk(name, { onWarning: warnOfRules })
      : [{ path: name }]) {
      if (!isOutput?.(found.path)) yield found
    }
  }
}
