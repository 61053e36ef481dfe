export {
  type LogLevel,
  SearchOptions,
  type SettingChanges,
  type Settings,
} from '../search/assets/settings.js'
export { fileSearchRoute } from './file-search-route.js'
export { indexRoutes, type IndexRoutesOptions } from './index-routes.js'
export { isccRoute, type IsccRouteOptions } from './iscc-route.js'
export { createSealDaemon, type SealDaemonOptions } from './seal/daemon.js'
export { createServer, type ServerOptions } from './server.js'
