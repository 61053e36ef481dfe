import { once } from 'node:events'
import { createServer } from 'node:http'

import test from 'ava'
import { openIndexes } from 'iscc-kit/search'

import { asset, id } from '../support/asset-model.js'
import { metricsOf, until } from '../support/crowd.js'
import { call, serving } from '../support/serving.js'

async function listening(t, handle) {
  const server = createServer(handle).listen(0, '127.0.0.1')
  t.teardown(() => (server.closeAllConnections(), server.close()))
  await once(server, 'listening')
  return `127.0.0.1:${server.address().port}`
}

test('an add whose answer is lost is tried again, and makes no second asset', async (t) => {
  const { url } = await serving(t)
  await call(url, 'POST /indexes', { name: 'books' })
  const fates = ['lost', 503]
  const proxy = await listening(t, async (request, response) => {
    const fate = fates.shift()
    if (fate === 503) return response.writeHead(503).end()
    const body = Buffer.concat(await request.toArray())
    const { status, text } = await call(
      url,
      `${request.method} ${request.url.replace('/under', '')}`,
      body,
    )
    return fate === 'lost' ? response.destroy() : response.writeHead(status).end(text)
  })
  const indexes = await openIndexes(`http://${proxy}/under/`)
  const results = await indexes.addAssets('books', [
    asset(1, { isccId: null }),
    asset(2, { isccId: null }),
  ])
  t.like(results, [{ status: 'created' }, { status: 'created' }])
  t.deepEqual(
    (await indexes.exportAssets('books')).assets.map(({ isccId }) => isccId),
    results.map(({ isccId }) => isccId),
  )
})

test('a call past the limits of one request is split', async (t) => {
  const indexes = await openIndexes((await serving(t)).url)
  await indexes.createIndex('books')
  const entries = Array.from({ length: 10_001 }, (_, number) => ({ isccId: id(number) }))
  await t.throwsAsync(indexes.addAssets('books', [...entries, { isccId: id(1, 1) }]), {
    message: /^Realm ID/,
  })
  t.like(await indexes.getIndex('books'), { assets: 0 })
  t.is((await indexes.addAssets('books', entries)).length, 10_001)
  t.like(await indexes.getIndex('books'), { assets: 10_001 })
})

test.serial('failures say what happened, and show no secret', async (t) => {
  const seen = []
  const host = await listening(t, (request, response) => {
    seen.push([request.url, request.headers['x-api-key'], request.headers.authorization])
    if (request.url.endsWith('moved')) response.writeHead(302, { location: '/elsewhere' }).end()
    if (request.url.endsWith('page')) response.end('<html>')
    if (request.url.endsWith('locked')) response.writeHead(401).end('{"detail":"Unauthorized"}')
  })
  const indexes = await openIndexes(`http://me:p%40ss@${host}`, { apiKey: 'hush', timeout: 500 })
  const unavailable = (message) => ({ code: 'ISCC_UNAVAILABLE', message })
  await t.throwsAsync(
    indexes.getIndex('moved'),
    unavailable(`http://${host} answers with HTTP status 302`),
  )
  await t.throwsAsync(
    indexes.getIndex('page'),
    unavailable(`http://${host} does not answer like an ISCC index server; check the URL`),
  )
  await t.throwsAsync(
    indexes.deleteIndex('slow'),
    unavailable(`cannot reach http://${host}: no answer within 500 ms`),
  )
  await t.throwsAsync(indexes.getIndex('locked'), {
    code: 'ISCC_UNAUTHORIZED',
    message: /API key is missing or wrong$/,
  })
  t.deepEqual(
    seen,
    ['moved', 'page', 'slow', 'locked'].map((name) => [
      `/indexes/${name}`,
      'hush',
      `Basic ${btoa('me:p@ss')}`,
    ]),
  )
})

test('a call that a busy server has put off is sent again when it says, even a deletion', async (t) => {
  const busy = [503, { 'retry-after': '0', 'x-not-started': 'true' }]
  const fates = [...Array(6).fill(busy), [429, { 'retry-after': '1' }], [204]]
  const times = []
  const host = await listening(t, (_, response) => {
    times.push(performance.now())
    response.writeHead(...fates.shift()).end()
  })
  await (await openIndexes(`http://${host}`)).deleteIndex('books')
  t.is(times.length, 8)
  t.true(times[7] - times[6] > 990)
})

test('it gives up if the work may have begun, if the wait is past its timeout, or at an abort', async (t) => {
  const seen = []
  const inAnHour = new Date(Date.now() + 3_600_000).toUTCString()
  const controller = new AbortController()
  const host = await listening(t, ({ url }, response) => {
    const name = url.split('/')[2]
    const [status, wait] = {
      begun: [503, '1'],
      late: [429, inAnHour],
      down: [503, '3600'],
      left: [429, '100'],
    }[name]
    seen.push(name)
    response.writeHead(status, { 'retry-after': wait }).end('{"detail":"Later"}')
    if (name === 'left') setTimeout(() => controller.abort(new Error('enough')), 100)
  })
  const indexes = await openIndexes(`http://${host}`)
  await t.throwsAsync(indexes.deleteIndex('begun'), {
    code: 'ISCC_UNAVAILABLE',
    message: /503: Later$/,
  })
  await t.throwsAsync(indexes.getIndex('late'), {
    code: 'ISCC_UNAVAILABLE',
    message: /429: Later$/,
  })
  await t.throwsAsync(indexes.getIndex('down'), {
    code: 'ISCC_UNAVAILABLE',
    message: /503: Later$/,
  })
  await t.throwsAsync(
    indexes.searchAssets('left', { isccId: id(1) }, { signal: controller.signal }),
    { message: 'enough' },
  )
  t.deepEqual(seen, ['begun', 'late', 'down', 'left'])
})

test('a burst of writes past the bound of a server all arrive', async (t) => {
  const store = await openIndexes('memory://')
  const { url } = await serving(t, { maxRequests: 1 }, store)
  let release
  const refused = new Promise((resolve) => (release = resolve))
  const createIndex = store.createIndex.bind(store)
  store.createIndex = (name) => refused.then(() => createIndex(name))
  const indexes = await openIndexes(url)
  const created = Promise.all(['a', 'b', 'c'].map((name) => indexes.createIndex(name)))
  await until(
    async () =>
      (await metricsOf(url))['iscc_requests_total{route="POST /indexes",status="503"}'] >= 2,
  )
  release()
  await created
  t.like(await store.listIndexes(), [{ name: 'a' }, { name: 'b' }, { name: 'c' }])
})
