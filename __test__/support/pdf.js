// @ts-nocheck: test code, which the benchmark borrows.

export const RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'

export function xmp(descriptions) {
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF ${RDF}>${descriptions}</rdf:RDF></x:xmpmeta>`
}

export function stream(content, entries = '') {
  const bytes = Buffer.from(content)
  return Buffer.concat([
    Buffer.from(`<<${entries}/Length ${bytes.length}>>\nstream\n`),
    bytes,
    Buffer.from('\nendstream'),
  ])
}

/** A file of these objects, numbered from 1. The first is the catalog. */
export function pdfOf(objects, trailer = '') {
  const parts = [Buffer.from('%PDF-1.7\n')]
  let [offset, table] = [parts[0].length, '']
  for (const [index, object] of objects.entries()) {
    table += `${String(offset).padStart(10, '0')} 00000 n \n`
    const bytes = Buffer.concat(
      [`${index + 1} 0 obj\n`, object, '\nendobj\n'].map((part) => Buffer.from(part)),
    )
    offset += parts[parts.push(bytes) - 1].length
  }
  const size = objects.length + 1
  const end = `xref\n0 ${size}\n0000000000 65535 f \n${table}trailer\n<</Size ${size}/Root 1 0 R${trailer}>>\nstartxref\n${offset}\n%%EOF\n`
  return Buffer.concat([...parts, Buffer.from(end)])
}

/** Of one page. `more` are the objects from 5 on. */
export function pdf({ metadata, entries = '', catalog = '', more = [], trailer } = {}) {
  return pdfOf(
    [
      `<</Type/Catalog/Pages 2 0 R${metadata === undefined ? '' : '/Metadata 4 0 R'}${catalog}>>`,
      '<</Type/Pages/Kids[3 0 R]/Count 1>>',
      '<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Resources<<>>>>',
      stream(metadata ?? '', `/Type/Metadata/Subtype/XML${entries}`),
      ...more,
    ],
    trailer,
  )
}

/** The packet of a file's last update. */
export function lastPacket(bytes) {
  const start = bytes.lastIndexOf('\nstream\n') + 8
  return bytes.subarray(start, bytes.lastIndexOf('\nendstream'))
}
