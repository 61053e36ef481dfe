// Errors as `{"detail": …}`, in the shapes that FastAPI gives them.

import type { ErrorObject } from 'ajv'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'

import { IsccError, type IsccErrorCode } from '../common/errors.js'
import { stringifyJson } from '../common/json.js'
import { NOT_STARTED } from '../net/retry-after.js'

/** What a request breaks of its schema. */
export interface Violation {
  type: string
  loc: (string | number)[]
  msg: string
  input: unknown
}

export class HttpError extends Error {
  readonly statusCode: number
  readonly detail: string | Violation[]

  constructor(statusCode: number, detail: string | Violation[]) {
    super(typeof detail === 'string' ? detail : 'the request does not match the schema')
    this.statusCode = statusCode
    this.detail = detail
  }
}

/** A refusal that has changed nothing, so that the request may be sent again. */
export class NotStarted extends HttpError {
  /** In seconds. */
  readonly retryAfter: number

  constructor(statusCode: number, detail: string, retryAfter: number) {
    super(statusCode, detail)
    this.retryAfter = retryAfter
  }
}

export function atLimit(limit: string): NotStarted {
  return new NotStarted(503, `The server is at its limit of ${limit}; try again shortly`, 1)
}

/** Any other code is the request's fault. */
const STATUSES: Partial<Record<IsccErrorCode, number>> = {
  ISCC_NOT_FOUND: 404,
  ISCC_ALREADY_EXISTS: 409,
  ISCC_TOO_LARGE: 413,
  ISCC_TIMEOUT: 413,
  ISCC_UNSUPPORTED_MEDIA: 415,
}

/** These messages name the server's files and hosts, so only its log gets them. */
const SERVER_FAULTS: Partial<Record<IsccErrorCode, [status: number, detail: string]>> = {
  ISCC_DISK_FULL: [507, 'The disk of the server is full'],
  ISCC_STORAGE_FAILED: [507, 'The server cannot read or write its store'],
  ISCC_READ_ONLY: [507, 'The server cannot write its store'],
  ISCC_UNAVAILABLE: [503, 'The index is unavailable'],
  ISCC_UNAUTHORIZED: [503, 'The index is unavailable'],
  ISCC_LOCKED: [503, 'The index is busy'],
  ISCC_CLOSED: [503, 'The server is shutting down'],
  ISCC_FFMPEG_UNAVAILABLE: [
    501,
    'Audio and video need ffmpeg, which is not available on this server',
  ],
  ISCC_DAMAGED_FILE: [500, 'The index is damaged'],
  ISCC_FOREIGN_FILE: [500, 'The index is damaged'],
  ISCC_NEWER_FORMAT: [500, 'The index needs a newer version of the server'],
}

export function sendError(
  error: Error,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const [status, detail] = explained(error)
  if (status >= 500 && !(error instanceof HttpError) && !request.raw.socket.destroyed) {
    request.log.error(
      { code: (error as FastifyError).code },
      error instanceof IsccError ? error.message : error.stack,
    )
  }
  if (error instanceof NotStarted)
    reply.headers({ 'retry-after': error.retryAfter, [NOT_STARTED]: 'true' })
  else if (status === 503) reply.header('retry-after', '1')
  // Fastify would close it, and a client that is still sending would then not get the answer.
  reply.removeHeader('connection')
  return reply.code(status).type('application/json').send(stringifyJson({ detail }))
}

function explained(error: Error): [status: number, detail: HttpError['detail']] {
  if (error instanceof HttpError) return [error.statusCode, error.detail]
  if (error instanceof IsccError) {
    return SERVER_FAULTS[error.code] ?? [STATUSES[error.code] ?? 400, error.message]
  }
  const { code = '', statusCode = 500, message } = error as FastifyError
  if (code === 'ENOSPC' || code === 'EDQUOT') return [507, 'The disk of the server is full']
  return [statusCode, statusCode < 500 ? message : 'Internal Server Error']
}

/** Pydantic's names for Ajv's keywords. */
const VIOLATIONS: Record<string, string> = {
  required: 'missing',
  pattern: 'string_pattern_mismatch',
  maxLength: 'string_too_long',
  minLength: 'string_too_short',
  minItems: 'too_short',
  minimum: 'greater_than_equal',
  maximum: 'less_than_equal',
  array: 'list_type',
  integer: 'int_parsing',
  string: 'string_type',
  object: 'dict_type',
  boolean: 'bool_parsing',
}

export function violated(part: 'body' | 'query', data: unknown, error: ErrorObject): HttpError {
  const { keyword, instancePath, params, message = '' } = error
  const loc: Violation['loc'] = [part]
  let input = data
  for (const step of instancePath.split('/').slice(1)) {
    const key = step.replaceAll('~1', '/').replaceAll('~0', '~')
    loc.push(Array.isArray(input) ? Number(key) : key)
    input = (input as Record<string, unknown>)[key]
  }
  if (keyword === 'maxItems') return new HttpError(413, `${loc.join('.')} ${message}`)
  if (data === null || data === undefined) {
    return new HttpError(422, [
      { type: 'missing', loc, msg: 'A JSON body is required', input: null },
    ])
  }
  if (keyword === 'required') {
    loc.push(params['missingProperty'] as string)
    if (part === 'query') input = null
  }
  const kind = keyword === 'type' ? String([params['type']].flat()[0]) : keyword
  return new HttpError(422, [{ type: VIOLATIONS[kind] ?? keyword, loc, msg: message, input }])
}
