// The files that a command changes or audits, each once, and where their results go.

import { realpathSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'

import { invalid } from '../../common/errors.js'
import { foldedName, portableName, systemName } from '../../common/file-names.js'
import { checkMayReplace } from '../../folders/overwriting.js'
import { type Found, statIfPresent } from '../../folders/walk.js'
import { restoreArguments } from './names.js'
import { targetsOf } from './targets.js'

export interface FileJob extends Found {
  /** Its path within an output folder. */
  place: string
  /** Absent for in place. */
  output?: string
}

/** A file that is named is taken whatever its name. One that is reached twice comes once. */
export function filesOf(args: string[], isWanted: (place: string) => boolean): FileJob[] {
  const files = new Map<string, FileJob>()
  for (const name of restoreArguments(args)) {
    const stats = statIfPresent(name)
    // A glob is rooted in the folders before its first wildcard.
    const root = stats ? name : portableName(name).replace(/[^/]*[*?[{(].*/s, '') || '.'
    for (const found of targetsOf([name])) {
      const isNamed = found.path === name
      const place = isNamed ? basename(name) : relative(root, found.path)
      if (!isNamed && !found.error && !isWanted(place)) continue
      const key = identityOf(found.path)
      if (!files.has(key)) files.set(key, { ...found, place })
    }
  }
  return [...files.values()]
}

function identityOf(path: string): string {
  try {
    return realpathSync.native(systemName(path), 'latin1')
  } catch {
    return `\0${foldedName(path)}`
  }
}

/** `output` is a file if one file was named, unless it is a folder already or ends in a slash. */
export function withOutputs(
  files: FileJob[],
  args: string[],
  output: string | undefined,
): FileJob[] {
  if (output === undefined) return files
  const isOneFile = args.length === 1 && files.length === 1 && files[0]?.path === args[0]
  const isFolder = !isOneFile || /[/\\]$/.test(output) || statIfPresent(output)?.isDirectory()
  const taken = new Map(files.map(({ path }) => [identityOf(resolve(path)), path]))
  return files.map((file) => {
    const target = isFolder ? join(output, file.place) : output
    const key = identityOf(resolve(target))
    const other = taken.get(key) ?? file.path
    if (other === file.path) taken.set(key, other)
    else
      file.error ??= invalid(
        `the output ${portableName(target)} would overwrite ${portableName(other)} or the result for that file`,
      )
    return { ...file, output: target }
  })
}

/** Makes the folder of its output, and returns the path to write. */
export async function prepareOutput({ path, output }: FileJob): Promise<string> {
  if (output === undefined) return path
  checkMayReplace(output)
  await mkdir(systemName(dirname(output)), { recursive: true })
  return output
}
