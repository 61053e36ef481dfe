import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { deflateSync } from 'node:zlib'

import test from 'ava'
import { readTdm, removeTdm, setTdm } from 'iscc-kit/tdm'

import { CLI, execute, folderWith, noise, onLinux, ROOT } from '../support/environment.js'
import { lastPacket, pdf, pdfOf, RDF, stream, xmp } from '../support/pdf.js'
import { textIn, zip } from '../support/zip.js'

const TDM = 'http://www.w3.org/ns/tdmrep/'
const policy = 'https://example.com/?a=1&b="<é>"'
const UNSET = { reservation: null, policy: null }
const TITLE =
  '<rdf:Description rdf:about="uuid:1" xmlns:dc="http://purl.org/dc/elements/1.1/" dc:format="é &amp; b"><!-- kept --></rdf:Description>'
const CERTIFIED = {
  catalog: '/Perms<</DocMDP 5 0 R>>',
  more: ['<</Reference[<</TransformMethod/DocMDP/TransformParams<</P 1>>>>]>>'],
}

function description(content, attributes = '', namespace = TDM) {
  return `<rdf:Description xmlns:t="${namespace}" ${attributes}>${content}</rdf:Description>`
}

test('values are read by their namespace, in every form', async (t) => {
  for (const [descriptions, expected] of [
    [
      description(
        '<t:reservation> 1 </t:reservation><t:policy rdf:resource="https://a.example/"/>',
      ),
      { reservation: 1, policy: 'https://a.example/' },
    ],
    [
      description('', 't:reservation="0"', 'http://www.w3.org/ns/tdmrep#'),
      { reservation: 0, policy: null },
    ],
    [
      description(`<reservation xmlns="${TDM}"><![CDATA[1]]></reservation>`, '', 'urn:other'),
      { reservation: 1, policy: null },
    ],
    [description('<t:reservation>true</t:reservation>'), UNSET],
    [description('<tdm:reservation xmlns:tdm="urn:other">1</tdm:reservation>'), UNSET],
    [
      description('<t:part rdf:parseType="Resource"><t:reservation>1</t:reservation></t:part>'),
      UNSET,
    ],
    [description('<!-- <t:reservation>1</t:reservation> -->'), UNSET],
  ]) {
    t.deepEqual(await readTdm(pdf({ metadata: xmp(descriptions) })), expected, descriptions)
  }
})

test('a change leaves one copy, and all other text as it was, in any encoding', async (t) => {
  const copies =
    description('<t:policy>https://old.example/</t:policy>', 't:reservation="0"') +
    description('', 't:reservation="1"', `${TDM.slice(0, -1)}#`)
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
  const utf32 = (text) =>
    Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)
  for (const encode of [
    Buffer.from,
    (text) => Buffer.from(`\ufeff${text}\0\0`),
    (text) => Buffer.from(text, 'latin1'),
    wide,
    (text) => wide(text).swap16(),
    utf32,
    (text) => utf32(text).swap32(),
  ]) {
    const set = await setTdm(
      pdf({ metadata: deflateSync(encode(xmp(copies + TITLE))), entries: '/Filter[/FlateDecode]' }),
      { policy },
    )
    t.deepEqual(await readTdm(set), { reservation: 1, policy })
    t.regex(
      lastPacket(set).toString('latin1').replaceAll('\0', ''),
      /kept.*about="uuid:1" xmlns:tdm/s,
    )
    t.deepEqual(lastPacket(await removeTdm(set)), encode(xmp(TITLE)))
  }
})

test('odd packets and odd files are stamped', async (t) => {
  const plain = pdf({ metadata: xmp(TITLE) }).toString('latin1')
  for (const bytes of [
    ...[
      '',
      ' \n',
      '<?xpacket begin="" id="a"?><?xpacket end="w"?>',
      '<x:xmpmeta xmlns:x="adobe:ns:meta/"/>',
      `<rdf:RDF ${RDF}/>`,
      `<RDF ${RDF.replace(':rdf', '')}></RDF>`,
    ].map((metadata) => pdf({ metadata })),
    pdf({ metadata: deflateSync(''), entries: '/Filter/FlateDecode' }),
    pdf({ catalog: '/Metadata 9 0 R/Lang(a\\)(b)) % /Metadata\n' }),
    pdf({ more: [stream(pdf({ metadata: xmp(description('', 't:reservation="0"')) }))] })
      .subarray(0, -9)
      .toString('latin1')
      .concat('\n%%EOF'),
    plain.replaceAll('\n', '\r\n'),
    plain.replaceAll(' n \n', ' n\n'),
    plain.replace('xref\n0 5', 'xref\n1 5'),
    plain.replace(/Length \d/, 'Length 9'),
    plain.replace('/Size 5', '/Size 2/Prev 9999'),
    plain + '\0'.repeat(3e6),
  ].map((file) => Buffer.from(file, 'latin1'))) {
    t.deepEqual(await readTdm(bytes), UNSET)
    const set = await setTdm(bytes, { policy })
    t.deepEqual(
      [await readTdm(set), set.subarray(0, bytes.length).equals(bytes)],
      [{ reservation: 1, policy }, true],
    )
  }
})

test('what is there already is not written, and an earlier policy is dropped', async (t) => {
  const set = await setTdm(pdf(), { policy: new URL('https://a.example/') })
  const again = await setTdm(set, { policy: ' https://a.example/ ' })
  t.deepEqual([set.changed, again.changed, again], [true, false, set])
  t.deepEqual(await readTdm(await setTdm(set)), { reservation: 1, policy: null })
  const open = await setTdm(set, { reservation: 0, policy })
  t.deepEqual([await readTdm(open), open.warnings.length], [{ reservation: 0, policy: null }, 1])
  t.false((await removeTdm(pdf())).changed)
  for (const options of [
    { reservation: 2 },
    { policy: 'example.com' },
    { policy: 'javascript:a' },
    { policy: 'https://a b' },
    { policy: 'https://me:hush@a.example' },
  ]) {
    t.notRegex(
      (await t.throwsAsync(setTdm(set, options), { code: 'ISCC_INVALID_ARGUMENT' })).message,
      /hush/,
    )
  }
})

test('a bad file is named with its cause, and is left as it is', async (t) => {
  const whole = await setTdm(pdf(), { reservation: 0 })
  const bomb = deflateSync(Buffer.alloc(200e6, ' '), { level: 1 })
  for (const [bytes, code, message] of [
    ['', 'UNSUPPORTED_MEDIA', /the file is empty/],
    ['some text', 'UNSUPPORTED_MEDIA', /neither a PDF nor an EPUB/],
    [zip({ 'a.txt': 'a' }), 'UNSUPPORTED_MEDIA', /not an EPUB/],
    ...[50, pdf().length + 30, -8].map((end) => [
      whole.subarray(0, end),
      'DAMAGED_FILE',
      /cut short/,
    ]),
    [
      pdfOf(['<</Type/Catalog/Pages 1 0 R/Metadata 2 0 R>>', '<</Length 2 0 R>>stream\n']),
      'DAMAGED_FILE',
      /no end/,
    ],
    [pdf({ catalog: `/A${'['.repeat(1e5)}` }), 'TOO_LARGE', /deeper than the limit of 100$/],
    [pdf({ metadata: 'no markup' }), 'DAMAGED_FILE', /XMP metadata is not well-formed XML/],
    [pdf({ metadata: xmp('<a>') }), 'DAMAGED_FILE', /XMP metadata is not well-formed XML/],
    [pdf({ metadata: '<html/>' }), 'DAMAGED_FILE', /not XMP/],
    [
      pdf({ metadata: noise(1, 30), entries: '/Filter/FlateDecode' }),
      'DAMAGED_FILE',
      /cannot be unpacked/,
    ],
    [pdf({ metadata: '<!DOCTYPE a [<!ENTITY b "c">]><a/>' }), 'UNSUPPORTED_MEDIA', /entities/],
    [pdf({ metadata: '<a b="/>">'.repeat(1e5) }), 'TOO_LARGE', /nested deeper/],
    [pdf({ metadata: bomb, entries: '/Filter/FlateDecode' }), 'TOO_LARGE', /128 MiB/],
    [pdf({ trailer: '/Encrypt<</Filter/Adobe.PubSec>>' }), 'ENCRYPTED_FILE', /certificate/],
    [pdf(CERTIFIED), 'CERTIFIED_FILE', /certified/],
  ]) {
    const folder = folderWith(t, { 'a.pdf': bytes })
    const error = await t.throwsAsync(setTdm(join(folder, 'a.pdf')), {
      code: `ISCC_${code}`,
      message,
    })
    t.true(error.message.startsWith(`cannot change '${join(folder, 'a.pdf')}': `))
    t.true(
      fs.readdirSync(folder).length === 1 &&
        fs.readFileSync(join(folder, 'a.pdf')).equals(Buffer.from(bytes)),
    )
  }
  await t.throwsAsync(readTdm('missing.pdf'), { code: 'ENOENT' })
})

test('a certified file goes to an output with a warning, and is replaced only by force', async (t) => {
  const folder = folderWith(t, { 'a.pdf': pdf(CERTIFIED) })
  const [path, output] = [join(folder, 'a.pdf'), join(folder, 'b.pdf')]
  await t.throwsAsync(setTdm(path, { output: `${folder}/./a.pdf` }), {
    code: 'ISCC_CERTIFIED_FILE',
  })
  const expected = {
    changed: true,
    warnings: ['the PDF was certified to allow no changes, and has lost that certification'],
  }
  t.deepEqual(
    [await setTdm(path, { output }), await setTdm(path, { force: true, dryRun: true })],
    [expected, expected],
  )
  t.deepEqual(await readTdm(path), UNSET)
  t.deepEqual(await setTdm(path, { force: true }), expected)
  t.deepEqual(fs.readFileSync(path), fs.readFileSync(output))
})

for (const [label, size] of [
  ['small', 9],
  ['large', 9e6],
]) {
  const original = () => pdf({ more: [stream(noise(1, size))] })

  onLinux(
    `a ${label} file keeps its mode and its links, and is safe from a full disk`,
    async (t) => {
      const folder = folderWith(t, { 'a.pdf': original() })
      const [path, link, backup] = ['a.pdf', 'link.pdf', 'backup.pdf'].map((name) =>
        join(folder, name),
      )
      fs.chmodSync(path, 0o444)
      await t.throwsAsync(setTdm(path), { code: 'EACCES' })
      fs.chmodSync(path, 0o640)
      const limit = `ulimit -f ${Math.ceil(original().length / 512)}; exec "$@"`
      const { status, stderr } = await execute('sh', [
        '-c',
        limit,
        'sh',
        process.execPath,
        CLI,
        'tdm',
        'set',
        path,
      ])
      t.deepEqual([status, stderr.split('\n')[0]], [2, `iscc: ${path}: File too large`])
      t.true(fs.readdirSync(folder).length === 1 && fs.readFileSync(path).equals(original()))

      fs.symlinkSync('a.pdf', link)
      await setTdm(link)
      fs.linkSync(path, backup)
      await setTdm(link, { reservation: 0 })
      t.deepEqual(
        [fs.lstatSync(link).isSymbolicLink(), fs.statSync(path).mode & 0o777],
        [true, 0o640],
      )
      t.like(await Promise.all([path, backup].map((file) => readTdm(file))), [
        { reservation: 0 },
        { reservation: 1 },
      ])
    },
  )

  onLinux(`a ${label} file is replaced, and never written to`, async (t) => {
    const path = join(folderWith(t, { 'a.pdf': original() }), 'a.pdf')
    const earlier = await fs.promises.open(path)
    t.teardown(() => earlier.close())
    t.true((await setTdm(path)).changed)
    t.true((await earlier.readFile()).equals(original()))
  })

  onLinux(`a kill leaves a ${label} file old or new`, async (t) => {
    const path = join(folderWith(t, { 'a.pdf': original() }), 'a.pdf')
    const loop = `for (let turn = 0; ; turn++) { await (await import('iscc-kit/tdm')).setTdm(process.argv[1], { policy: 'https://a.example/' + 'x'.repeat(8000) + turn }); console.log() }`
    for (let kill = 0; kill < 15; kill++) {
      const child = spawn(process.execPath, ['--input-type=module', '-e', loop, path], {
        cwd: ROOT,
      })
      await once(child.stdout, 'data')
      await setTimeout(kill)
      child.kill('SIGKILL')
      await once(child, 'close')
      t.is(fs.readFileSync(path).subarray(-6).toString(), '%%EOF\n')
      t.deepEqual((await setTdm(path)).warnings, [])
    }
  })
}

function epub(opf, entries) {
  const container =
    '<container><rootfiles><rootfile full-path="OPS/b%C3%BCch.opf" media-type="application/oebps-package+xml"/></rootfiles></container>'
  return zip({
    'META-INF/container.xml': container,
    mimetype: 'application/epub+zip',
    'OPS/büch.opf': opf,
    ...entries,
  })
}

function packageOf(bytes) {
  return textIn(bytes, 'OPS/büch.opf')
}

test('an EPUB gets the form of its version, and loses no more than it got', async (t) => {
  const prefix = 'tdm: http://www.w3.org/ns/tdmrep#'
  const escaped = 'https://example.com/?a=1&amp;b=&quot;&lt;&#xE9;&gt;&quot;'
  for (const [opf, ...added] of [
    [
      '<package version="3.0"><metadata>\n</metadata></package>',
      `<package prefix="${prefix}" `,
      '<meta property="tdm:reservation">1</meta>',
    ],
    [
      "<package version='3.0' prefix='a: urn:a'><metadata></metadata></package>",
      `prefix='a: urn:a ${prefix}'`,
      `"tdm:policy">${escaped}<`,
    ],
    [
      '<package version="3.0" prefix="tdm: urn:a"><metadata><meta property="tdm:policy">x</meta></metadata></package>',
      '"tdmrep:reservation">1<',
    ],
    [
      '\ufeff<o:package xmlns:o="urn:o" version="2.0">\r\n<o:metadata>\r\n</o:metadata></o:package>',
      '<o:meta name="tdm:reservation" content="1"/>',
    ],
  ]) {
    const set = await setTdm(epub(opf, { 'Tür.txt': { content: 'text', flags: 0 } }), { policy })
    t.is(
      set.toString('latin1', 8, 10) + set.toString('latin1', 26, 58),
      '\0\0\x08\0\0\0mimetypeapplication/epub+zip',
    )
    t.true(
      added.every((text) => packageOf(set).includes(text)) && set.includes('Tür.txt'),
      packageOf(set),
    )
    t.deepEqual(
      [await readTdm(set), (await setTdm(set, { policy })).changed],
      [{ reservation: 1, policy }, false],
    )
    t.is(packageOf(await removeTdm(set)), opf)
  }
  const declared = `<package version="3.0" prefix="r: ${TDM}"><metadata><meta property="r:reservation">0</meta></metadata></package>`
  const set = await setTdm(epub(declared, { 'META-INF/signatures.xml': '<a/>' }))
  t.deepEqual(
    [packageOf(set).match(/reservation">\d/g), set.warnings.length],
    [['reservation">1'], 1],
  )
  await t.throwsAsync(setTdm(epub('<package>')), { message: /package document is not well-formed/ })
  await t.throwsAsync(setTdm(epub(declared).subarray(0, -30)), { message: /cut short/ })
})
