// Intact and damaged recordings, on every version of ffmpeg.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

import { isccDistance } from 'iscc-kit'
import { codeAudio, codeIscc, codeVideo } from 'iscc-kit/media'

import { FFMPEGS, ffmpegOf } from '../../scripts/ffmpeg.js'
import { folderWith, needing, SHARED } from '../support/environment.js'
import { apeTag, dsf, FILM, hasFfmpeg, id3v1Tag, make, TUNE } from '../support/recordings.js'

const ORDINARY = join(SHARED, 'ordinary')
const NAMES_LENIENT = { code: 'ISCC_DAMAGED_FILE', message: /option "lenient"/ }
const SHORT_TUNE = `${TUNE} -t 5 -ac 1`

let samples
/** Made once, by the ffmpeg on the PATH. */
function samplesFor(t) {
  if (samples) return samples
  const folder = folderWith(t)
  const file = (name, options = SHORT_TUNE) => make(options, join(folder, name))
  const [wav, flac] = [file('a.wav'), file('a.flac')]
  const wv = file('a.wv', `${SHORT_TUNE} -sample_fmt s16p`)
  const dv = file('a.dv', `${FILM} -t 0.6 -target pal-dv`)
  const endless = Buffer.from(wav)
  endless.writeUInt32LE(0xffff_ffff, wav.indexOf('data') + 4)
  const glitched = (bytes) =>
    Buffer.from(bytes).fill(7, bytes.length >> 1, (bytes.length >> 1) + 40)
  samples = {
    wav,
    dv,
    lossless: {
      'a WAV of endless length': endless,
      'a piped CAF': make(`${SHORT_TUNE} -f caf`),
      'a late Matroska': file('a.mka', `${SHORT_TUNE} -c:a flac -output_ts_offset 30`),
      'a FLAC with tags at its end': Buffer.concat([flac, apeTag({ a: 'b' }), id3v1Tag('c')]),
      'a WavPack with an ID3v1 tag': Buffer.concat([wv, id3v1Tag('c')]),
    },
    others: {
      'a WAV of long packets': file('b.wav', `${SHORT_TUNE} -ar 4000 -c:a pcm_u8`),
      'a FLAC of long packets': file('b.flac', `${SHORT_TUNE} -ar 8000 -frame_size 16384`),
      'a late M4A': file('a.m4a', `${SHORT_TUNE} -output_ts_offset 30`),
      DTS: file('a.dts', `${SHORT_TUNE} -strict -2`),
      DSF: dsf(),
    },
    damaged: {
      'a cut WAV': wav.subarray(0, wav.indexOf('data') + 8 + 100 * 4096),
      'a cut AIFF': file('a.aiff').subarray(0, -8000),
      'a cut Opus': file('a.opus').subarray(0, -100),
      'a cut DV': dv.subarray(0, -1000),
      'a glitched FLAC': glitched(flac),
      'a glitched TTA': glitched(file('a.tta')),
    },
  }
  return samples
}

const PROGRAMS = [
  ['on the PATH', 'ffmpeg', hasFfmpeg],
  ...Object.keys(FFMPEGS).map((version) => [
    version,
    ffmpegOf(version),
    hasFfmpeg && existsSync(ffmpegOf(version)),
  ]),
]

for (const [version, ffmpeg, isPresent] of PROGRAMS) {
  const withVersion = needing('ffmpeg, and node scripts/ffmpeg.js', isPresent)
  const withCases = needing(
    '../shared, ffmpeg, and node scripts/ffmpeg.js',
    isPresent && existsSync(ORDINARY),
  )
  const options = { ffmpeg, bits: 256, addUnits: true }

  withCases(`ffmpeg ${version}: everyday recordings get iscc-sdk's codes`, async (t) => {
    const expected = JSON.parse(readFileSync(join(ORDINARY, 'expected.json')))
    const names = Object.keys(expected).filter((name) => /^(opus-|wav-|mp3-|cut-base\.)/.test(name))
    t.is(names.length, 11)
    for (const name of names) {
      const { need, units256 } = expected[name]
      const path = join(ORDINARY, name)
      const lenient = need === 'lenient' && name !== 'wav-zero-size.wav'
      if (lenient) await t.throwsAsync(codeIscc(path, options), NAMES_LENIENT, name)
      const { units, warnings = [] } = await codeIscc(path, { ...options, lenient })
      t.is(warnings.length, lenient || need === 'told' ? 1 : 0, name)
      t.deepEqual(units.toSpliced(1, 1), units256.toSpliced(1, 1), name)
      if (need !== 'told')
        t.true(isccDistance(units[1], units256[1]) <= (need === 'exact' ? 0 : 6), name)
    }
  })

  withCases(`ffmpeg ${version}: Theora of which frames fail is coded with a warning`, async (t) => {
    const { iscc, warnings } = await codeVideo(join(ORDINARY, 'demo-8s.ogv'), options)
    t.regex(warnings.join(), /could not decode/)
    // iscc-sdk's own code of it changes from run to run, so only ours can be pinned.
    const steady = 'ISCC:EMDVWEUT64OVV4T4WTXZRVVZKGABCLGXHIDZXXZ3JQJAZC4N4HUO6AI'
    t.true(version === 'new' ? isccDistance(iscc, steady) < 64 : iscc === steady, iscc)
  })

  withVersion(`ffmpeg ${version}: intact recordings are coded without a warning`, async (t) => {
    const { wav, dv, lossless, others } = samplesFor(t)
    const { iscc } = await codeAudio(wav, options)
    for (const [name, bytes] of Object.entries(lossless))
      t.deepEqual(await codeAudio(bytes, options), { iscc }, name)
    for (const [name, bytes] of Object.entries(others))
      t.deepEqual(Object.keys(await codeAudio(bytes, options)), ['iscc'], name)
    t.deepEqual(Object.keys(await codeVideo(dv, options)), ['iscc'])
  })

  withVersion(`ffmpeg ${version}: damaged recordings need lenient`, async (t) => {
    const { wav, damaged } = samplesFor(t)
    const leniently = { ...options, lenient: true }
    for (const [name, bytes] of Object.entries(damaged)) {
      const code = name.endsWith('DV') ? codeVideo : codeAudio
      await t.throwsAsync(code(bytes, options), NAMES_LENIENT, name)
      t.regex((await code(bytes, leniently)).warnings.join(), /part that could be decoded$/, name)
    }
    await t.throwsAsync(codeAudio(wav.subarray(0, 1000), leniently), {
      code: 'ISCC_DAMAGED_FILE',
      message: /cut short.* bytes$/,
    })
  })
}
