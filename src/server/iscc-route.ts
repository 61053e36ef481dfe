// `POST /iscc`

import { join } from 'node:path'

import type { FastifyInstance } from 'fastify'

import { IsccError } from '../common/errors.js'
import { withScratchFolder } from '../common/leftovers.js'
import { codeIscc, type FileCodeOptions, type FileCodeResult } from '../media/index.js'
import { SearchOptions } from '../search/assets/settings.js'
import { requireApiKey, useConventions } from './conventions.js'
import { HttpError } from './errors.js'
import { bodyBound, hangUpSignal, limitInFlight, MIB } from './load.js'
import { list, object, REFUSALS } from './schemas.js'
import { type Form, saveUpload } from './upload.js'

export interface IsccRouteOptions {
  /** Default: those of the environment. */
  settings?: SearchOptions | undefined
}

type Asked = Pick<FileCodeOptions, 'filename' | 'name' | 'description' | 'bits' | 'granular'>

const MAX_UPLOADS = 32
const TEXT = { type: 'string' }
const FILE = { type: 'string', format: 'binary' }

const OPTIONS = {
  filename: { ...TEXT, description: 'Gives the Meta unit, if the file has no title' },
  name: { ...TEXT, description: 'Replaces the title in the file' },
  description: { ...TEXT, description: 'Replaces the description in the file' },
  bits: { type: 'integer', default: 64, description: 'Of each unit: 64 to 256 in steps of 32' },
  granular: { type: 'boolean', default: false, description: 'Add the simprints of a text' },
}

const SCHEMA = {
  operationId: 'codeIscc',
  summary: 'Compute the ISCC of a file',
  description: 'The body is the file, or a form that holds it. The server keeps nothing.',
  tags: ['Codes'],
  security: [{ apiKey: [] }],
  querystring: object([], OPTIONS),
  response: {
    200: {
      description: 'What `iscc code --json` gives',
      ...object(['iscc', 'units', 'mediatype', 'filesize', 'datahash'], {
        iscc: TEXT,
        units: list(TEXT),
        name: TEXT,
        mediatype: TEXT,
        filesize: { type: 'integer' },
        datahash: TEXT,
        warnings: list(TEXT),
      }),
      additionalProperties: true,
    },
    ...REFUSALS,
  },
}

/** For the description alone, since a stream cannot be checked beforehand. */
const BODY = {
  content: {
    'multipart/form-data': { schema: object(['file'], { file: FILE }) },
    'application/octet-stream': { schema: FILE },
  },
}

/**
 * A Fastify plugin with `POST /iscc`, which streams an upload to a temporary file and returns its ISCC.
 *
 * @example
 * await app.register(isccRoute, { settings: new SearchOptions({ maxUploadMb: 100 }) })
 */
export async function isccRoute(app: FastifyInstance, options: IsccRouteOptions): Promise<void> {
  const { settings = new SearchOptions() } = options
  const maxBytes = settings.maxUploadMb * MIB
  useConventions(app)
  requireApiKey(app, settings.apiSecret)
  app.addHook('onRequest', async (request) => void bodyBound(request, maxBytes))
  limitInFlight(app, `${MAX_UPLOADS} uploads`, MAX_UPLOADS)
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (_request, _body, done) => done(null))

  const config = {
    swaggerTransform: ({ url }: { url: string }) => ({ url, schema: { ...SCHEMA, body: BODY } }),
  }
  app.post<{ Querystring: Asked }>('/iscc', { schema: SCHEMA, config }, (request, reply) =>
    withScratchFolder(async (folder) => {
      const [path, signal] = [join(folder, 'upload'), hangUpSignal(request, reply)]
      const nameInForm = filenameIn(await saveUpload(request, path, { maxBytes, signal }))
      const { filename = nameInForm, name, description, bits, granular } = request.query
      // A long video keeps the connection quiet for minutes.
      request.raw.socket.setTimeout?.(0)
      return codeUpload(path, { filename, name, description, bits, granular, signal })
    }),
  )
}

function filenameIn(form: Form | undefined): string {
  if (!form) return ''
  const misplaced = Object.keys(OPTIONS).find((name) => form.fields.has(name))
  if (misplaced)
    throw new HttpError(400, `Put ${misplaced} in the query string, and not in the form`)
  if (form.filename === undefined)
    throw new HttpError(400, 'The form is malformed, or holds no file')
  return form.filename
}

async function codeUpload(path: string, options: FileCodeOptions): Promise<FileCodeResult> {
  try {
    return await codeIscc(path, { ...options, addUnits: true })
  } catch (error) {
    if (!(error instanceof IsccError)) throw error
    const message = error.message.replaceAll(`'${path}'`, 'the upload')
    // Of an index, this code would be the server's fault.
    throw error.code === 'ISCC_DAMAGED_FILE'
      ? new HttpError(400, message)
      : new IsccError(error.code, message)
  }
}
