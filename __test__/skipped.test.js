// The line with which `npm test` ends if tests were skipped.

import test from 'ava'

import { adviceOnSkipped } from '../scripts/skipped.js'
import { execute, folderWith } from './support/environment.js'

const lacking =
  (...missing) =>
  (name) =>
    !missing.includes(name)

test('only what is missing is named, once, with what fetching it takes', (t) => {
  const reasons = [
    '../shared, qpdf, pdfsig, exiftool, node scripts/peers.js and node scripts/verapdf.js',
    'the Python references, ffmpeg, fpcalc and ../shared',
    'ffmpeg, and node scripts/ffmpeg.js',
    'Chromium',
    'Chromium',
  ]
  const has = lacking('chromium', 'qpdf', 'mvn', 'nginx', 'veraPDF', 'the Python references')
  t.is(
    adviceOnSkipped(reasons, (name) => name !== 'other versions of ffmpeg' && has(name)),
    '5 tests were skipped. To run them, install chromium, mvn and qpdf, then fetch ' +
      'other versions of ffmpeg, the Python references and veraPDF with "node scripts/optional.js".',
  )
})

test('what cannot be installed is named apart', (t) => {
  t.is(adviceOnSkipped(['Linux'], lacking()), '1 test was skipped. It needs Linux.')
  t.is(
    adviceOnSkipped(['ffmpeg and ../shared', 'Linux'], lacking('ffmpeg', '../shared')),
    '2 tests were skipped. To run them, install ffmpeg. You also need Linux and the test data in ../shared.',
  )
})

test('a run without ffmpeg ends with that line, and fails in CI', async (t) => {
  const run = (CI) =>
    execute(process.execPath, ['scripts/test.js', '__test__/media/ordinary.test.js'], {
      env: { CI, PATH: folderWith(t) },
    })
  const here = await run(undefined)
  t.is(here.status, 0, here.stderr)
  const [, count] = /(\d+) tests skipped/.exec(here.stdout)
  t.regex(
    here.stdout.trimEnd().split('\n').at(-1),
    new RegExp(`^${count} tests were skipped\\. To run them, install ffmpeg\\.`),
  )
  const inCi = await run('true')
  t.is(inCi.status, 1)
  t.regex(inCi.stdout, /needs ffmpeg/)
  t.notRegex(inCi.stdout, /skipped/)
})
