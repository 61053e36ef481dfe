// `iscc serve`

import cluster from 'node:cluster'
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'

import { describePlace, placeOf, SearchOptions } from '../../assets/index.js'
import { invalid } from '../../common/errors.js'
import { createServer, isLoopback } from '../../server/index.js'
import { type ServeFlags, Status } from '../assets/flags.js'
import { jsonLine, warn } from '../output/streams.js'
import { stopperOf, stopSignal } from '../running/stopping.js'

export async function serve({
  host,
  port,
  workers,
  uri,
  c2paIndex,
  json,
}: ServeFlags): Promise<Status> {
  const settings = new SearchOptions({ host, port, workers, indexUri: uri, c2paIndex })
  const place = placeOf(settings.indexUri)
  if (settings.workers > 1 && !('url' in place)) {
    throw invalid(
      'more than one worker needs a cluster as the store; a local store is served by one process, which already searches on all cores',
    )
  }
  if (cluster.isPrimary && !isLoopback(settings.host) && !settings.apiSecret) {
    warn(
      `iscc: warning: anyone who can reach ${settings.host} can change and delete the indexes; set ISCC_SEARCH_API_SECRET to require an API key`,
    )
  }
  const announce = (boundPort: number): void => {
    const url = `http://${settings.host.includes(':') ? `[${settings.host}]` : settings.host}:${boundPort}`
    const store = describePlace(place)
    process.stdout
      .on('error', () => {})
      .write(json ? jsonLine({ url, store }) : `Serving ${store} at ${url}\n`)
  }
  if (cluster.isPrimary && settings.workers > 1) return superviseWorkers(settings.workers, announce)

  const stopped = stopSignal(Status.FAILED)
  const app = await createServer({ settings })
  try {
    await app.listen({ host: settings.host, port: settings.port })
    if (cluster.isPrimary) announce((app.server.address() as AddressInfo).port)
    app.log.info(`${await stopped}: finishing the requests that are under way`)
  } finally {
    await app.close()
    cluster.worker?.disconnect()
  }
  return Status.OK
}

/** If one ends, all do, and whatever runs the server starts it again. */
async function superviseWorkers(count: number, announce: (port: number) => void): Promise<Status> {
  const workers = Array.from({ length: count }, () => cluster.fork())
  const stoppers = workers.map(stopperOf)
  const exits = workers.map((worker) => once(worker, 'exit'))
  void Promise.all(workers.map((worker) => once(worker, 'listening'))).then(([first]) =>
    announce((first as [AddressInfo])[0].port),
  )
  await Promise.race([stopSignal(Status.FAILED), ...exits])
  for (const stop of stoppers) stop()
  return (await Promise.all(exits)).every(([code]) => code === 0) ? Status.OK : Status.FAILED
}
