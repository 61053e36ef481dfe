import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { request } from 'node:http'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import { createSealDaemon } from 'iscc-kit/server'

import { listening } from '../support/authority.js'
import { times, until, untilMetrics, waiting, working } from '../support/crowd.js'
import { CLI, folderWith, MIB, noise, onLinux } from '../support/environment.js'
import { ALICE, BOB, BY_ALICE, TINY } from '../support/seals.js'
import { call } from '../support/serving.js'

const STREAMED = { src: '-', dst: '-' }

async function daemon(t, options) {
  const tempDirectory = folderWith(t)
  const app = await createSealDaemon({ config: {}, logLevel: 'silent', tempDirectory, ...options })
  t.teardown(() => (app.server.closeAllConnections(), app.close()))
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const send = (action, data, [name, content] = [], seal = undefined, signal = undefined) => {
    const body = new FormData()
    if (name) body.append('file', new Blob([content]), name)
    if (data) body.append('data', JSON.stringify(data))
    if (seal) body.append('seal', seal)
    return fetch(`${url}/${action}`, { method: 'POST', body, signal })
  }
  const uploads = () => fs.readdirSync(tempDirectory).length
  return { url, send, uploads, post: (action, ...rest) => call(url, `POST /${action}`, ...rest) }
}

async function streamed(response) {
  return [
    JSON.parse(response.headers.get('x-keeex-result')),
    Buffer.from(await response.arrayBuffer()),
  ]
}

test('a file is sealed, signed, verified and restored as uploads and replies', async (t) => {
  const { send, post, uploads } = await daemon(t)
  const mdata = { name: 'Tür 😀\r\n', identities: [{ wif: ALICE.wif }, { address: BOB.address }] }
  for (const [name, content] of [
    ['a.png', Buffer.concat([TINY['a.png'][1], noise(1, 3 * MIB)])],
    ['a.csv', Buffer.from('a,b\n')],
  ]) {
    const [{ mainIdx, sidecar }, sealed] = await streamed(
      await send('keeex', { ...STREAMED, mdata }, [name, content]),
    )
    t.is(sidecar !== undefined, name === 'a.csv')
    const report = await (await send('verify', { src: '-' }, [name, sealed], sidecar)).json()
    t.like(report, { status: 'MISSING_SIGNATURES', mainIdx })
    const { signable: data, timestamp } = report.identities[1]
    const { body } = await post('computeSignature', { identity: BOB, data })
    const signatures = [{ ...body, timestamp }]
    const [result, signed] = await streamed(
      await send('sign', { ...STREAMED, signatures }, [name, sealed], sidecar),
    )
    t.like(result, { status: 'VALID', mainIdx, name: mdata.name })
    const [, original] = await streamed(
      await send('restore', STREAMED, [name, signed], result.sidecar && new Blob([result.sidecar])),
    )
    t.true(original.equals(content))
  }
  t.like(await post('status'), { status: 200, body: { status: 'ok' } })
  await until(() => uploads() === 0)
})

onLinux('local paths must lie within allowedPaths, with links resolved', async (t) => {
  const root = folderWith(t, {
    'open/a.txt': 'text',
    'open/b.txt': 'text',
    'open-not/a.txt': 'secret',
    'closed/deep/a.txt': 'secret',
    'closed/a.txt': 'secret',
  })
  const path = (name) => `${root}/${name}`
  fs.symlinkSync(path('closed/deep'), path('open/link'))
  fs.symlinkSync(path('closed/a.txt'), path('open/file'))
  fs.symlinkSync(path('closed/a.txt'), path('open/b.txt.seal'))
  const { send, post } = await daemon(t, { config: { allowedPaths: [path('open')] } })
  const [src, dst] = [path('open/a.txt'), path('open/out.txt')]
  for (const name of [
    'closed/a.txt',
    'closed/none',
    'open-not/a.txt',
    'open/../closed/a.txt',
    'open/link/a.txt',
    'open/link/../a.txt',
    'open/link/new',
    'open/file',
    'open/b.txt',
    'open',
  ]) {
    for (const argument of [
      { src: path(name), dst },
      { src, dst: path(name) },
    ])
      t.like(await post('keeex', argument), { status: 403 }, name)
  }
  t.like(await (await daemon(t)).post('verify', { src }), { status: 403 })
  t.like(await post('verify', { src: dst }), { status: 404 })

  t.is((await send('keeex', { src: '-', dst, mdata: BY_ALICE }, ['a.txt', 'upload'])).status, 200)
  t.like(await post('verify', { src: dst }, { 'content-type': 'text/plain' }), {
    body: { status: 'VALID' },
  })
  t.like(await post('restore', { src: dst, dst: '-' }), { status: 200, text: 'upload' })
  t.like(await post('keeex', { src, dst }), { status: 200 })
})

test('it refuses a foreign page, and needs a key beyond loopback', async (t) => {
  const { post } = await daemon(t)
  for (const headers of [
    { host: 'rebound.example' },
    { origin: 'https://other.example' },
    { origin: 'null' },
  ])
    t.like(await post('status', {}, headers), { status: 403 })
  await t.throwsAsync(createSealDaemon({ config: {}, bindAddress: '0.0.0.0' }), {
    message: /needs an API key/,
  })
  const keyed = await daemon(t, { config: { apiKey: 'key' } })
  t.like(await keyed.post('status', {}, { 'x-api-key': 'other' }), { status: 401 })
  t.like(await keyed.post('status', {}, { 'x-api-key': 'key' }), { status: 200 })
})

test('a bad request is refused with its cause', async (t) => {
  const { send, post, uploads } = await daemon(t, { maxUploadMb: 4 })
  const file = ['a.txt', 'text']
  for (const [answer, status, detail] of [
    [send('keeex', undefined, file), 400, /lacks the field "data"/],
    [send('keeex', STREAMED), 400, /fields data and file/],
    [send('keeex', STREAMED, ['a', noise(1, 5 * MIB)]), 413, /4 MiB/],
    [send('keeex', { name: 'x'.repeat(3 * MIB) }, file), 413, /field data/],
    [send('keeex', { ...STREAMED, mdata: [] }, file), 400, /mdata must be an object/],
    [send('restore', STREAMED, file), 400, /^the upload has no seal/],
    [send('daemon', {}), 404, /Not Found/],
  ]) {
    const response = await answer
    t.is(response.status, status)
    t.regex((await response.json()).detail, detail)
  }
  const { status, text } = await post('computeSignature', `{"identity": {"wif": ${ALICE.wif}}}`)
  t.true(status === 400 && !text.includes(ALICE.wif.slice(0, 8)), text)
  await until(() => uploads() === 0)
})

test('it works on no more long actions than threads, answers short ones beside them, and cleans up after a client that hangs up', async (t) => {
  let asked = 0
  const config = { tsa: { urls: [await listening(t, () => void asked++)] } }
  const { url, send, uploads } = await daemon(t, { config, threads: 1 })
  const controller = new AbortController()
  const stamping = [1, 2].map(() =>
    send(
      'keeex',
      { ...STREAMED, options: { timestamp: true } },
      ['a.txt', 'text'],
      undefined,
      controller.signal,
    ),
  )
  await until(() => uploads() === 2 && asked > 0)
  await setTimeout(200)
  t.is(asked, 1)
  await untilMetrics(url, { [working('long_actions')]: 1, [waiting('long_actions')]: 1 })
  t.like(await send('verify', { src: '-' }, ['a.txt', 'text']), { status: 200 })
  controller.abort()
  await Promise.allSettled(stamping)
  await until(() => uploads() === 0)

  const sent = request(`${url}/keeex`, {
    method: 'POST',
    headers: { 'content-type': 'multipart/form-data; boundary=cut' },
  })
  sent
    .on('error', () => {})
    .write('--cut\r\ncontent-disposition: form-data; name="file"\r\n\r\nstart')
  await until(() => uploads() === 1)
  sent.destroy()
  await until(() => uploads() === 0)

  const unread = await send('keeex', STREAMED, ['a.bin', Buffer.alloc(64 * MIB)])
  t.is(uploads(), 1)
  await unread.body.cancel()
  await until(() => uploads() === 0)
})

test('a burst waits in its queue, which has a bound, and an action has a time limit', async (t) => {
  const file = ['a.txt', 'text']
  const { send } = await daemon(t, { threads: 1 })
  const answers = await Promise.all(times(128, () => send('verify', { src: '-' }, file)))
  t.true(answers.every(({ status }) => status === 200))

  const config = { tsa: { urls: [await listening(t, () => {})], timeout: 600_000 } }
  const stamp = (server, signal) =>
    server.send('keeex', { ...STREAMED, options: { timestamp: true } }, file, undefined, signal)
  const [narrow, controller] = [await daemon(t, { config, maxRequests: 1 }), new AbortController()]
  const first = stamp(narrow, controller.signal).catch(() => {})
  await untilMetrics(narrow.url, { [working('long_actions')]: 1 })
  const { status, headers } = await stamp(narrow)
  t.deepEqual([status, headers.get('retry-after')], [503, '1'])
  controller.abort()
  await first
  t.like(await stamp(await daemon(t, { config, maxJobSeconds: 1 })), { status: 413 })
  await t.throwsAsync(daemon(t, { rateLimit: -1 }), { message: /^rateLimit must be an integer/ })
})

for (const args of [
  ['daemon', '--rate-limit', '1'],
  ['-a', 'daemon', '-d', '{"rateLimit":1}'],
]) {
  test(`iscc seal ${args.join(' ')} has that limit`, async (t) => {
    const child = spawn(process.execPath, [CLI, 'seal', ...args])
    t.teardown(() => child.kill())
    const url = `http://127.0.0.1:${JSON.parse(await once(createInterface(child.stdout), 'line')).port}`
    for (const status of [200, 429]) t.like(await call(url, 'POST /status'), { status })
  })
}

onLinux(
  'the first line of its log says that it is ready, and each action is logged without its key',
  async (t) => {
    const child = spawn(process.execPath, [
      CLI,
      'seal',
      '-a',
      'daemon',
      '-d',
      '{"mode":"http","threads":1}',
    ])
    t.teardown(() => child.kill())
    const [log, [line]] = [
      child.stderr.toArray(),
      await once(createInterface(child.stdout), 'line'),
    ]
    const ready = JSON.parse(line)
    t.like(ready, { pid: child.pid, status: 'ready' })
    t.true(ready.spinupTime > 0)
    await call(`http://127.0.0.1:${ready.port}`, 'POST /computeSignature', {
      identity: ALICE,
      data: '',
    })
    child.kill()
    t.deepEqual(await once(child, 'close'), [0, null])
    const lines = Buffer.concat(await log)
      .toString()
      .split('\n')
    t.like(JSON.parse(lines[0]), ready)
    t.like(JSON.parse(lines[1]), { path: '/computeSignature', status: 200 })
    t.false(lines.join().includes(ALICE.wif))
  },
)
