// Writes an upload to a file as it arrives: the body itself, or the file of a form.

import { createWriteStream } from 'node:fs'
import { PassThrough, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'

import { HttpError } from './errors.js'
import { tooLarge } from './load.js'

const OPTIONS = ['filename', 'name', 'description', 'bits', 'granular']

/** Returns the name of the file, if a form gave one. */
export async function saveUpload(
  { raw, headers }: FastifyRequest,
  path: string,
  maxBytes: number,
  signal: AbortSignal,
): Promise<string | undefined> {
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
    pipeline(source, bounded, createWriteStream(path, { flags: 'wx', mode: 0o600 }), { signal })
  try {
    if (/^multipart\/form-data/i.test(headers['content-type'] ?? '')) {
      const form = readForm(body, headers as BusboyHeaders, maxBytes, signal)
      const [filename] = await Promise.all([form.filename, save(form.file)])
      return filename
    }
    await save(body)
    return undefined
  } finally {
    raw.unpipe(body).resume()
  }
}

/** `filename` resolves at the end of the form. What is wrong with it also ends `file`. */
function readForm(
  body: Readable,
  headers: BusboyHeaders,
  maxBytes: number,
  signal: AbortSignal,
): { file: Readable; filename: Promise<string> } {
  const file = new PassThrough()
  const filename = new Promise<string>((resolve, reject) => {
    const fail = (error: Error): void => (file.destroy(error), reject(error))
    const refuse = (cause = 'The form is malformed, or holds no file'): void =>
      fail(new HttpError(400, cause))
    let [found, bytes]: [string | undefined, number] = [undefined, 0]
    let form: BusboyInstance
    try {
      form = new Busboy({ headers, limits: { files: 1, fieldSize: 1, parts: 100 } })
    } catch {
      return refuse()
    }
    form.on('file', (_, content, name = '') => {
      found = name
      content.on('error', () => refuse()).pipe(file)
    })
    form.on(
      'field',
      (name) =>
        OPTIONS.includes(name) && refuse(`Put ${name} in the query string, and not in the form`),
    )
    form.on('filesLimit', () => refuse('The form holds more than one file'))
    form
      .on('error', () => refuse())
      .on('finish', () => (found === undefined ? refuse() : resolve(found)))
    body
      .on('data', (chunk: Buffer) => (bytes += chunk.length) > maxBytes && fail(tooLarge(maxBytes)))
      .pipe(form)
    signal.addEventListener('abort', () => reject(signal.reason))
  })
  return { file, filename }
}
