// An old timestamp cannot be had again, so a file that holds one is copied before it is replaced.

import { constants } from 'node:fs'
import { chmod, copyFile, open, readFile, rm } from 'node:fs/promises'

import { portableName, systemName } from '../../common/file-names.js'
import { toUtf8 } from '../../common/text-file.js'
import { statIfPresent } from '../../folders/walk.js'
import { hasTimestampedSeal, SIDECAR_SUFFIX } from '../../seal/index.js'
import { warn } from './streams.js'

const MAX_DECLARATION_BYTES = 64 * 1024 * 1024
/** The OID of a TSTInfo, which stands near the start of a response or a token. */
const TIMESTAMP_DER = /^30.{0,400}060b2a864886f70d0109100104/

export async function keepingEvidence<T>(
  path: string,
  force: boolean | undefined,
  replace: () => Promise<T>,
): Promise<T> {
  if (force || !(await holdsTimestamp(path))) return replace()
  const [earlier, copies] = [stateOf(path), await copiesOf(path)]
  try {
    return await replace()
  } finally {
    // The files tell, since `replace` may change nothing, or fail after it has replaced one.
    if (stateOf(path) !== earlier)
      warn(
        `iscc: ${portableName(path)} had a timestamp, so the earlier file is kept as ${portableName(copies[0] as string)}`,
      )
    else for (const copy of copies) await rm(systemName(copy))
  }
}

/** Differs once the file or its sidecar is replaced or removed. */
function stateOf(path: string): string {
  return [path, path + SIDECAR_SUFFIX]
    .map(statIfPresent)
    .map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeNs}`)
    .join()
}

async function holdsTimestamp(path: string): Promise<boolean> {
  const stats = statIfPresent(path)
  if (!stats?.isFile()) return false
  try {
    if (await hasTimestampedSeal(path)) return true
    const file = await open(systemName(path))
    const { buffer: start } = await file.read(Buffer.alloc(256)).finally(() => file.close())
    if (TIMESTAMP_DER.test(start.toString('hex'))) return true
    if (!/^\s*\{/.test(toUtf8(start).toString()) || stats.size > MAX_DECLARATION_BYTES) return false
    return /"tsaSignature"\s*:\s*["{]/.test(toUtf8(await readFile(systemName(path))).toString())
  } catch {
    // Whoever writes the file reports why it cannot be opened.
    return false
  }
}

/** With its sidecar. The name ends otherwise than the file's, so that a later batch leaves it alone. */
async function copiesOf(path: string): Promise<string[]> {
  let number = 1
  const nameOf = (suffix: string): string => `${path}.kept-${number}${suffix}`
  while (['', SIDECAR_SUFFIX].map(nameOf).some(statIfPresent)) number++
  const suffixes = ['', SIDECAR_SUFFIX].filter((suffix) => statIfPresent(path + suffix))
  for (const suffix of suffixes) {
    const copy = systemName(nameOf(suffix))
    await copyFile(
      systemName(path + suffix),
      copy,
      constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE,
    )
    // Windows syncs only what is open for writing, so there a copy must not be read-only.
    if (process.platform === 'win32') await chmod(copy, 0o666)
    const file = await open(copy, process.platform === 'win32' ? 'r+' : 'r')
    await file.sync().finally(() => file.close())
  }
  return suffixes.map(nameOf)
}
