// One request, from its headers until its answer is sent or its client has gone.

import type { FastifyReply, FastifyRequest } from 'fastify'

import { HttpError } from '../errors.js'
import { clientAt } from './clients.js'

/** The status that nginx logs for this. */
const CLIENT_HAS_GONE = 499

export class Visit {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  readonly address: string
  /** Who it counts for, in the rate limit and in the queues. */
  readonly client: string
  /** Whether its body is now below the least rate. */
  isLagging = false
  readonly #controller = new AbortController()
  /** Undefined once it is over. */
  #listeners: (() => void)[] | undefined = []

  constructor(request: FastifyRequest, reply: FastifyReply, address: string) {
    this.request = request
    this.reply = reply
    this.address = address
    this.client = clientAt(address)
    const { socket } = request.raw
    // A reply that is pipelined behind another hears nothing of its connection's end.
    const emitters = reply.raw.socket ? [reply.raw] : [reply.raw, socket.setMaxListeners(0)]
    const end = (): void => {
      for (const emitter of emitters) emitter.off('close', end)
      if (!reply.sent)
        this.giveUp(new HttpError(CLIENT_HAS_GONE, 'The client closed the connection'))
      const listeners = this.#listeners ?? []
      this.#listeners = undefined
      for (const listener of listeners) listener()
    }
    if (socket.destroyed) end()
    else for (const emitter of emitters) emitter.on('close', end)
  }

  /** Aborts if the client goes before its answer, or is given up. */
  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** For the log and the metrics, once it is over. */
  get status(): number {
    return this.reply.raw.writableFinished ? this.reply.statusCode : CLIENT_HAS_GONE
  }

  /** Whatever waits for its body or works for it fails with `reason`. */
  giveUp(reason: HttpError): void {
    this.#controller.abort(reason)
  }

  whenOver(listener: () => void): void {
    if (this.#listeners) this.#listeners.push(listener)
    else listener()
  }
}
