// The files to compare, each once however many names lead to it.

import { type BigIntStats, realpathSync, statSync } from 'node:fs'
import { relative, sep } from 'node:path'

import { invalid } from '../common/errors.js'
import { systemName } from '../common/file-names.js'
import { filesNamed, outsideStores } from '../folders/targets.js'
import { turnTaker } from '../jobs/concurrency.js'
import type { Duplicates } from './types.js'

export interface Listed {
  path: string
  size: number
  isReference: boolean
  /** The argument that has led to it. */
  root: string
  /** The paths of its hard links, by their real paths. */
  links?: Map<string, string>
}

type Troubles = Pick<Duplicates, 'failures' | 'warnings'>

/** References come first. Empty files are left out, since they waste nothing. */
export async function listFiles(
  roots: { files: string[]; references: string[] },
  { failures, warnings }: Troubles,
  signal: AbortSignal | undefined,
): Promise<Listed[]> {
  const [files, turn] = [new Map<string, Listed>(), turnTaker()]
  const onWarning = (path: string, message: string): unknown =>
    warnings.push({ path, message: `${path} ${message}` })
  for (const [place, root] of [...roots.references, ...roots.files].entries()) {
    const isReference = place < roots.references.length
    for (const { path, error } of outsideStores(filesNamed([root], { onWarning }))) {
      await turn()
      signal?.throwIfAborted()
      try {
        if (error) throw error
        const stats = statSync(systemName(path), { bigint: true })
        if (!stats.isFile()) throw invalid('this is not a regular file')
        if (stats.size === 0n) continue
        const [identity, file] = [identityOf(path, stats), { path, isReference, root }]
        const known = files.get(identity)
        if (known) addName(known, file)
        else files.set(identity, { ...file, size: Number(stats.size) })
      } catch (failure) {
        failures.push({ path, error: failure as Error })
      }
    }
  }
  return [...files.values()]
}

/** Some network file systems give no inode numbers. */
function identityOf(path: string, { dev, ino }: BigIntStats): string {
  return ino === 0n ? realPathOf(path) : `${dev}:${ino}`
}

function realPathOf(path: string): string {
  return realpathSync.native(systemName(path), 'latin1')
}

/** Of a folder within the references, or of references within a folder, the inner one counts. */
function addName(known: Listed, other: Omit<Listed, 'size'>): void {
  const real = realPathOf(other.path)
  if (real !== realPathOf(known.path)) {
    known.links ??= new Map()
    if (!known.links.has(real)) known.links.set(real, other.path)
  } else if (known.isReference && !other.isReference && depthOf(other) < depthOf(known))
    Object.assign(known, other)
}

function depthOf({ root, path }: Pick<Listed, 'root' | 'path'>): number {
  return root === path ? 0 : relative(root, path).split(sep).length
}
