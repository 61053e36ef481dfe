// The open routes: health, the web page and the API's description.

import { setTimeout as sleep } from 'node:timers/promises'

import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import type { FastifyInstance, FastifyReply } from 'fastify'

import { useConventions } from './conventions.js'
import type { IndexRoutesOptions } from './index-routes.js'
import { listingOf } from './listing.js'
import { object } from './schemas.js'

declare const PACKAGE_VERSION: string
/** The files of `page/`, which the build puts here. */
declare const PAGE: { html: string; css: string; js: string }

const INFO = {
  title: 'iscc-kit',
  description: 'Computes International Standard Content Codes (ISO 24138), and finds similar ones',
  version: PACKAGE_VERSION,
}
const MODE = { mode: 'normal', network: null }
const HIDDEN = { schema: { hide: true } }
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
/** Small indexes are loaded before the server listens, and large ones while it does. */
const LOAD_WAIT_MS = 1000

/** Describes the routes that are registered after it. */
export async function describeRoutes(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: INFO,
      components: {
        securitySchemes: { apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' } },
      },
    },
    refResolver: { buildLocalReference: (schema) => String(schema['$id']) },
  })
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: false,
    uiConfig: { layout: 'BaseLayout' },
    theme: { title: 'iscc-kit API' },
  })
  app.get('/openapi/openapi.json', HIDDEN, async () => app.swagger())
  app.get('/openapi/openapi.yaml', HIDDEN, (_, reply) =>
    reply.type('application/yaml').send(app.swagger({ yaml: true })),
  )
}

export async function serviceRoutes(
  app: FastifyInstance,
  { indexes }: IndexRoutesOptions,
): Promise<void> {
  useConventions(app)
  let isLoaded = false
  const report = (error: Error): void => app.log.error(error.message)
  const load = async (): Promise<void> => {
    for (const { name } of await indexes.listIndexes()) await indexes.loadIndex(name).catch(report)
  }
  app.addHook('onReady', async () => {
    const loading = load()
      .catch(report)
      .then(() => (isLoaded = true))
    await Promise.race([loading, sleep(LOAD_WAIT_MS, undefined, { ref: false })])
  })
  const list = listingOf(indexes, app.log)

  app.get(
    '/healthz',
    described('health', 'Check that the server is running', 'status'),
    async () => ({
      status: 'ok',
    }),
  )
  app.get(
    '/readyz',
    described(
      'readiness',
      'Check that the server is ready to search (status 503 if it is not)',
      'status',
    ),
    async (_, reply) => {
      if (isLoaded && (await list())) return { status: 'ready' }
      const reason = isLoaded ? 'list_indexes_failed' : 'index_not_initialized'
      return reply.code(503).send({ status: 'not_ready', reason })
    },
  )
  app.get('/status', described('status', 'Get the version of the server', 'version'), async () => ({
    version: PACKAGE_VERSION,
    ...MODE,
  }))
  app.get(
    '/',
    described('root', 'Get a summary of the service, or the web page if a browser asks', 'title'),
    (request, reply) => {
      reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '))
      if (request.headers.accept?.includes('text/html')) return sendPage(reply, 'html', PAGE.html)
      return reply.send({ ...INFO, docs: '/docs', ...MODE })
    },
  )
  app.get('/page.css', HIDDEN, (_, reply) => sendPage(reply, 'css', PAGE.css))
  app.get('/page.js', HIDDEN, (_, reply) => sendPage(reply, 'javascript', PAGE.js))
  app.get('/playground', HIDDEN, (_, reply) => reply.redirect('/', 301))
}

function described(operationId: string, summary: string, field: string): { schema: object } {
  const result = { ...object([field], { [field]: { type: 'string' } }), additionalProperties: true }
  return {
    schema: {
      operationId,
      summary,
      tags: ['Service'],
      response: { default: { description: summary, ...result } },
    },
  }
}

function sendPage(reply: FastifyReply, type: string, text: string): FastifyReply {
  const headers = { 'content-security-policy': PAGE_POLICY, 'x-content-type-options': 'nosniff' }
  return reply.headers(headers).type(`text/${type}; charset=utf-8`).send(text)
}
