// An incremental update that changes no object, with the envelope as its comment.
//
// It reads the last trailer itself, and copies it as text: what a PDF library makes of it may change.

import type { View } from '../view.js'
import { bytesOf, type Carrier, joined, takeFromEnd } from './carrier.js'

/** For the header from the start, and for `startxref` from the end. */
export const PDF_REACH = 1024
const MAX_TRAILER_BYTES = 64 * 1024
const MAX_SUBSECTIONS = 100_000
const ENTRY_BYTES = 20
/** What a trailer says of its own section. */
const OF_SECTION =
  /^\/(Prev|XRefStm|Type|W|Index|Length|Filter|DecodeParms|F|FFilter|FDecodeParms|DL|Size)$/

const SPACE = String.raw`[\0\t\n\f\r ]`
const REGULAR = String.raw`[^\0\t\n\f\r ()<>[\]{}/%]`
const TOKEN = new RegExp(
  String.raw`${SPACE}+|%[^\r\n]*|<<|>>|<[^<>]*>|[[\](]|/${REGULAR}*|${REGULAR}+`,
  'y',
)
const SKIPPED = new RegExp(`^(${SPACE}|%)`)
const SECTION = new RegExp(String.raw`^${SPACE}*(?:(xref)|\d+${SPACE}+\d+${SPACE}+obj)`)
const HEADING = new RegExp(String.raw`^${SPACE}*(?:trailer|\d+ +(\d+)${SPACE}+)`)
const START = new RegExp(String.raw`^startxref${SPACE}+(\d{1,14})${SPACE}`)

export const pdf: Carrier = {
  async put(original, envelope) {
    const origin = (await original.read(0, PDF_REACH)).indexOf('%PDF-')
    const tail = (await original.tail(PDF_REACH)).toString('latin1')
    const [, digits] = START.exec(tail.slice(tail.lastIndexOf('startxref'))) ?? []
    if (origin < 0 || digits === undefined) return undefined
    const trailer = await trailerAt(original, origin + Number(digits))
    const size = trailer?.entries.get('/Size') ?? ''
    if (!trailer?.entries.has('/Root') || !/^\d{1,9}$/.test(size)) return undefined

    const kept = [...trailer.entries].filter(([key]) => !OF_SECTION.test(key))
    const entries = `${kept.map(([key, value]) => `${key} ${value}`).join('')}/Prev ${Number(digits)}`
    const comment = `\n%${envelope}\n`
    const offset = original.size - origin + comment.length
    const section = (trailer.isStream ? streamSection : tableSection)(entries, Number(size), offset)
    return [{ at: original.size, bytes: joined(comment, section, `startxref\n${offset}\n%%EOF\n`) }]
  },
  take: takeFromEnd,
}

function tableSection(entries: string, size: number): Buffer {
  return joined(`xref\n0 1\n0000000000 65535 f \ntrailer\n<<${entries}/Size ${size}>>\n`)
}

/** It lists only itself. Not every reader takes a field of more than four bytes. */
function streamSection(entries: string, number: number, offset: number): Buffer {
  const width = offset < 2 ** 32 ? 4 : 6
  const own = `/Size ${number + 1}/Type/XRef/W[1 ${width} 1]/Index[${number} 1]/Length ${width + 2}`
  return joined(
    `${number} 0 obj\n<<${entries}${own}>>\nstream\n\x01`,
    bytesOf(offset, width),
    '\0\nendstream\nendobj\n',
  )
}

async function trailerAt(
  file: View,
  start: number,
): Promise<{ entries: Map<string, string>; isStream: boolean } | undefined> {
  const textAt = async (at: number, count: number): Promise<string> =>
    (await file.read(at, count)).toString('latin1')
  const [opening, table] = SECTION.exec(await textAt(start, PDF_REACH)) ?? []
  if (opening === undefined) return undefined
  let at = start + opening.length
  for (let count = 0, isInTable = table !== undefined; isInTable; count++) {
    const [heading, rows] = HEADING.exec(await textAt(at, PDF_REACH)) ?? []
    if (heading === undefined || count > MAX_SUBSECTIONS) return undefined
    at += heading.length + ENTRY_BYTES * Number(rows ?? 0)
    isInTable = rows !== undefined
  }
  const entries = dictionaryIn(await textAt(at, MAX_TRAILER_BYTES))
  return entries && { entries, isStream: table === undefined }
}

/** Each key with the text of its value, from the first token of that to the last. */
function dictionaryIn(text: string): Map<string, string> | undefined {
  const entries = new Map<string, string>()
  let [depth, key, valueStart] = [0, '', -1]
  for (let at = 0, end = 0; ; at = end) {
    TOKEN.lastIndex = at
    const token = TOKEN.exec(text)?.[0]
    if (token === undefined) return undefined
    end = token === '(' ? endOfString(text, at) : at + token.length
    if (SKIPPED.test(token)) continue
    if (depth === 0 && token !== '<<') return undefined
    if (depth === 1 && token === '>>') return entries
    if (depth === 1 && token.startsWith('/') && (key === '' || valueStart >= 0)) {
      ;[key, valueStart] = [token, -1]
    } else if (depth > 0) {
      if (key === '') return undefined
      if (valueStart < 0) valueStart = at
      entries.set(key, text.slice(valueStart, end))
    }
    if (token === '<<' || token === '[') depth++
    if (token === '>>' || token === ']') depth--
  }
}

function endOfString(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === '\\') at++
    else if (text[at] === '(') depth++
    else if (text[at] === ')' && --depth === 0) return at + 1
  }
  return text.length
}
