// `iscc remove`

import type { Indexes } from '../../assets/index.js'
import { isccClean } from '../../codes/index.js'
import { portableName } from '../../common/file-names.js'
import { statIfPresent } from '../../folders/walk.js'
import { PREFIX } from '../../units/digests.js'
import { restoreArguments } from '../arguments/names.js'
import { type RemoveFlags, Status } from '../assets/flags.js'
import { carryOut, type Removal } from '../assets/removals.js'
import { pathOf, sourcesOf } from '../assets/sources.js'
import { allAssets, within } from '../assets/stored.js'
import { withTarget } from '../assets/target.js'
import { failureText, warn } from '../output/streams.js'
import { instanceUnitsOf } from '../running/code-files.js'

export function remove(args: string[], flags: RemoveFlags): Promise<Status> {
  const names = [...new Set(restoreArguments(args))]
  const isId = (arg: string): boolean =>
    /^\s*(iscc:|m[a-z2-7]{15}\s*$)/i.test(arg) && !statIfPresent(arg)
  return withTarget(flags, async (indexes, name) => {
    const { removals, unknown } = await byPaths(
      indexes,
      name,
      names.filter((arg) => !isId(arg)),
    )
    let status: Status = Status.OK
    for (const arg of [...names.filter(isId), ...unknown]) {
      try {
        const found = isId(arg)
          ? [await indexes.getAsset(name, PREFIX + isccClean(arg))]
          : await withSameBytes(indexes, name, arg)
        for (const { isccId, metadata } of found)
          removals.set(isccId, { isccId, uris: sourcesOf(metadata), isWhole: true, isNamed: true })
      } catch (error) {
        status = Status.FAILED
        warn(`iscc: ${failureText(portableName(arg), error as Error)}`)
      }
    }
    await carryOut(indexes, name, [...removals.values()], flags)
    return status
  })
}

/** The files need not exist any more. `unknown` are the paths that no asset has. */
async function byPaths(
  indexes: Indexes,
  name: string,
  paths: string[],
): Promise<{ removals: Map<string, Removal>; unknown: Set<string> }> {
  const [removals, unknown, namedBy] = [new Map<string, Removal>(), new Set(paths), within(paths)]
  for await (const { isccId, metadata } of paths.length > 0 ? allAssets(indexes, name) : []) {
    const sources = sourcesOf(metadata)
    const uris = sources.filter((uri) => {
      const path = pathOf(uri)
      const arg = path && namedBy(path)
      if (arg) unknown.delete(arg)
      return arg
    })
    if (uris.length > 0)
      removals.set(isccId, { isccId, uris, isWhole: uris.length === sources.length })
  }
  return { removals, unknown }
}

/** The assets of a file that has been moved. One whose own file is still there is not meant. */
async function withSameBytes(
  indexes: Indexes,
  name: string,
  path: string,
): Promise<{ isccId: string; metadata?: Record<string, unknown> }[]> {
  for await (const coded of instanceUnitsOf([path])) {
    if (coded.error) throw coded.error
    const { globalMatches } = await indexes.searchAssets(name, { units: [coded.result] })
    for (const { isccId, metadata } of globalMatches) {
      const other = sourcesOf(metadata)
        .map(pathOf)
        .find((listed) => listed && statIfPresent(listed))
      if (other)
        throw new Error(
          `this path is not in the index, but ${other} has the same bytes; to remove that asset, give its ID, ${isccId}`,
        )
    }
    if (globalMatches.length > 0) return globalMatches
  }
  throw new Error(`the index '${name}' has no asset from this path`)
}
