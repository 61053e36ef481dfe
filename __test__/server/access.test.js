import rateLimit from '@fastify/rate-limit'
import test from 'ava'
import fc from 'fast-check'
import Fastify from 'fastify'
import { openIndexes } from 'iscc-kit/search'
import { createSealDaemon, indexRoutes, isccRoute, SearchOptions } from 'iscc-kit/server'

import { DATA, id, unit } from '../support/asset-model.js'
import { FILE_PART, FORM, PHOTO } from '../support/crowd.js'
import { cases, folderWith, jsonLines, SEEDED } from '../support/environment.js'
import { serving, servingProcess } from '../support/serving.js'

const [WRITER, READER] = ['hush', 'look'].map((key) => ({ 'x-api-key': key }))
const from = (address) => ({ 'x-forwarded-for': address })

/** The requests are injected, so their addresses are only text. */
async function statusesOf(app, requests, defaults = { url: '/indexes' }) {
  const statuses = []
  for (const options of requests)
    statuses.push((await app.inject({ ...defaults, ...options })).statusCode)
  return statuses
}

test('the second key may search and read, and nothing else', async (t) => {
  const { call } = await serving(t, { apiSecret: 'hush', readSecret: 'look' })
  const [entries, query] = [[{ iscc_id: id(1) }], { units: [unit(DATA, 1)] }]
  await call('POST /indexes', { name: 'books' }, WRITER)
  await call('POST /indexes/books/assets', entries, WRITER)
  for (const [status, route, body] of [
    [403, 'POST /indexes', { name: 'other' }],
    [403, 'POST /indexes/books/assets', '{'],
    [403, `DELETE /indexes/books/assets/${id(1)}`],
    [403, 'DELETE /indexes/books'],
    [200, 'GET /indexes'],
    [200, 'HEAD /indexes/books'],
    [200, `GET /indexes/books/assets/${id(1)}`],
    [200, 'GET /indexes/books/export'],
    [200, `GET /indexes/books/search?iscc_code=${unit(DATA, 1)}`],
    [200, 'POST /indexes/books/search', query],
    [200, 'POST /indexes/books/search/file', PHOTO],
    [200, 'POST /iscc', PHOTO],
    [200, 'GET /metrics'],
  ]) {
    t.like(await call(route, body, READER), { status }, route)
    t.like(await call(route, body), { status: 401 }, route)
  }
  t.like(await call('GET /metrics', undefined, { authorization: 'Bearer look' }), { status: 200 })
  t.like(await call('GET /metrics', undefined, { authorization: 'Bearer loo' }), { status: 401 })
  for (const apiSecret of [undefined, 'look']) {
    const { message } = await t.throwsAsync(serving(t, { apiSecret, readSecret: 'look' }), {
      code: 'ISCC_INVALID_SETTING',
    })
    t.notRegex(message, /look/)
  }
})

test("the daemon's second key may only verify an upload", async (t) => {
  const folder = folderWith(t, { 'a.txt': 'text' })
  const app = await createSealDaemon({
    config: { apiKey: 'hush', readKey: 'look', allowedPaths: [folder] },
    logLevel: 'silent',
  })
  t.teardown(() => app.close())
  const form = `${FILE_PART}text\r\n--cut\r\ncontent-disposition: form-data; name="data"\r\n\r\n{"src":"-"}\r\n--cut--\r\n`
  const local = { url: '/verify', body: { src: `${folder}/a.txt` } }
  const requests = [
    { url: '/verify', body: form, headers: { ...READER, ...FORM } },
    { url: '/metrics', method: 'GET' },
    { ...local, headers: WRITER },
    local,
    ...['keeex', 'seal', 'sign', 'restore', 'computeSignature', 'status'].map((name) => ({
      url: `/${name}`,
    })),
  ]
  t.deepEqual(await statusesOf(app, requests, { method: 'POST', headers: READER }), [
    200,
    200,
    200,
    ...Array(7).fill(403),
  ])
  t.notRegex(
    (await app.inject({ method: 'POST', url: '/status', headers: WRITER })).body,
    /hush|look/,
  )
})

test('past the rate limit a client gets 429 and when to come back, but probes pass', async (t) => {
  const { app, call } = await serving(t, { rateLimit: 2, apiSecret: 'hush', corsOrigins: '*' })
  t.like(await call('GET /indexes', undefined, READER), { status: 401 })
  t.like(await call('GET /none'), { status: 404 })
  const { status, headers, body } = await call('GET /indexes', undefined, {
    ...WRITER,
    origin: 'https://a.example',
  })
  t.deepEqual(
    [status, body.detail],
    [429, 'This client has exceeded its limit of 2 requests per minute'],
  )
  t.true(headers['retry-after'] >= 1 && headers['retry-after'] <= 60)
  t.regex(headers['access-control-expose-headers'], /retry-after/)
  t.deepEqual(
    await statusesOf(app, [
      { url: '/healthz' },
      { url: '/readyz' },
      { url: '/' },
      { url: '/', remoteAddress: '127.0.0.2' },
    ]),
    [200, 200, 429, 200],
  )
})

test('beyond loopback there is a rate limit by default, but not for the main key', async (t) => {
  const { app } = await serving(t, { host: '0.0.0.0', apiSecret: 'hush' })
  t.is((await statusesOf(app, Array(6001).fill({ url: '/status' }))).indexOf(429), 6000)
  t.deepEqual(await statusesOf(app, [{ headers: WRITER }]), [200])
})

test('a forwarded address counts only from a proxy that is named', async (t) => {
  const limits = { rateLimit: 1, trustedProxies: '10.0.0.0/8, ::1' }
  const via = (remoteAddress, forwarded) => ({ remoteAddress, headers: from(forwarded) })
  const requests = [
    [200, via('10.0.0.1', '192.0.2.1')],
    [200, via('10.0.0.1', '192.0.2.2')],
    [429, via('::1', '192.0.2.9, 192.0.2.2, 10.0.0.7')],
    [429, { remoteAddress: '::ffff:192.0.2.1' }],
    [200, via('192.0.2.3', '192.0.2.4')],
    [429, via('192.0.2.3', '192.0.2.5')],
    [200, via('10.0.0.1', 'no address')],
    [429, via('10.0.0.1', 'nor this')],
  ]
  const plugin = Fastify().register(indexRoutes, {
    indexes: await openIndexes('memory://'),
    settings: new SearchOptions(limits),
  })
  const daemon = await createSealDaemon({ config: {}, logLevel: 'silent', ...limits })
  t.teardown(() => daemon.close())
  for (const [app, url] of [
    [(await serving(t, limits)).app, '/indexes'],
    [plugin, '/indexes'],
    [daemon, '/metrics'],
  ])
    t.deepEqual(
      await statusesOf(
        app,
        requests.map(([, options]) => options),
        { url },
      ),
      requests.map(([status]) => status),
    )
  const { app: direct } = await serving(t, { rateLimit: 1 })
  t.deepEqual(
    await statusesOf(direct, [{ headers: from('192.0.2.1') }, { headers: from('192.0.2.2') }]),
    [200, 429],
  )

  for (const trustedProxies of ['proxy.example', '10.0.0.0/33', '0.0.0.0/0', '*']) {
    t.throws(() => new SearchOptions({ trustedProxies }), {
      message: /^trustedProxies must be a comma-separated list of IP addresses or networks/,
    })
    await t.throwsAsync(createSealDaemon({ config: {}, trustedProxies }), {
      message: /^trustedProxies must be/,
    })
  }
})

test('IPv6 addresses are one client if their first 64 bits are equal, however they are written', async (t) => {
  const { app } = await serving(t, { rateLimit: 1 })
  const seen = new Set()
  const groups = fc.array(fc.constantFrom(0, 0, 1, 0xabc), { minLength: 8, maxLength: 8 })
  const property = fc.asyncProperty(groups, fc.boolean(), async (numbers, isShort) => {
    const full = numbers
      .map((number) => number.toString(16).padStart(4, '0').toUpperCase())
      .join(':')
    const remoteAddress = isShort ? new URL(`http://[${full}]`).hostname.slice(1, -1) : full
    t.deepEqual(await statusesOf(app, [{ remoteAddress }]), [
      seen.has(full.slice(0, 19)) ? 429 : 200,
    ])
    seen.add(full.slice(0, 19))
  })
  await fc.assert(property, { ...SEEDED, numRuns: cases(200) })
})

test("the plugins share one count, and leave the server's own routes and limit alone", async (t) => {
  const [app, settings] = [Fastify(), new SearchOptions({ rateLimit: 2 })]
  await app.register(rateLimit, { max: 100 })
  app.get('/own', async () => 'own')
  await app.register(indexRoutes, { indexes: await openIndexes('memory://'), settings })
  await app.register(isccRoute, { settings })
  const upload = { method: 'POST', url: '/iscc', body: 'text' }
  t.deepEqual(
    await statusesOf(app, [{}, upload, {}, upload, { url: '/own' }]),
    [200, 200, 429, 429, 200],
  )
})

test('the log has the forwarded address, and neither key', async (t) => {
  const { call, child, ended } = await servingProcess(t, [], {
    ISCC_SEARCH_API_SECRET: 'hush',
    ISCC_SEARCH_READ_SECRET: 'look',
    ISCC_SEARCH_TRUSTED_PROXIES: '127.0.0.1',
  })
  await call('DELETE /indexes/a', undefined, { ...READER, ...from('192.0.2.1') })
  child.kill()
  const { log } = await ended
  t.like(
    jsonLines(log).filter(({ path }) => path),
    [{ status: 403, ip: '192.0.2.1' }],
  )
  t.notRegex(log, /hush|look/)
})
