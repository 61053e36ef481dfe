// The work of one kind, with slots for short jobs and others for long ones.

import type { ServerLimits } from '../../net/server-limits.js'
import { HttpError } from '../errors.js'
import { Queue } from './queue.js'
import type { Visit } from './visit.js'

export interface LaneShape {
  name: string
  shortSlots: number
  longSlots: number
  /**
   * What becomes of a short job that outlasts its turn. With `move` it takes a long slot as soon as
   * one is free. With `restart`, if none is and others wait, it is also stopped and begun anew in one.
   */
  overtime?: 'move' | 'restart'
  /** Where it is less than `maxJobSeconds`. */
  maxSeconds?: number
}

type Work<T> = (signal: AbortSignal) => Promise<T>

const TURN_MS = 1000
const CHECK_INTERVAL_MS = 100
const DISPLACED = new Error('the job has outlasted its turn')

export class Lane {
  readonly short: Queue
  readonly long: Queue
  readonly #overtime: LaneShape['overtime']
  readonly #maxSeconds: number

  constructor(shape: LaneShape, { maxRequests, maxJobSeconds }: ServerLimits) {
    this.short = new Queue(shape.name, shape.shortSlots, maxRequests)
    this.long = new Queue(`long_${shape.name}`, shape.longSlots, maxRequests)
    this.#overtime = shape.overtime
    this.#maxSeconds = Math.min(shape.maxSeconds ?? Infinity, maxJobSeconds)
  }

  /** `work` is told to stop when its client leaves or its time is up, and keeps its slot until it has. */
  async run<T>(visit: Visit, { isLong }: { isLong: boolean }, work: Work<T>): Promise<T> {
    const { socket } = visit.request.raw
    // A long queue or a long job keeps the connection quiet.
    const idleTimeout = socket.timeout
    if (idleTimeout) socket.setTimeout(0)
    try {
      return await this.#runIn(isLong ? this.long : this.short, visit, work)
    } catch (error) {
      if (error !== DISPLACED) throw error
      return await this.#runIn(this.long, visit, work)
    } finally {
      if (idleTimeout) socket.setTimeout(idleTimeout)
    }
  }

  async #runIn<T>(queue: Queue, visit: Visit, work: Work<T>): Promise<T> {
    await queue.enter(visit)
    const job = new AbortController()
    const follow = (): void => job.abort(visit.signal.reason)
    const expire = (): void =>
      job.abort(
        new HttpError(
          413,
          `Processing the request took longer than the limit of ${this.#maxSeconds} s`,
        ),
      )
    const checkTurn = (): void => {
      if (this.long.tryEnter()) {
        this.short.leave()
        queue = this.long
      } else if (this.#overtime === 'restart' && this.short.waiting > 0) job.abort(DISPLACED)
      else turn = setTimeout(checkTurn, CHECK_INTERVAL_MS)
    }
    let turn = this.#overtime && queue === this.short ? setTimeout(checkTurn, TURN_MS) : undefined
    const limit = setTimeout(expire, 1000 * this.#maxSeconds)
    visit.signal.addEventListener('abort', follow)
    try {
      visit.signal.throwIfAborted()
      return await work(job.signal)
    } finally {
      visit.signal.removeEventListener('abort', follow)
      clearTimeout(limit)
      clearTimeout(turn)
      queue.leave()
    }
  }
}
