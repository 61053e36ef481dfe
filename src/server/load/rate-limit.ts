// The limit on each client's requests in a minute.

import type { FastifyInstance, FastifyRequest } from 'fastify'

import { NotStarted } from '../errors.js'

export type RateCheck = (request: FastifyRequest) => Promise<void>

/** Beyond these, the client that was seen least recently is forgotten. */
const COUNTED_CLIENTS = 100_000

export async function rateCheckIn(
  app: FastifyInstance,
  max: number,
  clientOf: (request: FastifyRequest) => string,
): Promise<RateCheck> {
  const { default: plugin } = await import('@fastify/rate-limit')
  let count: ReturnType<FastifyInstance['createRateLimit']>
  // The server may have that plugin for its own routes. So it gets a scope here, and a count of its own.
  await app.register(async (scope) => {
    await scope.register(plugin, { global: false })
    const options = {
      max,
      timeWindow: 60_000,
      cache: COUNTED_CLIENTS,
      keyGenerator: clientOf,
      allowList: [],
    }
    count = scope.createRateLimit(options)
  })
  return async (request) => {
    const state = await count(request)
    if (state.isAllowed || !state.isExceeded) return
    const detail = `This client has exceeded its limit of ${max} requests per minute`
    throw new NotStarted(429, detail, Math.max(1, state.ttlInSeconds))
  }
}
