import { readdirSync, readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import { codeIscc } from 'iscc-kit/media'

import { FILE_PART, FORM } from '../support/crowd.js'
import { folderWith, MIB, noise, ROOT } from '../support/environment.js'
import { serving, servingProcess } from '../support/serving.js'

const PHOTO = readFileSync(join(ROOT, 'samples/lighthouse-small.webp'))
const CHUNKED = { 'transfer-encoding': 'chunked' }

function form(...parts) {
  return Buffer.concat([FILE_PART, ...parts].map((part) => Buffer.from(part)))
}

test('an upload gets the code that the library gives, as a body or in a form', async (t) => {
  const { url, call } = await serving(t)
  const expected = (options) => codeIscc(PHOTO, { addUnits: true, ...options })
  t.deepEqual((await call('POST /iscc', PHOTO)).body, await expected())
  t.deepEqual(
    (await call('POST /iscc?bits=256&filename=../Tür.webp'.replace('ü', '%C3%BC'), PHOTO, CHUNKED))
      .body,
    await expected({ bits: 256, filename: 'Tür.webp' }),
  )
  const body = new FormData()
  body.append('note', 'a field')
  body.append('file', new Blob([PHOTO]), 'Tür.webp')
  t.deepEqual(
    await (await fetch(`${url}/iscc`, { method: 'POST', body })).json(),
    await expected({ filename: 'Tür.webp' }),
  )
  t.like(await call('POST /iscc'), { status: 200, body: { filesize: 0 } })
})

test('a bad upload is refused with its cause, and no file is left', async (t) => {
  const TMPDIR = folderWith(t)
  const { url, call, child, ended } = await servingProcess(t, [], {
    TMPDIR,
    ISCC_SEARCH_MAX_UPLOAD_MB: '1',
  })
  for (const [query, body, headers, status, detail] of [
    ['', PHOTO.subarray(0, 200), {}, 400, /^cannot compute the ISCC of the upload: /],
    ['?bits=65', PHOTO, {}, 400, /bits/],
    ['', noise(1, 3 * MIB), {}, 413, /1 MiB/],
    ['', noise(1, 3 * MIB), CHUNKED, 413, /1 MiB/],
    ['', form(noise(1, 3 * MIB), '\r\n--cut--\r\n'), { ...FORM, ...CHUNKED }, 413, /1 MiB/],
    ['', form('cut short'), FORM, 400, /malformed/],
    ['', form('a\r\n', form('b\r\n--cut--\r\n')), FORM, 400, /more than one file/],
    [
      '',
      form('a\r\n--cut\r\ncontent-disposition: form-data; name="bits"\r\n\r\n256\r\n--cut--\r\n'),
      FORM,
      400,
      /bits in the query string/,
    ],
    ['', '--cut--\r\n', FORM, 400, /no file/],
    ['', 'no form at all', FORM, 400, /malformed/],
    ['', 'text', { 'content-type': 'multipart/form-data' }, 400, /malformed/],
  ]) {
    const answer = await call(`POST /iscc${query}`, body, headers)
    t.is(answer.status, status, answer.text)
    t.regex(answer.body.detail, detail)
  }
  t.deepEqual(readdirSync(TMPDIR), [])

  for (const [headers, start] of [
    [{}, 'start'],
    [FORM, '--cut\r\n'],
    [FORM, form('start')],
  ]) {
    const sent = request(`${url}/iscc`, { method: 'POST', headers }).on('error', () => {})
    sent.write(start)
    while (readdirSync(TMPDIR).length === 0) await setTimeout(10)
    sent.destroy()
    while (readdirSync(TMPDIR).length > 0) await setTimeout(10)
  }
  t.like(await call('POST /iscc', PHOTO), { status: 200 })
  child.kill()
  t.is((await ended).log.match(/"status":499/g).length, 3)
})
