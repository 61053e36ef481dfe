// `GET /metrics` of the index server.

import type { FastifyInstance } from 'fastify'

import type { SearchOptions } from '../assets/index.js'
import { checkIndexes, type IndexRoutesOptions } from './index-routes.js'
import { listingOf } from './listing.js'
import { type Readings, serveMetrics } from './metrics.js'
import { beginPlugin } from './plugin.js'

/** The options of `metricsRoute`. */
export interface MetricsRouteOptions {
  /** The indexes whose assets are counted in the metrics. Default: none. */
  indexes?: IndexRoutesOptions['indexes'] | undefined
  /** The settings, such as keys and limits. By default they are read from the environment. */
  settings?: SearchOptions | undefined
}

/**
 * A Fastify plugin with `GET /metrics`, for Prometheus. It reports on the other plugins of its server
 * that have the same `settings`.
 *
 * @example
 * await app.register(metricsRoute, { indexes: await openIndexes('./data') })
 */
export async function metricsRoute(
  app: FastifyInstance,
  options: MetricsRouteOptions,
): Promise<void> {
  const { indexes, settings } = options
  if (indexes !== undefined) checkIndexes(indexes)
  const list = indexes && listingOf(indexes, app.log)
  await serveMetrics(app, await beginPlugin(app, settings), async (): Promise<Readings> => {
    const listed = await list?.()
    if (!listed) return {}
    const sum = (field: 'assets' | 'size'): number =>
      listed.reduce((total, index) => total + index[field], 0)
    return {
      iscc_indexes: ['The number of indexes in the store.', listed.length],
      iscc_assets: ['The number of assets in all indexes.', sum('assets')],
      iscc_store_bytes: [
        'The total size of all indexes in bytes, with each index counted in whole MiB.',
        sum('size') * 2 ** 20,
      ],
    }
  })
}
