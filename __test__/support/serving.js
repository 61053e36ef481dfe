import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { createInterface } from 'node:readline'

import { createServer, SearchOptions } from 'iscc-kit/server'

import { snapped } from './asset-model.js'
import { CLI, folderWith, SHARED } from './environment.js'

/** A server in this process, which ends with the test. */
export async function serving(t, changes, indexes) {
  const settings = new SearchOptions({ indexUri: 'memory://', logLevel: 'silent', ...changes })
  const app = await createServer({ settings, indexes })
  t.teardown(() => app.close())
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  return { app, url, call: (...args) => call(url, ...args) }
}

/** `iscc serve`, with a data folder of its own. */
export async function servingProcess(t, args = [], env = {}) {
  const child = spawn(process.execPath, [CLI, 'serve', '--port', '0', '--json', ...args], {
    env: { ...process.env, ISCC_KIT_DATA_DIR: folderWith(t), ...env },
  })
  const ended = Promise.all([child.stderr.toArray(), once(child, 'close')]).then(
    ([parts, [status]]) => ({
      log: Buffer.concat(parts).toString(),
      status,
    }),
  )
  t.teardown(() => (child.kill(), ended))
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    ended.then(({ log }) => [log]),
  ])
  const { url } = JSON.parse(line)
  return { child, ended, url, call: (...rest) => call(url, ...rest) }
}

/** The path goes as it is written. A body that is no text or bytes goes as JSON. */
export async function call(url, route, body, headers) {
  const [method, path] = route.split(' ')
  const sent = request(url, {
    method,
    path,
    headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
  })
  sent.end(typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body)
  return answerTo(sent)
}

export async function answerTo(sent) {
  const [response] = await once(sent, 'response')
  const text = Buffer.concat(await response.toArray()).toString()
  const isJson = response.headers['content-type']?.includes('json') && text !== ''
  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    body: isJson ? JSON.parse(text) : null,
  }
}

export async function replayExchanges(t, url) {
  const exchanges = JSON.parse(readFileSync(join(SHARED, 'vectors/rest-exchanges.json'), 'utf8'))
  t.is(exchanges.length, 46)
  for (const { name, request: asked, response } of exchanges) {
    const { status, body } = await call(
      url,
      `${asked.method} ${asked.path}`,
      asked.body ?? undefined,
    )
    const [actual, expected] = [body, response.body].map((value) =>
      comparable(value, asked.path, response.status),
    )
    t.deepEqual([status, snapped(actual, expected, 1e-6)], [response.status, expected], name)
  }
}

function comparable(body, path, status) {
  const without = (value, keys) =>
    Array.isArray(value)
      ? value.map((item) => without(item, keys))
      : value && Object.fromEntries(Object.entries(value).filter(([key]) => !keys.includes(key)))
  if (status === 422) return { detail: without(body.detail, ['msg', 'ctx']) }
  return without(
    body,
    path.startsWith('/indexes') ? ['size', 'sizes'] : ['version', 'title', 'description'],
  )
}
