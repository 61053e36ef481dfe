// The key that may do everything, and the one that may only read.

import { timingSafeEqual } from 'node:crypto'

import type { FastifyInstance, FastifyRequest } from 'fastify'

import { sha256 } from '../common/builtins.js'
import { IsccError } from '../common/errors.js'
import { HttpError } from './errors.js'

/** In the `config` of a route that changes nothing. */
export const READING = { isReading: true }

export function isReading({ routeOptions }: FastifyRequest): boolean {
  return (routeOptions.config as Partial<typeof READING> | undefined)?.isReading === true
}

export class Keys {
  /** Hashed, so that they are compared in a time that tells nothing of their length. */
  readonly #write: Buffer | undefined
  readonly #read: Buffer | undefined

  constructor(write: string | undefined, read: string | undefined) {
    if (read && (!write || read === write)) {
      throw new IsccError(
        'ISCC_INVALID_SETTING',
        'a read-only key (READ_SECRET, or readKey for seals) needs a main key (API_SECRET, or apiKey) as well, and the two must differ',
      )
    }
    this.#write = write ? sha256(write) : undefined
    this.#read = read ? sha256(read) : undefined
  }

  /** What the key of a request may do, if it has one of ours. Prometheus sends it as a bearer token. */
  rightOf({ headers }: FastifyRequest): 'write' | 'read' | undefined {
    if (!this.#write) return undefined
    const bearer = /^bearer +(.+)/i.exec(headers.authorization ?? '')?.[1]
    const given = sha256(String(headers['x-api-key'] ?? bearer ?? ''))
    if (timingSafeEqual(given, this.#write)) return 'write'
    return this.#read && timingSafeEqual(given, this.#read) ? 'read' : undefined
  }

  /** Before the body is read. */
  demandIn(app: FastifyInstance): void {
    if (!this.#write) return
    app.addHook('onRequest', async (request) => {
      const right = this.rightOf(request)
      if (right === undefined) throw new HttpError(401, 'Unauthorized')
      if (right === 'read' && !isReading(request))
        throw new HttpError(403, 'This API key may only read; the request needs the main key')
    })
  }
}
