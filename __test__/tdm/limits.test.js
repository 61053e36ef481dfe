// PDFs that are locked, partly encrypted, or made to cost much.

import * as fs from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'

import test from 'ava'
import { readTdm, setTdm } from 'iscc-kit/tdm'

import { folderWith, MIB, script, SHARED, withShared } from '../support/environment.js'
import { pdf, pdfOf, stream, xmp } from '../support/pdf.js'

const FAULTS = join(SHARED, 'faults')
const fault = (name) => fs.readFileSync(join(FAULTS, name))
const withoutTable = (bytes) =>
  Buffer.from(bytes.toString('latin1').replace(/startxref\n\d+/, 'startxref\n7'), 'latin1')

/** Its catalog is in an object stream. */
function packed(entries, count = 1) {
  const data = deflateSync(`9 0 <</Type/Catalog/Pages 2 0 R${entries}>>`, { level: 1 })
  const objects = [
    stream(data, `/Type/ObjStm/N ${count}/First 4/Filter/FlateDecode`),
    '<</Type/Pages>>',
  ]
  return withoutTable(pdfOf(objects, '/Root 9 0 R'))
}

withShared('a file that passes a limit is refused with its name, in little memory', async (t) => {
  const namespaces = Array.from({ length: 1100 }, (_, number) => `xmlns:n${number}="a"`)
  const cases = [
    [fault('big-array.pdf'), /more values than the limit of 500000$/],
    [fault('nested-101.pdf'), /deeper than the limit of 100$/],
    [pdf({ catalog: `/A[${'[1]'.repeat(3e5)}]` }), /limit of 500000$/],
    [packed(`/A${'<</A'.repeat(101)}`), /limit of 100$/],
    [packed(`/A(${'a'.repeat(17 * MIB)})`), /exceeds 16 MiB$/],
    [
      pdf({ metadata: deflateSync(' '.repeat(17 * MIB)), entries: '/Filter/FlateDecode' }),
      /limit of 16 MiB$/,
    ],
    [packed('', 3e7), /more objects than the limit of 500000$/],
    [
      pdf({
        metadata: '',
        entries: `/Filter[${'5 0 R '.repeat(999)}]`,
        more: [`[${'1 '.repeat(4e5)}]`],
      }),
      /more than 512 MiB$/,
    ],
    [
      pdf({ metadata: `<a ${namespaces.join(' ')}/>` }),
      /namespaces in scope than the limit of 1024$/,
    ],
    [
      pdf({ metadata: `<a xmlns="${'a'.repeat(MIB)}">${'<b/>'.repeat(1e5)}</a>` }),
      /limit of 1024 bytes$/,
    ],
  ]
  const folder = folderWith(t, Object.fromEntries(cases.map(([bytes], place) => [place, bytes])))
  const { stdout } = await script(`
    const { setTdm } = await import('iscc-kit/tdm')
    const errors = []
    for (let place = 0; place < ${cases.length}; place++)
      await setTdm(${JSON.stringify(folder)} + '/' + place).catch(({ code, message }) => errors.push([code, message]))
    console.log(JSON.stringify([process.resourceUsage().maxRSS * 1024, ...errors]))`)
  const [memory, ...errors] = JSON.parse(stdout)
  for (const [place, [, message]] of cases.entries()) {
    t.is(errors[place][0], 'ISCC_TOO_LARGE', errors[place][1])
    t.regex(errors[place][1], message)
  }
  t.true(memory < 700 * MIB, `${memory} bytes`)
})

test('the repair of tags that never end costs linear time', async (t) => {
  const start = performance.now()
  for (const piece of ['<a b="<a b="1" b="', '<!--', '<a>', '</b>', '&']) {
    const set = await setTdm(pdf({ metadata: `<c></d>${piece.repeat(1e5)}>` }), { repair: true })
    t.regex(set.warnings[0], /replaced/)
  }
  t.true(performance.now() - start < 60_000)
})

test('an object past a limit does not matter unless it is needed', async (t) => {
  const bytes = withoutTable(pdf({ more: [`${'['.repeat(200)}${']'.repeat(200)}`] }))
  t.is((await readTdm(await setTdm(bytes))).reservation, 1)
})

withShared('attributes cost linear time', async (t) => {
  const attributes = Array.from({ length: 2e5 }, (_, number) => `n:a${number}="1"`).join(' ')
  const metadata = xmp(`<rdf:Description xmlns:n="urn:n" ${attributes}/>`)
  const start = performance.now()
  for (const bytes of [fault('many-attributes.pdf'), pdf({ metadata: `${metadata}&>` })])
    t.true((await setTdm(bytes, { repair: true })).changed)
  // Comparing each with all others would take minutes.
  t.true(performance.now() - start < 60_000)
})

withShared('a signature that locks a file counts as a certification does', async (t) => {
  const form = (field, signature = '') =>
    pdf({
      catalog: '/AcroForm<</Fields[5 0 R]>>',
      more: ['<</FT/Sig/Kids[6 0 R 5 0 R]>>', `<<${field}>>`, `<</Contents<00>${signature}>>`],
    })
  for (const bytes of [
    fault('locked-by-signature.pdf'),
    form('/Lock<</P 1>>/V 7 0 R'),
    form('/V 7 0 R', '/Reference[<</TransformMethod/FieldMDP/TransformParams<</P 1>>>>]'),
  ]) {
    const path = join(folderWith(t, { 'a.pdf': bytes }), 'a.pdf')
    await t.throwsAsync(setTdm(path, { dryRun: true }), {
      code: 'ISCC_CERTIFIED_FILE',
      message: /locks the PDF/,
    })
    t.regex((await setTdm(path, { force: true })).warnings.join(), /had locked the PDF/)
  }
  for (const field of ['/Lock<</P 1>>', '/Lock<</P 2>>/V 7 0 R', '/V )'])
    t.deepEqual((await setTdm(form(field))).warnings, [])
})

withShared('a file in which only an attachment is encrypted needs no password', async (t) => {
  const bytes = fault('pdfjs-encrypted-attachment.pdf')
  t.deepEqual(await readTdm(bytes), { reservation: null, policy: null })
  const set = await setTdm(bytes, { password: 'of another file' })
  t.is((await readTdm(set)).reservation, 1)
  t.notRegex(set.warnings.join(), /permissions/)
  t.regex(set.toString('latin1', bytes.length), /<tdm:reservation>1<.*\/Encrypt 12 0 R/s)
  const whole = Buffer.from(
    bytes.toString('latin1').replace('/StmF /Identity', '/StmF /StdCF   '),
    'latin1',
  )
  await t.throwsAsync(readTdm(whole), { code: 'ISCC_ENCRYPTED_FILE' })
})
