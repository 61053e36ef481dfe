import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'

import test from 'ava'
import { genTextCodeV0, IsccError, textClean } from 'iscc-kit'
import { codeIscc, codeText } from 'iscc-kit/media'

import {
  docx,
  epub,
  odt,
  paragraph,
  pdf,
  pdfText,
  prose,
  root,
  xhtml,
  xlsx,
} from '../support/documents.js'
import { folderWith, MIB, script } from '../support/environment.js'
import { DOCUMENTS } from '../support/sample-documents.js'
import { zip } from '../support/zip.js'

const FRENCH =
  "L'été dernier, où étiez-vous ? Près de la forêt, à côté du château – ça coûte 5 €.\n".repeat(3)
const RUSSIAN = 'Вчера вечером мы долго гуляли по старому городу и говорили о книгах.\n'.repeat(3)

const codeOf = (text) => genTextCodeV0(textClean(text), 256).iscc
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16()

function inCodePage(text, encoding) {
  const characters = new TextDecoder(encoding).decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  )
  // Node 20 decodes Windows-1252 as Latin-1.
  const extra = encoding === 'windows-1252' ? { '€': 0x80, '–': 0x96 } : {}
  return Buffer.from(
    [...text].map((character) => extra[character] ?? characters.indexOf(character)),
  )
}

function savedForms(text, codePage) {
  return {
    'UTF-8': Buffer.from(text),
    BOM: Buffer.from(`\ufeff${text}`),
    CRLF: Buffer.from(`\r\n${text.replaceAll('\n', '\r\n')}\x1a`),
    'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': utf16be(`\ufeff${text}`),
    'UTF-16LE, no BOM': Buffer.from(text, 'utf16le'),
    'UTF-16BE, no BOM': utf16be(text),
    'UTF-32': Buffer.from(
      Uint32Array.from(`\ufeff${text}`, (character) => character.codePointAt(0)).buffer,
    ),
    [codePage]: inCodePage(text, codePage),
  }
}

test('text and HTML give one code in every encoding, whatever they declare', async (t) => {
  for (const [text, codePage] of [
    [FRENCH, 'windows-1252'],
    [RUSSIAN, 'windows-1251'],
  ]) {
    const pages = ['', 'utf-8', codePage].map(
      (charset) => `<HTML><META CHARSET="${charset}"><BODY><P>${text}`,
    )
    for (const content of [text, `${'x '.repeat(20_000)}${text}`, ...pages]) {
      const expected = codeOf(content.replace(/<.*>/, ''))
      for (const [form, bytes] of Object.entries(savedForms(content, codePage))) {
        const { iscc, warnings } = await codeText(bytes, 256)
        t.is(iscc, expected, `${form}: ${content.slice(0, 40)}`)
        const isGuess = form === codePage && !content.includes(codePage)
        t.is(warnings?.[0].includes(`read as ${codePage}`) ?? false, isGuess)
      }
    }
  }
})

test('a stray byte or NUL leaves the rest of a text as it is', async (t) => {
  const pasted = await codeText(
    Buffer.concat([Buffer.from(FRENCH), Buffer.from('déjà', 'latin1')]),
    256,
  )
  t.is(pasted.iscc, codeOf(`${FRENCH}déjà`))
  t.regex(pasted.warnings[0], /UTF-8 with some windows-1252/)
  t.is(
    (await codeText(Buffer.from('A field\0 of fixed width'), 256)).iscc,
    codeOf('A field\ufffd of fixed width'),
  )
})

test('a named encoding settles a guess, but Unicode stays Unicode', async (t) => {
  for (const bytes of [
    inCodePage(FRENCH.replace(/[€–]/g, ''), 'macintosh'),
    Buffer.from(FRENCH.replace(/[€–]/g, '')),
  ]) {
    const { iscc, warnings } = await codeText(bytes, { bits: 256, encoding: 'Macintosh' })
    t.deepEqual([iscc, warnings], [codeOf(FRENCH.replace(/[€–]/g, '')), undefined])
  }
  await t.throwsAsync(codeText('LICENSE', { encoding: 'klingon' }), {
    code: 'ISCC_INVALID_ARGUMENT',
  })
})

test('the content decides the type, and the name only between kinds of text', async (t) => {
  for (const [content, filename, mediatype] of [
    ['BMW and ID3 are words', 'a.bmp', 'text/plain'],
    ['A PDF begins with %PDF-1.7\nand so on', 'a.pdf', 'text/plain'],
    ['The <title> element', 'a.txt', 'text/plain'],
    ['# Heading', 'A.MD', 'text/markdown'],
    ['A <b>fragment</b>', 'a.htm', 'text/html'],
    ['<!-- first -->\n<!doctype html>words', 'a.txt', 'text/html'],
    [xhtml('words'), 'a', 'application/xhtml+xml'],
    [Buffer.concat([Buffer.from('junk\n'), DOCUMENTS['xmp.pdf']]), 'a.txt', 'application/pdf'],
  ]) {
    t.is((await codeText(Buffer.from(content), { filename })).mediatype, mediatype, filename)
  }
})

test('texts in a script past U+FFFF keep their own codes', async (t) => {
  const adlam = (seed) =>
    prose(seed, 50).replace(/\p{L}/gu, (letter) =>
      String.fromCodePoint(0x1e922 + (letter.charCodeAt(0) % 32)),
    )
  for (const text of [adlam(1), adlam(2)])
    t.is((await codeText(Buffer.from(text), 256)).iscc, codeOf(text))
})

test('only the first ten million characters count, with a warning', async (t) => {
  const text = prose(0, 2000).repeat(1000)
  const { iscc, warnings } = await codeText(Buffer.from(text), 256)
  t.is(iscc, codeOf(text.slice(0, 10_000_000)))
  t.regex(warnings[0], /first 10000000 characters/)
})

test('a chapter that is not well-formed is read, and obfuscated fonts are no DRM', async (t) => {
  const more = { 'META-INF/encryption.xml': '<a><CipherReference URI="book/a.otf"/></a>' }
  const book = epub([xhtml('<p>One<br>two & three')], [['a.otf', 'font/otf', 'x']], more)
  t.is((await codeText(book, 256)).iscc, codeOf('One two three'))
})

test('an external entity is never read', async (t) => {
  const secret = join(folderWith(t, { secret: 'hidden words' }), 'secret')
  const xml = `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b SYSTEM "file://${secret}">]><a>open &b;</a>`
  t.is((await codeText(Buffer.from(xml), 256)).iscc, codeOf('open'))
})

test('a damaged, encrypted or oversized document is refused with its name and the cause', async (t) => {
  const report = DOCUMENTS['report.docx']
  const flipped = Buffer.from(report)
  flipped[report.indexOf('word/document.xml') + 300] ^= 0x55
  const laughs = Array.from(
    { length: 12 },
    (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
  )
  const deep = `${'<a>'.repeat(1001)}x${'</a>'.repeat(1001)}`
  const cut = (name) => [
    Buffer.from(DOCUMENTS[name]).subarray(0, DOCUMENTS[name].length * 0.8),
    'DAMAGED_FILE',
    /cut short/,
  ]
  for (const [content, code, cause] of [
    ...[
      'report.docx',
      'talk.pptx',
      'figures.xlsx',
      'letter.odt',
      'book.epub',
      'notes.rtf',
      'xmp.pdf',
    ].map(cut),
    [flipped, 'DAMAGED_FILE', /in word\/document.xml/],
    [docx('<w:p></w:r>'), 'DAMAGED_FILE', /XML is malformed/],
    ['%PDF-1.4\nnothing\n%%EOF', 'DAMAGED_FILE', /structure/],
    [
      docx({ content: root('w:document', ' '.repeat(MIB)), size: 100 }),
      'DAMAGED_FILE',
      /size|larger/,
    ],
    [docx({ content: 'x', size: 2 ** 30 + 1 }), 'TOO_LARGE', /limit of 1073741824 bytes/],
    [docx(deep), 'TOO_LARGE', /deeper than the limit of 1000/],
    [epub([xhtml(deep)]), 'TOO_LARGE', /deeper than the limit of 1000/],
    [`{\\rtf1${'{'.repeat(100_000)}`, 'TOO_LARGE', /deeper than the limit of 1000/],
    [
      `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "ha">${laughs.join('')}]><a>&e12;</a>`,
      'TOO_LARGE',
      /entities/,
    ],
    [docx({ content: 'x', flags: 1 }), 'ENCRYPTED_FILE', /password/],
    [
      odt('', { 'META-INF/manifest.xml': '<a><encryption-data/></a>' }),
      'ENCRYPTED_FILE',
      /password/,
    ],
    [encryptedOffice(), 'ENCRYPTED_FILE', /password/],
    [
      epub(['x'], [], {
        'META-INF/encryption.xml': '<a><CipherReference URI="book/chapter%200.xhtml"/></a>',
      }),
      'ENCRYPTED_FILE',
      /DRM/,
    ],
  ]) {
    const path = join(folderWith(t, { file: content }), 'file')
    const { message } = await t.throwsAsync(
      codeIscc(path),
      { instanceOf: IsccError, code: `ISCC_${code}`, message: cause },
      String(cause),
    )
    t.true(message.includes(path), message)
    t.regex((await codeIscc(path, { content: false })).iscc, /^ISCC:KUA/)
  }
})

/** A compound file with the one, empty stream that marks it. */
function encryptedOffice() {
  const file = Buffer.alloc(3 * 512, 0xff)
    .fill(0, 0, 76)
    .fill(0, 1024)
  file.write('d0cf11e0a1b11ae1', 'hex')
  file.write('3e000300feff09000600', 24, 'hex')
  file.write('01000000010000000000000000100000feffffff00000000feffffff0000000000000000', 44, 'hex')
  file.write('fdfffffffeffffff', 512, 'hex')
  for (const [index, name] of ['Root Entry', 'EncryptedPackage', '', ''].entries()) {
    const entry = file.subarray(1024 + 128 * index).fill(0xff, 68, 80)
    if (!name) continue
    entry.writeUInt16LE(entry.write(name, 'utf16le') + 2, 64)
    entry.set([index ? 2 : 5, 1], 66)
    entry.writeInt32LE(index ? -1 : 1, 76)
    entry.writeInt32LE(-2, 116)
  }
  return file
}

test('each limit is a setting', async (t) => {
  const nested = docx(
    `${'<w:sdt>'.repeat(1500)}${paragraph('deep down')}${'</w:sdt>'.repeat(1500)}`,
  )
  t.is((await codeText(nested, { maxXmlDepth: 2000, bits: 256 })).iscc, codeOf('deep down'))
  const padded = docx(paragraph(`words${' '.repeat(MIB)}`))
  await t.notThrowsAsync(codeText(padded, { maxBytes: 2 * MIB }))
  await t.throwsAsync(codeText(padded, { maxBytes: MIB }), { code: 'ISCC_TOO_LARGE' })
  const path = join(folderWith(t, { a: DOCUMENTS['xmp.pdf'] }), 'a')
  for (const source of [path, readFileSync(path)]) {
    await t.throwsAsync(codeText(source, { maxBytes: 100 }), { code: 'ISCC_TOO_LARGE' })
  }
})

test('a part that is repeated without end meets a limit', async (t) => {
  const long = prose(0, 200_000)
  const cells = Array.from({ length: 2000 }, () => Array(20).fill({ xml: 't="s"><v>0</v>' }))
  t.regex((await codeText(xlsx([[long], ...cells]))).warnings[0], /first 10000000 characters/)
  const book = zip({
    mimetype: 'application/epub+zip',
    'a.opf': `<a><item id="b" href="b" media-type="html"/>${'<itemref idref="b"/>'.repeat(50)}</a>`,
    b: xhtml(long),
  })
  await t.throwsAsync(codeText(book, { maxBytes: 10 * MIB }), { code: 'ISCC_TOO_LARGE' })
})

test('codeText refuses what has no text', async (t) => {
  for (const content of ['', ' \n', pdf('')])
    await t.throwsAsync(codeText(Buffer.from(content)), { code: 'ISCC_NO_CONTENT' })
  await t.throwsAsync(codeText('samples/lighthouse.jpg'), {
    code: 'ISCC_UNSUPPORTED_MEDIA',
    message: /image\/jpeg/,
  })
})

test('an abort stops PDFium, the next PDF is read, and no worker keeps the process alive', async (t) => {
  const folder = folderWith(t, { 'quick.pdf': pdf(pdfText('Some words')) })
  const endless = deflateSync(pdfText('a').repeat(3_000_000)).toString('latin1')
  writeFileSync(join(folder, 'slow.pdf'), pdf(endless, { streamEntries: '/Filter/FlateDecode' }))
  const { stdout, stderr, status } = await script(
    `import { codeText } from 'iscc-kit/media'
    process.chdir(${JSON.stringify(folder)})
    await codeText('quick.pdf')
    console.log(await codeText('slow.pdf', { signal: AbortSignal.timeout(200) }).catch((error) => error.name))
    console.log((await codeText('quick.pdf', 256)).iscc, process.getActiveResourcesInfo().includes('MessagePort'))`,
    { timeout: 120_000 },
  )
  t.deepEqual([stdout + stderr, status], [`TimeoutError\n${codeOf('Some words')} false\n`, 0])
})
