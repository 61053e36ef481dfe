import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { basename, join } from 'node:path'

import test from 'ava'
import { decodeSeq, genMetaCodeV0, isccTypeId } from 'iscc-kit'
import { codeIscc, softBinding } from 'iscc-kit/media'

import { hasPeers } from '../../scripts/peers.js'
import { PHOTO } from '../support/crowd.js'
import { pdf } from '../support/documents.js'
import {
  askPeer,
  folderWith,
  iscc,
  jsonLines,
  MEDIA,
  needing,
  noise,
  ROOT,
} from '../support/environment.js'
import { png, scene } from '../support/pictures.js'
import { hasFfmpeg, make } from '../support/recordings.js'

const withSdk = needing(
  'the Python references, ffmpeg, fpcalc and ../shared',
  hasPeers() && hasFfmpeg && !spawnSync('fpcalc', ['-version']).error && fs.existsSync(MEDIA),
)
const { version } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'))
const PLAIN = png({ width: 64, height: 64, at: () => 200 })
const mainTypesOf = ({ units }) => units.map((unit) => isccTypeId(unit).split('-')[0]).join(' ')

withSdk(
  "the shared samples, and files that lack a unit, get iscc-sdk's soft binding",
  async (t) => {
    const folder = folderWith(t, {
      'plain.png': PLAIN,
      'unknown.bin': noise(1, 5000),
      'scan.pdf': pdf([''], { information: '/Title (A scan)' }),
    })
    make('-f lavfi -i anullsrc -t 5', join(folder, 'silence.flac'))
    const samples = Object.keys(JSON.parse(fs.readFileSync(join(MEDIA, 'expected.json'))))
    const paths = [
      ...samples.map((name) => join(MEDIA, name)),
      ...fs.readdirSync(folder).map((name) => join(folder, name)),
    ]
    const { bindings, vectors } = await askPeer('reference_bindings', ...paths)
    t.true(samples.length >= 27)
    const bySha256 = new Map()
    for (const [index, path] of paths.entries()) {
      const { units, value, assertion } = await softBinding(path)
      const expected = bindings[index]
      t.is(expected.error, undefined, path)
      expected.assertion.data.bindingMetadata['io.iscc.generator'] = { name: 'iscc-kit', version }
      t.deepEqual({ units, value: value.toString('hex'), assertion }, expected, basename(path))
      bySha256.set(createHash('sha256').update(fs.readFileSync(path)).digest('hex'), value)
    }
    const published = Object.entries(vectors).filter(
      ([, { inputs }]) => inputs.bytes_b64 || bySha256.has(inputs.sha256),
    )
    t.true(published.length >= 10)
    for (const [name, { inputs, outputs }] of published) {
      const value =
        bySha256.get(inputs.sha256) ??
        (await softBinding(Buffer.from(inputs.bytes_b64, 'base64'))).value
      t.is(value.toString('base64'), outputs.base64, name)
    }
  },
)

test('the binding is the same for a path, bytes and a stream, under any name and options', async (t) => {
  const path = join(folderWith(t, { 'other name.png': PHOTO }), 'other name.png')
  const binding = await softBinding(path)
  t.deepEqual(binding.units, (await codeIscc(PHOTO, { bits: 256, addUnits: true })).units)
  t.deepEqual(decodeSeq(binding.value), binding.units)
  t.deepEqual(await softBinding(fs.createReadStream(path)), binding)
  t.deepEqual(await softBinding(PHOTO, { name: 'Other', bits: 64, content: false }), binding)
})

test('the Meta unit is of the title and the description alone', async (t) => {
  const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:iscc="http://purl.org/iscc/schema/" iscc:name="Quay" iscc:description="At dusk" iscc:meta="data:application/json;base64,eyJhIjoxfQ=="/></rdf:RDF></x:xmpmeta>`
  const body = Buffer.from(`http://ns.adobe.com/xap/1.0/\0${xmp}`)
  const marker = Buffer.of(0xff, 0xe1, (body.length + 2) >> 8, (body.length + 2) & 255)
  const photo = Buffer.concat([PHOTO.subarray(0, 2), marker, body, PHOTO.subarray(2)])
  t.truthy((await codeIscc(photo)).meta)
  const { iscc: expected } = genMetaCodeV0('Quay', { description: 'At dusk', bits: 256 })
  t.is((await softBinding(photo)).units[0], expected)
})

test('a file name makes no Meta unit, and a missing Content unit has a warning', async (t) => {
  const untitled = await softBinding(png(scene(1)), { filename: 'hills.png' })
  t.deepEqual([mainTypesOf(untitled), untitled.warnings], ['CONTENT DATA INSTANCE', undefined])
  for (const [bytes, types, warning] of [
    [PLAIN, 'DATA INSTANCE', /featureless.*leaves this unit out$/],
    [noise(1, 5000), 'DATA INSTANCE', /^content cannot be extracted.*has no Content unit$/],
    [pdf([''], { information: '/Title (A scan)' }), 'META DATA INSTANCE', /may be a scan/],
  ]) {
    const binding = await softBinding(bytes)
    t.is(mainTypesOf(binding), types)
    t.regex(binding.warnings.join('\n'), warning)
  }
})

test('what cannot be read is refused with the cause', async (t) => {
  const cut = PHOTO.subarray(0, PHOTO.length / 2)
  await t.throwsAsync(softBinding(cut), { code: 'ISCC_DAMAGED_FILE' })
  t.regex((await softBinding(cut, { lenient: true })).warnings[0], /could be decoded/)
  await t.throwsAsync(softBinding(PHOTO, { maxPixels: 10 }), { code: 'ISCC_TOO_LARGE' })
  await t.throwsAsync(softBinding('missing.jpg'), { code: 'ENOENT' })
  await t.throwsAsync(softBinding(7), { instanceOf: TypeError })
  await t.throwsAsync(softBinding(PHOTO, 256), { instanceOf: TypeError })
  const reason = new Error('stop')
  await t.throwsAsync(softBinding(PHOTO, { signal: AbortSignal.abort(reason) }), { is: reason })
})

test('iscc code --soft-binding prints it, goes on after a bad file, and takes no flag that would change it', async (t) => {
  const cwd = folderWith(t, { 'a.jpg': PHOTO })
  const run = (...args) => iscc(['code', '--soft-binding', ...args], { cwd, input: PHOTO })
  const { units, value, assertion } = await softBinding(PHOTO)
  const printed = { units, value: value.toString('base64'), assertion }

  const { stdout, status } = await run('--json', 'a.jpg', 'none.jpg', '-')
  const [photo, missing, piped] = jsonLines(stdout)
  t.deepEqual(
    [photo, piped],
    [
      { path: 'a.jpg', ...printed },
      { path: '-', ...printed },
    ],
  )
  t.deepEqual([missing.error.code, status], ['ENOENT', 2])

  const text = await run('a.jpg')
  t.deepEqual(
    text.stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.slice(17)),
    ['', ...units, printed.value, JSON.stringify(assertion)],
  )
  for (const flags of [['--sidecar'], ['--bits', '64'], ['--no-content']]) {
    const refused = await run(...flags, 'a.jpg')
    t.like(refused, { status: 2, stdout: '' })
    t.regex(refused.stderr, new RegExp(`cannot be used with option '${flags[0]}`))
  }
})
