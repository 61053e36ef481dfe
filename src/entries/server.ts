/**
 * Serves indexes, codes and seals over HTTP, as whole servers or as Fastify plugins.
 *
 * @module iscc-kit/server
 */

export {
  type LogLevel,
  SearchOptions,
  type SettingChanges,
  type Settings,
} from '../assets/settings.js'
export { softBindingRoutes, type SoftBindingRoutesOptions } from '../server/c2pa/routes.js'
export { fileSearchRoute } from '../server/file-search-route.js'
export { indexRoutes, type IndexRoutesOptions } from '../server/index-routes.js'
export { isccRoute, type IsccRouteOptions } from '../server/iscc-route.js'
export { metricsRoute, type MetricsRouteOptions } from '../server/metrics-route.js'
export { createSealDaemon, type SealDaemonOptions } from '../server/seal/daemon.js'
export { createServer, type ServerOptions } from '../server/server.js'
