// The routes of C2PA's Soft Binding Resolution API that look a binding up.

import type { FastifyInstance, FastifyRequest, FastifySchema, RouteShorthandOptions } from 'fastify'

import { checkIndexName, type GlobalMatch, SearchOptions } from '../../assets/index.js'
import { invalid } from '../../common/errors.js'
import { SOFT_BINDING_ALG } from '../../media/index.js'
import { HttpError, sendError } from '../errors.js'
import { checkIndexes, type IndexRoutesOptions, isLongSearch } from '../index-routes.js'
import { acceptJson } from '../json-body.js'
import { READING } from '../keys.js'
import { shapeOf } from '../lanes.js'
import { beginPlugin } from '../plugin.js'
import { list, object, REFUSALS } from '../schemas.js'
import { findManifests, type ManifestMatch } from './manifests.js'
import { type BindingQuery, unitsAskedFor } from './query.js'

/** The options of `softBindingRoutes`. */
export interface SoftBindingRoutesOptions extends IndexRoutesOptions {
  /** The index whose assets name their manifests. Default: `settings.c2paIndex`. */
  index?: string | undefined
}

interface Counted {
  Querystring: { maxResults: number }
}

const MAX_RESULTS = 100
const TEXT = { type: 'string' }
const BINDING = {
  alg: { ...TEXT, examples: [SOFT_BINDING_ALG] },
  value: {
    ...TEXT,
    description:
      'The value of the soft binding: a sequence of ISCC units (ISCC-SEQ), in standard base64 with padding.',
  },
}
const COUNT = {
  maxResults: {
    type: 'integer',
    minimum: 1,
    default: 10,
    description: `The maximum number of matches to return. A value above ${MAX_RESULTS} is treated as ${MAX_RESULTS}.`,
  },
}
const MATCHES = object(['matches'], {
  matches: list(
    object(['manifestId', 'similarityScore'], {
      manifestId: TEXT,
      endpoint: { ...TEXT, description: 'The URL of the Resolution API that has the manifest.' },
      similarityScore: { type: 'integer', minimum: 0, maximum: 100 },
    }),
  ),
})
const ALGORITHMS = list(object(['alg'], { alg: TEXT }))

/**
 * A Fastify plugin with `/v1/matches/byBinding` and `/v1/services/supportedAlgorithms`, which find
 * C2PA manifests by a soft binding. An asset names its manifest in `metadata.manifestId`, and the
 * place to fetch it from in `metadata.endpoint`.
 *
 * @example
 * await app.register(softBindingRoutes, { indexes: await openIndexes('./data'), index: 'signed' })
 */
export async function softBindingRoutes(
  app: FastifyInstance,
  options: SoftBindingRoutesOptions,
): Promise<void> {
  const { indexes, settings } = options
  checkIndexes(indexes)
  const guard = await beginPlugin(app, settings)
  const named = options.index ?? (settings ?? new SearchOptions()).c2paIndex
  if (named === undefined)
    throw invalid('softBindingRoutes needs the option index, or the setting c2paIndex')
  const index = checkIndexName(named)
  const reads = guard.lane(shapeOf('reads'))
  acceptJson(app, guard)

  const resolve = async (
    request: FastifyRequest<Counted>,
    asked: BindingQuery,
  ): Promise<{ matches: ManifestMatch[] }> => {
    const units = unitsAskedFor(asked)
    if (units.length === 0) return { matches: [] }
    const search = (limit: number): Promise<GlobalMatch[]> =>
      reads.run(guard.visitOf(request), { isLong: isLongSearch(limit) }, async (signal) => {
        const result = await indexes.searchAssets(
          index,
          { units },
          { limit, rank: 'content', signal },
        )
        return result.globalMatches
      })
    return { matches: await findManifests(search, Math.min(request.query.maxResults, MAX_RESULTS)) }
  }

  app.get<Counted & { Querystring: BindingQuery }>(
    '/v1/matches/byBinding',
    described('queryByBinding', 'Find the C2PA manifests that match a soft binding', MATCHES, {
      querystring: object(['alg', 'value'], { ...BINDING, ...COUNT }),
    }),
    (request) => resolve(request, request.query),
  )
  app.post<Counted & { Body: BindingQuery }>(
    '/v1/matches/byBinding',
    described(
      'queryByLargeBinding',
      'Find the C2PA manifests that match a soft binding sent in the request body',
      MATCHES,
      {
        querystring: object([], COUNT),
        body: object(['alg', 'value'], BINDING),
      },
    ),
    (request) => resolve(request, request.body),
  )
  app.get(
    '/v1/services/supportedAlgorithms',
    described(
      'getSupportedBindings',
      'List the soft binding algorithms that this server supports',
      object(['watermarks', 'fingerprints'], { watermarks: ALGORITHMS, fingerprints: ALGORITHMS }),
    ),
    async () => ({ watermarks: [], fingerprints: [{ alg: SOFT_BINDING_ALG }] }),
  )
}

function described(
  operationId: string,
  summary: string,
  result: object,
  asked?: FastifySchema,
): Pick<RouteShorthandOptions, 'schema' | 'errorHandler'> & { config: object } {
  const response = { 200: { description: 'Done', ...result }, default: REFUSALS.default }
  return {
    schema: {
      operationId,
      summary,
      tags: ['C2PA'],
      security: [{ apiKey: [] }],
      ...asked,
      response,
    },
    config: READING,
    errorHandler: (error, request, reply) => void sendError(without422(error), request, reply),
  }
}

/** This API answers 400 to whatever is wrong with a request. */
function without422(error: Error): Error {
  if (!(error instanceof HttpError) || typeof error.detail === 'string') return error
  const causes = error.detail.map(({ type, loc, msg }) => {
    if (type === 'json_invalid') return `the body is not JSON: ${msg}`
    return `${loc.at(-1)} ${type === 'missing' ? 'is missing' : msg}`
  })
  return new HttpError(400, causes.join('; '))
}
