// Stores each upload under its checksum. The body is hashed on its way to the disk, in constant memory.
//
//   node server.js [folder] [port]
//   curl -T video.mp4 http://127.0.0.1:3000/

import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { mkdir, rename, rm } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'

import { createSumStream } from 'iscc-kit'

const [folder = 'uploads', port = '3000'] = process.argv.slice(2)
const MAX_BYTES = 16 * 1024 ** 3

/**
 * @param {import('node:http').IncomingMessage} request
 * @returns {Promise<[status: number, body: object]>}
 */
async function store(request) {
  if (request.method !== 'PUT') return [405, { detail: 'send a file with PUT' }]
  if (!(Number(request.headers['content-length']) <= MAX_BYTES))
    return [413, { detail: 'Content-Length must be given, and at most 16 GiB' }]
  const [sum, partial] = [createSumStream(), join(folder, `${randomUUID()}.part`)]
  try {
    await pipeline(request, sum, createWriteStream(partial, { flush: true }))
    const result = await sum.result
    await rename(partial, join(folder, result.datahash))
    return [201, result]
  } finally {
    await rm(partial, { force: true })
  }
}

await mkdir(folder, { recursive: true })
const server = createServer(async (request, response) => {
  const [status, body] = await store(request).catch((/** @type {Error} */ error) => {
    console.error(error.message)
    return /** @type {const} */ ([500, { detail: 'the upload was not stored' }])
  })
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
})
server.listen(Number(port), '127.0.0.1', () => {
  const { port: bound } = /** @type {import('node:net').AddressInfo} */ (server.address())
  console.log(`http://127.0.0.1:${bound}/`)
})
