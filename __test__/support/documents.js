// @ts-nocheck: test code, which the benchmark borrows.
// Builds small documents of each format around the markup that a test is about.

import { createHash } from 'node:crypto'

import { zip } from './zip.js'

const OOXML = 'http://schemas.openxmlformats.org'
const OFFICE_TYPES = 'application/vnd.openxmlformats-officedocument'
const DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
const NAMESPACES = `xmlns="${OOXML}/spreadsheetml/2006/main" xmlns:w="${OOXML}/wordprocessingml/2006/main" xmlns:p="${OOXML}/presentationml/2006/main" xmlns:a="${OOXML}/drawingml/2006/main" xmlns:c="${OOXML}/drawingml/2006/chart" xmlns:r="${OOXML}/officeDocument/2006/relationships" xmlns:mc="${OOXML}/markup-compatibility/2006"`
const ODF = 'urn:oasis:names:tc:opendocument:xmlns'

export const PROPERTIES =
  '<dc:title>Tom &amp; Jerry</dc:title><dc:description>&lt;p&gt;One&lt;/p&gt;&lt;p&gt;Two&lt;/p&gt;</dc:description><dc:creator>A. Writer</dc:creator>'

/** Seeded words, with accents. */
export function prose(seed, words) {
  const syllables = 'la mé to rin qua sö den vi bar ço ne stu fa plè go ßi'.split(' ')
  const word = (byte) => syllables[byte >> 4] + syllables[byte & 15] + (byte % 11 ? '' : '.')
  return [...createHash('shake256', { outputLength: words }).update(String(seed)).digest()]
    .map(word)
    .join(' ')
}

export const root = (name, content) =>
  `<?xml version="1.0"?><${name} ${NAMESPACES}>${content}</${name}>`

function relationships(links) {
  const entries = links.map(([type, target], index) => {
    const base = type.includes('/')
      ? 'package/2006/relationships'
      : 'officeDocument/2006/relationships'
    const mode = target.includes(':') ? ' TargetMode="External"' : ''
    return `<Relationship Id="rId${index + 1}" Type="${OOXML}/${base}/${type}" Target="${target}"${mode}/>`
  })
  return `<Relationships xmlns="${OOXML}/package/2006/relationships">${entries.join('')}</Relationships>`
}

/** `parts` maps a path to its content and its relationships, as [type, target]. The first is the main one. */
function officePackage(mainType, parts) {
  const [main] = Object.keys(parts)
  const defaults = {
    xml: 'application/xml',
    png: 'image/png',
    rels: 'application/vnd.openxmlformats-package.relationships+xml',
    xlsx: `${OFFICE_TYPES}.spreadsheetml.sheet`,
  }
  const overrides = {
    [main]: `${OFFICE_TYPES}.${mainType}.main+xml`,
    'docProps/core.xml': 'application/vnd.openxmlformats-package.core-properties+xml',
    'xl/styles.xml': `${OFFICE_TYPES}.spreadsheetml.styles+xml`,
    'xl/strings.xml': `${OFFICE_TYPES}.spreadsheetml.sharedStrings+xml`,
  }
  const types = [
    ...Object.entries(defaults).map(
      ([name, type]) => `<Default Extension="${name}" ContentType="${type}"/>`,
    ),
    ...Object.entries(overrides).map(
      ([name, type]) => `<Override PartName="/${name}" ContentType="${type}"/>`,
    ),
  ]
  const entries = {
    '[Content_Types].xml': `<Types xmlns="${OOXML}/package/2006/content-types">${types.join('')}</Types>`,
    '_rels/.rels': relationships([
      ['officeDocument', main],
      ['metadata/core-properties', 'docProps/core.xml'],
    ]),
    'docProps/core.xml': `<coreProperties xmlns="${OOXML}/package/2006/metadata/core-properties" ${DC}>${PROPERTIES}</coreProperties>`,
  }
  for (const [path, [content, ...links]] of Object.entries(parts)) {
    entries[path] = content
    if (links.length > 0) entries[path.replace(/[^/]+$/, '_rels/$&.rels')] = relationships(links)
  }
  return zip(entries)
}

export const paragraph = (text, more = '') => `<w:p>${more}<w:r><w:t>${text}</w:t></w:r></w:p>`

/** `related` lists further parts as [type, name, content]. */
export function docx(body, related = []) {
  const main = typeof body === 'string' ? root('w:document', `<w:body>${body}</w:body>`) : body
  return officePackage('wordprocessingml.document', {
    'word/document.xml': [main, ...related],
    ...Object.fromEntries(related.map(([, name, content]) => [`word/${name}`, [content]])),
  })
}

const shape = (text, more = '') =>
  `<p:sp>${more}<p:txBody><a:p><a:r><a:t>${text}</a:t></a:r></a:p></p:txBody></p:sp>`

/** Each slide has notes, and a layout with a placeholder and a plain shape. */
export function pptx(texts) {
  const slides = texts.flatMap((text, index) => [
    [
      `ppt/slides/${index}.xml`,
      [
        root('p:sld', shape(text)),
        ['slideLayout', '../layout.xml'],
        ['notesSlide', `n${index}.xml`],
      ],
    ],
    [`ppt/slides/n${index}.xml`, [root('p:notes', shape(`Note ${index}`))]],
  ])
  return officePackage('presentationml.presentation', {
    'ppt/presentation.xml': [
      root('p:presentation', ''),
      ...texts.map((_, index) => ['slide', `slides/${index}.xml`]),
    ],
    'ppt/layout.xml': [
      root('p:sldLayout', shape('Click here', '<p:nvPr><p:ph/></p:nvPr>') + shape('On each slide')),
    ],
    ...Object.fromEntries(slides),
  })
}

/** A cell is a string, `[number, format]` with a format's code or id, or `{ xml }`. */
export function xlsx(rows) {
  const [strings, formats] = [[], [0]]
  const cell = (value) => {
    if (typeof value === 'string') return `t="s"><v>${strings.push(value) - 1}</v>`
    return value.xml ?? `s="${formats.push(value[1]) - 1}"><v>${value[0]}</v>`
  }
  const data = rows.map(
    (cells, row) =>
      `<row r="${row + 1}">${cells.map((value, column) => `<c r="${String.fromCharCode(65 + column)}${row + 1}" ${cell(value)}</c>`).join('')}</row>`,
  )
  const codes = formats.map((code, index) =>
    code.length ? `<numFmt numFmtId="${200 + index}" formatCode='${code}'/>` : '',
  )
  const styles = formats.map(
    (code, index) => `<xf numFmtId="${code.length ? 200 + index : code}"/>`,
  )
  return officePackage('spreadsheetml.sheet', {
    'xl/workbook.xml': [
      root('workbook', '<sheets><sheet name="Figures" sheetId="1" r:id="rId1"/></sheets>'),
      ['worksheet', 'sheet.xml'],
      ['styles', 'styles.xml'],
      ['sharedStrings', 'strings.xml'],
    ],
    'xl/sheet.xml': [
      root('worksheet', `<sheetData>${data.join('')}</sheetData>`),
      ['comments', 'comments.xml'],
      ['hyperlink', 'https://example.com/a'],
    ],
    'xl/comments.xml': [
      root(
        'comments',
        '<authors><author>Checker</author></authors><commentList><comment ref="A1" authorId="0"><text><t>Is this so?</t></text></comment></commentList>',
      ),
    ],
    'xl/styles.xml': [
      root(
        'styleSheet',
        `<numFmts>${codes.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs>`,
      ),
    ],
    'xl/strings.xml': [root('sst', strings.map((text) => `<si><t>${text}</t></si>`).join(''))],
  })
}

export function odt(body, more = {}) {
  const names = ['office', 'text', 'table', 'meta'].map(
    (name) => `xmlns:${name}="${ODF}:${name}:1.0"`,
  )
  const part = (name, content) =>
    `<office:document-${name} ${names.join(' ')} ${DC}>${content}</office:document-${name}>`
  return zip({
    mimetype: 'application/vnd.oasis.opendocument.text',
    'styles.xml': part(
      'styles',
      '<text:p>Page <text:page-number>1</text:page-number> header</text:p>',
    ),
    'content.xml': part('content', `<office:body><office:text>${body}</office:text></office:body>`),
    'meta.xml': part('meta', `<office:meta>${PROPERTIES}</office:meta>`),
    ...more,
  })
}

export function xhtml(
  body,
  doctype = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.1//EN" "xhtml11.dtd">',
) {
  return `<?xml version="1.0" encoding="UTF-8"?>${doctype}<html xmlns="http://www.w3.org/1999/xhtml"><head><title>Page</title></head><body>${body}</body></html>`
}

/** `files` lists what is outside the spine as [name, media type, content]. */
export function epub(chapters, files = [], more = {}) {
  const all = [
    ...chapters.map((content, index) => [
      `chapter ${index}.xhtml`,
      'application/xhtml+xml',
      content,
    ]),
    ...files,
  ]
  const items = all.map(
    ([name, type], index) =>
      `<item id="item${index}" href="${encodeURI(name)}" media-type="${type}"/>`,
  )
  const spine = chapters.map((_, index) => `<itemref idref="item${index}"/>`)
  return zip({
    mimetype: 'application/epub+zip',
    'META-INF/container.xml':
      '<container><rootfiles><rootfile full-path="book/package.opf"/></rootfiles></container>',
    'book/package.opf': `<package xmlns="http://www.idpf.org/2007/opf"><metadata ${DC}>${PROPERTIES}<dc:creator>B. Editor</dc:creator></metadata><manifest>${items.join('')}</manifest><spine>${spine.join('')}</spine></package>`,
    ...Object.fromEntries(all.map(([name, , content]) => [`book/${name}`, content])),
    ...more,
  })
}

/** `contents` is a page's stream, or a list of them. `streamEntries` go into their dictionaries. */
export function pdf(contents, { information = '', xmp = '', streamEntries = '' } = {}) {
  const stream = (entries, data) =>
    `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`
  const pages = [contents].flat()
  const objects = [
    '<</Type/Catalog/Pages 2 0 R/Metadata 4 0 R>>',
    `<</Type/Pages/Kids[${pages.map((_, index) => `${5 + 2 * index} 0 R`).join(' ')}]/Count ${pages.length}>>`,
    `<<${information}>>`,
    stream(
      '/Type/Metadata/Subtype/XML',
      `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" ${DC}>${xmp}</rdf:Description></rdf:RDF></x:xmpmeta>`,
    ),
    ...pages.flatMap((content, index) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents ${6 + 2 * index} 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>`,
      stream(streamEntries, content),
    ]),
  ]
  const size = objects.length + 1
  let [file, table] = ['%PDF-1.4\n', '0000000000 65535 f \n']
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`
    file += `${index + 1} 0 obj\n${object}\nendobj\n`
  }
  return Buffer.from(
    `${file}xref\n0 ${size}\n${table}trailer\n<</Size ${size}/Root 1 0 R/Info 3 0 R>>\nstartxref\n${file.length}\n%%EOF\n`,
    'latin1',
  )
}

export const pdfText = (text, y = 700) => `BT /F 12 Tf 50 ${y} Td (${text}) Tj ET\n`
