import * as fs from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import Fastify from 'fastify'
import { codeIscc } from 'iscc-kit/media'
import { openIndexes } from 'iscc-kit/search'
import {
  createSealDaemon,
  indexRoutes,
  isccRoute,
  metricsRoute,
  SearchOptions,
} from 'iscc-kit/server'

import { asset, DATA, id, unit } from '../support/asset-model.js'
import {
  begin,
  FILE_PART,
  FORM,
  held,
  metricsOf,
  PHOTO,
  times,
  trickle,
  until,
  untilMetrics,
  working,
} from '../support/crowd.js'
import { folderWith, MIB, noise } from '../support/environment.js'
import { call, serving, servingProcess } from '../support/serving.js'

const [ADD, SEARCH] = ['/indexes/books/assets', '/indexes/books/search']
const QUERY = { units: [unit(DATA, 1)] }
const PATIENT = { graceSeconds: 3600 }
const VERIFY =
  '\r\n--cut\r\ncontent-disposition: form-data; name="data"\r\n\r\n{"src":"-"}\r\n--cut--\r\n'

async function listen(t, app) {
  t.teardown(() => (app.server.closeAllConnections(), app.close()))
  return app.listen({ host: '127.0.0.1', port: 0 })
}

const SERVERS = {
  'the server': async (t, changes) => (await serving(t, changes)).url,
  'the plugins': async (t, changes) => {
    const [app, indexes, settings] = [
      Fastify(),
      await openIndexes('memory://'),
      new SearchOptions(changes),
    ]
    for (const plugin of [indexRoutes, isccRoute, metricsRoute])
      await app.register(plugin, { indexes, settings })
    return listen(t, app)
  },
}

async function withBooks(t, changes, start = SERVERS['the server']) {
  const url = await start(t, changes)
  await call(url, 'POST /indexes', { name: 'books' })
  return url
}

async function daemon(t, options) {
  return listen(t, await createSealDaemon({ config: {}, logLevel: 'silent', ...options }))
}

for (const [name, start] of Object.entries(SERVERS)) {
  test.serial(`${name}: 8 bodies of 32 MB that stall hold only the bytes that came`, async (t) => {
    const url = await withBooks(t, PATIENT, start)
    times(8, () => begin(t, url + ADD, 32 * MIB, '[{'))
    await untilMetrics(url, { [held('bodies')]: 16, [working('writes')]: 0 })
    const large = JSON.stringify([{ iscc_id: id(1) }]) + ' '.repeat(20 * MIB)
    t.like(await call(url, `POST ${ADD}`, large), { status: 201 })
  })

  test.serial(`${name}: a photo is coded beside 32 uploads that trickle`, async (t) => {
    const url = await withBooks(t, PATIENT, start)
    times(32, () => trickle(begin(t, `${url}/iscc`, MIB, 'a'), 'a'))
    await untilMetrics(url, { iscc_requests_open: 33 })
    t.like(await call(url, 'POST /iscc', PHOTO), { status: 200, body: { mediatype: 'image/jpeg' } })
  })

  test.serial(`${name}: a search is answered beside 520 that stall in their body`, async (t) => {
    const url = await withBooks(t, PATIENT, start)
    const stalled = times(520, () => begin(t, url + SEARCH, 100, '{'))
    await untilMetrics(url, { [held('bodies')]: 520, [working('reads')]: 0 })
    t.like(await call(url, `POST ${SEARCH}`, QUERY), { status: 200 })
    for (const { sent } of stalled) sent.destroy()
    await untilMetrics(url, { [held('bodies')]: 0, iscc_requests_open: 1 })
  })

  test(`${name}: a client below the least rate gets 408, and loses its connection`, async (t) => {
    const url = await withBooks(t, { graceSeconds: 1 }, start)
    const clients = [
      begin(t, url + SEARCH, MIB, '{'),
      begin(t, `${url}/iscc`, MIB, 'a'),
      begin(t, `${url}/iscc`, MIB, FILE_PART, FORM),
    ]
    trickle(clients[1], 'a')
    for (const { answer, closed } of clients) {
      t.like(await answer, {
        status: 408,
        body: {
          detail: 'The request body arrived more slowly than the minimum of 1 KiB per second',
        },
      })
      await closed
    }
    await untilMetrics(url, { [held('bodies')]: 0, [held('uploads')]: 0 })
  })
}

test.serial('the daemon answers beside 300 requests that stall', async (t) => {
  const url = await daemon(t, { ...PATIENT, threads: 1 })
  times(150, () => [
    begin(t, `${url}/keeex`, MIB, '{'),
    begin(t, `${url}/keeex`, MIB, FILE_PART, FORM),
  ])
  await untilMetrics(url, {
    iscc_requests_open: 301,
    [held('bodies')]: 150,
    [working('actions')]: 0,
  })
  t.like(await call(url, 'POST /verify', `${FILE_PART}text${VERIFY}`, FORM), {
    body: { status: 'NOT_SEALED' },
  })
})

test('the daemon drops a client below the least rate, and removes its file', async (t) => {
  const tempDirectory = folderWith(t)
  const url = await daemon(t, { graceSeconds: 1, tempDirectory })
  for (const { answer } of [
    begin(t, `${url}/keeex`, MIB, '{'),
    begin(t, `${url}/keeex`, MIB, FILE_PART, FORM),
  ])
    t.like(await answer, { status: 408 })
  t.deepEqual(fs.readdirSync(tempDirectory), [])
})

test('a slow but steady upload succeeds, long after its grace', async (t) => {
  const { app, url } = await serving(t, { graceSeconds: 2 })
  const file = noise(1, 5 * MIB)
  const { sent, answer } = begin(t, `${url}/iscc`, file.length, '')
  for (let start = 0; start < file.length; start += MIB / 8) {
    sent.write(file.subarray(start, start + MIB / 8))
    await setTimeout(125)
  }
  t.deepEqual((await answer).body, await codeIscc(file, { addUnits: true }))
  t.deepEqual([app.server.requestTimeout, app.server.headersTimeout], [0, 60_000])
})

test('a client that has sent ahead may pause beyond its grace, but not for ever', async (t) => {
  const { url } = await serving(t, { graceSeconds: 1 })
  const [pausing, stalling] = times(2, () => begin(t, `${url}/iscc`, MIB, noise(1, MIB / 32)))
  await setTimeout(3200)
  pausing.sent.end(noise(2, MIB - MIB / 32))
  t.like(await pausing.answer, { status: 200, body: { filesize: MIB } })
  t.like(await stalling.answer, { status: 408 })
})

test('the body of a refused request is not read for ever, however fast it comes', async (t) => {
  const { url } = await serving(t, { graceSeconds: 1, apiSecret: 'hush' })
  const clients = ['/iscc', '/none', '/indexes/%E0'].map((path) =>
    begin(t, url + path, 1000 * MIB, 'a'),
  )
  for (const client of clients) trickle(client, Buffer.alloc(4096))
  const answers = await Promise.all(clients.map(({ answer }) => answer))
  t.like(answers, [{ status: 401 }, { status: 404 }, { status: 400 }])
  await Promise.all(clients.map(({ closed }) => closed))
})

test('when the memory for bodies is full, a client that stalls gives way', async (t) => {
  const url = await withBooks(t, { ...PATIENT, maxBodyMb: 1 })
  const stalled = times(8, () => begin(t, url + ADD, MIB, ' '.repeat(MIB - 1)))
  await untilMetrics(url, { [held('bodies')]: 8 * (MIB - 1) })
  await until(async () => (await call(url, `POST ${ADD}`, '[]'.padEnd(MIB / 2))).status === 201)
  t.like(await Promise.race(stalled.map(({ answer }) => answer)), { status: 503 })
  await untilMetrics(url, { [held('bodies')]: 7 * (MIB - 1) })
})

test('uploads stay within their room on disk, of which a part is kept for small ones', async (t) => {
  const TMPDIR = folderWith(t)
  const { url } = await servingProcess(t, [], {
    TMPDIR,
    ISCC_SEARCH_MAX_UPLOAD_MB: '4',
    ISCC_SEARCH_MAX_TEMP_MB: '9',
  })
  const large = times(3, () => begin(t, `${url}/iscc`, 4 * MIB, Buffer.alloc(3 * MIB)))
  for (const client of large) trickle(client, Buffer.alloc(1024))
  t.like(await Promise.race(large.map(({ answer }) => answer)), {
    status: 503,
    headers: { 'retry-after': '1' },
    body: { detail: 'The server is at its limit of 9 MiB of uploads; try again shortly' },
  })
  t.true((await metricsOf(url))[held('uploads')] <= 8 * MIB)
  t.like(await call(url, 'POST /iscc', PHOTO), { status: 200 })
  for (const { sent } of large) sent.destroy()
  await untilMetrics(url, { [held('uploads')]: 0 })
  await until(() => fs.readdirSync(TMPDIR).length === 0)
  await t.throwsAsync(serving(t, { maxTempMb: 100 }), {
    message: /\(100 MiB\) must be at least twice .* \(4096 MiB\)/,
  })
})

test('an answer that is not read counts as held, until its client leaves or is dropped', async (t) => {
  const metadata = { text: 'a'.repeat(40 * MIB) }
  const indexes = { listIndexes: async () => [], getAsset: async () => asset(1, { metadata }) }
  const unread = async (changes) => {
    const { url } = await serving(t, changes, indexes)
    const sent = request(`${url}/indexes/books/assets/${id(1)}`, { agent: false })
    t.teardown(() => sent.destroy())
    await new Promise((resolve) =>
      sent
        .on('error', resolve)
        .on('response', (response) => resolve(response.on('error', () => {})))
        .end(),
    )
    return { url, sent }
  }
  const leaving = await unread(PATIENT)
  t.true((await metricsOf(leaving.url))[held('answers')] > 40 * MIB)
  leaving.sent.destroy()
  await untilMetrics(leaving.url, { [held('answers')]: 0 })

  const staying = await unread({ graceSeconds: 1, minRateKb: 1_000_000 })
  await untilMetrics(staying.url, { [held('answers')]: 0, iscc_requests_open: 1 })
})

test('an injected request has no connection, and so no least rate', async (t) => {
  const { app } = await serving(t, { graceSeconds: 1, minRateKb: 1_000_000, apiSecret: 'hush' })
  const body = new PassThrough()
  const upload = { method: 'POST', url: '/iscc' }
  t.like(await app.inject({ ...upload, body: 'never read' }), { statusCode: 401 })
  const headers = { 'x-api-key': 'hush', 'content-length': PHOTO.length }
  const answer = app.inject({ ...upload, body, headers }).then(({ statusCode }) => statusCode)
  await setTimeout(2500)
  body.end(PHOTO)
  t.is(await answer, 200)
})

test('the uploads that a killed server has left are removed, and nothing else', async (t) => {
  const kept = ['iscc-kit-living/iscc-upload', 'iscc-kit-others/stream', 'work/iscc-upload']
  const names = [...kept, 'iscc-kit-killed/iscc-upload', 'iscc-kit-zombie/iscc-upload']
  const TMPDIR = folderWith(t, Object.fromEntries(names.map((name) => [name, 'bytes'])))
  for (const name of names.slice(1)) fs.utimesSync(join(TMPDIR, name, '..'), 0, 0)
  await servingProcess(t, [], { TMPDIR })
  await until(() => fs.readdirSync(TMPDIR).length <= kept.length)
  t.deepEqual(
    names.filter((name) => fs.existsSync(join(TMPDIR, name))),
    kept,
  )
})

test('a wrong or misplaced option is refused before the file has come', async (t) => {
  const url = await withBooks(t, PATIENT)
  const field = (name) =>
    `--cut\r\ncontent-disposition: form-data; name="${name}"\r\n\r\n256\r\n${FILE_PART}start`
  for (const [path, start, headers, detail] of [
    ['/iscc', field('bits'), FORM, /^Put bits in the query string/],
    [`${SEARCH}/file`, field('limit'), FORM, /^Put limit in the query string/],
    ['/iscc?bits=65', 'start', {}, /bits/],
  ]) {
    const { status, body } = await begin(t, url + path, 1000 * MIB, start, headers).answer
    t.is(status, 400)
    t.regex(body.detail, detail)
  }
})
