// What the routes that take a media file share: their limits, and the way from the request to a file.

import { stat } from 'node:fs/promises'

import type { FastifyInstance, FastifyRequest } from 'fastify'

import type { FileKind } from '../addon/index.js'
import { readSumFormat } from '../codes/index.js'
import { hasCode, IsccError } from '../common/errors.js'
import {
  checkMetaOptions,
  codeInput,
  type FileCodeOptions,
  type FileCodeResult,
  kindOfFile,
  NO_WAITING,
} from '../media/index.js'
import { checkAnnouncedSize } from './body.js'
import { HttpError } from './errors.js'
import { READING } from './keys.js'
import { shapeOf } from './lanes.js'
import type { Guard } from './load/guard.js'
import { MIB } from './load/room.js'
import type { Visit } from './load/visit.js'
import { object } from './schemas.js'
import { sweepWhileServing, withUploadFile } from './scratch.js'
import { MALFORMED_FORM, saveUpload, SHORT_JOB_BYTES } from './upload.js'

export const LENIENT = {
  type: 'boolean',
  default: false,
  description: 'Accept a damaged file: use the part that can be decoded, and add a warning.',
}

const LANES = ['pictures', 'documents', 'recordings'] as const
/** A picture with more is a long job. */
const SHORT_JOB_PIXELS = 32_000_000
const FILE = { type: 'string', format: 'binary' }
/** For the description alone, since a stream cannot be checked beforehand. */
const BODY = {
  content: {
    'multipart/form-data': { schema: object(['file'], { file: FILE }) },
    'application/octet-stream': { schema: FILE },
  },
}

export const FILENAME = {
  type: 'string',
  description: 'The name of the file. The Meta unit is computed from it if the file has no title.',
}

/** The options of a route whose body is a file. */
export function uploadRoute(schema: object): { schema: object; config: object } {
  const swaggerTransform = ({ url }: { url: string }): object => ({
    url,
    schema: { ...schema, body: BODY },
  })
  return { schema, config: { ...READING, swaggerTransform } }
}

export function acceptUploads(app: FastifyInstance, guard: Guard): void {
  // So that the metrics list them before their first job.
  for (const name of LANES) guard.lane(shapeOf(name))
  sweepWhileServing(app)
  app.addHook('onRequest', async (request) =>
    checkAnnouncedSize(request, guard.settings.maxUploadMb * MIB),
  )
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (_request, _body, done) => done(null))
}

interface Upload {
  /** The options that belong in the query string, and are refused in a form. */
  optionNames: string[]
  options: FileCodeOptions
}

/** Streams the body to a temporary file, which is gone once it has its code. */
export async function codeUpload(
  guard: Guard,
  request: FastifyRequest,
  { optionNames, options }: Upload,
): Promise<FileCodeResult> {
  // What would be refused is better known before the upload.
  readSumFormat(checkMetaOptions(options))
  const visit = guard.visitOf(request)
  return withUploadFile(undefined, async (path) => {
    const form = await saveUpload(guard, visit, path, { misplaced: optionNames })
    if (form && form.filename === undefined) throw new HttpError(400, MALFORMED_FORM)
    const filename = options.filename ?? form?.filename ?? ''
    try {
      return await codeInTurn(guard, visit, path, { ...options, filename })
    } catch (error) {
      throw error instanceof IsccError ? forClient(error, path) : error
    }
  })
}

async function codeInTurn(
  guard: Guard,
  visit: Visit,
  path: string,
  options: FileCodeOptions,
): Promise<FileCodeResult> {
  const [kind, { size }] = await Promise.all([kindOfFile(path, options, NO_WAITING), stat(path)])
  const name = laneFor(kind)
  const code = (isLong: boolean, limits?: FileCodeOptions): Promise<FileCodeResult> =>
    guard
      .lane(shapeOf(name))
      .run(visit, { isLong }, (signal) =>
        codeInput(path, { ...options, ...limits, signal }, NO_WAITING),
      )
  if (size > SHORT_JOB_BYTES) return code(true)
  if (name !== 'pictures') return code(false)
  // Its pixels are checked before it is decoded, so this try costs a large picture next to nothing.
  return code(false, { maxPixels: SHORT_JOB_PIXELS }).catch((error: unknown) =>
    hasCode(error, 'ISCC_TOO_LARGE') ? code(true) : Promise.reject(error),
  )
}

function laneFor({ family, mediatype }: FileKind): (typeof LANES)[number] {
  if (family === 'audio' || family === 'video') return 'recordings'
  // A drawing, like a PDF, may take any time however small it is.
  return family === 'image' && mediatype !== 'image/svg+xml' ? 'pictures' : 'documents'
}

function forClient({ code, message }: IsccError, path: string): Error {
  const detail = message
    .replaceAll(`'${path}'`, 'the upload')
    .replace(/; to allow more time, .*/, '')
  // Of an index, this code would be the server's fault.
  return code === 'ISCC_DAMAGED_FILE' ? new HttpError(400, detail) : new IsccError(code, detail)
}
