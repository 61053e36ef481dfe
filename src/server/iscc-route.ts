// `POST /iscc`

import type { FastifyInstance } from 'fastify'

import type { SearchOptions } from '../assets/index.js'
import type { FileCodeOptions } from '../media/index.js'
import { acceptUploads, codeUpload, FILENAME, LENIENT, uploadRoute } from './file-upload.js'
import { beginPlugin } from './plugin.js'
import { list, object, REFUSALS, VIEW } from './schemas.js'

/** The options of `isccRoute`. */
export interface IsccRouteOptions {
  /** The settings, such as keys and limits. By default they are read from the environment. */
  settings?: SearchOptions | undefined
}

type Asked = Pick<
  FileCodeOptions,
  'filename' | 'name' | 'description' | 'bits' | 'granular' | 'lenient' | 'views' | 'thumbnail'
>

const TEXT = { type: 'string' }

const OPTIONS = {
  filename: FILENAME,
  name: { ...TEXT, description: 'A title to use instead of the one in the file.' },
  description: { ...TEXT, description: 'A description to use instead of the one in the file.' },
  bits: {
    type: 'integer',
    default: 64,
    description: 'The length of each unit in bits, from 64 to 256 in steps of 32.',
  },
  granular: {
    type: 'boolean',
    default: false,
    description: 'Also return a simprint (a similarity hash) for each passage of a text.',
  },
}
/** A form may have fields of these names, which are passed over. */
const EXTRAS = {
  lenient: LENIENT,
  views: {
    type: 'boolean',
    default: false,
    description:
      'Also return the views of a picture or a video: the codes that it would have with an edit such as mirroring or cropping undone. A search with `rank=content` can use them.',
  },
  thumbnail: {
    type: 'boolean',
    default: false,
    description: 'Also return a JPEG thumbnail of a picture or a video, as a `data:` URL.',
  },
}

const SCHEMA = {
  operationId: 'codeIscc',
  summary: 'Compute the ISCC of a file',
  description:
    'Send the file as the request body, or in a multipart form. The server does not keep the file.',
  tags: ['Codes'],
  security: [{ apiKey: [] }],
  querystring: object([], { ...OPTIONS, ...EXTRAS }),
  response: {
    200: {
      description:
        'The ISCC of the file, with its units and metadata, as `iscc code --json` prints them.',
      ...object(['iscc', 'units', 'mediatype', 'filesize', 'datahash'], {
        iscc: TEXT,
        units: list(TEXT),
        name: TEXT,
        mediatype: TEXT,
        filesize: { type: 'integer' },
        datahash: TEXT,
        views: list(VIEW),
        thumbnail: TEXT,
        warnings: list(TEXT),
      }),
      additionalProperties: true,
    },
    ...REFUSALS,
  },
}

/**
 * A Fastify plugin with `POST /iscc`, which streams an upload to a temporary file and returns its ISCC.
 *
 * @example
 * await app.register(isccRoute, { settings: new SearchOptions({ maxUploadMb: 100 }) })
 */
export async function isccRoute(app: FastifyInstance, options: IsccRouteOptions): Promise<void> {
  const guard = await beginPlugin(app, options.settings)
  acceptUploads(app, guard)
  app.post<{ Querystring: Asked }>('/iscc', uploadRoute(SCHEMA), (request) => {
    const { filename, name, description, bits, granular, lenient, views, thumbnail } = request.query
    return codeUpload(guard, request, {
      optionNames: Object.keys(OPTIONS),
      options: {
        filename,
        name,
        description,
        bits,
        granular,
        lenient,
        views,
        thumbnail,
        addUnits: true,
      },
    })
  })
}
