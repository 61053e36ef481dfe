// `POST /indexes/{name}/search/file`

import type { FastifyInstance } from 'fastify'

import { LIMITS, type Rank, resultToWire } from '../assets/index.js'
import { checkInteger } from '../common/arguments.js'
import { codeOptionsFor, searchCoded } from '../copies/index.js'
import { acceptUploads, codeUpload, FILENAME, LENIENT, uploadRoute } from './file-upload.js'
import { checkIndexes, isLongSearch, type IndexRoutesOptions } from './index-routes.js'
import { shapeOf } from './lanes.js'
import { beginPlugin } from './plugin.js'
import { INDEX_SCHEMAS, limitOf, object, rankOf, ref, REFUSALS } from './schemas.js'

interface Asked {
  Params: { name: string }
  Querystring: { limit: number; rank: Rank; filename?: string; granular: boolean; lenient: boolean }
}

const OPTIONS = {
  limit: limitOf(100),
  rank: rankOf('content'),
  filename: FILENAME,
  granular: {
    type: 'boolean',
    default: false,
    description: 'Also search for each passage of a text, which finds excerpts.',
  },
}

const SCHEMA = {
  operationId: 'searchByFile',
  summary: 'Find the copies of a file',
  description:
    'Send the file as the request body, or in a multipart form. The search also finds a picture that has been mirrored, rotated, cropped or framed. The server does not keep the file.',
  tags: ['Indexes'],
  security: [{ apiKey: [] }],
  querystring: object([], { ...OPTIONS, lenient: LENIENT }),
  response: {
    200: {
      description: 'The matches. The field `file` describes the upload, as `POST /iscc` does.',
      allOf: [
        ref('SearchResult'),
        object(['file'], { file: { type: 'object', additionalProperties: true } }),
      ],
    },
    ...REFUSALS,
  },
}

/**
 * A Fastify plugin with `POST /indexes/{name}/search/file`, which finds the copies of an upload.
 *
 * @example
 * await app.register(fileSearchRoute, { indexes: await openIndexes('./data') })
 */
export async function fileSearchRoute(
  app: FastifyInstance,
  options: IndexRoutesOptions,
): Promise<void> {
  const { indexes, settings } = options
  checkIndexes(indexes)
  const guard = await beginPlugin(app, settings, INDEX_SCHEMAS)
  const reads = guard.lane(shapeOf('reads'))
  acceptUploads(app, guard)
  app.post<Asked>('/indexes/:name/search/file', uploadRoute(SCHEMA), async (request) => {
    const [{ name }, { limit, rank, filename, granular, lenient }] = [request.params, request.query]
    // What would be refused is better known before the upload.
    await indexes.getIndex(name)
    checkInteger(limit, 'limit', 1, LIMITS.results)
    const { views, ...file } = await codeUpload(guard, request, {
      optionNames: Object.keys(OPTIONS),
      options: { ...codeOptionsFor(rank), filename, granular, lenient },
    })
    const isLong = isLongSearch(
      limit,
      file.features?.map(({ simprints }) => simprints),
    )
    const result = await reads.run(guard.visitOf(request), { isLong }, (signal) =>
      searchCoded(indexes, name, { ...file, ...(views && { views }) }, { limit, rank, signal }),
    )
    return { ...resultToWire(result, null), file }
  })
}
