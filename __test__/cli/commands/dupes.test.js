import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'

import test from 'ava'

import { inBrowser, openPage } from '../../support/browser.js'
import { halved, mirrored, png, scene } from '../../support/pictures.js'
import { make, TUNE, withFfmpeg } from '../../support/recordings.js'
import { user } from '../../support/user.js'

const FILES = {
  'in/whole.png': png(scene(1)),
  'in/mirror.png': png(halved(mirrored(scene(1)))),
  'in/a.txt': 'some words',
  'in/b.txt': 'some words',
}

test('dupes prints its groups and their waste, or a line of JSON for each', async (t) => {
  const { run, text } = user(t, FILES)
  const { status, stdout, stderr } = await text('dupes in')
  t.deepEqual([status, stderr], [0, ''])
  t.regex(
    stdout,
    /^2 similar files, [\d.]+ kB in copies\n {2}best copy +240×160 .* in\/whole.png\n {2}9\d%, mirrored +120×80 .* in\/mirror.png\n\n2 identical files, 10 B in copies\n/,
  )
  t.regex(stdout, /\nFound 2 copies in 2 groups among 4 files\. They waste [\d.]+ kB\.\n$/)
  const { lines } = await run('dupes in --json')
  t.like(lines, [
    {
      kind: 'similar',
      files: [{ path: 'in/whole.png', width: 240, similarity: 1 }, { view: 'mirrored' }],
    },
    { kind: 'identical' },
  ])
  t.like((await run('dupes in/*.png --reference in/mirror.png --json')).lines, [
    { files: [{ path: 'in/mirror.png', reference: true }] },
  ])
  t.is((await text('dupes in/a.txt')).stdout, 'Found no copies among 1 file.\n')
  t.like(await run('dupes in none --json --threshold 90%'), {
    status: 2,
    lines,
    stderr: 'iscc: none: No such file or directory\n',
  })
  t.like(await run('dupes in --threshold 0,5'), {
    status: 2,
    stderr: 'iscc: threshold must be from 0.7 to 1, got 0.5\n',
  })
})

inBrowser(
  'the report shows thumbnails, keeps names as text, and replaces only a report',
  async (t) => {
    const name = 'in/<b onclick=a>&amp;.png'
    const { cwd, text } = user(t, { ...FILES, [name]: FILES['in/whole.png'] })
    for (const _ of [1, 2]) t.like(await text('dupes in --html report.html'), { status: 0 })
    const { page, done } = await openPage(t, pathToFileURL(join(cwd, 'report.html')).href)
    t.deepEqual(await page.locator('code').allTextContents(), [
      name,
      'in/whole.png',
      'in/mirror.png',
      'in/a.txt',
      'in/b.txt',
    ])
    t.deepEqual(
      await page.locator('img').evaluateAll((images) => images.map((image) => image.naturalWidth)),
      [160, 160, 120],
    )
    await done('report')
    const { status, stderr } = await text('dupes in --html in/a.txt')
    t.deepEqual([status, fs.readFileSync(join(cwd, 'in/a.txt'), 'utf8')], [2, 'some words'])
    t.regex(stderr, /not an earlier report/)
  },
)

withFfmpeg('dupes reads an unchanged file once, but remembers no missing ffmpeg', async (t) => {
  const { cwd, run } = user(t, {
    'in/.keep': '',
    spy: '#!/bin/sh\necho >> "$0.log"\nexec ffmpeg "$@"\n',
  })
  for (const name of ['a.flac', 'b.mp3']) make(TUNE, join(cwd, 'in', name))
  await sleep(50)
  const dupes = (more = '') =>
    run(`dupes in --json${more}`, { env: { ISCC_KIT_FFMPEG: join(cwd, 'spy') } })
  const calls = () => fs.statSync(join(cwd, 'spy.log')).size
  const without = await dupes()
  t.deepEqual([without.status, without.lines], [0, []])
  t.regex(without.stderr, /a\.flac is compared only by its bytes: audio and video need ffmpeg/)

  fs.chmodSync(join(cwd, 'spy'), 0o755)
  const [{ lines }, count] = [await dupes(), calls()]
  t.deepEqual([lines.length, (await dupes()).lines, calls()], [1, lines, count])
  t.deepEqual([(await dupes(' --rehash')).lines, calls() > count], [lines, true])
})
