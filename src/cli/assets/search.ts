// `iscc search`

import { fileURLToPath } from 'node:url'

import { readUnits, isccClean, textOf } from '../../codes/codec/read.js'
import { MainType } from '../../codes/codec/types.js'
import { PREFIX } from '../../search/assets/digests.js'
import type { Indexes } from '../../search/assets/indexes.js'
import { stringifyJson } from '../../common/json.js'
import { unitLabel } from '../../search/assets/labels.js'
import { lengthNamedBy } from '../../search/assets/refusals.js'
import type { Metadata, Query, SearchResult } from '../../search/assets/types.js'
import { resultToWire } from '../../search/assets/wire.js'
import { portableName, restoreArguments } from '../names.js'
import { errorFields, failureText, jsonLine, StandardOutput, warn } from '../output.js'
import { statIfPresent } from '../walk.js'
import { CODE_OPTIONS, simprintsOf } from './entries.js'
import { type SearchFlags, Status } from './flags.js'
import { isForPeople, table } from '../show.js'
import { withTarget } from './target.js'

/** `path` is absent for a code. */
type Asked = { label: string; path?: string } & (
  { query: Query; error?: undefined } | { error: Error }
)

export function search(args: string[], flags: SearchFlags): Promise<Status> {
  return withTarget(flags, async (indexes, name) => {
    const output = new StandardOutput()
    let [status, count]: [Status, number] = [Status.OK, 0]
    for await (const asked of queriesOf(restoreArguments(args), flags)) {
      const { label, path } = asked
      const gap = count++ > 0 ? '\n' : ''
      try {
        if (asked.error) throw asked.error
        const result = await searchFitting(indexes, name, asked.query, flags.limit)
        await output.write(
          isForPeople(flags)
            ? `${gap}${table([[label]])}${matchTables(result) || `  No match in '${name}'.\n`}`
            : `${stringifyJson({ path, ...resultToWire(result, undefined) })}\n`,
        )
      } catch (error) {
        status = Status.FAILED
        warn(`iscc: ${path ? failureText(path, error as Error) : (error as Error).message}`)
        if (flags.json) await output.write(jsonLine({ path, error: errorFields(error as Error) }))
      }
      if (!output.isOpen) break
    }
    await output.end()
    if (count === 0) throw new Error('found no file to search for')
    return status
  })
}

/** An index may hold simprints that `--simprint-bits` has cut. */
function searchFitting(
  indexes: Indexes,
  name: string,
  query: Query,
  limit: number,
): Promise<SearchResult> {
  return indexes.searchAssets(name, query, limit).catch((error: unknown) => {
    const bytes = lengthNamedBy(error)
    if (bytes === undefined) throw error
    const cut = (simprint: string): string =>
      Buffer.from(simprint, 'base64').toString('base64url', 0, bytes)
    const lists = Object.entries(query.simprints ?? {}).map(
      ([type, list]) => [type, list.map(cut)] as const,
    )
    return indexes.searchAssets(name, { ...query, simprints: Object.fromEntries(lists) }, limit)
  })
}

async function* queriesOf(args: string[], { granular }: SearchFlags): AsyncGenerator<Asked> {
  const isCode = (arg: string): boolean =>
    /^\s*(iscc:|[a-z2-7-]{16,}\s*$)/i.test(arg) && !statIfPresent(arg)
  for (let start = 0, end = 1; start < args.length; start = end++) {
    const first = args[start] as string
    if (isCode(first)) {
      yield queryOfCode(first)
      continue
    }
    while (end < args.length && !isCode(args[end] as string)) end++
    const [{ codeFiles }, { targetsOf }, { outsideStores }] = await Promise.all([
      import('../code/batch.js'),
      import('../targets.js'),
      import('./inputs.js'),
    ])
    for await (const coded of codeFiles(outsideStores(targetsOf(args.slice(start, end))), {
      ...CODE_OPTIONS,
      granular,
    })) {
      const path = portableName(coded.path)
      if (coded.error) yield { label: path, path, error: coded.error }
      else {
        const lists = Object.entries(simprintsOf(coded.result.features) ?? {})
        const simprints = lists.map(
          ([type, chunks]) => [type, chunks.map(({ simprint }) => simprint)] as const,
        )
        const query = {
          units: coded.result.units,
          ...(lists.length > 0 && { simprints: Object.fromEntries(simprints) }),
        }
        yield { label: path, path, query }
      }
    }
  }
}

function queryOfCode(text: string): Asked {
  try {
    const [first] = readUnits(text)
    const label = PREFIX + isccClean(text).toUpperCase()
    const isId = first?.maintype === MainType.ID
    return { label, query: isId ? { isccId: PREFIX + textOf(first) } : { isccCode: label } }
  } catch (error) {
    return { label: text, error: error as Error }
  }
}

function matchTables({ globalMatches, chunkMatches }: SearchResult): string {
  const order = (type: string): number => MainType[type.split('_')[0] as keyof typeof MainType]
  const types = [...new Set(globalMatches.flatMap((match) => Object.keys(match.types)))].toSorted(
    (a, b) => order(a) - order(b),
  )
  const byUnits = globalMatches.map((match) => [
    percent(match.score),
    ...types.map((type) => percent(match.types[type])),
    match.isccId,
    describe(match.metadata),
  ])
  const byPassages = chunkMatches.map((match) => [
    percent(match.score),
    Object.values(match.types)
      .map(({ matches, queried }) => `${matches} of ${queried}`)
      .join(', '),
    match.isccId,
    describe(match.metadata),
  ])
  const indented = (headings: string[], rows: string[][]): string =>
    rows.length > 0
      ? table([['Score', ...headings, 'ID', 'Asset'], ...rows].map((row) => ['', ...row]))
      : ''
  const headings = types.map((type) => unitLabel(type).replace(/ .*/, ''))
  return [indented(headings, byUnits), indented(['Passages'], byPassages)]
    .filter(Boolean)
    .join('\n')
}

/** Rounded down, so that only what is the same shows 100%. */
function percent(share: number | undefined): string {
  return (share === undefined ? '-' : `${Math.floor(100 * share)}%`).padStart(4)
}

/** The path of a file, or else its name and its source. */
function describe({ name, source }: Metadata = {}): string {
  try {
    return fileURLToPath(String(source))
  } catch {
    return [name, source]
      .filter((part) => typeof part === 'string')
      .join('  ')
      .slice(0, 200)
  }
}
