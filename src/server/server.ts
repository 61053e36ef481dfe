import type { FastifyInstance } from 'fastify'

import { openIndexes, SearchOptions, splitList } from '../assets/index.js'
import { checkOptions } from '../common/arguments.js'
import { createBase } from './base.js'
import { softBindingRoutes } from './c2pa/routes.js'
import { fileSearchRoute } from './file-search-route.js'
import { indexRoutes, type IndexRoutesOptions } from './index-routes.js'
import { isccRoute } from './iscc-route.js'
import { Guard } from './load/guard.js'
import { metricsRoute } from './metrics-route.js'
import { shareGuard } from './plugin.js'
import { describeRoutes, serviceRoutes } from './service-routes.js'

/** The options of `createServer`. */
export interface ServerOptions {
  /** The settings, such as keys and limits. By default they are read from the environment. */
  settings?: SearchOptions | undefined
  /**
   * The indexes to serve. By default, the server opens `settings.indexUri`, and closes it when it
   * is closed itself.
   */
  indexes?: IndexRoutesOptions['indexes'] | undefined
}

/**
 * All that `iscc serve` offers, as a Fastify server that does not listen yet. Let it listen on
 * `settings.host`, which decides whether foreign `Host` and `Origin` headers are refused.
 *
 * @example
 * const settings = new SearchOptions({ indexUri: './data', port: 8080 })
 * const server = await createServer({ settings })
 * await server.listen({ host: settings.host, port: settings.port })
 */
export async function createServer(options?: ServerOptions): Promise<FastifyInstance> {
  const { settings = new SearchOptions(), indexes: given } = checkOptions(options)
  const {
    indexUri,
    logLevel,
    matchThresholdUnits,
    matchThresholdSimprints,
    matchThresholdContent,
    confidenceExponent,
    apiKey,
  } = settings
  // First, since it may refuse the settings, and the store would then stay open.
  const guard = new Guard(settings)
  const indexes =
    given ??
    (await openIndexes(indexUri, {
      matchThresholdUnits,
      matchThresholdSimprints,
      matchThresholdContent,
      confidenceExponent,
      apiKey,
    }))
  const app = await createBase({
    guard,
    logLevel,
    corsOrigins: settings.corsOriginsList,
    allowedHosts: splitList(settings.allowedHosts),
  })
  shareGuard(app, settings, guard)
  if (!given) app.addHook('onClose', () => indexes.close())
  await describeRoutes(app)
  void app.register(indexRoutes, { indexes, settings })
  void app.register(fileSearchRoute, { indexes, settings })
  if (settings.c2paIndex) void app.register(softBindingRoutes, { indexes, settings })
  void app.register(isccRoute, { settings })
  void app.register(metricsRoute, { indexes, settings })
  void app.register(serviceRoutes, { indexes })
  return app
}
