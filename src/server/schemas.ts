// The schemas that check requests, and from which the OpenAPI description is made.

import { CODE_PATTERN, LIMITS, MAX_NAME_LENGTH, NAME_PATTERN } from '../assets/index.js'
import { UINT32_MAX } from '../common/arguments.js'

type Schema = { type?: string } & Record<string, unknown>

const TEXT = { type: 'string' }
const COUNT = { type: 'integer', minimum: 0 }
const SCORE = { type: 'number', minimum: 0, maximum: 1 }
const UINT32 = { ...COUNT, maximum: UINT32_MAX }
const ID = { ...TEXT, pattern: '^ISCC:[A-Z2-7]{16}$', examples: ['ISCC:MAIGG6O2A2VCIMAB'] }
const CODE = {
  ...TEXT,
  pattern: CODE_PATTERN.source,
  examples: ['ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'],
}
const SIMPRINT = {
  ...TEXT,
  minLength: 11,
  pattern: '^[A-Za-z0-9+/_=-]+$',
  description: 'A simprint, which is the similarity hash of one passage, in base64.',
}
const METADATA = { type: 'object', additionalProperties: true }

export function ref(name: string): Schema {
  return { $ref: `${name}#` }
}

export function object(required: string[], properties: Record<string, Schema>): Schema {
  return { type: 'object', ...(required.length > 0 && { required }), properties }
}

export function list(items: Schema, bounds?: { minItems?: number; maxItems: number }): Schema {
  return { type: 'array', ...bounds, items }
}

export function limitOf(fallback: number): Schema {
  return {
    type: 'integer',
    default: fallback,
    description: `The maximum number of results, from 1 to ${LIMITS.results}.`,
  }
}

export function rankOf(fallback: string): Schema {
  const description =
    'How matches are scored. `content` finds copies and ignores titles. `units` combines all units, as iscc-search does.'
  return { ...TEXT, enum: ['content', 'units'], default: fallback, description }
}

export const VIEW = object(['view', 'unit'], { view: TEXT, unit: TEXT })

function orNull(schema: Schema, description?: string): Schema {
  return { ...schema, type: [schema.type, 'null'] as never, ...(description && { description }) }
}

function byType(values: Schema): Schema {
  return { type: 'object', additionalProperties: values }
}

function simprintsOf(item: Schema): Schema {
  return orNull(
    byType(list(item, { minItems: 1, maxItems: LIMITS.simprints })),
    'Lists of simprints, keyed by their type, such as `CONTENT_TEXT_V0`.',
  )
}

const NAME = {
  ...TEXT,
  minLength: 1,
  maxLength: MAX_NAME_LENGTH,
  pattern: NAME_PATTERN.source,
  examples: ['books'],
}

const BY_NAME: Record<string, Schema> = {
  NewIndex: object(['name'], { name: NAME }),
  Index: object(['name', 'assets', 'size'], {
    name: NAME,
    assets: { ...COUNT, description: 'The number of assets in the index.' },
    size: { ...COUNT, description: 'The size of the index, in whole MiB.' },
    sizes: byType(COUNT),
  }),
  Entry: {
    ...object([], {
      iscc_id: orNull(ID, 'The ISCC-ID of the asset. It is required when you add an asset.'),
      iscc_code: orNull(
        CODE,
        'The ISCC of the asset. If `units` is absent, the units of this code are indexed.',
      ),
      units: orNull(list(TEXT, { minItems: 2, maxItems: LIMITS.units })),
      simprints: simprintsOf(
        object(['simprint', 'offset', 'size'], {
          simprint: SIMPRINT,
          offset: UINT32,
          size: UINT32,
        }),
      ),
      metadata: orNull(METADATA),
      create_only: orNull(
        { type: 'boolean' },
        'If true and the asset already exists, the whole request fails with status 409 instead of updating the asset.',
      ),
    }),
    examples: [
      { iscc_id: ID.examples[0], iscc_code: CODE.examples[0], metadata: { name: 'Moby-Dick' } },
    ],
  },
  AddResult: object(['iscc_id', 'status'], {
    iscc_id: ID,
    status: { ...TEXT, enum: ['created', 'updated'] },
  }),
  Query: {
    ...object([], {
      iscc_id: orNull(
        ID,
        'Find the assets that are similar to the stored asset with this ID, which is itself left out of the results. The other fields are then ignored.',
      ),
      iscc_code: orNull(CODE),
      units: orNull(list(TEXT, { minItems: 1, maxItems: LIMITS.units })),
      simprints: simprintsOf(SIMPRINT),
      views: orNull(
        list(VIEW, { maxItems: LIMITS.views }),
        'Additional units that help `rank=content` to find edited copies. `POST /iscc?views=true` returns them.',
      ),
    }),
    examples: [{ iscc_code: CODE.examples[0] }],
  },
  SearchResult: object(['query', 'global_matches', 'chunk_matches'], {
    query: ref('Query'),
    rank: {
      ...TEXT,
      enum: ['content'],
      description: 'This field is present only if the matches are ranked by content.',
    },
    global_matches: list(ref('GlobalMatch')),
    chunk_matches: list(ref('ChunkMatch')),
  }),
  GlobalMatch: object(['iscc_id', 'score', 'types', 'metadata'], {
    iscc_id: ID,
    score: SCORE,
    view: {
      ...TEXT,
      description:
        'The edit that had to be undone for the query to match, such as `mirrored` or `cropped`. It is absent if none was needed.',
    },
    types: byType(SCORE),
    metadata: orNull(METADATA),
  }),
  ChunkMatch: object(['iscc_id', 'score', 'types', 'source', 'metadata'], {
    iscc_id: ID,
    score: SCORE,
    types: byType(
      object(['score', 'matches', 'queried', 'chunks'], {
        score: SCORE,
        matches: COUNT,
        queried: COUNT,
        chunks: list(ref('MatchedChunk')),
      }),
    ),
    source: orNull(TEXT),
    metadata: orNull(METADATA),
  }),
  MatchedChunk: object(['query', 'match', 'score', 'freq', 'offset', 'size', 'content'], {
    query: SIMPRINT,
    match: SIMPRINT,
    score: SCORE,
    freq: { ...COUNT, description: 'The number of assets that contain the simprint in `match`.' },
    offset: UINT32,
    size: UINT32,
    content: { type: 'null' },
  }),
  Page: object(['assets', 'next'], {
    assets: list(ref('Entry')),
    next: orNull(
      ID,
      'The value to pass as `after` to get the next page, or null on the last page.',
    ),
  }),
}

export const INDEX_SCHEMAS = Object.entries(BY_NAME).map(([$id, schema]) => ({
  $id,
  title: $id,
  ...schema,
}))

const VIOLATION = object(['type', 'loc', 'msg'], {
  type: TEXT,
  loc: list({}),
  msg: TEXT,
  input: {},
})

/** What any route may answer in place of its result. */
export const REFUSALS = {
  422: {
    description:
      'The request does not match the schema. `detail` lists each problem and where it is.',
    ...object(['detail'], { detail: list(VIOLATION) }),
  },
  default: {
    description: 'The request was refused or has failed. `detail` gives the reason.',
    ...object(['detail'], { detail: TEXT }),
  },
}
