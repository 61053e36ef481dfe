// The routes under `/indexes`.

import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify'

import {
  type Entry,
  fromWire,
  type Indexes,
  isGiven,
  LIMITS,
  type Query,
  type Rank,
  resultToWire,
  type SearchOptions,
  toWire,
  type Wire,
  type WireResult,
} from '../assets/index.js'
import { wrongType } from '../common/arguments.js'
import { HttpError } from './errors.js'
import { acceptJson } from './json-body.js'
import { READING } from './keys.js'
import { shapeOf } from './lanes.js'
import { beginPlugin } from './plugin.js'
import { INDEX_SCHEMAS, limitOf, list, object, rankOf, ref, REFUSALS } from './schemas.js'

/** The options of `indexRoutes` and `fileSearchRoute`. */
export interface IndexRoutesOptions {
  /** The indexes to serve, from `openIndexes`. The plugin does not close them. */
  indexes: Pick<Indexes, keyof Indexes>
  /** The settings, such as keys and limits. By default they are read from the environment. */
  settings?: SearchOptions | undefined
}

interface OnIndex {
  Params: { name: string; iscc_id: string }
  Querystring: { limit: number; rank: Rank; iscc_code: string; after?: string }
}

/** A request past one of these is a long job. */
const SHORT_JOB = { matches: 1000, simprints: 100, entries: 1000 }

export function isLongSearch(limit: number, simprints: (readonly unknown[])[] = []): boolean {
  const count = simprints.reduce((sum, { length }) => sum + length, 0)
  return limit > SHORT_JOB.matches || count > SHORT_JOB.simprints
}

export function checkIndexes(indexes: IndexRoutesOptions['indexes']): void {
  if (typeof indexes?.listIndexes !== 'function')
    throw wrongType('indexes', 'the result of await openIndexes()', indexes)
}

function described(
  operationId: string,
  summary: string,
  [status, result = { type: 'null' }]: [number, object?],
  request?: FastifySchema,
): { schema: FastifySchema } {
  const response = { [status]: { description: 'Done', ...result }, ...REFUSALS }
  return {
    schema: {
      operationId,
      summary,
      tags: ['Indexes'],
      security: [{ apiKey: [] }],
      ...request,
      response,
    },
  }
}

/** The key that may only read is let in. */
function reading(...description: Parameters<typeof described>): {
  schema: FastifySchema
  config: object
} {
  return { ...described(...description), config: READING }
}

/**
 * A Fastify plugin with the `/indexes` routes of iscc-search's API.
 *
 * @example
 * await app.register(indexRoutes, { prefix: '/registry', indexes: await openIndexes('./data') })
 */
export async function indexRoutes(
  app: FastifyInstance,
  options: IndexRoutesOptions,
): Promise<void> {
  const { indexes, settings } = options
  checkIndexes(indexes)
  const guard = await beginPlugin(app, settings, INDEX_SCHEMAS)
  acceptJson(app, guard)

  const inLane = (name: 'reads' | 'writes') => {
    const lane = guard.lane(shapeOf(name))
    return <T>(
      request: FastifyRequest,
      work: (signal: AbortSignal) => Promise<T>,
      isLong = false,
    ): Promise<T> => lane.run(guard.visitOf(request), { isLong }, work)
  }
  const [read, write] = [inLane('reads'), inLane('writes')]

  const search = async (
    request: FastifyRequest<OnIndex>,
    asked: Wire<Query>,
  ): Promise<WireResult> => {
    const { limit, rank } = request.query
    const result = await read(
      request,
      (signal) =>
        indexes.searchAssets(request.params.name, fromWire<Query>(asked), { limit, rank, signal }),
      isLongSearch(limit, Object.values(asked.simprints ?? {})),
    )
    return withNulls(resultToWire(result, null), asked)
  }

  app.get(
    '/indexes',
    reading('listIndexes', 'List the indexes', [200, list(ref('Index'))]),
    (request) => read(request, () => indexes.listIndexes()),
  )
  app.post<{ Body: { name: string } }>(
    '/indexes',
    described('createIndex', 'Create an index', [201, ref('Index')], { body: ref('NewIndex') }),
    async (request, reply) => {
      const index = await write(request, () => indexes.createIndex(request.body.name))
      return reply.code(201).send(index)
    },
  )
  app.get<OnIndex>(
    '/indexes/:name',
    reading('getIndex', 'Describe an index', [200, ref('Index')]),
    (request) => read(request, () => indexes.getIndex(request.params.name)),
  )
  app.delete<OnIndex>(
    '/indexes/:name',
    described('deleteIndex', 'Delete an index and all its assets', [204]),
    async (request, reply) => {
      await write(request, () => indexes.deleteIndex(request.params.name))
      return reply.code(204).send()
    },
  )
  app.post<OnIndex & { Body: Wire<Entry>[] }>(
    '/indexes/:name/assets',
    described('addAssets', 'Add or update assets', [201, list(ref('AddResult'))], {
      body: list(ref('Entry'), { maxItems: LIMITS.entriesInRequest }),
    }),
    async (request, reply) => {
      const { params, body } = request
      if (!body.every((entry) => isGiven(entry.iscc_id))) {
        await indexes.getIndex(params.name)
        throw new HttpError(400, 'Asset must have iscc_id field when adding to index')
      }
      const results = await write(
        request,
        () => indexes.addAssets(params.name, body.map(fromWire<Entry>)),
        body.length > SHORT_JOB.entries,
      )
      return reply
        .code(201)
        .send(results.map(({ isccId, status }) => ({ iscc_id: isccId, status })))
    },
  )
  app.get<OnIndex>(
    '/indexes/:name/assets/:iscc_id',
    reading('getAsset', 'Fetch an asset, without its simprints', [200, ref('Entry')]),
    async (request) => {
      const { name, iscc_id } = request.params
      return toWire(await read(request, () => indexes.getAsset(name, iscc_id)))
    },
  )
  app.delete<OnIndex>(
    '/indexes/:name/assets/:iscc_id',
    described('deleteAsset', 'Delete an asset', [204]),
    async (request, reply) => {
      const { name, iscc_id } = request.params
      await write(request, () => indexes.deleteAsset(name, iscc_id))
      return reply.code(204).send()
    },
  )
  app.post<OnIndex & { Body: Wire<Query> }>(
    '/indexes/:name/search',
    reading('search', 'Find similar assets', [200, ref('SearchResult')], {
      querystring: object([], { limit: limitOf(100), rank: rankOf('units') }),
      body: ref('Query'),
    }),
    (request) => search(request, request.body),
  )
  app.get<OnIndex>(
    '/indexes/:name/search',
    reading('searchByCode', 'Find assets that are similar to a code', [200, ref('SearchResult')], {
      querystring: object(['iscc_code'], {
        iscc_code: { type: 'string', description: 'The ISCC to search for.' },
        limit: limitOf(100),
        rank: rankOf('units'),
      }),
    }),
    (request) => search(request, { iscc_code: request.query.iscc_code }),
  )
  app.get<OnIndex>(
    '/indexes/:name/export',
    reading('exportAssets', 'Fetch a page of assets with their simprints', [200, ref('Page')], {
      querystring: object([], {
        after: {
          type: 'string',
          description:
            'The value of `next` from the previous page. Leave it out for the first page.',
        },
        limit: limitOf(1000),
      }),
    }),
    async (request) => {
      const [{ name }, { after, limit }] = [request.params, request.query]
      const { assets, next = null } = await read(
        request,
        () => indexes.exportAssets(name, { after, limit }),
        true,
      )
      return { assets: assets.map(toWire), next }
    },
  )
}

/** The nulls of a query come back with it. A query by ID has all three fields of its asset. */
function withNulls(result: WireResult, asked: Wire<Query>): WireResult {
  if (asked.iscc_id === null) result.query.iscc_id = null
  for (const field of ['iscc_code', 'units', 'simprints'] as const) {
    if (asked.iscc_id || asked[field] === null) result.query[field] ??= null
  }
  return result
}
