import { execFileSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync } from 'node:fs'
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'

import test from 'ava'
import { genIsccCodeV0, genMetaCodeV0, genSumCodeV0Async, isccDecompose } from 'iscc-kit'
import { codeAudio, codeImage, codeIscc, codeMeta, codeVideo } from 'iscc-kit/media'

import { pdf } from '../support/documents.js'
import { folderWith, needing, noise, onLinux, script, sparseFile } from '../support/environment.js'
import { FILM, hasFfmpeg, make, TUNE, withFfmpeg } from '../support/recordings.js'
import { zip } from '../support/zip.js'

const SAMPLE = 'samples/lighthouse.jpg'
const withShell = needing('ffmpeg and Linux', hasFfmpeg && process.platform === 'linux')

test('the code is made of the four units, at any length', async (t) => {
  for (const bits of [64, 96, 256]) {
    const { iscc: metaUnit, ...meta } = genMetaCodeV0('Lighthouse at dusk', bits)
    const {
      units: sumUnits,
      datahash,
      filesize,
    } = await genSumCodeV0Async(SAMPLE, { bits, addUnits: true })
    const units = [metaUnit, (await codeImage(SAMPLE, bits)).iscc, ...sumUnits]
    t.deepEqual(await codeIscc(SAMPLE, { bits, addUnits: true, wide: true }), {
      ...genIsccCodeV0(units),
      ...meta,
      mode: 'image',
      mediatype: 'image/jpeg',
      filename: 'lighthouse.jpg',
      width: 480,
      height: 320,
      datahash,
      filesize,
      units,
    })
  }
})

test('the name comes from the options, the file, or its name', async (t) => {
  const text = Buffer.from('Some words')
  for (const [source, options, name, more] of [
    [SAMPLE, { name: 'Given', description: 'Told' }, 'Given', { description: 'Told' }],
    [SAMPLE, { meta: { year: 1 }, name: null }, 'Lighthouse at dusk', { meta: { year: 1 } }],
    [SAMPLE, { name: ' ' }, 'lighthouse'],
    [text, { filename: 'up/my_first-draft.v2.txt' }, 'my first draft.v2'],
    [text, { filename: '.profile' }, '.profile'],
    [text, { filename: '_.txt' }, '_.txt'],
  ]) {
    const { iscc, ...fields } = genMetaCodeV0(name, more)
    t.deepEqual(await codeMeta(source, options), { iscc, ...fields })
    const full = await codeIscc(source, { ...options, addUnits: true })
    t.like(full, fields)
    t.is(full.units[0], iscc)
  }
})

test('bytes that nothing names get a code without a Meta unit', async (t) => {
  const { iscc, name, warnings } = await codeIscc(Buffer.from('Some words'))
  t.deepEqual([isccDecompose(iscc).length, name], [3, undefined])
  t.regex(warnings[0], /no Meta unit/)
  await t.throwsAsync(codeMeta(Buffer.from('Some words')), { code: 'ISCC_EMPTY_NAME' })
})

test('structured metadata that is malformed is refused as an option, and left out of a file', async (t) => {
  const page = Buffer.from('<html><title>Title</title><meta name="iscc_meta" content="{oops">words')
  const { iscc, warnings } = await codeMeta(page)
  t.is(iscc, genMetaCodeV0('Title').iscc)
  t.regex(warnings[0], /structured metadata was left out/)
  await t.throwsAsync(codeIscc(page, { meta: '{oops' }), { code: 'ISCC_INVALID_JSON' })
})

test('a file without content gets its ISCC-SUM and the reason', async (t) => {
  for (const [content, reason] of [
    [noise('unknown', 5000), /application\/octet-stream/],
    [zip({ 'a.txt': 'words' }), /application\/zip/],
    ['%!PS-Adobe-3.0 EPSF-3.0\n', /application\/postscript/],
    [pdf(''), /may be a scan/],
    ['', /no text/],
  ]) {
    const [bytes, options] = [Buffer.from(content), { bits: 128, wide: true, addUnits: true }]
    const result = await codeIscc(bytes, { ...options, filename: 'a.jpg' })
    t.like(result, { ...(await genSumCodeV0Async(bytes, options)), name: 'a' })
    t.regex(result.warnings.join(), reason)
  }
  const { iscc, warnings } = await codeIscc(SAMPLE, { content: false })
  t.deepEqual([iscc, warnings], [(await genSumCodeV0Async(SAMPLE)).iscc, undefined])
})

onLinux('a file of unknown type may be larger than any limit', async (t) => {
  t.is((await codeIscc(sparseFile(t, 2 ** 27), { maxBytes: 1000 })).filesize, 2 ** 27)
})

onLinux('a pipe is read once', async (t) => {
  const path = join(folderWith(t), 'lighthouse.jpg')
  execFileSync('mkfifo', [path])
  const [result] = await Promise.all([codeIscc(path), writeFile(path, readFileSync(SAMPLE))])
  t.deepEqual(result, await codeIscc(SAMPLE))
})

test('bad arguments, a missing file and an abort reject', async (t) => {
  const reason = new Error('enough')
  await t.throwsAsync(codeIscc(SAMPLE, { signal: AbortSignal.abort(reason) }), { is: reason })
  await t.throwsAsync(codeIscc(SAMPLE, 32), { code: 'ISCC_INVALID_BITS' })
  await t.throwsAsync(codeIscc('missing.jpg'), { code: 'ENOENT' })
  await t.throwsAsync(codeIscc('samples'), {
    code: process.platform === 'win32' ? 'EPERM' : 'EISDIR',
  })
  for (const options of [
    { name: 1 },
    { description: 1 },
    { filename: 1 },
    { granular: 'yes' },
    { content: 0 },
  ]) {
    await t.throwsAsync(codeIscc(SAMPLE, options), { instanceOf: TypeError })
  }
})

withFfmpeg('a video has its tags, size and length, whatever its container', async (t) => {
  const folder = folderWith(t)
  const tags = {
    title: 'Größe = 1; Stream #0:0: Video: a, 1x1',
    comment: 'Two\nlines',
    artist: 'A. Maker',
  }
  for (const [extension, mediatype] of Object.entries({
    mp4: 'video/mp4',
    mkv: 'video/x-matroska',
    avi: 'video/avi',
    mov: 'video/quicktime',
  })) {
    const bytes = make(FILM, join(folder, `a.${extension}`), tags)
    const result = await codeIscc(bytes, { addUnits: true })
    t.like(result, { name: tags.title, description: tags.comment, creator: tags.artist, mediatype })
    t.like(result, { mode: 'video', width: 160, height: 120, duration: 4 })
    t.deepEqual(result.units.slice(0, 2), [
      (await codeMeta(bytes)).iscc,
      (await codeVideo(bytes)).iscc,
    ])
  }
})

withFfmpeg('audio is audio in any container, with a cover too', async (t) => {
  const folder = folderWith(t)
  const cover = `-i ${SAMPLE} -map 0 -map 1 -c:v copy -disposition:v attached_pic`
  for (const [name, more, mediatype] of [
    ['a.mp4', cover, 'audio/mp4'],
    ['a.mp3', cover, 'audio/mpeg'],
    ['bare.mp3', '-id3v2_version 0 -write_xing 0', 'audio/mpeg'],
    ['a.webm', '-t 12', 'audio/webm'],
    ['a.aac', '-t 12', 'audio/aac'],
    ['a.ac3', '-t 12', 'audio/ac3'],
    ['a.aiff', '-t 12', 'audio/aiff'],
    ['a.wma', '-t 12', 'audio/x-ms-wma'],
  ]) {
    const bytes = make(`${TUNE} ${more}`, join(folder, name))
    const result = await codeIscc(bytes, { addUnits: true, name })
    t.like(result, { mode: 'audio', mediatype, width: undefined }, name)
    t.is(result.units[1], (await codeAudio(bytes)).iscc, name)
  }
})

withFfmpeg('a video of one frame, or of tiny ones, gets its ISCC-SUM', async (t) => {
  for (const options of [`${FILM} -frames 1`, `${FILM} -s 16x16`, `-i ${SAMPLE} ${TUNE}`]) {
    const { iscc, warnings } = await codeIscc(make(options, join(folderWith(t), 'a.mp4')))
    t.regex(`${iscc} ${warnings}`, /^ISCC:KUA\w+ the file has no video frames/)
  }
})

withFfmpeg('a video that changes its size says which part counts', async (t) => {
  const parts = [`${FILM} -c:v libx264 -f h264`, `${FILM} -t 2 -s 80x60 -c:v libx264 -f h264`]
  const { warnings } = await codeIscc(Buffer.concat(parts.map((part) => make(part))), { name: 'a' })
  t.regex(warnings[0], /size changes .*, so the code covers only the last [23] s/)
})

withFfmpeg('an MP3 may be padded, joined or begin inside a frame', async (t) => {
  const mp3 = make(TUNE, join(folderWith(t), 'a.mp3'))
  t.like(await codeAudio(Buffer.concat([mp3, Buffer.alloc(2000)])), await codeAudio(mp3))
  t.like(await codeIscc(Buffer.concat([mp3, mp3])), { mode: 'audio', duration: 24 })
  t.regex((await codeIscc(mp3.subarray(1001), { name: 'a' })).iscc, /^ISCC:KIC/)
})

withFfmpeg('a recording with a stretch of zeros is refused', async (t) => {
  const folder = folderWith(t)
  for (const name of ['a.mp3', 'a.ogg', 'a.mka', 'a.webm', 'a.flv']) {
    const bytes = make(/webm|flv/.test(name) ? FILM : TUNE, join(folder, name))
    bytes.fill(0, bytes.length >> 1, Math.floor(bytes.length * 0.9))
    await t.throwsAsync(codeIscc(bytes), { code: 'ISCC_DAMAGED_FILE' }, name)
  }
})

withShell(
  'an exit ends ffmpeg and removes its folder; a folder that cannot be made is named',
  async (t) => {
    const [scratch, folder] = [
      folderWith(t),
      folderWith(t, { stalled: '#!/bin/sh\necho $$ > "$(dirname "$0")/started"\nexec sleep 600' }),
    ]
    chmodSync(join(folder, 'stalled'), 0o755)
    execFileSync('mkfifo', [join(folder, 'started')])
    const program = `import { readFile } from 'node:fs/promises'
    import { codeAudio } from 'iscc-kit/media'
    codeAudio('LICENSE', { ffmpeg: ${JSON.stringify(join(folder, 'stalled'))} }).catch((error) => console.log(error.message) ?? process.exit())
    if (!process.env.TMPDIR.endsWith('missing')) process.exit(console.log(await readFile(${JSON.stringify(join(folder, 'started'))}, 'utf8')))`
    const pid = Number((await script(program, { env: { TMPDIR: scratch } })).stdout)
    t.deepEqual(readdirSync(scratch), [])
    t.notRegex(await readFile(`/proc/${pid}/status`, 'utf8').catch(() => 'gone'), /sleeping/)
    t.regex(
      (await script(program, { env: { TMPDIR: join(scratch, 'missing') } })).stdout,
      /temporary folder.*missing/,
    )
  },
)

withFfmpeg('a recording that is cut short is refused', async (t) => {
  const folder = folderWith(t)
  for (const name of [
    'a.mp3',
    'a.ogg',
    'a.opus',
    'a.flac',
    'a.wav',
    'a.aiff',
    'a.au',
    'a.m4a',
    'a.mp4',
    'a.mkv',
    'a.avi',
  ]) {
    const whole = make(/mp4|mkv|avi/.test(name) ? FILM : TUNE, join(folder, name))
    await t.throwsAsync(
      codeIscc(whole.subarray(0, whole.length * 0.7)),
      { code: 'ISCC_DAMAGED_FILE' },
      name,
    )
  }
})

withFfmpeg('without ffmpeg, a recording is an error unless extraction is off', async (t) => {
  const path = join(folderWith(t), 'a.wav')
  make(TUNE, path)
  const { message } = await t.throwsAsync(codeIscc(path, { ffmpeg: 'no-ffmpeg' }), {
    code: 'ISCC_FFMPEG_UNAVAILABLE',
  })
  t.true(message.includes(path))
  t.like(await codeIscc(path, { ffmpeg: 'no-ffmpeg', content: false }), {
    mode: 'audio',
    mediatype: 'audio/wav',
  })
})

withShell('a file that changes while it is read is refused', async (t) => {
  const folder = folderWith(t, {
    meddler: '#!/bin/sh\nffmpeg "$@"\nprintf x >> "$(dirname "$0")/a.wav"',
  })
  chmodSync(join(folder, 'meddler'), 0o755)
  make(TUNE, join(folder, 'a.wav'))
  await t.throwsAsync(codeIscc(join(folder, 'a.wav'), { ffmpeg: join(folder, 'meddler') }), {
    code: 'ISCC_FILE_CHANGED',
  })
})
