// Searches an index for the copies of a file.

import {
  type AssetSearchOptions,
  checkRank,
  type Indexes,
  lengthNamedBy,
  type Query,
  type Rank,
  type SearchResult,
} from '../assets/index.js'
import { checkOptions, checkString } from '../common/arguments.js'
import type { FileCodeOptions, FileCodeResult, MediaSource } from '../media/index.js'
import { tellingUnits } from '../units/stamps.js'
import { simprintsOf } from './simprints.js'

/** The options of `searchFile`: those of the search, and those for reading the file. */
export interface FileSearchOptions
  extends Omit<FileCodeOptions, 'bits' | 'wide' | 'addUnits' | 'views'>, AssetSearchOptions {
  /** How matches are scored. Default `'content'`. */
  rank?: Rank | undefined
}

/** What `searchFile` has found, together with the code of the file. */
export interface FileSearchResult extends SearchResult {
  /** What `codeIscc` gives for the file, with 256-bit units. */
  file: FileCodeResult
}

/** @inline */
type Searchable = Pick<Indexes, 'getIndex' | 'searchAssets'>

/**
 * Finds the assets of an index that show the same work as a file. A picture is also tried mirrored,
 * turned, uncropped and without its frame, and a video without its black bars. The `view` of a
 * match says which of these found it.
 *
 * @example
 * const { codeIscc } = await import('iscc-kit/media')
 * const indexes = await openIndexes('memory://')
 * await indexes.createIndex('works')
 * const { units } = await codeIscc(Buffer.from('Call me Ishmael.'), { bits: 256, addUnits: true })
 * await indexes.addAssets('works', [{ units }])
 * const { globalMatches } = await searchFile(indexes, 'works', Buffer.from('call me ishmael'))
 * globalMatches[0].score // => 0.99
 * await indexes.close()
 */
export async function searchFile(
  indexes: Searchable,
  name: string,
  source: MediaSource,
  options?: FileSearchOptions,
): Promise<FileSearchResult> {
  const { limit, exact, rank = 'content', ...others } = checkOptions(options)
  const coding = { ...others, ...codeOptionsFor(checkRank(rank)) }
  // A video may take minutes, which a mistyped name should not cost.
  await indexes.getIndex(checkString(name, 'name'))
  const file = await (await import('../media/index.js')).codeIscc(source, coding)
  const wanted = { limit, exact, rank, signal: others.signal }
  return { ...(await searchCoded(indexes, name, file, wanted)), file }
}

/** The longest units tell files apart best, and a shorter query still finds them. */
export function codeOptionsFor(rank: Rank): FileCodeOptions {
  return { bits: 256, addUnits: true, views: rank === 'content' }
}

export async function searchCoded(
  indexes: Searchable,
  name: string,
  file: FileCodeResult,
  options: AssetSearchOptions,
): Promise<SearchResult> {
  const { views, features } = file
  const units = options.rank === 'content' ? tellingUnits(file) : file.units
  const lists = Object.entries(simprintsOf(features) ?? {})
  const query = (bytes?: number): Query => {
    const cut = ({ simprint }: { simprint: string }): string =>
      Buffer.from(simprint, 'base64').toString('base64url', 0, bytes)
    const simprints = Object.fromEntries(lists.map(([type, chunks]) => [type, chunks.map(cut)]))
    return { units, views, ...(lists.length > 0 && { simprints }) }
  }
  try {
    return await indexes.searchAssets(name, query(), options)
  } catch (error) {
    // An index may hold simprints that were cut.
    const bytes = lengthNamedBy(error)
    if (bytes === undefined) throw error
    return indexes.searchAssets(name, query(bytes), options)
  }
}
