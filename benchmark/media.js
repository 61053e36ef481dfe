// Codes of media files, beside iscc-sdk and beside ffmpeg alone.

import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

import { genAudioCodeV0, isccDistance } from 'iscc-kit'
import { codeAudio, codeImage, codeVideo } from 'iscc-kit/media'

import { installPeers, PEER_PYTHON } from '../scripts/peers.js'
import { ROOT } from '../scripts/project.js'
import { cached } from './inputs.js'
import { median } from './runner.js'

/** @typedef {{ ours: number, theirs: number }} Seconds */

const PHOTOS = join(ROOT, 'benchmark/peer/photos.py')
const MAX_JPEG_DISTANCE = 6

/**
 * @template T
 * @param {() => T | Promise<T>} work
 * @returns {Promise<[number, T]>}
 */
async function timed(work) {
  const start = performance.now()
  const result = await work()
  return [(performance.now() - start) / 1000, result]
}

/**
 * @param {string} before the options before the path
 * @param {string} path
 * @param {string} [after]
 * @returns {Buffer}
 */
function ffmpeg(before, path, after = '') {
  return execFileSync('ffmpeg', [
    '-v',
    'error',
    '-y',
    ...before.split(' '),
    path,
    ...after.split(' ').filter(Boolean),
  ])
}

/** @returns {Promise<Seconds>} */
async function photos() {
  await installPeers()
  const list = cached('photos.txt', (path) => execFileSync(PEER_PYTHON, [PHOTOS, 'make', path]))
  const answer = execFileSync(PEER_PYTHON, [PHOTOS, 'code', list], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const [theirs, ...codes] = answer.toString().trim().split(' ')
  const paths = readFileSync(list, 'utf8').split('\n')
  const [ours, results] = await timed(() => Promise.all(paths.map((path) => codeImage(path, 256))))
  if (
    results.some(({ iscc }, index) => isccDistance(iscc, codes[index] ?? '') > MAX_JPEG_DISTANCE)
  ) {
    throw new Error('the codes of the photos differ')
  }
  return { ours, theirs: Number(theirs) }
}

/** @returns {Promise<Seconds>} */
async function audio() {
  const path = cached('audio.mp3', (part) =>
    ffmpeg('-f lavfi -i anoisesrc=d=1200:c=pink:seed=1 -ac 2 -f mp3', part),
  )
  const [theirs, raw] = await timed(() => ffmpeg('-i', path, '-f chromaprint -fp_format raw -'))
  const [ours, { iscc }] = await timed(() => codeAudio(path, 256))
  const expected = genAudioCodeV0(new Int32Array(new Uint8Array(raw).buffer), 256).iscc
  // ffmpeg's own Chromaprint resamples otherwise than fpcalc, which iscc-sdk uses.
  if (isccDistance(iscc, expected) > 32) throw new Error('the codes of the audio differ')
  return { ours, theirs }
}

/** @returns {Promise<Seconds>} */
async function video() {
  const path = cached('video.mp4', (part) =>
    ffmpeg('-f lavfi -i testsrc2=d=60:s=1280x720 -preset veryfast -f mp4', part),
  )
  const [theirs] = await timed(() => ffmpeg('-i', path, '-vf fps=5,signature -f null -'))
  const [ours] = await timed(() => codeVideo(path))
  return { ours, theirs }
}

const CASES = [
  {
    name: '`codeImage`, 200 JPEGs of 12 megapixels',
    round: photos,
    rounds: 1,
    peer: 'iscc-sdk',
    target: 3,
  },
  { name: '`codeAudio`, 20 minutes of MP3', round: audio, rounds: 7, peer: 'ffmpeg', target: 0.91 },
  {
    name: '`codeVideo`, a minute of 720p H.264',
    round: video,
    rounds: 7,
    peer: 'ffmpeg',
    target: 0.91,
  },
]

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('./run.js').Row>}
 */
export async function* measureMedia(filter) {
  for (const { name, round, rounds, peer, target } of CASES) {
    if (!filter.test(name)) continue
    /** @type {Seconds[]} */
    const times = []
    while (times.length < rounds) times.push(await round())
    const show = (/** @type {keyof Seconds} */ side) =>
      `${median(times.map((time) => time[side])).toFixed(2)} s`
    const ratio = median(times.map(({ ours, theirs }) => theirs / ours))
    yield {
      cells: [
        name,
        show('ours'),
        `${peer}: ${show('theirs')}`,
        `${ratio.toFixed(2)}x`,
        `${target}x`,
      ],
      holds: ratio >= target,
    }
  }
}
