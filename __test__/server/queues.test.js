import { existsSync, readFileSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'

import test from 'ava'
import fc from 'fast-check'
import Fastify from 'fastify'
import { cpuFeatures } from 'iscc-kit'
import { codeIscc } from 'iscc-kit/media'
import { indexRoutes, metricsRoute, SearchOptions } from 'iscc-kit/server'

import { DATA, simprint, unit } from '../support/asset-model.js'
import {
  BOOK,
  heldStore,
  metricsOf,
  PHOTO,
  samplesIn,
  send,
  times,
  until,
  untilMetrics,
  waiting,
  working,
} from '../support/crowd.js'
import { cases, needing, SEEDED, SHARED } from '../support/environment.js'
import { png } from '../support/pictures.js'
import { answerTo, serving } from '../support/serving.js'

/** Beside other tests, a slow machine could reach the PDF's own time limit first. */
const aloneWithShared = needing('../shared', existsSync(SHARED), test.serial)
const CORES = cpuFeatures().threads
const QUERY = { units: [unit(DATA, 1)] }
/** It takes minutes to draw, in little memory. */
const SLOW_DRAWING = `<svg xmlns="http://www.w3.org/2000/svg" width="999" height="999"><filter id="f"><feTurbulence baseFrequency=".01" numOctaves="100000"/></filter><rect width="999" height="999" filter="url(#f)"/></svg>`
const statusesOf = async (answers) =>
  new Set((await Promise.all(answers)).map(({ status }) => status))

test.serial(
  '128 photos at once all get their code, and so do those of 64 clients that go on',
  async (t) => {
    const { call } = await serving(t)
    await call('POST /indexes', { name: 'books' })
    const answers = await Promise.all(times(128, () => call('POST /iscc', PHOTO)))
    t.deepEqual(
      new Set(answers.map(({ body }) => body.iscc)),
      new Set([(await codeIscc(PHOTO)).iscc]),
    )
    const client = async () => [
      await call('POST /iscc', PHOTO),
      await call('POST /indexes/books/search/file', PHOTO),
    ]
    const others = [...times(64, client), call('POST /indexes/books/search', QUERY)]
    t.deepEqual(await statusesOf((await Promise.all(others)).flat()), new Set([200]))
  },
)

aloneWithShared(
  'beside two slow PDFs a photo and another PDF are coded, and both end with their clients',
  async (t) => {
    const { url, call } = await serving(t)
    const slow = times(2, () =>
      send(t, `${url}/iscc`, readFileSync(join(SHARED, 'faults/slow.pdf'))),
    )
    await untilMetrics(url, { [working('long_documents')]: Math.min(2, CORES) })
    t.like(await call('POST /iscc', PHOTO), { status: 200 })
    t.like(await call('POST /iscc', BOOK), { status: 200, body: { name: 'The Keeper' } })
    t.is((await metricsOf(url)).iscc_requests_open, 3)
    for (const { sent } of slow) sent.destroy()
    await untilMetrics(url, { [working('long_documents')]: 0, [working('documents')]: 0 })
    t.like(await metricsOf(url), { 'iscc_requests_total{route="POST /iscc",status="499"}': 2 })
  },
)

test.serial(
  'long jobs that fill the short slots too are put back when another file waits',
  async (t) => {
    const { url, call } = await serving(t)
    const slow = times(2 * CORES, () => send(t, `${url}/iscc`, SLOW_DRAWING))
    await untilMetrics(url, { [working('long_documents')]: CORES, [working('documents')]: CORES })
    t.like(await call('POST /iscc', PHOTO), { status: 200 })
    t.like(await call('POST /iscc', 'Some words.'), { status: 200, body: { mode: 'text' } })
    const samples = await metricsOf(url)
    t.true(samples[waiting('long_documents')] > 0)
    t.is(samples.iscc_requests_open, slow.length + 1)
    // The library's own slots are not taken either.
    t.like(await codeIscc(PHOTO), { mediatype: 'image/jpeg' })
    for (const { sent } of slow) sent.destroy()
    await untilMetrics(url, {
      [working('long_documents')]: 0,
      [waiting('long_documents')]: 0,
      [working('documents')]: 0,
    })
  },
)

test('a picture of many pixels gets the code that the library gives', async (t) => {
  const { call } = await serving(t)
  const large = png({ width: 8200, height: 4000, at: (x, y) => (x >> 9) * (y >> 8) })
  t.deepEqual((await call('POST /iscc', large)).body, await codeIscc(large, { addUnits: true }))
})

test('a job is stopped at its time limit', async (t) => {
  const { indexes, calls } = heldStore()
  const { call } = await serving(t, { maxJobSeconds: 1 }, indexes)
  for (const answer of [call('POST /iscc', SLOW_DRAWING), call('POST /indexes/a/search', QUERY)])
    t.like(await answer, {
      status: 413,
      body: { detail: 'Processing the request took longer than the limit of 1 s' },
    })
  t.true(calls[0].signal.aborted)
})

test('past its bound a queue answers 503, and long searches and writes leave the others their slots', async (t) => {
  const { indexes, calls } = heldStore()
  const capacity = CORES + 2
  const { url, call } = await serving(t, { maxRequests: capacity }, indexes)
  const long = { simprints: { A: times(101, simprint) } }
  const searches = times(capacity, () =>
    send(t, `${url}/indexes/long/search`, JSON.stringify(long)),
  )
  const writes = times(capacity, () => call('POST /indexes/a/assets', []))
  await untilMetrics(url, {
    [working('long_reads')]: CORES,
    [waiting('long_reads')]: 2,
    [working('writes')]: capacity,
  })
  for (const refused of [
    call('POST /indexes/a/search?limit=1001', QUERY),
    call('POST /indexes/a/assets', []),
  ]) {
    t.like(await refused, {
      status: 503,
      headers: { 'retry-after': '1', 'x-not-started': 'true' },
      body: { detail: `The server is at its limit of ${capacity} requests; try again shortly` },
    })
  }
  const short = call('POST /indexes/short/search', QUERY)
  await until(() => calls.at(-1).name === 'short')
  calls.at(-1).finish()
  t.like(await short, { status: 200 })
  t.like(await call('GET /readyz'), { status: 200 })

  for (const { sent } of searches) sent.destroy()
  await untilMetrics(url, { [working('long_reads')]: 0, [waiting('long_reads')]: 0 })
  t.true(calls.every(({ name, signal }) => name !== 'long' || signal.aborted))
  for (const { finish } of calls) finish()
  t.deepEqual(await statusesOf(writes), new Set([201]))
})

test('256 searches reach the store at once', async (t) => {
  const { indexes, calls } = heldStore()
  const { app, url } = await serving(t, {}, indexes)
  const answers = times(260, () => app.inject().post('/indexes/a/search').body(QUERY).end())
  await untilMetrics(url, { [working('reads')]: 256, [waiting('reads')]: 4 })
  t.is(calls.length, 256)
  await until(() => (calls.forEach(({ finish }) => finish()), calls.length === 260))
  t.true((await Promise.all(answers)).every(({ statusCode }) => statusCode === 200))
})

test('at one address a new connection overtakes one that has had a turn, but not for ever', async (t) => {
  const [{ indexes, calls }, maxRequests] = [heldStore(), CORES + 2]
  const { url } = await serving(t, { maxRequests }, indexes)
  const kept = new Agent({ keepAlive: true, maxSockets: 1 })
  t.teardown(() => kept.destroy())
  const ask = (name, agent = false) =>
    answerTo(request(`${url}/indexes/${name}/search?limit=2000&iscc_code=x`, { agent }).end())
  const untilWaiting = (count) => untilMetrics(url, { [waiting('long_reads')]: count })
  const answers = times(CORES, () => ask('first'))
  await until(() => calls.length === CORES)
  /** Ends the latest job, and returns the name of the one that gets its slot. */
  const next = async () => {
    const count = calls.length
    calls.at(-1).finish()
    await until(() => calls.length > count)
    return calls.at(-1).name
  }
  const earlier = ask('kept', kept)
  await untilWaiting(1)
  t.is(await next(), 'kept')
  answers.push(ask('new'))
  await untilWaiting(1)
  t.is(await next(), 'new')
  await earlier

  answers.push(ask('kept', kept))
  await untilWaiting(1)
  const order = []
  while (order.length <= maxRequests && !order.includes('kept')) {
    answers.push(ask('new'))
    await untilWaiting(2)
    order.push(await next())
  }
  t.deepEqual([order[0], order.at(-1)], ['new', 'kept'])
  await next()
  for (const { finish } of calls) finish()
  t.deepEqual(await statusesOf(answers), new Set([200]))
})

test('in any order of arrivals and ends, the bounds hold and clients take turns', async (t) => {
  const [{ indexes, calls }, app, places] = [heldStore(), Fastify(), 5]
  const settings = new SearchOptions({ maxRequests: CORES + places })
  for (const plugin of [indexRoutes, metricsRoute])
    await app.register(plugin, { indexes, settings })
  const step = fc.oneof(
    { arbitrary: fc.integer({ min: 1, max: 4 }), weight: 2 },
    fc.constant('end'),
  )
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 20, maxLength: 40 }),
    async (steps) => {
      calls.length = 0
      const all = []
      const isBegun = ({ name }) => calls.some((begun) => begun.name === name)
      const queued = () => all.filter((one) => !one.status && !isBegun(one))
      const ofClient = (list, client) => list.filter((one) => one.client === client)
      const settle = async () => {
        for (;;) {
          await setImmediate()
          const samples = samplesIn((await app.inject('/metrics')).body)
          const open = all.filter(({ status }) => !status).length
          if (samples[working('long_reads')] + samples[waiting('long_reads')] !== open) continue
          return t.deepEqual(
            [samples[working('long_reads')], open <= CORES + places],
            [Math.min(open, CORES), true],
          )
        }
      }
      const arrive = async (client) => {
        const one = { client, name: `n${all.length}` }
        const rivals = [...queued(), one]
        all.push(one)
        const url = `/indexes/${one.name}/search?limit=2000&iscc_code=x`
        one.over = app
          .inject({ url, remoteAddress: `127.0.0.${client}` })
          .then(({ statusCode }) => (one.status = statusCode))
        await settle()
        const refused = rivals.filter(({ status }) => status === 503)
        t.is(refused.length, Math.max(0, rivals.length - places))
        const most = Math.max(...rivals.map((rival) => ofClient(rivals, rival.client).length))
        for (const loser of refused) t.is(ofClient(rivals, loser.client).length, most)
      }
      let lastServed
      const end = async () => {
        const [oldest, rivals] = [all.find((one) => !one.status && isBegun(one)), queued()]
        if (!oldest) return
        calls.find(({ name }) => name === oldest.name).finish()
        t.is(await oldest.over, 200)
        await settle()
        const next = rivals.find(isBegun)
        if (next) t.is(next, ofClient(rivals, next.client)[0])
        if (rivals.some(({ client }) => client !== lastServed)) t.not(next.client, lastServed)
        lastServed = next?.client
      }
      for (const next of steps) await (next === 'end' ? end() : arrive(next))
      while (all.some(({ status }) => !status)) await end()
    },
  )
  await fc.assert(property, { ...SEEDED, numRuns: cases(20) })
})
