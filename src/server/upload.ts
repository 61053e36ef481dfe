// Writes an upload to a file as it arrives: the body itself, or the first file of a form.

import { createWriteStream } from 'node:fs'
import { PassThrough, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'

import { HttpError } from './errors.js'
import { tooLarge } from './load.js'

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
    if (!/^multipart\/form-data/i.test(headers['content-type'] ?? ''))
      return void (await save(body))
    const { file, filename } = await firstFile(body, headers as BusboyHeaders, maxBytes, signal)
    await save(file)
    return filename
  } finally {
    raw.unpipe(body).resume()
  }
}

function firstFile(
  body: Readable,
  headers: BusboyHeaders,
  maxBytes: number,
  signal: AbortSignal,
): Promise<{ file: Readable; filename: string }> {
  const malformed = new HttpError(400, 'The form is malformed, or holds no file')
  return new Promise((resolve, reject) => {
    let found: Readable | undefined
    const fail = (error: Error): void => void (found ? found.destroy(error) : reject(error))
    let form: BusboyInstance
    try {
      form = new Busboy({ headers, limits: { files: 1, fields: 0, parts: 100 } })
    } catch {
      return reject(malformed)
    }
    form.on('file', (_, file, filename) => {
      // The parser would hand on an error in its own words.
      found = new PassThrough().on('error', () => {})
      file.on('error', () => fail(malformed)).pipe(found as PassThrough)
      resolve({ file: found, filename })
    })
    form.on('error', () => fail(malformed)).on('finish', () => reject(malformed))
    let bytes = 0
    body.on('data', (chunk: Buffer) => {
      if ((bytes += chunk.length) > maxBytes) fail(tooLarge(maxBytes))
    })
    body.pipe(form)
    signal.addEventListener('abort', () => reject(signal.reason))
    signal.throwIfAborted()
  })
}
