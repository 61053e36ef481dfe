// Limits on what a server works on at once, and the end of work that nobody waits for.

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

import { HttpError } from './errors.js'

export const MIB = 1024 * 1024
/** The status that nginx logs for this. */
export const CLIENT_HAS_GONE = 499

/** Calls `listener` once the reply is sent, or its client has gone. */
export function whenOver({ raw }: FastifyRequest, reply: FastifyReply, listener: () => void): void {
  // A reply that is pipelined behind another hears nothing of its connection's end.
  const emitters = reply.raw.socket ? [reply.raw] : [reply.raw, raw.socket.setMaxListeners(0)]
  const end = (): void => {
    for (const emitter of emitters) emitter.off('close', end)
    listener()
  }
  if (raw.socket.destroyed) listener()
  else for (const emitter of emitters) emitter.on('close', end)
}

/** Answers 503 while the requests under way weigh `capacity` in all. */
export function limitInFlight(
  app: FastifyInstance,
  what: string,
  capacity: number,
  weigh: (request: FastifyRequest) => number = () => 1,
): void {
  let load = 0
  app.addHook('onRequest', (request, reply, done) => {
    const weight = weigh(request)
    if (load + weight > capacity) {
      return done(new HttpError(503, `The server is at its limit of ${what}; try again shortly`))
    }
    load += weight
    whenOver(request, reply, () => (load -= weight))
    done()
  })
}

export function tooLarge(maxBytes: number): HttpError {
  return new HttpError(413, `The body exceeds the limit of ${maxBytes / MIB} MiB`)
}

/** The most bytes that the body can have. It refuses one that is announced as larger. */
export function bodyBound({ headers }: FastifyRequest, maxBytes: number): number {
  const bytes = headers['transfer-encoding'] ? maxBytes : Number(headers['content-length'] ?? 0)
  if (bytes > maxBytes) throw tooLarge(maxBytes)
  return bytes
}

/** Aborts if the client goes before its answer. */
export function hangUpSignal(request: FastifyRequest, reply: FastifyReply): AbortSignal {
  const controller = new AbortController()
  whenOver(request, reply, () => {
    if (!reply.sent) controller.abort(new HttpError(CLIENT_HAS_GONE, 'The client has gone'))
  })
  return controller.signal
}
