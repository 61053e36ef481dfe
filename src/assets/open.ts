import { checkInteger, checkOptions } from '../common/arguments.js'
import { openEmbedded } from './embedded.js'
import { Indexes } from './indexes.js'
import { placeOf } from './place.js'
import { SearchOptions } from './settings.js'
import type { Scoring } from './types.js'

/**
 * The options of `openIndexes`. One that you leave out is read from the `ISCC_SEARCH_*` settings. A
 * server ignores the scoring options and uses its own.
 */
export type OpenOptions = { [Name in keyof Scoring]?: Scoring[Name] | undefined } & {
  /** The API key, for a server that requires one. */
  apiKey?: string | undefined
  /** The milliseconds to wait for each answer of a server or a cluster. Default 120,000. */
  timeout?: number | undefined
}

/**
 * Opens a store of asset indexes: a folder or a `file:` URI, `memory://`, the `http(s)://` URL of a
 * server, or the `opensearch+http(s)://` one of a cluster.
 * The default is `ISCC_SEARCH_INDEX_URI`, or else the user's data folder.
 *
 * @example
 * const indexes = await openIndexes('memory://')
 * await indexes.createIndex('books')
 * const isccCode = 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'
 * await indexes.addAssets('books', [{ isccCode, metadata: { name: 'Moby-Dick' } }])
 * const { globalMatches } = await indexes.searchAssets('books', { isccCode })
 * globalMatches[0].metadata // => { name: 'Moby-Dick' }
 * await indexes.close()
 */
export async function openIndexes(uri?: string | URL, options?: OpenOptions): Promise<Indexes> {
  const {
    matchThresholdUnits,
    matchThresholdSimprints,
    matchThresholdContent,
    confidenceExponent,
    apiKey,
    timeout = 120_000,
  } = checkOptions(options)
  const settings = new SearchOptions({
    matchThresholdUnits,
    matchThresholdSimprints,
    matchThresholdContent,
    confidenceExponent,
    apiKey,
  })
  checkInteger(timeout, 'timeout', 1, 2 ** 31 - 1)
  const place = placeOf(uri === undefined ? settings.indexUri : uri)
  switch (place.kind) {
    case 'memory':
      return new Indexes(await openEmbedded(undefined, settings))
    case 'folder':
      return new Indexes(await openEmbedded(place.path, settings))
    case 'server': {
      const { Remote } = await import('./remote.js')
      return new Indexes(
        new Remote(place.url, { apiKey: settings.apiKey, timeout, scoring: settings }),
      )
    }
    case 'cluster': {
      const { openCluster } = await import('./opensearch/cluster.js')
      return new Indexes(await openCluster(place.url, settings, timeout))
    }
  }
}
