// Streams, damaged files and the limit of time.

import * as fs from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'

import test from 'ava'
import { codeImage, codeIscc, codeMeta, codeText } from 'iscc-kit/media'

import {
  folderWith,
  iscc,
  jsonLines,
  MIB,
  ROOT,
  script,
  SHARED,
  withShared,
} from '../support/environment.js'
import { png, scene } from '../support/pictures.js'
import { serving } from '../support/serving.js'
import { user } from '../support/user.js'

const [PHOTO, BOOK] = ['lighthouse.jpg', 'book.pdf'].map((name) =>
  fs.readFileSync(join(ROOT, 'samples', name)),
)
const SLOW = join(SHARED, 'faults/slow.pdf')
const firstPart = (bytes, share) => bytes.subarray(0, Math.floor(share * bytes.length))
const NAMES_LENIENT = {
  code: 'ISCC_DAMAGED_FILE',
  message: /set the option "lenient" \(--lenient in .*\)$/,
}

/** It fills one buffer again and again. */
async function* pieces(bytes, size) {
  const buffer = Buffer.alloc(size)
  for (let start = 0; start < bytes.length; start += size)
    yield buffer.subarray(0, bytes.copy(buffer, 0, start))
}

test('a stream gets the result of its bytes', async (t) => {
  const long = Buffer.concat([PHOTO], 40 * MIB)
  for (const [code, bytes] of [
    [codeIscc, PHOTO],
    [codeIscc, long],
    [codeImage, PHOTO],
    [codeText, BOOK],
    [codeMeta, BOOK],
  ]) {
    const expected = await code(bytes, { filename: 'a' })
    const streams = [pieces(bytes, 100_003), Readable.from([bytes]), new Blob([bytes]).stream()]
    for (const stream of streams) t.deepEqual(await code(stream, { filename: 'a' }), expected)
  }
})

test('a stream that fails, is too long, is aborted or was used is refused, and leaves no file', async (t) => {
  const TMPDIR = folderWith(t)
  const { stdout } = await script(
    `const { codeIscc } = await import('iscc-kit/media')
    const controller = new AbortController()
    async function* after(end) { yield Buffer.alloc(${20 * MIB}); await end(); yield Buffer.alloc(1) }
    const used = after(() => {})
    await codeIscc(used)
    for (const [stream, options] of [
      [after(() => Promise.reject({ code: 'ECONNRESET' }))],
      [after(() => {}), { maxBytes: ${20 * MIB} }],
      [after(() => new Promise(() => controller.abort({ code: 'ENOUGH' }))), { signal: controller.signal }],
      [used],
    ]) console.log(await codeIscc(stream, options).catch(({ code }) => code), (await import('node:fs')).readdirSync(process.env.TMPDIR).length)`,
    { env: { TMPDIR } },
  )
  t.is(stdout, 'ECONNRESET 0\nISCC_TOO_LARGE 0\nENOUGH 0\nISCC_STREAM_USED 0\n')
})

test('iscc code reads stdin in its place among the files', async (t) => {
  const cwd = folderWith(t, { 'a.txt': 'Some words.' })
  const { stdout, status } = await iscc(['code', '--json', 'a.txt', '-', 'a.txt'], {
    cwd,
    input: BOOK,
  })
  const lines = jsonLines(stdout)
  t.deepEqual([status, ...lines.map(({ path }) => path)], [0, 'a.txt', '-', 'a.txt'])
  t.like(lines[1], await codeIscc(BOOK))
  t.regex(
    (await iscc(['code', '--sidecar', '-'], { cwd })).stderr,
    /cannot be used with standard input/,
  )
})

test('a JPEG needs no end marker, but all of its scan', async (t) => {
  const [whole, open] = [await codeImage(PHOTO, 256), PHOTO.subarray(0, -2)]
  for (const bytes of [open, Buffer.concat([open], PHOTO.length + 4000)])
    t.deepEqual(await codeImage(bytes, 256), whole)
  const cut = firstPart(PHOTO, 0.8)
  for (const bytes of [cut, Buffer.concat([cut], PHOTO.length)])
    await t.throwsAsync(codeImage(bytes), NAMES_LENIENT)
  const middle = PHOTO.length >> 1
  const holed = Buffer.concat([PHOTO.subarray(0, middle), PHOTO.subarray(middle + 2000)])
  for (const bytes of [holed, Buffer.from(PHOTO).fill(0, middle, middle + 2048)])
    t.regex((await codeImage(bytes)).warnings?.[0] ?? '', /picture data is damaged/)
})

test('lenient codes what is left of a file, with a warning', async (t) => {
  const picture = png(scene(1))
  const wrongSum = Buffer.from(picture).fill(0, picture.length - 16, picture.length - 12)
  for (const [bytes, cause] of [
    [firstPart(PHOTO, 0.8), /^the JPEG is cut short; the code was computed from the part/],
    [firstPart(picture, 0.8), /the code was computed from the part/],
    [wrongSum, /^a checksum in the PNG is wrong/],
    [BOOK.subarray(0, BOOK.lastIndexOf('startxref')), /^the PDF is cut short/],
  ]) {
    await t.throwsAsync(codeIscc(bytes), NAMES_LENIENT)
    const { units, warnings } = await codeIscc(bytes, { name: 'a', addUnits: true, lenient: true })
    t.is(units.length, 4)
    t.regex(warnings[0], cause)
  }
  t.like(await codeImage(wrongSum, { lenient: true }), await codeImage(picture))
  const hopeless = await t.throwsAsync(codeIscc(PHOTO.subarray(0, 30), { lenient: true }))
  t.notRegex(hopeless.message, /lenient/)
})

test('the commands and the server take lenient', async (t) => {
  const cut = firstPart(PHOTO, 0.9)
  const [{ run }, { call }] = [user(t, { 'cut.jpg': cut }), await serving(t)]
  for (const command of ['code --json', 'add', 'search --json']) {
    t.regex((await run(`${command} cut.jpg`)).stderr, /--lenient/)
    t.like(await run(`${command} --lenient cut.jpg`), { status: 0 })
  }
  t.regex((await run('add cut.jpg')).stderr, /--lenient/)
  await call('POST /indexes', { name: 'a' })
  for (const route of ['POST /iscc', 'POST /indexes/a/search/file']) {
    const send = (query) => call(route + query, cut, { 'content-type': 'image/jpeg' })
    t.deepEqual([(await send('')).status, (await send('?lenient=true')).status], [400, 200])
  }
})

withShared('work that passes its timeout is stopped, and a batch goes on', async (t) => {
  const cwd = folderWith(t, { 'book.pdf': BOOK })
  // The process would not end if the work went on.
  const { stdout, status } = await iscc(['code', '--json', '--timeout', '8', SLOW, 'book.pdf'], {
    cwd,
  })
  t.like(
    [status, ...jsonLines(stdout)],
    [2, { error: { code: 'ISCC_TIMEOUT' } }, { name: 'The Keeper' }],
  )
  await t.throwsAsync(codeText(SLOW, { timeout: 50 }), {
    code: 'ISCC_TIMEOUT',
    message: /longer than 0.05 s/,
  })
  await t.throwsAsync(codeText(SLOW, { timeout: 0 }), { code: 'ISCC_INVALID_ARGUMENT' })
})

test('a drawing that would take minutes is stopped too', async (t) => {
  const blur = '<feTurbulence baseFrequency=".01" numOctaves="100000"/>'
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="999" height="999"><filter id="f">${blur}</filter><rect width="999" height="999" filter="url(#f)"/></svg>`
  await t.throwsAsync(codeImage(Buffer.from(svg), { timeout: 1500 }), { code: 'ISCC_TIMEOUT' })
  t.like(await codeImage(PHOTO, { timeout: Infinity }), { mediatype: 'image/jpeg' })
})
