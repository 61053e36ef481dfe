import { createServer } from 'node:http'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'

import test from 'ava'
import { requestTimestamp } from 'iscc-kit/declare'
import { openIndexes } from 'iscc-kit/search'
import { checkPolicyUrl } from 'iscc-kit/tdm'

import { listening } from '../support/authority.js'
import { MIB, script } from '../support/environment.js'
import { started } from '../support/proxies.js'

const BOOKS = [{ name: 'books', assets: 1, size: 0 }]

async function listed(uri) {
  const indexes = await openIndexes(uri)
  return indexes.listIndexes().finally(() => indexes.close())
}

/** Its answer never ends. */
async function flooding(t, headers) {
  const [spaces, requests] = [Buffer.alloc(MIB, ' '), []]
  const server = createServer((request, response) => {
    requests.push(request.url)
    response.writeHead(200, headers).on('drain', () => response.write(spaces))
    response.write(spaces)
  })
  return { url: `http://${await started(t, server)}`, requests }
}

test.serial('an endless answer is given up, and not asked for again', async (t) => {
  for (const headers of [{}, { 'content-length': 2 ** 40 }]) {
    const { url, requests } = await flooding(t, headers)
    await t.throwsAsync(requestTimestamp('text', { urls: [url] }), { message: /larger than 1 MiB/ })
    const { reachable, errors } = await checkPolicyUrl(url)
    t.true(reachable)
    t.regex(errors[0], /MiB/)
    for (const uri of [url, `opensearch+${url}`]) {
      await t.throwsAsync(listed(uri), { code: 'ISCC_TOO_LARGE', message: /larger than 500 MiB/ })
    }
    t.is(requests.length, 4)
  }
})

test('a packed answer is unpacked, and its limit is on what comes out', async (t) => {
  const packers = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync }
  for (const [encoding, pack] of Object.entries(packers)) {
    const serving = (bytes) => listening(t, () => [200, bytes, { 'content-encoding': encoding }])
    t.deepEqual(await listed(await serving(pack(`\ufeff${JSON.stringify(BOOKS)}`))), BOOKS)
    const urls = [await serving(pack(Buffer.alloc(MIB + 1)))]
    await t.throwsAsync(requestTimestamp('text', { urls }), { message: /larger than 1 MiB/ })
    t.regex((await checkPolicyUrl(await serving('not packed'))).errors[0], /cannot be fetched/)
  }
})

test('redirects are followed for a policy, up to a limit, and only to the web', async (t) => {
  const locations = {
    '/old': Buffer.from('/né?a=1').toString('latin1'),
    '/loop': '/loop',
    '/file': 'file:///policy.json',
  }
  const url = await listening(t, ({ url: path }) =>
    path === '/n%C3%A9?a=1' ? '{}' : [301, 'moved', { location: locations[path] }],
  )
  t.like(await checkPolicyUrl(`${url}/old`), { reachable: true, status: 200 })
  t.regex((await checkPolicyUrl(`${url}/loop`)).errors[0], /redirects more than 20 times/)
  t.regex((await checkPolicyUrl(`${url}/file`)).errors[0], /not an http or https URL/)
  await t.throwsAsync(requestTimestamp('text', { urls: [`${url}/old`] }), { message: /301/ })
})

test('a connection serves many calls, and does not keep the process alive', async (t) => {
  const ports = []
  const server = createServer({ keepAliveTimeout: 3_600_000 }, ({ socket }, response) => {
    ports.push(socket.remotePort)
    response.end('[]')
  })
  const { status } = await script(
    `const indexes = await (await import('iscc-kit/search')).openIndexes('http://${await started(t, server)}')
    for (let count = 0; count < 20; count++) await indexes.listIndexes()`,
    { timeout: 120_000 },
  )
  t.deepEqual([status, ports.length], [0, 20])
  t.true(new Set(ports).size <= 2)
})
