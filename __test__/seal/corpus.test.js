// Every file of ../shared is sealed, and other tools judge the result.

import * as fs from 'node:fs'
import { basename, extname, join } from 'node:path'

import test from 'ava'
import { codeIscc } from 'iscc-kit/media'
import { restore, seal, verify } from 'iscc-kit/seal'

import { hasPeers } from '../../scripts/peers.js'
import { execute, folderWith, MEDIA, needing, PEER_PYTHON } from '../support/environment.js'
import { FOLDER, judged, manifest, veraPdf } from '../support/pdf-corpus.js'
import { FILM, hasFfmpeg, make, TUNE } from '../support/recordings.js'
import { BY_ALICE } from '../support/seals.js'

const withMedia = needing(
  '../shared, ffmpeg, unzip and node scripts/peers.js',
  fs.existsSync(MEDIA) && hasFfmpeg && hasPeers(),
  test.serial,
)
const CARRIERS = {
  jpeg: /jpg/,
  png: /png/,
  zip: /docx|epub|odt|pptx/,
  markup: /html|xml/,
  text: /md|txt/,
  mp3: /mp3/,
  mp4: /mp4|mov|m4a/,
  pdf: /pdf/,
  sidecar: /./,
}

/** Twice, since the second seal must also go around the first. */
async function sealedCopy(t, folder, src, carrier) {
  const [dst, back] = [join(folder, basename(src)), join(folder, 'restored')]
  await seal({ src, dst, mdata: BY_ALICE })
  await seal({ src: dst, dst, mdata: BY_ALICE })
  t.like(
    await verify({ src: dst }),
    { status: 'VALID', carrier, inner: [{ status: 'VALID', carrier }] },
    src,
  )
  await restore({ src: dst, dst: back })
  await restore({ src: back, dst: back })
  t.true(fs.readFileSync(back).equals(fs.readFileSync(src)), src)
  return dst
}

function unitsOf(path) {
  return codeIscc(path, { addUnits: true, bits: 256 }).then(
    ({ units }) => units.slice(0, -2),
    ({ code }) => code,
  )
}

/** What another program makes of the file. */
function readerOf(carrier, path) {
  if (carrier === 'zip') return ['unzip', ['-p', path]]
  if (path.endsWith('.xml'))
    return [
      PEER_PYTHON,
      [
        '-c',
        'import sys, xml.etree.ElementTree as T; print(T.canonicalize(from_file=sys.argv[1]))',
        path,
      ],
    ]
  if (/jpeg|png|mp[34]/.test(carrier))
    return ['ffmpeg', ['-v', 'error', '-err_detect', 'crccheck', '-i', path, '-f', 'framecrc', '-']]
}

withMedia('each media file opens as before, with the same Meta and Content units', async (t) => {
  const made = folderWith(t, {
    'wide.xml': Buffer.from(
      '\ufeff<?xml version="1.0" encoding="UTF-16"?><a>Some words</a>',
      'utf16le',
    ),
  })
  make(`${FILM} -g 10 -movflags frag_keyframe+empty_moov`, join(made, 'fragments.mp4'))
  make(`${FILM} -movflags faststart`, join(made, 'film.mov'))
  make(TUNE, join(made, 'tune.m4a'))
  for (const version of [0, 3, 4])
    make(`${TUNE} -id3v2_version ${version}`, join(made, `${version}.mp3`), { title: 'Tune' })
  const sources = [MEDIA, made].flatMap((from) =>
    fs.readdirSync(from, { recursive: true }).map((name) => join(from, name)),
  )
  const folder = folderWith(t)
  for (const src of sources.filter(extname)) {
    const [carrier] = Object.entries(CARRIERS).find(([, pattern]) => pattern.test(extname(src)))
    const dst = await sealedCopy(t, folder, src, carrier)
    if (carrier !== 'text') t.deepEqual(...(await Promise.all([dst, src].map(unitsOf))), src)
    if (!readerOf(carrier, src)) continue
    const [after, before] = await Promise.all(
      [dst, src].map((path) => execute(...readerOf(carrier, path))),
    )
    t.true(
      after.status === 0 && after.stdout !== '' && after.stdout === before.stdout,
      `${src}: ${after.stderr}`,
    )
  }
})

judged('each PDF is no worse for qpdf, pdfsig and veraPDF, and has the same units', async (t) => {
  const [folder, conforming] = [folderWith(t), []]
  for (const { file, traits, user_password, verapdf_passed } of manifest()) {
    const src = join(FOLDER, file)
    const hasNoPlace = /encrypted|damaged/.test(traits) || file.startsWith('pyhanko-certified')
    const dst = await sealedCopy(t, folder, src, hasNoPlace ? 'sidecar' : 'pdf')
    if (hasNoPlace) continue
    const both = (command, ...args) =>
      Promise.all([dst, src].map((path) => execute(command, [...args, path])))
    const [after, before] = await both('qpdf', '--check', `--password=${user_password}`)
    t.true(after.status === 0 || after.status === before.status, `${file}: ${after.stderr}`)
    t.deepEqual(await unitsOf(dst), await unitsOf(src), file)
    if (traits.includes('signed')) {
      const verdicts = (await both('pdfsig', '-nocert')).map(({ stdout }) =>
        stdout.match(/Signature Validation.*/g),
      )
      t.truthy(verdicts[1], file)
      t.deepEqual(...verdicts, file)
    }
    if (verapdf_passed) conforming.push([dst, src])
  }
  const passed = await veraPdf(conforming.flat())
  for (const [dst, src] of conforming) {
    t.notDeepEqual(passed(src), [], src)
    t.deepEqual(passed(dst), passed(src), src)
  }
})
