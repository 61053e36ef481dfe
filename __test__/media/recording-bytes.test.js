// What is read from a recording without ffmpeg: its tags and its framing.

import { join } from 'node:path'

import fc from 'fast-check'
import { codeAudio, codeIscc, codeMeta, codeVideo } from 'iscc-kit/media'

import { cases, folderWith, SEEDED } from '../support/environment.js'
import { apeTag, FILM, id3v1Tag, id3v2Tag, make, TUNE, withFfmpeg } from '../support/recordings.js'

const BARE_MP3 = `${TUNE} -t 4 -id3v2_version 0 -write_xing 0 -f mp3`
const FRAGMENTS = `${FILM} -g 25 -movflags frag_keyframe+empty_moov -f mp4`

withFfmpeg('the tag that counts is the one that iscc-sdk takes', async (t) => {
  const [mp3, aac] = [make(BARE_MP3), make(`${TUNE} -t 4 -f adts`)]
  const [two, ape, one] = [id3v2Tag({ TIT2: 'two' }), apeTag({ Title: 'äpe\0b' }), id3v1Tag('one')]
  for (const [index, [expected, ...parts]] of [
    ['two', two, mp3, ape, one],
    ['two', two, aac, ape],
    ['two', Buffer.from('\r\n'), two, mp3, ape],
    ['äpe', mp3, ape, one],
    ['äpe', id3v2Tag({}), mp3, ape],
    ['one', mp3, apeTag({}), one],
    ['file', id3v2Tag({ TPE1: 'A. Maker' }), mp3, ape, one],
    ['file', mp3, apeTag({ MP3GAIN_MINMAX: '1,2' }), one],
    ['file', mp3, two, mp3],
  ].entries()) {
    const { name } = await codeMeta(Buffer.concat(parts), { filename: 'file.mp3' })
    t.is(name, expected, `case ${index}`)
  }
})

withFfmpeg('a recording is known behind stray bytes and a long tag, or an SEI', async (t) => {
  const parts = [Buffer.alloc(3000, 1), id3v2Tag({ TIT2: 'two' }, 50_000), make(BARE_MP3)]
  t.like(await codeIscc(Buffer.concat(parts)), { name: 'two', mode: 'audio', warnings: undefined })
  const h264 = make(`${FILM} -c:v libx264 -f h264`)
  const sei = Buffer.from(`00000001060510${'aa'.repeat(16)}80`, 'hex')
  t.like(await codeIscc(Buffer.concat([sei, h264])), { mode: 'video', mediatype: 'video/h264' })
})

withFfmpeg('a cut that ffmpeg passes over gets a warning', async (t) => {
  const [ogg, mp4] = [make(`${TUNE} -f ogg`), make(FRAGMENTS)]
  const avi = make(FILM, join(folderWith(t), 'a.avi'))
  const fragment = mp4.lastIndexOf('moof') - 4
  for (const [code, bytes, warning] of [
    [codeAudio, make(BARE_MP3).subarray(0, -100), /ends inside a frame/],
    [codeAudio, ogg.subarray(0, ogg.lastIndexOf('OggS')), /no closing page/],
    [codeVideo, avi.subarray(0, avi.indexOf('00dc', avi.length >> 1)), /of the stated \d+ bytes/],
    [codeVideo, mp4.fill(0, fragment, fragment + 8), /fragments break off/],
  ]) {
    t.regex(String((await code(bytes)).warnings), warning)
  }
})

withFfmpeg('fuzzed tags and framing are read to the end', async (t) => {
  const formats = ['wav', 'wav -rf64 always', 'caf', 'w64', 'ogg', 'asf', 'avi', 'flac', 'wv']
  const tags = [apeTag({ Title: 'a', Artist: 'b' }), id3v1Tag('c')]
  const mp3 = make(`${BARE_MP3} -t 0.2`)
  const seeds = [
    ...formats.map((format) => make(`${TUNE} -t 0.01 -f ${format}`)),
    make(`${FRAGMENTS} -t 0.1`),
    Buffer.concat([mp3, ...tags]),
    Buffer.concat([Buffer.of(1), id3v2Tag({ TIT2: 'a' }), mp3, tags[0]]),
  ]
  const byte = fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255))
  const edits = fc.array(fc.tuple(fc.integer({ min: -250, max: 130 }), byte), { maxLength: 30 })
  const length = fc.option(fc.nat(300), { nil: undefined, freq: 2 })
  const property = fc.asyncProperty(
    fc.constantFrom(...seeds),
    edits,
    length,
    async (seed, changes, end) => {
      const bytes = Buffer.from(seed)
      for (const [at, value] of changes) bytes[at < 0 ? bytes.length + at : at] = value
      // They are read before ffmpeg is looked for.
      await t.throwsAsync(codeAudio(bytes.subarray(0, end), { ffmpeg: 'no-ffmpeg' }), {
        code: 'ISCC_FFMPEG_UNAVAILABLE',
      })
    },
  )
  await fc.assert(property, { ...SEEDED, numRuns: cases(400) })
})
