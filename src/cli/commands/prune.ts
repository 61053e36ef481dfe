// `iscc prune`

import { opendirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'

import type { Asset } from '../../assets/index.js'
import { systemName } from '../../common/file-names.js'
import { statIfPresent } from '../../folders/walk.js'
import { digestOf, HEADER_SIZE } from '../../units/digests.js'
import { restoreArguments } from '../arguments/names.js'
import type { PruneFlags } from '../assets/flags.js'
import { instanceOf } from '../assets/instances.js'
import { carryOut, type Removal } from '../assets/removals.js'
import { pathOf, realPathOf, sourcesOf } from '../assets/sources.js'
import { allAssets, within } from '../assets/stored.js'
import { withTarget } from '../assets/target.js'
import { counted } from '../output/show.js'
import { warn } from '../output/streams.js'
import { instanceUnitsOf } from '../running/code-files.js'

/** An asset's word that a file is at a path. */
interface Claim {
  isccId: string
  uri: string
  sourceCount: number
  instance: string | undefined
}

const NAMED_FOLDERS = 5

export function prune(args: string[], flags: PruneFlags): Promise<void> {
  const isInScope = args.length > 0 ? within(restoreArguments(args)) : () => true
  return withTarget(flags, async (indexes, name) => {
    const claims = new Map<string, Claim[]>()
    for await (const asset of allAssets(indexes, name)) {
      for (const [path, claim] of claimsOf(asset)) {
        if (isInScope(path)) claims.set(path, [...(claims.get(path) ?? []), claim])
      }
    }
    if (args.length > 0 && claims.size === 0)
      throw new Error(`the index '${name}' has no file in ${args.join(' or ')}`)
    const { gone, edited, unreachable } = sorted(claims, flags.force === true)
    const removals = new Map<string, Removal>()
    for (const { isccId, uri, sourceCount } of [...gone, ...(await outdated(edited))]) {
      const removal = removals.get(isccId) ?? { isccId, uris: [], isWhole: false }
      removal.isWhole = removal.uris.push(uri) === sourceCount
      removals.set(isccId, removal)
    }
    const kept = [...unreachable].map(([folder, files]) => ({ folder, files }))
    await carryOut(indexes, name, [...removals.values()], flags, { kept })
    explain(kept)
  })
}

function claimsOf(asset: Asset): [string, Claim][] {
  const sources = sourcesOf(asset.metadata)
  return sources.flatMap((uri): [string, Claim][] => {
    const path = pathOf(uri)
    if (path === undefined) return []
    const claim = { isccId: asset.isccId, uri, sourceCount: sources.length }
    return [[path, { ...claim, instance: instanceOf(asset) }]]
  })
}

interface Sorted {
  gone: Claim[]
  /** By their real paths, the files that several assets claim. */
  edited: Map<string, Claim[]>
  /** For each folder that may be on an absent drive, the number of its files. */
  unreachable: Map<string, number>
}

function sorted(claims: Map<string, Claim[]>, isForced: boolean): Sorted {
  const found: Sorted = { gone: [], edited: new Map(), unreachable: new Map() }
  const inUse = new Map<string, boolean>()
  for (const [path, ofPath] of claims) {
    const [state, folder] = [stateOf(path), dirname(path)]
    if (state === 'present') {
      const real = realPathOf(path)
      found.edited.set(real, [...(found.edited.get(real) ?? []), ...ofPath])
      continue
    }
    if (!inUse.has(folder)) inUse.set(folder, isInUse(folder))
    if (state === 'absent' && (isForced || inUse.get(folder))) found.gone.push(...ofPath)
    else found.unreachable.set(folder, (found.unreachable.get(folder) ?? 0) + 1)
  }
  for (const [path, ofFile] of found.edited) {
    if (ofFile.every(({ isccId }) => isccId === ofFile[0]?.isccId)) found.edited.delete(path)
  }
  return found
}

/** A refusal or a failing disk says nothing of the file. */
function stateOf(path: string): 'present' | 'absent' | 'unknown' {
  try {
    return statSync(systemName(path)).isDirectory() ? 'absent' : 'present'
  } catch (error) {
    if (!/^(ENOENT|ENOTDIR)$/.test(String((error as NodeJS.ErrnoException).code))) return 'unknown'
    // A record for iscc-search names a text that need not exist.
    const record = path.replace(/\.utf8$/, '.json')
    return record !== path && statIfPresent(record) ? 'present' : 'absent'
  }
}

/** Where a drive is unplugged, a folder is missing, or has at most what a file manager has hidden there. */
function isInUse(folder: string): boolean {
  try {
    const entries = opendirSync(systemName(folder))
    try {
      for (let entry; (entry = entries.readSync());) if (!entry.name.startsWith('.')) return true
    } finally {
      entries.closeSync()
    }
  } catch {}
  return false
}

/** The earlier versions of files whose present version is an asset too. */
async function outdated(claims: Map<string, Claim[]>): Promise<Claim[]> {
  const found: Claim[] = []
  for await (const coded of instanceUnitsOf([...claims.keys()])) {
    if (coded.error) continue
    const present = bodyOf(coded.result)
    const known = (claims.get(coded.path) ?? []).filter(({ instance }) => instance)
    const others = known.filter(({ instance }) => !present.startsWith(bodyOf(instance as string)))
    if (others.length < known.length) found.push(...others)
  }
  return found
}

function bodyOf(unit: string): string {
  return Buffer.from(digestOf(unit)).toString('hex', HEADER_SIZE)
}

function explain(kept: { folder: string; files: number }[]): void {
  if (kept.length === 0) return
  const files = kept.reduce((sum, folder) => sum + folder.files, 0)
  const names = kept.slice(0, NAMED_FOLDERS).map(({ folder }) => folder)
  if (kept.length > NAMED_FOLDERS) names.push(`and ${kept.length - NAMED_FOLDERS} more`)
  warn(
    `iscc: kept ${counted(files, 'path')} in folders that are missing, empty or unreadable, as when a drive is unplugged:\n` +
      `${names.map((name) => `  ${name}\n`).join('')}If a folder is gone for good, run "iscc prune --force <folder>".`,
  )
}
