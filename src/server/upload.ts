// Writes an upload to a file as it arrives: the body itself, or the file of a form.

import { createWriteStream } from 'node:fs'
import { PassThrough, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'

import { gather, receive } from './body.js'
import { HttpError } from './errors.js'
import type { Guard } from './load/guard.js'
import { MIB } from './load/room.js'
import type { Visit } from './load/visit.js'

export interface FormRules {
  /** The parts to keep in memory, each with the most bytes that it may have. */
  kept?: ReadonlyMap<string, number>
  /** The options that belong in the query string. Such a field is refused as soon as it comes. */
  misplaced?: readonly string[]
}

export interface Form {
  /** Absent if it holds no file. */
  filename?: string
  /** Those that are kept. */
  fields: Map<string, Buffer>
}

/** The work on a larger file is a long job from its start. */
export const SHORT_JOB_BYTES = 32 * MIB
export const MALFORMED_FORM = 'The form is malformed, or contains no file'

export function isForm({ headers }: FastifyRequest): boolean {
  return /^multipart\/form-data/i.test(headers['content-type'] ?? '')
}

/** Returns the form, if it is one. */
export function saveUpload(
  guard: Guard,
  visit: Visit,
  path: string,
  rules: FormRules,
): Promise<Form | undefined> {
  const { request } = visit
  const bounds = { maxBytes: guard.settings.maxUploadMb * MIB, room: guard.rooms.uploads }
  const save = (source: Readable): Promise<void> =>
    pipeline(source, createWriteStream(path, { flags: 'wx', mode: 0o600, highWaterMark: MIB / 4 }))
  return receive(visit, request.raw, bounds, async (body) => {
    if (!isForm(request)) return void (await save(body))
    const hold = (bytes: number): void => guard.rooms.bodies.take(visit, bytes)
    const { file, form } = readForm(body, request.headers as BusboyHeaders, rules, hold)
    // The file must be closed before a refusal has its folder removed.
    form.catch(() => {})
    await save(file)
    return form
  })
}

/** `form` resolves at its end. What is wrong with it also ends `file`. */
function readForm(
  body: Readable,
  headers: BusboyHeaders,
  { kept = new Map(), misplaced = [] }: FormRules,
  hold: (bytes: number) => void,
): { file: Readable; form: Promise<Form> } {
  const file = new PassThrough()
  const form = new Promise<Form>((resolve, reject) => {
    const fail = (error: Error): void => (file.destroy(error), reject(error))
    const refuse = (cause = MALFORMED_FORM): void => fail(new HttpError(400, cause))
    const found: Form = { fields: new Map() }
    const isPartAFile = (name = '', type?: string, filename?: string): boolean =>
      kept.has(name) ||
      name === 'file' ||
      filename !== undefined ||
      type === 'application/octet-stream'
    let parser: BusboyInstance
    try {
      parser = new Busboy({ headers, isPartAFile, limits: { fieldSize: 1, parts: 100 } })
    } catch {
      return refuse()
    }
    const keeping: Promise<unknown>[] = []
    const keep = async (name: string, content: Readable, limit: number): Promise<void> => {
      let size = 0
      const count = ({ length }: Buffer): void => {
        if ((size += length) > limit)
          throw new HttpError(413, `The field ${name} exceeds ${limit} bytes`)
        hold(length)
      }
      // Stopping early must not destroy the part, which would count as a malformed form.
      found.fields.set(name, await gather(content.iterator({ destroyOnReturn: false }), count))
    }
    parser.on('file', (name, content, filename = '') => {
      content.on('error', () => refuse())
      const limit = kept.get(name)
      if (limit !== undefined) return void keeping.push(keep(name, content, limit).catch(fail))
      if (found.filename !== undefined) return refuse('The form contains more than one file')
      found.filename = filename
      content.pipe(file)
    })
    parser.on('field', (name) => {
      if (misplaced.includes(name)) refuse(`Put ${name} in the query string, not in the form`)
    })
    parser.on('error', () => refuse())
    parser.on('finish', () => {
      if (found.filename === undefined) file.end()
      void Promise.all(keeping).then(() => resolve(found))
    })
    body.on('error', fail).pipe(parser)
  })
  return { file, form }
}
