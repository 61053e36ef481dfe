import * as fs from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'

import test from 'ava'
import { findDuplicates } from 'iscc-kit/search'

import { docx, paragraph, prose } from '../support/documents.js'
import { folderWith, noise, onLinux } from '../support/environment.js'
import { cropped, halved, inWindow, mirrored, png, scene, turned } from '../support/pictures.js'
import { stampedScan } from '../support/scans.js'
import { make, TUNE, withFfmpeg } from '../support/recordings.js'

/** Each group as its kind, then each file's name and view. */
function shown(folder, { groups }) {
  return groups.map(({ kind, files }) => [
    kind,
    ...files.map(({ path, view }) => [relative(folder, path), view].join(' ').trim()),
  ])
}

test('copies of every mode are grouped behind the best, with the view that each is', async (t) => {
  const [bytes, text] = [noise(1, 300_000), prose(1, 800)]
  const folder = folderWith(t, {
    'a/small.png': png(halved(scene(1))),
    'a/turned.png': png(halved(turned(scene(1)))),
    'b/whole.png': png(scene(1)),
    'b/cut.png': png(cropped(scene(1), [0.125, 0, 0.125, 0])),
    'b/screen.png': png(inWindow(scene(2))),
    'b/seen.png': png(scene(2)),
    'b/other.png': png(scene(3)),
    'data.bin': bytes,
    'data.old': bytes.subarray(9000),
    'text.txt': text,
    'text.docx': docx(paragraph(text)),
    x: noise(2, 50),
    y: noise(2, 50),
    empty: '',
    void: '',
  })
  const found = await findDuplicates(pathToFileURL(folder))
  const groups = shown(folder, found).map(([kind, best, ...copies]) => [
    kind,
    best,
    ...copies.toSorted(),
  ])
  t.deepEqual(groups.toSorted(), [
    ['identical', 'x', 'y'],
    ['similar', 'b/screen.png', 'b/seen.png unframed'],
    ['similar', 'b/whole.png', 'a/small.png', 'a/turned.png turned', 'b/cut.png cropped'],
    ['similar', 'data.bin', 'data.old'],
    ['similar', 'text.txt', 'text.docx'],
  ])
  t.like(found, {
    fileCount: 13,
    bytesOnlyCount: 4,
    failures: { length: 0 },
    warnings: { length: 0 },
  })
  t.deepEqual(
    found.groups.at(-1).files,
    ['x', 'y'].map((name) => ({ path: join(folder, name), filesize: 50, similarity: 1 })),
  )
  t.true(
    found.groups
      .slice(0, -1)
      .every(({ files }) => files.slice(1).every(({ similarity }) => similarity <= 0.99)),
  )
})

test('groups do not chain, and the threshold says how near a copy is', async (t) => {
  const part = (start) =>
    noise('text', 20_000)
      .toString('base64')
      .slice(1000 * start, 1000 * start + 10_000)
  // Blank lines only make a file larger, and so the better copy.
  const folder = folderWith(t, { a: `${part(0)}\n\n`, b: `${part(1.5)}\n`, c: part(3.2) })
  const among = async (names, options) =>
    shown(
      folder,
      await findDuplicates(
        [...names].map((name) => join(folder, name)),
        options,
      ),
    )
  t.deepEqual([await among('bc'), await among('ac')], [[['similar', 'b', 'c']], []])
  t.deepEqual(await among('abc'), [['similar', 'a', 'b']])
  t.deepEqual(await among('abc', { threshold: 0.95 }), [])
  await t.throwsAsync(findDuplicates(folder, { threshold: 80 }), {
    message: /from 0.7 to 1, got 80; for example, 90% is 0.9$/,
  })
  await t.throwsAsync(findDuplicates([1]), { instanceOf: TypeError })
})

test('featureless pictures are no copies, but 16-bit gray ones are seen', async (t) => {
  const flat = (shade) => png({ width: 50 + shade, height: 50, at: () => shade })
  const folder = folderWith(t, {
    white: flat(255),
    gray: flat(99),
    deep: png(scene(1), { bits: 16 }),
    twelve: png(halved(scene(1)), { bits: 12 }),
    eight: png(halved(halved(scene(1)))),
    other: png(scene(2), { bits: 16 }),
  })
  const found = await findDuplicates(folder)
  t.deepEqual(shown(folder, found), [['similar', 'deep', 'twelve', 'eight']])
  t.is(found.bytesOnlyCount, 2)
})

test('a crowd of near copies is one group', async (t) => {
  const { at, ...size } = scene(1, 48, 32)
  const copy = (seed) => png({ ...size, at: (x, y) => at(x, y) + (x + 48 * y === seed ? 9 : 0) })
  const folder = folderWith(
    t,
    Object.fromEntries(Array.from({ length: 300 }, (_, seed) => [seed, copy(seed)])),
  )
  t.deepEqual(
    (await findDuplicates(folder)).groups.map(({ files }) => files.length),
    [300],
  )
})

test('a file is one file under all its names', async (t) => {
  const folder = folderWith(t, { 'in/a': 'same', 'in/b': 'same', 'in/c': 'alone' })
  for (const name of ['a', 'c'])
    fs.linkSync(join(folder, 'in', name), join(folder, 'in', `${name}2`))
  fs.symlinkSync(join(folder, 'in'), join(folder, 'link'), 'junction')
  const found = await findDuplicates(
    ['in', 'in/c', 'link', 'in/../in'].map((name) => `${folder}/${name}`),
  )
  t.deepEqual(shown(folder, found), [['identical', 'in/a', 'in/b']])
  t.deepEqual([found.fileCount, found.groups[0].files[0].links], [3, [join(folder, 'in/a2')]])
})

test('with a reference, only the files that have a copy there are listed', async (t) => {
  const folder = folderWith(t, {
    'kept/small.png': png(halved(scene(1))),
    'kept/a': 'kept twice',
    'kept/b': 'kept twice',
    'kept/c': 'also kept',
    'kept/d': 'also kept',
    'new/large.png': png(mirrored(scene(1))),
    'new/a': 'kept twice',
    'new/x': 'new twice',
    'new/y': 'new twice',
  })
  const expected = [
    ['similar', 'kept/small.png', 'new/large.png mirrored'],
    ['identical', 'kept/a', 'new/a'],
  ]
  // Either folder may lie within the other.
  for (const [files, reference] of [
    ['new', 'kept'],
    ['.', 'kept'],
    ['new', '.'],
  ]) {
    const found = await findDuplicates(join(folder, files), { reference: join(folder, reference) })
    t.deepEqual(shown(folder, found), expected)
    t.deepEqual(
      found.groups[0].files.map((file) => file.reference),
      [true, undefined],
    )
  }
})

test('a damaged file is compared by its bytes, and a missing one is reported', async (t) => {
  const cut = png(scene(1)).subarray(0, 900)
  const folder = folderWith(t, { 'a.png': cut, 'b.png': cut })
  const found = await findDuplicates([folder, join(folder, 'none')])
  t.deepEqual(shown(folder, found), [['identical', 'a.png', 'b.png']])
  t.regex(found.warnings[1].message, /b\.png is compared only by its bytes: \w/)
  t.like(found.failures, [{ path: join(folder, 'none'), error: { code: 'ENOENT' } }])
})

onLinux('a name that is not UTF-8 is compared too', async (t) => {
  const folder = folderWith(t, { a: 'same' })
  fs.writeFileSync(Buffer.concat([Buffer.from(`${folder}/b`), Buffer.of(0xe9)]), 'same')
  t.is((await findDuplicates([`${folder}/a`, `${folder}/b\udce9`])).groups.length, 1)
  t.deepEqual(shown(folder, await findDuplicates(folder, { cache: folderWith(t) })), [
    ['identical', 'a', 'b\udce9'],
  ])
})

test('it reports progress, and stops at a signal', async (t) => {
  const folder = folderWith(
    t,
    Object.fromEntries(Array.from({ length: 200 }, (_, at) => [at, noise(at, 10)])),
  )
  const reports = []
  await findDuplicates(folder, { onProgress: (progress) => reports.push(progress) })
  t.deepEqual(reports.at(-1), { files: 200, totalFiles: 200, bytes: 2000, totalBytes: 2000 })
  const [controller, reason] = [new AbortController(), new Error('enough')]
  const onProgress = () => (reports.push(0), controller.abort(reason))
  await t.throwsAsync(findDuplicates(folder, { signal: controller.signal, onProgress }), {
    is: reason,
  })
  t.true(reports.length < 400)
})

withFfmpeg(
  'a recording is grouped with another encoding, but not with one of another length',
  async (t) => {
    const folder = folderWith(t)
    make(TUNE, join(folder, 'a.flac'))
    make(TUNE, join(folder, 'b.mp3'))
    make(`${TUNE} -af aloop=-1:size=529200 -t 48`, join(folder, 'c.ogg'))
    t.deepEqual(shown(folder, await findDuplicates(folder, { threshold: 0.7 })), [
      ['similar', 'a.flac', 'b.mp3'],
    ])
  },
)

test('scans that share only a stamp are no copies', async (t) => {
  const folder = folderWith(t, { a: stampedScan(1), b: stampedScan(2) })
  t.like(await findDuplicates(folder), { groups: { length: 0 }, bytesOnlyCount: 2 })
})

withFfmpeg('videos of one still picture are told apart by their sound', async (t) => {
  const folder = folderWith(t, { 'cover.png': png(scene(1)) })
  const cover = `-loop 1 -r 2 -i ${join(folder, 'cover.png')} -t 12 -preset ultrafast`
  make(`${TUNE} ${cover}`, join(folder, 'a.mkv'))
  make(`-f lavfi -i aevalsrc=sin(t*t*t*40):d=12 ${cover}`, join(folder, 'b.mkv'))
  make(TUNE, join(folder, 'a.mp3'))
  t.deepEqual(shown(folder, await findDuplicates(folder)), [['similar', 'a.mkv', 'a.mp3']])
})
