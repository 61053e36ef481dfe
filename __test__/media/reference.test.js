import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'

import { codeIscc, codeMeta } from 'iscc-kit/media'

import { hasPeers } from '../../scripts/peers.js'
import { askPeer, folderWith, MEDIA, needing, SHARED, withPeers } from '../support/environment.js'
import { hasFfmpeg, make, TUNE } from '../support/recordings.js'
import { DOCUMENTS } from '../support/sample-documents.js'

const withSamples = needing('ffmpeg and ../shared', hasFfmpeg && existsSync(MEDIA))
const withPdfs = needing('the Python references and ../shared', hasPeers() && existsSync(MEDIA))
const withTaggers = needing('the Python references and ffmpeg', hasPeers() && hasFfmpeg)

const EVERYTHING = { bits: 256, addUnits: true, granular: true }

/** Tika finds none after leading bytes, and does not know PDF 2.0's UTF-8. */
const MISREAD_TITLES = {
  'pdf20-pdf-2-0-with-offset-start.pdf': 'A simple PDF 2.0 example file',
  'pdf20-pdf20-utf8-test.pdf': '表ポあA鷗ŒéB逍Üßaąñ丂㐀𠀀',
}

function without(object, ...keys) {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)))
}

withSamples("each shared sample gets iscc-sdk's result, with any name or as bytes", async (t) => {
  const samples = Object.entries(JSON.parse(readFileSync(join(MEDIA, 'expected.json'))))
  t.true(samples.length >= 27)
  for (const [filename, { units256, units, ...expected }] of samples) {
    const path = join(MEDIA, filename)
    const result = await codeIscc(path, { addUnits: true })
    t.like(result, { ...expected, filename, ...(units && { units }) }, filename)
    t.is(result.description, expected.description)
    t.deepEqual(
      (await codeIscc(readFileSync(path), { filename, ...EVERYTHING })).units,
      units256,
      filename,
    )
    t.is((await codeMeta(path, 256)).iscc, units256[0], filename)
    for (const extension of ['.jpg', '.mp3', '.docx', '.pdf', '.txt', '']) {
      if (filename === 'demo.mp4' && extension !== '.mp3') continue
      const name = filename.replace(/\.\w+$/, extension)
      const renamed = await codeIscc(join(folderWith(t, { [name]: readFileSync(path) }), name))
      t.is(renamed.iscc, expected.iscc, `${filename} as ${name}`)
    }
  }
})

withSamples('audio that is too short gets its ISCC-SUM and a warning', async (t) => {
  const { iscc, warnings, mode } = await codeIscc(join(MEDIA, 'edge/too-short-to-fingerprint.wav'))
  t.regex(iscc, /^ISCC:KUA/)
  t.is(mode, 'audio')
  t.regex(warnings[0], /too little to fingerprint/)
})

withPeers("documents with tables, notes, lists and entities get iscc-sdk's result", async (t) => {
  const folder = folderWith(t, DOCUMENTS)
  const paths = Object.keys(DOCUMENTS).map((name) => join(folder, name))
  for (const [index, expected] of (await askPeer('reference_codes', ...paths)).entries()) {
    const result = without(await codeIscc(paths[index], EVERYTHING), 'filename')
    // Around an embedded file, white space differs from Tika's, and with it the passages.
    const loose = paths[index].endsWith('docx') ? ['features'] : []
    t.deepEqual(without(result, ...loose), without(expected, ...loose), paths[index])
  }
})

withPdfs("the shared documents get iscc-sdk's granular features", async (t) => {
  const paths = readdirSync(MEDIA)
    .filter((name) => /\.(docx|epub|html|md|odt|pdf|pptx|rtf|txt)$/.test(name))
    .map((name) => join(MEDIA, name))
  for (const [index, { features }] of (await askPeer('reference_codes', ...paths)).entries()) {
    t.deepEqual((await codeIscc(paths[index], EVERYTHING)).features, features, paths[index])
  }
})

withPeers("XMP, IPTC and EXIF give iscc-sdk's Meta-Code", async (t) => {
  const folder = folderWith(t)
  const paths = (await askPeer('tagged_images', folder)).map((name) => join(folder, name))
  t.true(paths.length > 30)
  for (const [index, expected] of (await askPeer('reference_codes', ...paths)).entries()) {
    t.deepEqual(
      without(await codeIscc(paths[index], EVERYTHING), 'filename'),
      expected,
      paths[index],
    )
  }
})

withTaggers("the tags of audio give iscc-sdk's Meta-Code", async (t) => {
  const folder = folderWith(t)
  const plain = { title: 'Größe = 1; #2 \\ 日本', artist: 'A. Singer', comment: 'unseen' }
  const own = {
    title: 'Lower',
    ISCC_NAME: 'Own',
    ISCC_DESCRIPTION: 'Two\nlines',
    composer: 'A. Composer',
  }
  const files = [
    ...['mp3', 'flac', 'ogg', 'opus', 'm4a', 'wv', 'wav'].map((extension) => [
      `plain.${extension}`,
      plain,
    ]),
    ...['mp3', 'flac', 'ogg'].map((extension) => [`own.${extension}`, own]),
    ['no_tags-at-all.mp3', {}],
  ]
  const paths = files.map(([name]) => join(folder, name))
  files.forEach(([, tags], index) => make(`${TUNE} -t 4`, paths[index], tags))
  for (const [index, expected] of (await askPeer('reference_codes', ...paths)).entries()) {
    t.deepEqual(await codeMeta(paths[index], 256), expected, paths[index])
    t.like(await codeIscc(paths[index]), {
      ...without(expected, 'iscc'),
      mode: 'audio',
      duration: 4,
    })
  }
})

withPdfs("the shared PDFs get iscc-sdk's units, or are refused as it refuses them", async (t) => {
  const folder = join(SHARED, 'pdf')
  const paths = readdirSync(folder)
    .filter((name) => name.endsWith('.pdf'))
    .map((name) => join(folder, name))
  for (const [index, expected] of (await askPeer('reference_codes', ...paths)).entries()) {
    const path = paths[index]
    const result = await codeIscc(path, EVERYTHING).catch((error) => error)
    const name = basename(path)
    if (expected.error) t.is(result.code, 'ISCC_ENCRYPTED_FILE', name)
    else if (!expected.characters) t.regex(result.warnings[0], /no text/, name)
    else if (name in MISREAD_TITLES)
      t.like(result, { name: MISREAD_TITLES[name], features: expected.features })
    else t.like(result, { units: expected.units, features: expected.features }, name)
  }
})
