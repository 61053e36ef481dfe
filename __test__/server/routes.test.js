import { once } from 'node:events'
import { request } from 'node:http'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import fc from 'fast-check'
import Fastify from 'fastify'
import { IsccError } from 'iscc-kit'
import { openIndexes } from 'iscc-kit/search'
import { indexRoutes, isccRoute } from 'iscc-kit/server'

import { asset, DATA, id, unit } from '../support/asset-model.js'
import { cases, iscc, jsonLines, MIB, SEEDED } from '../support/environment.js'
import { answerTo, serving, servingProcess } from '../support/serving.js'

const ADD = 'POST /indexes/books/assets'
const SEARCH = 'POST /indexes/books/search'

async function withBooks(t, changes) {
  const server = await serving(t, changes)
  await server.call('POST /indexes', { name: 'books' })
  return server
}

/** A request whose body is yet to come. The server has taken it on once this resolves. */
async function begun(url, path, headers) {
  const sent = request(url + path, {
    method: 'POST',
    headers: { expect: '100-continue', ...headers },
  })
  await once(
    sent.on('error', () => {}),
    'continue',
  )
  return sent
}

test('a body that breaks its shape gets a 422 that says where, before the index is looked up', async (t) => {
  const { call } = await serving(t)
  const chunk = { simprint: 'AAAAAAAAAAA', offset: 0, size: 0 }
  const ofChunk = (changes) => [{ simprints: { 'a/b': [{ ...chunk, ...changes }] } }]
  const inChunk = ['body', 0, 'simprints', 'a/b', 0]
  for (const [route, body, type, loc, input] of [
    ['POST /indexes', { a: 1 }, 'missing', ['body', 'name'], { a: 1 }],
    ['POST /indexes', undefined, 'missing', ['body'], null],
    ['POST /indexes', { name: '' }, 'string_too_short', ['body', 'name'], ''],
    [
      'POST /indexes',
      { name: 'a'.repeat(33) },
      'string_too_long',
      ['body', 'name'],
      'a'.repeat(33),
    ],
    ['POST /indexes', { name: 5 }, 'string_type', ['body', 'name'], 5],
    ['POST /indexes', '{"name" "a"}', 'json_invalid', ['body', 8], {}],
    [ADD, {}, 'list_type', ['body'], {}],
    [ADD, [{}, { iscc_id: 'x' }], 'string_pattern_mismatch', ['body', 1, 'iscc_id'], 'x'],
    [ADD, ofChunk({ offset: -1 }), 'greater_than_equal', [...inChunk, 'offset'], -1],
    [ADD, ofChunk({ size: 2 ** 32 }), 'less_than_equal', [...inChunk, 'size'], 2 ** 32],
    [SEARCH, { units: [] }, 'too_short', ['body', 'units'], []],
    [`${SEARCH}?limit=x`, {}, 'int_parsing', ['query', 'limit'], 'x'],
  ]) {
    const { status, body: answer } = await call(route, body)
    t.deepEqual([status, answer.detail], [422, [{ type, loc, input, msg: answer.detail[0].msg }]])
  }
})

test('nulls come back, and JSON is read as people send it', async (t) => {
  const { call } = await withBooks(t)
  const query = { iscc_id: null, iscc_code: null, units: [unit(DATA, 1)], simprints: null }
  t.deepEqual((await call(SEARCH, { ...query, other: 1 })).body.query, query)
  const metadata =
    '{"a":"é \\\\\\" 12345678901234567890","b":[-98765432109876543210,0.12345678901234566,1e+21]}'
  const text = `[{"iscc_id":"${id(1)}","units":null,\r\n"metadata":${metadata}}]`
  for (const [body, type] of [
    [`\ufeff${text}`, 'application/x-www-form-urlencoded'],
    [Buffer.from(text, 'utf16le'), 'application/json'],
  ]) {
    t.is((await call(ADD, body, { 'content-type': type })).status, 201)
    t.is(
      (await call(`GET /indexes/books/assets/${id(1)}`)).text,
      `{"iscc_id":"${id(1)}","metadata":${metadata}}`,
    )
  }
  t.regex((await call(ADD, Buffer.from(text, 'latin1'))).text, /not in UTF-8/)
})

test('any JSON is stored as metadata, and no other body fails the server', async (t) => {
  const { call } = await withBooks(t)
  const fields = ['iscc_id', 'iscc_code', 'units', 'simprints', 'metadata', 'create_only']
  const value = fc.oneof(
    fc.jsonValue(),
    fc.constantFrom(id(1), unit(DATA, 1), asset(1).units, { A: ['AAAAAAAAAAA'] }),
  )
  const wild = fc.dictionary(fc.constantFrom(...fields), value)
  await fc.assert(
    fc.asyncProperty(fc.json(), fc.bigInt(), wild, fc.nat(60), async (json, large, entry, cut) => {
      const metadata = `{"a":${JSON.stringify(JSON.parse(json))},"b":${large}}`
      await call(ADD, `[{"iscc_id":"${id(2)}","metadata":${metadata}}]`)
      t.is(
        (await call(`GET /indexes/books/assets/${id(2)}`)).text,
        `{"iscc_id":"${id(2)}","metadata":${metadata}}`,
      )
      for (const [route, body] of [
        [ADD, [entry]],
        [SEARCH, entry],
        [SEARCH, metadata.slice(0, cut)],
      ]) {
        t.true((await call(route, body)).status < 500)
      }
    }),
    { ...SEEDED, numRuns: cases(300) },
  )
})

test('paths and methods that do not exist, and a slash at the end', async (t) => {
  const { call } = await withBooks(t)
  for (const path of ['/none', '//other.example/', '/indexes/books/assets/a/b']) {
    t.like(await call(`GET ${path}`), { status: 404, body: { detail: 'Not Found' } })
  }
  t.like(await call('DELETE /indexes/..%2F..'), {
    status: 404,
    body: { detail: "Index '../..' not found" },
  })
  t.like(await call('GET /indexes/%E0'), { status: 400 })
  t.like(await call('PUT /indexes', {}), {
    status: 405,
    body: { detail: 'Method Not Allowed' },
    headers: { allow: 'GET, HEAD, POST' },
  })
  for (const path of ['/indexes', '/indexes/books', '/indexes/books/assets']) {
    t.like(await call(`POST ${path}/?a=1`, {}), {
      status: 307,
      headers: { location: `${path}?a=1` },
    })
  }
  t.like(await call('GET /playground'), { status: 301, headers: { location: '/' } })
  t.like(await call('GET /', undefined, { accept: 'text/html' }), {
    headers: { vary: 'Accept', 'content-type': 'text/html; charset=utf-8' },
  })
  for (const query of ['iscc_code=hello', `iscc_code=${unit(DATA, 1)}&limit=0`]) {
    t.like(await call(`GET /indexes/books/search?${query}`), { status: 400 })
  }
})

test('the key guards the indexes and uploads, before the body is looked at', async (t) => {
  const { call } = await serving(t, { apiSecret: 'hush' })
  for (const route of [
    'GET /indexes',
    'POST /indexes',
    'GET /%69ndexes',
    'GET /indexes/a/export',
    'POST /iscc',
  ]) {
    for (const headers of [{}, { 'x-api-key': 'hus' }]) {
      t.like(await call(route, route.startsWith('POST') ? '{' : undefined, headers), {
        status: 401,
        body: { detail: 'Unauthorized' },
      })
    }
  }
  t.like(await call('GET /indexes', undefined, { 'x-api-key': 'hush' }), { status: 200 })
  for (const path of ['/', '/healthz', '/readyz', '/status', '/docs', '/openapi/openapi.yaml']) {
    t.like(await call(`GET ${path}`), { status: 200 })
  }
})

test('on loopback, a foreign Host or Origin is refused unless a setting names it', async (t) => {
  const closed = await serving(t)
  const open = await serving(t, {
    corsOrigins: 'https://app.example/, https://b.example',
    allowedHosts: 'proxy.example',
  })
  const exposed = await serving(t, { host: '0.0.0.0' })
  for (const [headers, ...statuses] of [
    [{ host: 'localhost:1', origin: 'http://localhost:1' }, 200, 200, 200],
    [{ host: '[::1]:1' }, 200, 200, 200],
    [{ host: 'proxy.example:443' }, 403, 200, 200],
    [{ host: '127.0.0.1.other.example' }, 403, 403, 200],
    [{ origin: 'https://app.example' }, 403, 200, 200],
    [{ origin: 'http://localhost:2' }, 403, 403, 200],
    [{ origin: 'null' }, 403, 403, 200],
  ]) {
    const answers = await Promise.all(
      [closed, open, exposed].map(({ call }) => call('GET /indexes', undefined, headers)),
    )
    t.deepEqual(
      answers.map(({ status }) => status),
      statuses,
      JSON.stringify(headers),
    )
    t.is(answers[2].headers['access-control-allow-origin'], undefined)
  }
  const asking = {
    origin: 'https://app.example',
    'access-control-request-method': 'DELETE',
    'access-control-request-headers': 'x-api-key',
  }
  const { headers } = await open.call('OPTIONS /indexes/books', undefined, asking)
  t.like(headers, {
    'access-control-allow-origin': asking.origin,
    'access-control-allow-headers': 'x-api-key',
    'access-control-allow-credentials': undefined,
  })
  t.regex(headers['access-control-allow-methods'], /DELETE/)
  t.like(await open.call('GET /none'), { status: 404 })
})

test('each limit has its refusal', async (t) => {
  const { call } = await withBooks(t, { maxBodyMb: 1 })
  for (const [route, body, status, detail, headers] of [
    [ADD, ' '.repeat(8 * MIB), 413, /limit is 1 MiB/],
    [ADD, ' '.repeat(2 * MIB), 413, /too large/, { 'transfer-encoding': 'chunked' }],
    [ADD, Array.from({ length: 10_001 }, () => ({})), 413, /more than 10000 items/],
    [ADD, '['.repeat(500_000), 413, /deeper than 64 levels/],
    [ADD, `[${'9'.repeat(401)}]`, 413, /400 digits/],
    [
      `${SEARCH}?limit=10001`,
      { units: [unit(DATA, 1)] },
      400,
      /limit must be an integer from 1 to 10000/,
    ],
  ]) {
    const answer = await call(route, body, headers)
    t.is(answer.status, status)
    t.regex(answer.body.detail, detail)
  }
})

test('readiness follows the indexes, and a fault of the store shows no path', async (t) => {
  let [loaded, failure] = []
  const indexes = {
    listIndexes: async () => (failure ? Promise.reject(failure) : [{ name: 'books' }]),
    loadIndex: () => new Promise((resolve) => (loaded = resolve)),
  }
  const keepAlive = setInterval(() => {}, 100)
  const { call } = await serving(t, {}, indexes).finally(() => clearInterval(keepAlive))
  t.like(await call('GET /readyz'), {
    status: 503,
    body: { status: 'not_ready', reason: 'index_not_initialized' },
  })
  loaded()
  t.like(await call('GET /readyz'), { status: 200 })
  failure = new IsccError('ISCC_DISK_FULL', "cannot write '/srv/store'")
  t.like(await call('GET /readyz'), { status: 503, body: { reason: 'list_indexes_failed' } })
  t.like(await call('GET /indexes'), {
    status: 507,
    body: { detail: 'The disk of the server is full' },
  })
  failure = new Error('/srv/store')
  t.like(await call('GET /indexes'), { status: 500, body: { detail: 'Internal Server Error' } })
})

test('the OpenAPI description has every route, with the schemas that check it', async (t) => {
  const { body, text } = await (await serving(t)).call('GET /openapi/openapi.json')
  const operations = Object.entries(body.paths).map(
    ([path, methods]) => `${Object.keys(methods)} ${path}`,
  )
  t.deepEqual(
    [body.openapi, ...operations.toSorted()],
    [
      '3.1.0',
      'get /',
      'get /healthz',
      'get /indexes/{name}/export',
      'get /metrics',
      'get /readyz',
      'get /status',
      'get,delete /indexes/{name}',
      'get,delete /indexes/{name}/assets/{iscc_id}',
      'get,post /indexes',
      'post /indexes/{name}/assets',
      'post /indexes/{name}/search/file',
      'post /iscc',
      'post,get /indexes/{name}/search',
    ],
  )
  t.like(body.components.schemas.Entry.properties.units, { minItems: 2, type: ['array', 'null'] })
  for (const [, name] of text.matchAll(/"\$ref":"#\/components\/schemas\/([^"]+)"/g))
    t.truthy(body.components.schemas[name])
  t.truthy(body.paths['/iscc'].post.requestBody.content['multipart/form-data'])
})

test("the plugins work under a prefix, and leave the user's own routes alone", async (t) => {
  const app = Fastify().post('/own', async ({ body }) => body)
  await app.register(indexRoutes, { prefix: '/registry', indexes: await openIndexes('memory://') })
  await app.register(isccRoute)
  t.is((await app.inject().post('/registry/indexes').body({ name: 'books' })).statusCode, 201)
  t.is(
    (
      await app
        .inject()
        .post('/registry/indexes/books/search')
        .body({ units: [unit(DATA, 1)] })
    ).statusCode,
    200,
  )
  t.like((await app.inject().post('/iscc').body('some text')).json(), { filesize: 9 })
  t.deepEqual((await app.inject().post('/own').body({ a: 1 })).json(), { a: 1 })
})

test('on SIGTERM it answers what is under way and exits 0, with a log that shows no key', async (t) => {
  const { url, child, ended, call } = await servingProcess(t, [], {
    ISCC_SEARCH_API_SECRET: 'hush',
  })
  await call('GET /indexes?key=hush', undefined, { 'x-api-key': 'hush' })
  const sent = await begun(url, '/indexes', { 'x-api-key': 'hush' })
  child.kill('SIGTERM')
  while (
    await call('GET /healthz').then(
      ({ status }) => status === 200,
      () => false,
    )
  )
    await setTimeout(10)
  t.like(await answerTo(sent.end('{"name":"books"}')), { status: 201 })
  const { log, status } = await ended
  t.is(status, 0)
  t.like(
    jsonLines(log).filter(({ path }) => path === '/indexes'),
    [
      { method: 'GET', status: 200 },
      { method: 'POST', status: 201 },
    ],
  )
  t.notRegex(log, /hush/)
})

test('serve says why it cannot start, and warns if it is open to all', async (t) => {
  const { url } = await serving(t)
  const env = { ISCC_SEARCH_INDEX_URI: 'memory://' }
  const taken = await iscc(['serve', '-h', '0.0.0.0', '-p', new URL(url).port], { env })
  t.is(taken.status, 1)
  t.regex(
    taken.stderr,
    /warning: .*ISCC_SEARCH_API_SECRET to require an API key\n.*address already in use/,
  )
  t.like(await iscc(['serve', '-w', '2'], { env }), { status: 1, stdout: '' })
})
