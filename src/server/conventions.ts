// What every group of routes has: the API key, the checks of its schemas, and the form of its errors.

import { timingSafeEqual } from 'node:crypto'

import { Ajv, type ErrorObject } from 'ajv'
import type { FastifyInstance } from 'fastify'

import { sha256 } from '../common/builtins.js'
import { stringifyJson } from '../common/json.js'
import { HttpError, sendError, violated } from './errors.js'

export function useConventions(app: FastifyInstance, schemas: object[] = []): void {
  for (const schema of schemas) app.addSchema(schema)
  // Only a query string is coerced. Fastify's own set-up would turn a null in a body into ''.
  const [ofBody, ofQuery] = [false, true].map(
    (coerceTypes) =>
      new Ajv({ schemas, coerceTypes, useDefaults: coerceTypes, allowUnionTypes: true }),
  ) as [Ajv, Ajv]
  app.setValidatorCompiler(({ schema, httpPart }) => {
    const part = httpPart === 'body' ? 'body' : 'query'
    const validate = (part === 'body' ? ofBody : ofQuery).compile(schema)
    return (data) =>
      validate(data) || { error: violated(part, data, validate.errors?.[0] as ErrorObject) }
  })
  // The schemas of responses only describe them, since metadata must pass as it is.
  app.setSerializerCompiler(() => stringifyJson)
  app.setErrorHandler(sendError)
}

/** Before the body is read, and in constant time. */
export function requireApiKey(app: FastifyInstance, secret: string | undefined): void {
  if (!secret) return
  const expected = sha256(secret)
  app.addHook('onRequest', async ({ headers }) => {
    const given = sha256(String(headers['x-api-key'] ?? ''))
    if (!timingSafeEqual(given, expected)) throw new HttpError(401, 'Unauthorized')
  })
}
