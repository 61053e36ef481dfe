// Receives a body, and counts its bytes as they arrive.

import { type Readable, Transform } from 'node:stream'

import type { FastifyRequest } from 'fastify'

import { HttpError } from './errors.js'
import { MIB, type Room } from './load/room.js'
import type { Visit } from './load/visit.js'

export interface Bounds {
  maxBytes: number
  room: Room
}

/** Chunks are joined in such numbers, since each costs more memory than a few bytes that it holds. */
const LOOSE_CHUNKS = 1024

function tooLarge(maxBytes: number): HttpError {
  return new HttpError(413, `The request body is too large: the limit is ${maxBytes / MIB} MiB`)
}

export function checkAnnouncedSize({ headers }: FastifyRequest, maxBytes: number): void {
  if (Number(headers['content-length']) > maxBytes) throw tooLarge(maxBytes)
}

/** The stream that `consume` gets fails past the bounds, and when the visit is given up. */
export async function receive<T>(
  visit: Visit,
  source: Readable,
  { maxBytes, room }: Bounds,
  consume: (body: Readable) => Promise<T>,
): Promise<T> {
  const { request, signal } = visit
  checkAnnouncedSize(request, maxBytes)
  signal.throwIfAborted()
  let bytes = 0
  // A pipeline that failed would destroy the request itself, and leave no way to answer.
  const body = new Transform({
    transform(chunk: Buffer, _, done) {
      try {
        if ((bytes += chunk.length) > maxBytes) throw tooLarge(maxBytes)
        room.take(visit, chunk.length)
      } catch (error) {
        return done(error as Error)
      }
      done(null, chunk)
    },
  })
  const stop = (): void => void body.destroy(signal.reason)
  signal.addEventListener('abort', stop)
  source.on('error', () => body.destroy(new HttpError(400, 'The request body cannot be read')))
  try {
    return await consume(source.pipe(body.on('error', () => {})))
  } finally {
    signal.removeEventListener('abort', stop)
    source.unpipe(body).resume()
  }
}

/** `check` may refuse each chunk by throwing. */
export async function gather(
  chunks: AsyncIterable<Buffer>,
  check?: (chunk: Buffer) => void,
): Promise<Buffer> {
  const [joined, loose]: [Buffer[], Buffer[]] = [[], []]
  for await (const chunk of chunks) {
    check?.(chunk)
    if (loose.push(chunk) === LOOSE_CHUNKS) joined.push(Buffer.concat(loose.splice(0)))
  }
  return Buffer.concat([...joined, ...loose])
}
