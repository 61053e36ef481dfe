// `GET /metrics`, in the format of Prometheus. No label holds anything that a client has chosen.

import cluster from 'node:cluster'

import type { FastifyInstance } from 'fastify'

import { READING } from './keys.js'
import type { Guard } from './load/guard.js'

/** Further gauges, by their names, as they stand at a scrape. */
export type Readings = Record<string, [help: string, value: number]>

const SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 120, 600]

const SCHEMA = {
  operationId: 'metrics',
  summary: 'Get Prometheus metrics on requests, latency, queues, assets and memory',
  tags: ['Service'],
  security: [{ apiKey: [] }],
  response: {
    200: {
      description: 'The metrics, in the text format of Prometheus.',
      content: { 'text/plain': { schema: { type: 'string' } } },
    },
  },
}

export async function serveMetrics(
  app: FastifyInstance,
  guard: Guard,
  readMore: () => Promise<Readings> = async () => ({}),
): Promise<void> {
  const { Counter, Gauge, Histogram, Registry } = (await import('prom-client')).default
  const requests = new Counter({
    name: 'iscc_requests_total',
    help: 'The number of finished requests. The status 499 means that the client closed the connection.',
    labelNames: ['route', 'status'],
    registers: [],
  })
  const durations = new Histogram({
    name: 'iscc_request_duration_seconds',
    help: "The time from the arrival of a request's headers to the end of its response, in seconds.",
    labelNames: ['route'],
    buckets: SECONDS,
    registers: [],
  })
  let open = 0
  guard.observers.push((visit) => {
    const [{ method, routeOptions }, start] = [visit.request, performance.now()]
    const route = routeOptions.url === undefined ? 'none' : `${method} ${routeOptions.url}`
    open++
    visit.whenOver(() => {
      open--
      requests.inc({ route, status: visit.status })
      durations.observe({ route }, (performance.now() - start) / 1000)
    })
  })

  app.get('/metrics', { schema: SCHEMA, config: READING }, async (_, reply) => {
    const more = await readMore()
    const registry = new Registry()
    registry.registerMetric(requests)
    registry.registerMetric(durations)
    const gauge = (name: string, help: string, label: string, values: [string, number][]): void => {
      const metric = new Gauge({ name, help, labelNames: [label], registers: [registry] })
      for (const [key, value] of values) metric.set({ [label]: key }, value)
    }
    const queues = [...guard.lanes.values()].flatMap(({ short, long }) => [short, long])
    const ofQueues = (count: 'working' | 'waiting'): [string, number][] =>
      queues.map((queue) => [queue.name, queue[count]])
    const held = Object.entries(guard.rooms).map(([name, { used }]): [string, number] => [
      name,
      used,
    ])
    gauge(
      'iscc_queue_working',
      'The number of requests that are being processed.',
      'queue',
      ofQueues('working'),
    )
    gauge(
      'iscc_queue_waiting',
      'The number of requests that are waiting in the queue.',
      'queue',
      ofQueues('waiting'),
    )
    gauge(
      'iscc_held_bytes',
      'The bytes of request bodies and responses in memory, and of uploads on disk.',
      'kind',
      held,
    )
    const { rss, heapUsed } = process.memoryUsage()
    const readings: Readings = {
      iscc_requests_open: ['The number of requests that have not finished yet.', open],
      process_resident_memory_bytes: ['The resident memory of the process, in bytes.', rss],
      nodejs_heap_size_used_bytes: [
        'The memory that the JavaScript heap uses, in bytes.',
        heapUsed,
      ],
      ...more,
    }
    for (const [name, [help, value]] of Object.entries(readings))
      new Gauge({ name, help, registers: [registry] }).set(value)
    if (cluster.worker) {
      registry.setDefaultLabels({ worker: cluster.worker.id })
      // The next scrape then reaches another worker.
      reply.header('connection', 'close')
    }
    return reply.type(registry.contentType).send(await registry.metrics())
  })
}
