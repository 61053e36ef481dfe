import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { genAudioCodeV0 } from 'iscc-kit'
import { codeAudio, codeVideo } from 'iscc-kit/media'

import { folderWith, MEDIA, needing, ROOT, script } from '../support/environment.js'
import { FILM, hasFfmpeg, make, TUNE, withFfmpeg } from '../support/recordings.js'

const withShared = needing('ffmpeg and ../shared', hasFfmpeg && existsSync(MEDIA))
const withFpcalc = needing(
  'ffmpeg and fpcalc',
  hasFfmpeg && !spawnSync('fpcalc', ['-version']).error,
)
const onLinux = needing('ffmpeg and Linux', hasFfmpeg && process.platform === 'linux')

withShared("the sample recordings get iscc-sdk's codes", async (t) => {
  const expected = Object.entries(JSON.parse(readFileSync(join(MEDIA, 'expected.json'))))
  const recordings = expected.filter(([, { mode }]) => mode === 'audio' || mode === 'video')
  t.true(recordings.length >= 3)
  for (const [name, { mode, units256 }] of recordings) {
    const code = mode === 'audio' ? codeAudio : codeVideo
    t.deepEqual(await code(join(MEDIA, name), 256), { iscc: units256[1] }, name)
  }
  await t.throwsAsync(codeAudio(join(MEDIA, 'edge/too-short-to-fingerprint.wav')), {
    code: 'ISCC_NO_CONTENT',
  })
})

withFpcalc('audio of any rate, layout and format gets the code of fpcalc', async (t) => {
  const folder = folderWith(t)
  for (const [index, options] of [
    '-f flac',
    '-f mp3',
    '-ac 1 -ar 8000 -f wav',
    '-ac 6 -ar 96000 -f wav',
    '-f mp4',
  ].entries()) {
    const path = join(folder, `${index}`)
    make(`${TUNE} ${options}`, path)
    const [, values] = /FINGERPRINT=(.*)/.exec(
      spawnSync('fpcalc', ['-raw', '-signed', '-length', '0', path]).stdout,
    )
    t.deepEqual(
      await codeAudio(path, 256),
      genAudioCodeV0(values.split(',').map(Number), 256),
      options,
    )
  }
})

withFfmpeg('bytes, a piped WAV and any file name give the same code', async (t) => {
  const folder = folderWith(t)
  const [film, tune] = [make(FILM, join(folder, 'film.mp4')), make(TUNE, join(folder, 'tune.wav'))]
  const expected = await codeVideo(join(folder, 'film.mp4'))
  t.deepEqual(await codeVideo(film), expected)
  t.deepEqual(await codeAudio(make(`${TUNE} -f wav`)), await codeAudio(tune))
  for (const name of ['-i', 'pipe:0', 'frame%d.png', "a,b=c;[d]'e.txt"]) {
    writeFileSync(join(folder, name), film)
    const { stdout } = await script(`
      const { codeVideo } = await import('iscc-kit/media')
      process.chdir(${JSON.stringify(folder)})
      console.log((await codeVideo(${JSON.stringify(name)})).iscc)`)
    t.is(stdout.trim(), expected.iscc, name)
  }
})

withFfmpeg('a bad file is refused with its name and the cause', async (t) => {
  const folder = folderWith(t)
  const [film, tune] = [make(FILM, join(folder, 'film.mkv')), make(TUNE, join(folder, 'tune.wav'))]
  for (const [code, content, expected] of [
    [codeVideo, film.subarray(0, film.length * 0.7), 'ISCC_DAMAGED_FILE'],
    [codeAudio, tune.subarray(0, 1_000_001), 'ISCC_DAMAGED_FILE'],
    [codeAudio, film, 'ISCC_NO_CONTENT'],
    [codeVideo, tune, 'ISCC_NO_CONTENT'],
    [codeAudio, 'plain text', 'ISCC_UNSUPPORTED_MEDIA'],
    [codeAudio, 'ffconcat version 1.0\nfile tune.wav\n', 'ISCC_UNSUPPORTED_MEDIA'],
  ]) {
    const path = join(folder, 'bad')
    writeFileSync(path, content)
    const { message } = await t.throwsAsync(code(path), { code: expected })
    t.true(message.includes(path) && message.length < 250, message)
  }
  await t.throwsAsync(codeAudio(join(folder, 'missing')), { code: 'ENOENT' })
})

test('a missing ffmpeg is named', async (t) => {
  for (const code of [codeAudio, codeVideo]) {
    await t.throwsAsync(code('LICENSE', { ffmpeg: join(ROOT, 'no-ffmpeg') }), {
      code: 'ISCC_FFMPEG_UNAVAILABLE',
      message: /no-ffmpeg/,
    })
  }
})

onLinux('an abort ends ffmpeg and leaves no temporary file', async (t) => {
  const [scratch, stalled] = [folderWith(t), join(folderWith(t), 'fifo')]
  execFileSync('mkfifo', [stalled])
  const { stdout, stderr } = await script(
    `
    import fs from 'node:fs'
    import { codeAudio, codeVideo } from 'iscc-kit/media'
    for (const code of [codeAudio, codeVideo]) {
      const controller = new AbortController()
      const coding = code(${JSON.stringify(stalled)}, controller).catch((error) => error.name)
      // This returns once ffmpeg has opened the other end.
      const writer = await fs.promises.open(${JSON.stringify(stalled)}, 'w')
      controller.abort()
      const outcome = await coding
      const reader = await writer.write('x').catch((error) => error.code)
      console.log(outcome, reader, fs.readdirSync(process.env.TMPDIR).length)
      await writer.close()
    }`,
    { env: { TMPDIR: scratch }, timeout: 60_000 },
  )
  t.is(stdout + stderr, 'AbortError EPIPE 0\n'.repeat(2))
})
