// What keeps the clients of one server from crowding each other out. All its routes share it.

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

import { type ServerLimits, tempMbOf } from '../../net/server-limits.js'
import { isReading, Keys } from '../keys.js'
import { isLoopback } from '../loopback.js'
import { addressReader } from './clients.js'
import { Lane, type LaneShape } from './lane.js'
import { paceAnswer, paceBody } from './pace.js'
import { type RateCheck, rateCheckIn } from './rate-limit.js'
import { Room } from './room.js'
import { Visit } from './visit.js'

export interface GuardSettings extends ServerLimits {
  /** Where the server will listen. */
  host: string
  maxBodyMb: number
  maxUploadMb: number
  apiSecret: string | undefined
  readSecret: string | undefined
}

/** So many bodies of the greatest size fill the memory for bodies. */
const FULL_BODIES = 9
const ANSWERS_MB = 1024
/** The system takes an answer of this size off our hands at once. */
const SMALL_ANSWER_BYTES = 64 * 1024
const PUBLIC_RATE_LIMIT = 6000
const PROBES = new Set<string | undefined>(['/healthz', '/readyz'])

export class Guard {
  readonly settings: GuardSettings
  readonly keys: Keys
  readonly rooms: Record<'bodies' | 'uploads' | 'answers', Room>
  readonly lanes = new Map<string, Lane>()
  /** Each is told of every visit as it begins. */
  readonly observers: ((visit: Visit) => void)[] = []
  readonly #visits = new WeakMap<FastifyRequest, Visit>()
  readonly #addressOf: (request: FastifyRequest) => string
  #checkRate: RateCheck | undefined

  constructor(settings: GuardSettings) {
    this.settings = settings
    this.keys = new Keys(settings.apiSecret, settings.readSecret)
    this.rooms = {
      bodies: new Room(FULL_BODIES * settings.maxBodyMb, 'request bodies'),
      uploads: new Room(tempMbOf(settings, settings.maxUploadMb), 'uploads'),
      answers: new Room(ANSWERS_MB, 'responses that clients have not read yet'),
    }
    this.#addressOf = addressReader(settings.trustedProxies)
  }

  lane(shape: LaneShape): Lane {
    const lane = this.lanes.get(shape.name) ?? new Lane(shape, this.settings)
    this.lanes.set(shape.name, lane)
    return lane
  }

  visitOf(request: FastifyRequest): Visit {
    return this.#visits.get(request) as Visit
  }

  begin(request: FastifyRequest, reply: FastifyReply): void {
    const visit = new Visit(request, reply, this.#addressOf(request))
    this.#visits.set(request, visit)
    paceBody(visit, this.settings)
    for (const observe of this.observers) observe(visit)
  }

  /** It must come before any hook that may refuse a request. */
  watch(app: FastifyInstance): void {
    app.addHook('onRequest', (request, reply, done) => (this.begin(request, reply), done()))
    app.addHook('onSend', async (request, reply, payload) => {
      const isText = typeof payload === 'string'
      const bytes = isText ? payload.length : Number(reply.getHeader('content-length'))
      // A hook of the user's server may have answered before ours ran.
      const visit = this.#visits.get(request)
      if (!visit || !(bytes > SMALL_ANSWER_BYTES)) return
      // The answer to a write is never withheld, since the write is done.
      if (isText && isReading(request)) this.rooms.answers.take(visit, bytes)
      paceAnswer(visit, bytes, this.settings)
    })
  }

  async limitRate(app: FastifyInstance): Promise<void> {
    const { host, rateLimit } = this.settings
    const max = rateLimit ?? (isLoopback(host) ? 0 : PUBLIC_RATE_LIMIT)
    if (max === 0) return
    const clientOf = (request: FastifyRequest): string => this.visitOf(request).client
    const check = (this.#checkRate ??= await rateCheckIn(app, max, clientOf))
    app.addHook('onRequest', async (request) => {
      // A limit that nobody has asked for must not slow the operator's own programs.
      const isOperator = rateLimit === undefined && this.keys.rightOf(request) === 'write'
      if (!isOperator && !PROBES.has(request.routeOptions.url)) await check(request)
    })
  }
}
