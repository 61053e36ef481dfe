// Metadata that is broken, and reservations that are there but invalid.

import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { readTdm, removeTdm, setTdm } from 'iscc-kit/tdm'

import { hasVeraPdf } from '../../scripts/verapdf.js'
import { folderWith, iscc, needing, noise, SHARED, withShared } from '../support/environment.js'
import { epubcheck, withEpubcheck } from '../support/epubcheck.js'
import { veraPdf } from '../support/pdf-corpus.js'
import { lastPacket, pdf, xmp } from '../support/pdf.js'
import { textIn, zip } from '../support/zip.js'

const FAULTS = join(SHARED, 'faults')
const TDM = 'http://www.w3.org/ns/tdmrep'
const policy = 'https://example.com/p'
const RESERVED = { reservation: 1, policy: null }
const withVeraPdf = needing(
  '../shared and node scripts/verapdf.js',
  fs.existsSync(FAULTS) && hasVeraPdf(),
)

const fault = (name) => fs.readFileSync(join(FAULTS, name))
const described = (content, attributes = '') =>
  xmp(`<rdf:Description xmlns:dc="urn:dc" ${attributes}>${content}</rdf:Description>`)

/** It is valid but for what is given. */
function epub({ version = 3, attributes = '', metas = '', title = 'T', container = '' }) {
  const modified = '<meta property="dcterms:modified">2024-01-01T00:00:00Z</meta>'
  const [own, item, spine] =
    version === 3
      ? [modified, ' properties="nav"/>', '']
      : ['', '/><item id="t" href="t.ncx" media-type="application/x-dtbncx+xml"/>', ' toc="t"']
  const body =
    version === 3
      ? '<nav xmlns:epub="http://www.idpf.org/2007/ops" epub:type="toc"><ol><li><a href="n.xhtml">T</a></li></ol></nav>'
      : '<p>T</p>'
  return zip({
    mimetype: 'application/epub+zip',
    'a.opf': `<package xmlns="http://www.idpf.org/2007/opf" version="${version}.0" unique-identifier="i" ${attributes}><metadata xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier id="i">x</dc:identifier><dc:title>${title}</dc:title><dc:language>en</dc:language>${own}${metas}</metadata><manifest><item id="n" href="n.xhtml" media-type="application/xhtml+xml"${item}</manifest><spine${spine}><itemref idref="n"/></spine></package>`,
    'META-INF/container.xml': `${container}<?xml version="1.0"?><container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles><rootfile full-path="a.opf" media-type="application/oebps-package+xml"/></rootfiles></container>`,
    'n.xhtml': `<html xmlns="http://www.w3.org/1999/xhtml"><head><title>T</title></head><body>${body}</body></html>`,
    ...(version === 2 && {
      't.ncx':
        '<ncx xmlns="http://www.daisy.org/z3986/2005/ncx/" version="2005-1"><head><meta name="dtb:uid" content="x"/></head><docTitle><text>T</text></docTitle><navMap><navPoint id="p"><navLabel><text>T</text></navLabel><content src="n.xhtml"/></navPoint></navMap></ncx>',
    }),
  })
}

test('the error names the repair, which keeps what the XMP says', async (t) => {
  const title = (text) => described(`<dc:title>${text}</dc:title><dc:type>last</dc:type>`)
  for (const [metadata, kept] of [
    [title('A & B &amp; C&D; &eacute;'), 'A &amp; B &amp; C&amp;D; &#233;</dc:title>'],
    [title('1 < 2 <Draft> <a@b.example>'), '1 &lt; 2 &lt;Draft&gt; &lt;a@b.example&gt;<'],
    [title('a\x01b&#2;c'), '>abc<'],
    [title('a').replace('</dc:title>', '</dc:titel>'), '<dc:title>a</dc:title><dc:type>'],
    [
      title('a').replace('<dc:title>', '<dc:title b="say "&" <" b="2" c=3>'),
      'b="say &quot;&amp;&quot; &lt;" c="3"',
    ],
    [title('<pdf:a/>'), '<pdf:a xmlns:pdf="http://ns.adobe.com/pdf/1.3/"/>'],
    [title('a').replace(/<\/dc:type>.*/, '</dc:ty'), '>a<'],
    [`<b>Warning</b> ${title('a')} junk>`, '>a<'],
    [title('a') + title('b'), '>b<'],
    [`<!DOCTYPE x [<!ENTITY e "Emma">]>${title('&e;')}`, '>Emma<'],
    [
      Buffer.concat(
        title('é & |')
          .split('|')
          .flatMap((part, place) => [Buffer.from(place ? [0xfc] : []), Buffer.from(part)]),
      ),
      'é &amp; ü',
    ],
  ]) {
    await t.throwsAsync(setTdm(pdf({ metadata })), { message: /--repair.* to fix it$/ }, kept)
    const set = await setTdm(pdf({ metadata }), { repair: true })
    const packet = lastPacket(set).toString()
    t.true(packet.includes(kept) && packet.includes('>last</dc:type>'), packet)
    t.deepEqual(set.warnings, ['the metadata was not well-formed XML, and has been repaired'])
    t.deepEqual(
      [await readTdm(set), (await setTdm(set, { repair: true })).changed],
      [RESERVED, false],
    )
  }
})

test('XMP that is beyond mending is replaced, and sound XMP is left alone', async (t) => {
  for (const broken of [
    { metadata: 'no markup' },
    { metadata: '<html/>' },
    { metadata: noise(1, 30), entries: '/Filter/FlateDecode' },
  ]) {
    await t.throwsAsync(setTdm(pdf(broken)), { message: /--repair.* to replace the metadata$/ })
    const set = await setTdm(pdf(broken), { repair: true })
    t.deepEqual(await readTdm(set), RESERVED)
    t.regex(set.warnings[0], /has been replaced/)
  }
  const sound = pdf({ metadata: described("<dc:a b='>'><![CDATA[&]]></dc:a>") })
  t.deepEqual(await setTdm(sound, { repair: true }), await setTdm(sound))
  await t.throwsAsync(setTdm(sound.subarray(0, -30)), { message: /cut short$/ })
})

test('stray bytes in XMP get a warning, and are repaired as Windows-1252', async (t) => {
  const bytes = pdf({ metadata: Buffer.from(described('<dc:title>\x93\xe9</dc:title>'), 'latin1') })
  t.regex((await setTdm(bytes)).warnings.join(), /not valid UTF-8.*--repair/)
  t.regex(lastPacket(await setTdm(bytes, { repair: true })).toString(), />“é</)
})

withShared('the command repairs only when it is asked to', async (t) => {
  const path = join(folderWith(t, { 'a.pdf': fault('xmp-ampersand.pdf') }), 'a.pdf')
  const refused = await iscc(['tdm', 'set', path, '--force'])
  t.deepEqual([refused.status, refused.stderr.includes('--repair')], [2, true])
  t.is((await iscc(['tdm', 'set', path, '--repair'])).status, 0)
  t.regex(lastPacket(fs.readFileSync(path)).toString(), /Pride &amp; Prejudice.*reservation>1/s)
})

withShared('an invalid reservation in XMP is written anew', async (t) => {
  const element = '<tdm:reservation>1</tdm:reservation>'
  const declared = `xmlns:tdm="${TDM}/"`
  for (const bytes of [
    fault('wrong-namespace.pdf'),
    ...[
      described(element),
      described('', 'tdm:reservation="0"'),
      described(element, 'xmlns:tdm="https://www.w3.org/ns/tdmrep"'),
      described('<tdm:Reservation>1</tdm:Reservation>', declared),
      described('<tdm:reservation> 1 </tdm:reservation>', declared),
      described(
        '<tdm:reservation><rdf:Bag><rdf:li>1</rdf:li></rdf:Bag></tdm:reservation>',
        declared,
      ),
    ].map((metadata) => pdf({ metadata })),
  ]) {
    const set = await setTdm(bytes)
    t.deepEqual([await readTdm(set), (await setTdm(set)).changed], [RESERVED, false])
    t.deepEqual(
      lastPacket(set)
        .toString()
        .match(/xmlns:tdm="[^"]*"|<?tdm:reservation(=|>\S*1)/gi),
      [declared, '<tdm:reservation>1'],
    )
  }
})

withVeraPdf('a schema that does not fit the values is replaced, so that PDF/A holds', async (t) => {
  const original = fault('pdfa-boolean-schema.pdf')
  const edited = (from, to) => Buffer.from(original.toString('latin1').replace(from, to), 'latin1')
  const files = {
    'boolean.pdf': original,
    'date.pdf': edited(/Boolean(.*)URL(.*?)>d</, 'Integer$1Date$2><'),
    'broken.pdf': edited('>s<', '>&<'),
  }
  const folder = folderWith(t, files)
  const paths = Object.keys(files).map((name) => join(folder, name))
  for (const path of paths) await setTdm(path, { policy, repair: true })
  t.deepEqual(paths.map(await veraPdf(paths)), [['2b'], ['2b'], ['2b']])
})

withEpubcheck(
  'epubcheck finds no new kind of fault in what is set, mended or removed',
  async (t) => {
    const [modern, legacy] = [
      '<meta property="tdm:reservation">1</meta>',
      '<meta name="tdm:reservation" content="1"/>',
    ]
    const attributes = `prefix="tdm: ${TDM}#"`
    const results = []
    for (const [bytes, options] of [
      ...['undeclared-prefix', 'epub2-with-epub3-meta', 'refined'].map((name) => [
        fault(`${name}.epub`),
      ]),
      [fault('dc-metadata.epub'), { policy }],
      [epub({ metas: legacy })],
      [epub({ metas: modern, attributes: `prefix="tdm: ${TDM}/ a: urn:a"` })],
      [epub({ metas: modern, attributes: `prefix="tdm:${TDM}#"` })],
      [epub({ metas: modern.replace('meta ', 'meta xmlns="" '), attributes })],
      [
        epub({
          metas: `<meta id="p" property="tdm:policy">${policy}</meta><meta id="q" refines="#p" property="dcterms:date">2024</meta><meta refines="#q" property="dcterms:source">a</meta>`,
          attributes,
        }),
      ],
      [epub({ version: 2, metas: legacy, attributes })],
      [
        epub({ title: 'A & B&nbsp;', metas: '<meta name="a" content="b">', container: '\n' }),
        { repair: true },
      ],
    ]) {
      const set = await setTdm(bytes, options)
      t.deepEqual(
        [set.changed, (await setTdm(set, options)).changed, (await readTdm(set)).reservation],
        [true, false, 1],
      )
      results.push(set)
    }
    results.push(await removeTdm(fault('refined.epub')), await removeTdm(results[3]))
    t.true(textIn(results[5], 'a.opf').includes(`prefix="a: urn:a tdm: ${TDM}#"`))
    t.true(textIn(results[10], 'a.opf').includes('A &amp; B&#160;'))

    const files = [fault('undeclared-prefix.epub'), ...results]
    const folder = folderWith(
      t,
      Object.fromEntries(files.map((bytes, place) => [`${place}.epub`, bytes])),
    )
    const [control, ...reports] = await epubcheck(
      files.map((_, place) => join(folder, `${place}.epub`)),
    )
    t.regex(control.join(), /Undeclared prefix/)
    // It objects to each of the two old wrappers as such, though its schema demands the second.
    t.deepEqual(
      reports.flat().map((line) => /Item id "(.*)" was not found/.exec(line)?.[1] ?? line),
      ['dc-metadata', 'x-metadata', 'dc-metadata'],
    )
  },
)

test('a value in an EPUB keeps its id, and what refines it', async (t) => {
  const refinement = '<meta refines="#r" property="dcterms:date">2024</meta>'
  const set = await setTdm(
    epub({ metas: `<meta id="r" property="tdm:reservation">0</meta>${refinement}` }),
  )
  t.regex(
    textIn(set, 'a.opf'),
    new RegExp(`${refinement}\\s*<meta id="r" property="tdm:reservation">1<`),
  )
  await t.throwsAsync(setTdm(epub({ title: '&' })), { message: /package document .*--repair/ })
})
