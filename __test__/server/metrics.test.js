import test from 'ava'
import fc from 'fast-check'

import { id } from '../support/asset-model.js'
import { held, metricsOf, PHOTO, samplesIn, until, waiting, working } from '../support/crowd.js'
import { cases, MIB, script, SEEDED } from '../support/environment.js'
import { serving, servingProcess } from '../support/serving.js'

test('the metrics count requests, their time, the queues, the assets and the memory', async (t) => {
  const { call } = await serving(t)
  for (const name of ['a', 'b']) {
    await call('POST /indexes', { name })
    await call(`POST /indexes/${name}/assets`, [{ iscc_id: id(1) }, { iscc_id: id(2) }])
  }
  await call('POST /iscc', PHOTO)
  await call('GET /indexes/c')
  const { text, headers } = await call('GET /metrics')
  const samples = samplesIn(text)
  t.regex(headers['content-type'], /^text\/plain; version=0.0.4/)
  t.like(samples, {
    'iscc_requests_total{route="POST /indexes/:name/assets",status="201"}': 2,
    'iscc_requests_total{route="GET /indexes/:name",status="404"}': 1,
    'iscc_request_duration_seconds_bucket{le="+Inf",route="POST /iscc"}': 1,
    [working('pictures')]: 0,
    [waiting('long_recordings')]: 0,
    [held('uploads')]: 0,
    iscc_requests_open: 1,
    iscc_indexes: 2,
    iscc_assets: 4,
  })
  t.true(samples['iscc_request_duration_seconds_sum{route="POST /iscc"}'] > 0)
  t.true(samples.process_resident_memory_bytes > 10 * MIB)
})

test('nothing that a client sends becomes a label', async (t) => {
  const { url, call } = await serving(t)
  const method = fc.constantFrom('GET', 'POST', 'PUT', 'PURGE', 'OPTIONS')
  const place = fc.constantFrom(
    '/',
    '/indexes/',
    '/indexes/a/assets/',
    '/docs/',
    '/docs/static/',
    '/%E0',
  )
  const property = fc.asyncProperty(method, place, fc.string(), async (verb, start, text) => {
    await call(`${verb} ${start}chosen${encodeURIComponent(text)}`)
  })
  await fc.assert(property, { ...SEEDED, numRuns: cases(200) })
  const counts = Object.entries(await metricsOf(url)).filter(([name]) =>
    name.startsWith('iscc_requests_total'),
  )
  t.is(
    counts.reduce((sum, [, count]) => sum + count, 0),
    cases(200),
  )
  t.true(counts.length < 10)
  t.notRegex(counts.join(), /chosen|PURGE/)
})

test('without its store, the server still has its other metrics', async (t) => {
  const { url } = await serving(t, {}, { listIndexes: () => Promise.reject(new Error('down')) })
  t.like(await metricsOf(url), { iscc_requests_open: 1, iscc_assets: undefined })
})

test('each worker labels its own metrics, and scrapes reach them all', async (t) => {
  const { url } = await servingProcess(t, ['--workers', '2', '--uri', (await serving(t)).url])
  const seen = new Set()
  await until(
    async () =>
      seen.add(Object.keys(await metricsOf(url)).find((name) => name.startsWith('iscc_assets')))
        .size === 2,
  )
  t.deepEqual([...seen].toSorted(), ['iscc_assets{worker="1"}', 'iscc_assets{worker="2"}'])
})

test('the libraries for metrics and for the rate limit are loaded only where they are used', async (t) => {
  const { stdout } = await script(`
    import { createRequire } from 'node:module'
    import Fastify from 'fastify'
    import { createServer, isccRoute, SearchOptions } from 'iscc-kit/server'
    const { cache } = createRequire(process.cwd() + '/')
    const report = () => console.log(['prom-client', 'rate-limit'].filter((name) => Object.keys(cache).join().includes(name)).join())
    await Fastify().register(isccRoute).ready()
    report()
    for (const rateLimit of [undefined, 1]) {
      await (await createServer({ settings: new SearchOptions({ indexUri: 'memory://', rateLimit }) })).ready()
      report()
    }`)
  t.is(stdout, '\nprom-client\nprom-client,rate-limit\n')
})
