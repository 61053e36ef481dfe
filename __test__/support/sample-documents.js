// Documents with each feature that changes the extracted text.

import {
  docx,
  epub,
  odt,
  paragraph,
  pdf,
  pdfText,
  pptx,
  PROPERTIES,
  prose,
  root,
  xhtml,
  xlsx,
} from './documents.js'

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
  'base64',
)
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const joined = (count, make) => many(count, make).join('')

const level = (depth, format, pattern) =>
  `<w:lvl w:ilvl="${depth}"><w:start w:val="1"/><w:numFmt w:val="${format}"/><w:lvlText w:val="${pattern}"/></w:lvl>`
const item = (depth) =>
  paragraph(
    prose(depth, 5),
    `<w:pPr><w:numPr><w:ilvl w:val="${depth}"/><w:numId w:val="1"/></w:numPr></w:pPr>`,
  )
const reference = (kind) => `<w:r><w:${kind}Reference w:id="2"/></w:r>`
const notes = (kind) => [
  `${kind}s`,
  `${kind}s.xml`,
  root(`w:${kind}s`, `<w:${kind} w:id="2">${paragraph(`The ${kind}`)}</w:${kind}>`),
]
const NUMBERING = `<w:abstractNum w:abstractNumId="0">${level(0, 'decimal', '%1.')}${level(1, 'lowerLetter', '%1.%2)')}${level(2, 'upperRoman', 'Part %3')}${level(3, 'bullet', 'o')}</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>`

const SHEET = xlsx([
  ['Name', 'Größe &amp; weight', 'a_x0041_b'],
  [0.1 + 0.2, 1 / 3, 123_456.789_012_345, 1e-7, 1e15, 1e20, -2.5].map((number) => [number, 0]),
  [1, 2, 3, 4, 9, 10, 11, 12, 14, 15, 16, 17, 18, 20, 21, 22, 37, 39, 43, 45, 46, 47, 49].map(
    (id) => [45_000.678, id],
  ),
  [
    'yyyy-mm-dd',
    'dd.mm.yyyy hh:mm',
    '[$-F800]dddd, mmmm dd, yyyy',
    '#,##0.00 "€"',
    '0.0%',
    '0 "kg"',
  ].map((code) => [45_000.75, code]),
  [
    [1.005, '0.00'],
    [-3, '0.00_);[Red](0.00)'],
    [42, '00000'],
  ],
  [
    't="b"><v>1</v>',
    't="e"><v>#N/A</v>',
    't="str"><f>A1</f><v>Name</v>',
    't="inlineStr"><is><t>inline</t></is>',
  ].map((xml) => ({ xml })),
])

const PAGE = `<!DOCTYPE html><html><head><meta charset="utf-8"><title>A &amp;
  title</title><meta name="Description" content="Of the page"><meta name="author" content="A. Writer"><style>p {}</style><script>if (a < b) x('<p>')</script></head>
<body><h1>Caf&eacute; &#8364;5 &#x1F600; &#x41; &notit; &bogus; &#150;&nbsp;</h1><!-- unseen --><p>${prose(1, 400)}<p>Unclosed <b>bold<br>line
<table><tr><th>Head<td>Cell<sup>1</sup><tr><td><ul><li>One<li>Two<ol><li>Inner</ol></ul></table><img alt="unseen" src="a.png"><textarea>a <b></textarea>
<dl><dt>Term<dd>${prose(2, 400)}</dl><script>unseen</script><iframe srcdoc="<p>Framed</p>"></iframe></body></html>`

export const DOCUMENTS = {
  'plain.txt': `${prose(0, 900)}\r\n\r\n\r\nﬁne™ 😀 e\u0301\fpage two\n${prose(9, 200)}`,
  'short_note.txt': 'Hi',
  'read-me.md': `# Größe\n\n*${prose(3, 300)}*\n\n<b>kept</b>`,
  'banner.md': `<h1 align="center">Größe</h1>\n\n${prose(3, 300)}`,
  'data.json': JSON.stringify({ text: prose(4, 100) }),
  'data.xml': `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY own "its &#233; own">]><a xmlns:dc="http://purl.org/dc/elements/1.1/" b="unseen">${PROPERTIES}<c>&own;<![CDATA[<x>]]></c></a>`,
  'page.html': PAGE,
  'page.xhtml': xhtml(`<script src="a.js"/><p>&eacute; <![CDATA[a < b]]> ${prose(5, 300)}</p>`),
  'notes.rtf': String.raw`{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset204 Arial;}{\f2\fcharset128 Mincho;}}{\colortbl;\red0;}{\info{\title Gr\'f6\'dfe}{\author A. Writer}}
{\*\generator unseen}\pard Caf\'e9 \u8364?5 \{braces\}\emdash {\f1 \'cf\'f0\'e8\'e2\'e5\'f2} {\f2 \'93\'fa\'96\'7b}{\footnote The footnote}\par
\trowd One\cell Two\cell\row {\field{\*\fldinst HYPERLINK "https://example.com"}{\fldrslt Link}}\par {\pict\pngblip ${PNG.toString('hex')}}End\par}`,
  'report.docx': docx(
    joined(8, (index) => paragraph(prose(index, 90))) +
      [0, 1, 1, 2, 2, 2, 2, 3, 0, 2, 1].map(item).join('') +
      `<w:tbl>${joined(2, (row) => `<w:tr>${joined(3, (column) => `<w:tc>${paragraph(`R${row} &amp; C${column} &#x20AC;`)}</w:tc>`)}</w:tr>`)}</w:tbl>` +
      ['footnote', 'endnote', 'comment']
        .map((kind) => paragraph(`after the ${kind}`, reference(kind)))
        .join('') +
      paragraph(
        'kept',
        '<w:del><w:r><w:delText>deleted</w:delText></w:r></w:del><w:r><w:instrText>PAGE</w:instrText></w:r>',
      ) +
      `<mc:AlternateContent><mc:Choice>${paragraph('choice')}</mc:Choice><mc:Fallback>${paragraph('fallback')}</mc:Fallback></mc:AlternateContent>`,
    [
      ...['footnote', 'endnote', 'comment'].map(notes),
      ['numbering', 'numbering.xml', root('w:numbering', NUMBERING)],
      ['header', 'header.xml', root('w:hdr', paragraph('unseen header'))],
      ['chart', 'chart.xml', root('c:chartSpace', '<c:v>Series</c:v><c:v>4.5</c:v>')],
      ['package', 'embeddings/figures.xlsx', SHEET],
      ...many(5, (index) => ['image', `media/image${index}.png`, PNG]),
    ],
  ),
  'talk.pptx': pptx(many(12, (index) => prose(index, 30))),
  'figures.xlsx': SHEET,
  'letter.odt': odt(
    `<text:h>Heading &amp; more</text:h><text:p>${prose(6, 400)}<text:tab/>tab<text:line-break/>note<text:note><text:note-citation>1</text:note-citation><text:note-body><text:p>The footnote</text:p></text:note-body></text:note></text:p>` +
      '<table:table><table:table-row><table:table-cell><text:p>Cell</text:p></table:table-cell></table:table-row></table:table><text:list><text:list-item><text:p>Item</text:p></text:list-item></text:list>',
  ),
  'book.epub': epub(
    many(3, (index) =>
      xhtml(
        `<h1>Caf&eacute; &#233; ${index}</h1><script>unseen</script><table><tr><td>Cell</td></tr></table><p>${prose(index, 500)}</p>`,
      ),
    ),
    [
      ['nav.xhtml', 'application/xhtml+xml', xhtml('<ol><li>Contents</li></ol>')],
      ['style.css', 'text/css', 'p {}'],
      ['fonts/a.otf', 'application/vnd.ms-opentype', 'OTTO\0\0\0'],
      ...many(20, (index) => [`images/${index}.png`, 'image/png', PNG]),
    ],
  ),
  'informed.pdf': pdf(pdfText('On the page') + pdfText('Off the page', 900), {
    information: '/Title(From the dictionary)/Subject(Its subject)/Author(A. Writer)',
  }),
  'own-fields.pdf': pdf(pdfText('Some words'), {
    information: '/Title(Lower)/iscc_name(Own)/iscc_description(Its own)',
  }),
  'xmp.pdf': pdf(pdfText('Some words'), {
    xmp: ['title', 'description']
      .map(
        (name) =>
          `<dc:${name}><rdf:Alt><rdf:li xml:lang="x-default">XMP ${name}</rdf:li></rdf:Alt></dc:${name}>`,
      )
      .join(''),
  }),
}
