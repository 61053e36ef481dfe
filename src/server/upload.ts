// Writes an upload to a file as it arrives: the body itself, or the file of a form.

import { createWriteStream } from 'node:fs'
import { PassThrough, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'

import { HttpError } from './errors.js'
import { tooLarge } from './load.js'

export interface UploadOptions {
  maxBytes: number
  signal: AbortSignal
  /** The parts of a form to keep in memory, each with the most bytes that it may have. */
  kept?: ReadonlyMap<string, number>
}

export interface Form {
  /** Absent if it holds no file. */
  filename?: string
  /** Those that are not kept are empty. */
  fields: Map<string, Buffer>
}

export function isForm({ headers }: FastifyRequest): boolean {
  return /^multipart\/form-data/i.test(headers['content-type'] ?? '')
}

/** Returns the form, if it is one. */
export async function saveUpload(
  request: FastifyRequest,
  path: string,
  options: UploadOptions,
): Promise<Form | undefined> {
  const [{ raw, headers }, { maxBytes, signal }] = [request, options]
  // A pipeline that failed would destroy the request itself, and leave no way to answer.
  const body = raw.pipe(new PassThrough())
  async function* bounded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0
    for await (const chunk of chunks) {
      if ((bytes += chunk.length) > maxBytes) throw tooLarge(maxBytes)
      yield chunk
    }
  }
  const save = (source: Readable): Promise<void> =>
    pipeline(
      source,
      bounded,
      createWriteStream(path, { flags: 'wx', mode: 0o600, highWaterMark: 1 << 20 }),
      { signal },
    )
  try {
    if (!isForm(request)) return void (await save(body))
    const { file, form } = readForm(body, headers as BusboyHeaders, options)
    return (await Promise.all([form, save(file)]))[0]
  } finally {
    raw.unpipe(body).resume()
  }
}

/** `form` resolves at its end. What is wrong with it also ends `file`. */
function readForm(
  body: Readable,
  headers: BusboyHeaders,
  { maxBytes, signal, kept = new Map() }: UploadOptions,
): { file: Readable; form: Promise<Form> } {
  const file = new PassThrough()
  const form = new Promise<Form>((resolve, reject) => {
    const fail = (error: Error): void => (file.destroy(error), reject(error))
    const refuse = (cause = 'The form is malformed, or holds no file'): void =>
      fail(new HttpError(400, cause))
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
    const keep = (name: string, content: Readable, limit: number): void => {
      const chunks: Buffer[] = []
      let size = 0
      content.on('data', (chunk: Buffer) =>
        (size += chunk.length) > limit
          ? fail(new HttpError(413, `The field ${name} exceeds ${limit} bytes`))
          : chunks.push(chunk),
      )
      content.on('end', () => found.fields.set(name, Buffer.concat(chunks)))
    }
    parser.on('file', (name, content, filename = '') => {
      content.on('error', () => refuse())
      const limit = kept.get(name)
      if (limit !== undefined) return keep(name, content, limit)
      if (found.filename !== undefined) return refuse('The form holds more than one file')
      found.filename = filename
      content.pipe(file)
    })
    parser.on('field', (name) => found.fields.set(name, Buffer.of()))
    parser.on('error', () => refuse())
    parser.on('finish', () => {
      if (found.filename === undefined) file.end()
      resolve(found)
    })
    let bytes = 0
    body
      .on('data', (chunk: Buffer) => (bytes += chunk.length) > maxBytes && fail(tooLarge(maxBytes)))
      .pipe(parser)
    signal.addEventListener('abort', () => reject(signal.reason))
  })
  return { file, form }
}
