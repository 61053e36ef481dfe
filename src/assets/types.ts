// What the protocol takes and gives. In what it takes, `null` counts as absent.

/** The name and the size of an index. */
export interface IndexInfo {
  /** The name of the index. */
  name: string
  /** The number of assets. */
  assets: number
  /** The size of the index, in whole MiB. */
  size: number
  /** The size of each part of the index, in whole MiB. */
  sizes?: Record<string, number>
}

/**
 * What you store with an asset: any JSON object. An integer that is too large for a number is a
 * `bigint`.
 */
export type Metadata = Record<string, unknown>

/** A passage of an asset, with the fingerprint by which it is found. */
export interface Chunk {
  /** The fingerprint of the passage, in base64. It has 64 bits or more. */
  simprint: string
  /** Where the passage starts in the asset. */
  offset: number
  /** The length of the passage. */
  size: number
}

/** An asset to add to an index, or the update of a stored one. */
export interface Entry {
  /** The ID of the asset. Without one, the asset gets a new ID. */
  isccId?: string | null | undefined
  /** An ISCC-CODE. Its units are used if `units` is absent. */
  isccCode?: string | null | undefined
  /** The units by which the asset is found. There must be two or more. */
  units?: readonly string[] | null | undefined
  /**
   * The passages of the asset, by type, such as `CONTENT_TEXT_V0`. An update keeps the types that
   * it does not name.
   */
  simprints?: Readonly<Record<string, readonly Chunk[]>> | null | undefined
  /** Any JSON object, which is stored with the asset and returned with its matches. */
  metadata?: object | null | undefined
  /**
   * If the asset exists already, reject the batch with `ISCC_ALREADY_EXISTS` instead of updating
   * it.
   */
  createOnly?: boolean | null | undefined
}

/** An asset as an index returns it. */
export interface Asset {
  /** The ID of the asset. */
  isccId: string
  /** The ISCC-CODE of the asset. */
  isccCode?: string
  /** The units of the asset. */
  units?: string[]
  /** The passages of the asset, by type. Only an export includes them. */
  simprints?: Record<string, Chunk[]>
  /** The metadata that was stored with the asset. */
  metadata?: Metadata
}

/** What `addAssets` did with one entry. */
export interface AddResult {
  /** The ID of the asset. */
  isccId: string
  /** Whether the asset is new, or has replaced one with the same ID. */
  status: 'created' | 'updated'
}

/** What to search for: a code, units, passages, or an asset of the index. */
export interface Query {
  /**
   * Search for the units and simprints of this stored asset, and leave the asset itself out of the
   * matches. The other fields are then ignored.
   */
  isccId?: string | null | undefined
  /** An ISCC-CODE. Its units are used if `units` is absent. */
  isccCode?: string | null | undefined
  /** The units to search for. */
  units?: readonly string[] | null | undefined
  /** The fingerprints of passages to search for, in base64 and by type. */
  simprints?: Readonly<Record<string, readonly string[]>> | null | undefined
  /** Further units to try, as `codeIscc` gives them with `views`. Only `rank: 'content'` uses them. */
  views?: readonly QueryView[] | null | undefined
}

/** A further unit to try in a search, such as that of the mirrored picture. */
export interface QueryView {
  /** The name to report for a match by this unit, such as `mirrored`. */
  view: string
  /** The unit to try. */
  unit: string
}

/**
 * How matches are scored. `content` finds the same work and ignores names: equal bytes score 1, and
 * any other asset scores the similarity of its nearest unit. `units` is the score of iscc-search,
 * in which an equal name is enough for a match.
 */
export type Rank = 'content' | 'units'

/** The options of `searchAssets`. */
export interface AssetSearchOptions {
  /**
   * The most matches to return in `globalMatches`, and in `chunkMatches`. Up to 10,000. Default
   * 100.
   */
  limit?: number | undefined
  /** How matches are scored. Default `'units'`. */
  rank?: Rank | undefined
  /** Match only equal simprints, and list every equal passage. A server does not offer this. */
  exact?: boolean | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

/** What `searchAssets` has found. */
export interface SearchResult {
  /** The query, completed with the code that its units form, or with the units of its code. */
  query: {
    /** The ISCC-CODE that was searched for. */
    isccCode?: string
    /** The units that were searched for. */
    units?: string[]
    /** The simprints that were searched for, by type. */
    simprints?: Record<string, string[]>
  }
  /** Present if the matches are ranked by content. */
  rank?: 'content'
  /** The assets that match as a whole, by their units. The best comes first. */
  globalMatches: GlobalMatch[]
  /** The assets that have matching passages. The best comes first. */
  chunkMatches: ChunkMatch[]
}

/** An asset that matches a query by its units. */
export interface GlobalMatch {
  /** The ID of the asset. */
  isccId: string
  /** How well the asset matches, from 0 to 1. */
  score: number
  /** The share of equal bits for each unit type that the asset and the query both have. */
  types: Record<string, number>
  /** The view of the query that gave the score, if one did. */
  view?: string
  /** The metadata that was stored with the asset. */
  metadata?: Metadata
}

/** An asset that has passages like those of a query. */
export interface ChunkMatch {
  /** The ID of the asset. */
  isccId: string
  /** How well the asset matches: the mean of the scores in `types`. */
  score: number
  /** The result for each type of simprint, such as `CONTENT_TEXT_V0`. */
  types: Record<
    string,
    {
      /** How well the passages of this type match, from 0 to 1. */
      score: number
      /** The number of matches in `chunks`. */
      matches: number
      /** The number of simprints of this type that were searched for. */
      queried: number
      /** The passages that match. */
      chunks: MatchedChunk[]
    }
  >
  /** `metadata.source`, if that is text. */
  source?: string
  /** The metadata that was stored with the asset. */
  metadata?: Metadata
}

/** A passage of an asset that matches one simprint of a query. */
export interface MatchedChunk {
  /** The simprint of the query. */
  query: string
  /** The simprint of the asset's passage. */
  match: string
  /** The share of bits that are equal in the two. */
  score: number
  /** The number of assets that hold `match`. */
  freq: number
  /** Where the passage starts in the asset. */
  offset: number
  /** The length of the passage. */
  size: number
}

/** Which page `exportAssets` returns. */
export interface ExportOptions {
  /** The `next` of the previous page. Leave it out for the first page. */
  after?: string | undefined
  /** The most assets on the page, up to 10,000. Default 1,000. */
  limit?: number | undefined
}

/** One page of an export. */
export interface AssetPage {
  /** The assets, in the order of their IDs. */
  assets: Asset[]
  /** Pass this as `after` to get the next page. It is absent on the last page. */
  next?: string
}

/** The settings that decide what matches in a search, and with which score. */
export interface Scoring {
  /** The share of bits that must be equal for a unit to match, from 0 to 1. */
  matchThresholdUnits: number
  /** The share of bits that must be equal for a simprint to match, from 0 to 1. */
  matchThresholdSimprints: number
  /**
   * The exponent that makes a near unit weigh more in a score than a far one. It is an integer of 1
   * or more.
   */
  confidenceExponent: number
  /** With `rank: 'content'`, the share of 256 bits that must be equal for a match. Default 0.8. */
  matchThresholdContent?: number | undefined
}
