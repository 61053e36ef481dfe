import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'

import test from 'ava'
import { codeIscc } from 'iscc-kit/media'
import { openIndexes, searchFile } from 'iscc-kit/search'

import { hasPeers } from '../../scripts/peers.js'
import { foundShares, indexOf, TARGETS } from '../support/copy-trial.js'
import { docx, epub, paragraph, pdf, pdfText, prose, xhtml } from '../support/documents.js'
import { askPeer, folderWith, MEDIA, needing, SHARED, withShared } from '../support/environment.js'
import { cropped, halved, inWindow, mirrored, png, scene, turned } from '../support/pictures.js'
import { FILM, hasFfmpeg, make, TUNE, withFfmpeg } from '../support/recordings.js'
import { stampedScan } from '../support/scans.js'
import { serving } from '../support/serving.js'

const withPhotos = needing('../shared and the Python references', existsSync(MEDIA) && hasPeers())
const withRecordings = needing('../shared and ffmpeg', existsSync(MEDIA) && hasFfmpeg)

/** An index of these files by name. `find` gives each match as its name and its view. */
async function indexed(t, files) {
  const indexes = await openIndexes('memory://')
  t.teardown(() => indexes.close())
  await indexOf(indexes, Object.entries(files))
  const find = async (file, options) =>
    (await searchFile(indexes, 'works', file, options)).globalMatches.map(({ metadata, view }) =>
      [metadata.name, view].join(' ').trim(),
    )
  return { indexes, find }
}

const scenes = () => Object.fromEntries([1, 2, 3].map((seed) => [`${seed}.png`, png(scene(seed))]))

test('each edit of a picture is found by the view that names it', async (t) => {
  const { find } = await indexed(t, scenes())
  const picture = scene(2)
  for (const [copy, expected] of [
    [halved(picture), '2.png'],
    [mirrored(picture), '2.png mirrored'],
    [turned(picture), '2.png turned'],
    [turned(turned(picture)), '2.png turned'],
    [mirrored(turned(picture)), '2.png mirrored'],
    [cropped(picture, [0.05, 0.05, 0.05, 0.05]), '2.png cropped'],
    [cropped(picture, [0, 0, 0, 0.1]), '2.png cropped'],
    [inWindow(picture), '2.png framed'],
  ]) {
    t.deepEqual(await find(png(copy), { filename: '1.png' }), [expected])
  }
  t.deepEqual(await find(png(scene(4)), { filename: '1.png' }), [])
  t.deepEqual(await find(png(scene(4)), { filename: '1.png', rank: 'units' }), ['1.png'])
})

test('an original finds its cropped copy, however it is turned in its file', async (t) => {
  const { find } = await indexed(t, { copy: png(cropped(scene(1), [0, 0, 0, 0.2])) })
  const back = (picture) => turned(turned(turned(picture)))
  const [half, flipped] = [
    (picture) => turned(turned(picture)),
    (picture) => mirrored(half(picture)),
  ]
  const stored = [
    (same) => same,
    mirrored,
    half,
    flipped,
    (picture) => mirrored(turned(picture)),
    back,
    (picture) => mirrored(back(picture)),
    turned,
  ]
  for (const [at, store] of stored.entries())
    t.deepEqual(
      await find(png(store(scene(1)), { orientation: at + 1 })),
      ['copy uncropped'],
      `${at + 1}`,
    )
})

test('a 16-bit gray picture finds its 8-bit copy, and no other 16-bit one', async (t) => {
  const { find } = await indexed(t, { ...scenes(), deep: png(scene(5), { bits: 16 }) })
  for (const bits of [12, 16]) t.deepEqual(await find(png(scene(3), { bits })), ['3.png 16-bit'])
  t.deepEqual(await find(png(scene(6), { bits: 16 })), [])
  t.deepEqual(await find(png(scene(5), { bits: 16 })), ['deep'])
})

withShared('featureless pictures are warned of, at any length of unit', async (t) => {
  const gradient = png({ width: 200, height: 100, at: (x) => x })
  const shared = ['logo-white-1.png', 'gray16-1.png'].map((name) => join(SHARED, 'ordinary', name))
  for (const file of [gradient, ...shared])
    t.regex(
      (await codeIscc(file, { filename: 'a' })).warnings.join(),
      /Content unit is featureless/,
    )
  t.is((await codeIscc(png(scene(1)), { filename: 'a' })).warnings, undefined)
})

withFfmpeg('silence, steady tones and blank videos are warned of, and match nothing', async (t) => {
  const folder = folderWith(t)
  const made = (name, options) => (
    make(`-f lavfi -i ${options}`, join(folder, name)),
    join(folder, name)
  )
  const pairs = [
    [made('a.flac', 'anullsrc -t 8'), made('b.mp3', 'anullsrc -t 11')],
    [made('c.flac', 'sine=440:d=8'), made('d.ogg', 'sine=880:d=9')],
    [made('e.mp4', 'color=black:d=2'), made('f.mkv', 'color=blue:d=3')],
  ]
  const { find } = await indexed(
    t,
    Object.fromEntries(pairs.map(([file]) => [basename(file), file])),
  )
  for (const [stored, asked] of pairs) {
    t.regex((await codeIscc(asked)).warnings.join(), /featureless/)
    t.deepEqual(
      [await find(asked), await find(asked, { rank: 'units' }).then(([best]) => best)],
      [[], basename(stored)],
    )
  }
})

test('one text is found as PDF, DOCX and EPUB', async (t) => {
  const forms = (seed) => {
    const lines = Array.from({ length: 40 }, (_, line) =>
      prose(`${seed} ${line}`, 9)
        .normalize('NFD')
        .replace(/[^ -~]/g, ''),
    )
    return {
      pdf: pdf(lines.map((line, at) => pdfText(line, 760 - 18 * at)).join('')),
      docx: docx(lines.map((line) => paragraph(line)).join('')),
      epub: epub([xhtml(lines.map((line) => `<p>${line}</p>`).join(''))]),
    }
  }
  const { find } = await indexed(t, { ...forms(1), other: forms(2).docx })
  for (const file of Object.values(forms(1)))
    t.deepEqual((await find(file)).toSorted(), ['docx', 'epub', 'pdf'])
})

test('a scan is not found by its stamp', async (t) => {
  const { find } = await indexed(t, { scan: stampedScan(1) })
  t.deepEqual([await find(stampedScan(1)), await find(stampedScan(2))], [['scan'], []])
})

withRecordings('one recording is found as FLAC and MP3', async (t) => {
  const flac = make(`-i ${join(MEDIA, 'demo.mp3')} -vn -f flac`, join(folderWith(t), 'a'))
  const { find } = await indexed(t, { flac, other: make(`${TUNE} -f mp3`) })
  t.deepEqual(await find(join(MEDIA, 'demo.mp3')), ['flac'])
})

withRecordings('one video is found as a smaller WebM, and within black bars', async (t) => {
  const folder = folderWith(t)
  // It has bars of its own.
  const original = join(folder, 'original.mp4')
  make(
    `-i ${join(MEDIA, 'demo.mp4')} -t 12 -an -vf scale=320:240,setsar=1 -preset ultrafast`,
    original,
  )
  const copy = (name, filters) => make(`-i ${original} -vf ${filters}`, join(folder, name))
  const { find } = await indexed(t, {
    original,
    other: make(`${FILM} -f matroska`),
  })
  const small = copy('small.webm', 'scale=160:120 -c:v libvpx -deadline realtime')
  t.deepEqual(await find(small), ['original'])
  t.is((await codeIscc(make(`${FILM} -f matroska`), { views: true })).views, undefined)
  for (const [name, filters] of [
    ['upright.mp4', 'scale=240:180,pad=240:426:0:124'],
    ['wide.mp4', 'pad=426:240:52:0'],
    ['caption.mp4', 'pad=320:480:0:120,drawbox=110:30:100:20:white:fill'],
  ]) {
    const barred = copy(name, `${filters} -preset ultrafast`)
    t.deepEqual(await find(barred), ['original framed'], name)
    const [plain, { thumbnail, views: _, ...full }] = [
      await codeIscc(barred),
      await codeIscc(barred, { views: true, thumbnail: true }),
    ]
    t.deepEqual(full, plain)
    t.is((await codeIscc(Buffer.from(thumbnail.split(',')[1], 'base64'))).mediatype, 'image/jpeg')
  }
})

withPhotos('edited copies of real photos find their originals, and nothing else', async (t) => {
  const copies = folderWith(t)
  const originals = await askPeer('edited_copies', join(SHARED, 'photos'), copies)
  for (const { edit, share, unrelated } of await foundShares(originals, copies)) {
    t.true(share >= TARGETS[edit], `${edit}: ${share}`)
    t.is(unrelated, 0, edit)
  }
})

test('over REST, an upload is searched with its views', async (t) => {
  const { indexes } = await indexed(t, scenes())
  const { url, call } = await serving(t, { apiSecret: 'key' }, indexes)
  const [headers, copy] = [{ 'x-api-key': 'key' }, png(mirrored(scene(1)))]
  const ask = (route, body = copy) => call(`POST ${route}`, body, headers)
  const match = { view: 'mirrored', score: 0.99, metadata: { name: '1.png' } }
  t.like(await ask('/indexes/works/search/file?filename=2.png'), {
    status: 200,
    body: {
      rank: 'content',
      global_matches: [match],
      file: { filename: '2.png', views: undefined },
    },
  })
  t.like((await ask('/indexes/works/search/file?filename=2.png&rank=units')).body.global_matches, [
    { metadata: { name: '2.png' } },
  ])
  const body = new FormData()
  body.set('file', new Blob([copy]), 'a.png')
  const byForm = await fetch(`${url}/indexes/works/search/file`, { method: 'POST', headers, body })
  t.like((await byForm.json()).global_matches, [match])

  const { units, views } = (await ask('/iscc?bits=256&views=true')).body
  t.like((await ask('/indexes/works/search?rank=content', { units, views })).body.global_matches, [
    match,
  ])
  t.like((await ask('/indexes/works/search', { units, views })).body, {
    rank: undefined,
    global_matches: { length: 0 },
  })
  const remote = await openIndexes(url, { apiKey: 'key' })
  t.deepEqual(await searchFile(remote, 'works', copy), await searchFile(indexes, 'works', copy))

  for (const [answer, status] of [
    [await call('POST /indexes/works/search/file', copy), 401],
    [await ask('/indexes/none/search/file'), 404],
    [await ask('/indexes/works/search/file?rank=best'), 422],
    [await ask('/indexes/works/search/file?limit=0'), 400],
    [await ask('/indexes/works/search/file', copy.subarray(0, 500)), 400],
  ]) {
    t.is(answer.status, status, answer.text)
  }
})
