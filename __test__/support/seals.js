import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'

import { decodeBase32, encodeBase32, jsonCanonical } from 'iscc-kit'
import { createKey, seal, verify } from 'iscc-kit/seal'

import { folderWith, ROOT } from './environment.js'
import { pdf } from './pdf.js'
import { zip } from './zip.js'

export const [ALICE, BOB] = [await createKey(), await createKey()]
export const BY_ALICE = { identities: [{ type: 'bitcoin', wif: ALICE.wif }] }
export const FORMAT_1 = join(ROOT, '__test__/seal/formats/v1')
export const ENVELOPE = /iscc-kit-seal:1:[^;]+;/

const latin1 = (text) => Buffer.from(text, 'latin1')
export const box = (type, content = '') =>
  Buffer.concat([Buffer.of(0, 0, 0, 8 + content.length), latin1(type + content)])
export const FTYP = box('ftyp', 'isom\0\0\0\0')
const FRAMES = latin1('\xff\xf3\x14\xc4'.padEnd(24, '\0').repeat(4))
const STREAM_PDF =
  '%PDF-1.5\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[]/Count 0>>endobj\n' +
  '3 0 obj<</Type/XRef/Size 4/W[1 1 0]/Root 1 0 R/ID[(a\\)(b))<00>]/Length 8>>stream\n\0\0\x01\x09\x01\x34\x01\x60\nendstream endobj\nstartxref\n96\n%%EOF'

/** The smallest files that each carrier takes: name → [carrier, bytes]. */
export const TINY = {
  'table.pdf': ['pdf', pdf()],
  'stream.pdf': ['pdf', latin1(STREAM_PDF)],
  'a.jpg': ['jpeg', latin1('\xff\xd8\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0\xff\xd9')],
  'a.png': [
    'png',
    latin1(
      `\x89PNG\r\n\x1a\n\0\0\0\rIHDR${'\0\0\0\x01'.repeat(2)}\x08\0\0\0\0:~\x9bU\0\0\0\0IEND\xaeB\`\x82`,
    ),
  ],
  'a.zip': ['zip', zip({ mimetype: 'text/x' })],
  'a.mp4': ['mp4', Buffer.concat([FTYP, box('mdat', 'film')])],
  'fragments.mp4': ['mp4', Buffer.concat([FTYP, box('mfra', '\0\0\0\x10mfro\0\0\0\0\0\0\0\x18')])],
  'bare.mp3': ['mp3', FRAMES],
  'tagged.mp3': ['mp3', Buffer.concat([latin1('ID3\x04\0\0\0\0\0\x02\0\0'), FRAMES])],
  'a.xml': ['markup', latin1('<?xml version="1.0"?><a/>')],
  'a.txt': ['text', latin1('one\r\ntwo')],
  'wide.txt': ['text', Buffer.from('\ufeffone\n', 'utf16le').swap16()],
  'a.json': ['sidecar', latin1('{}')],
}

/** Seals `content` as `name`, in a folder of its own. */
export async function sealed(
  t,
  name,
  content,
  argument = { mdata: BY_ALICE },
  options = undefined,
) {
  const folder = folderWith(t, { [name]: content })
  const [src, dst] = [join(folder, name), join(folder, `sealed-${name}`)]
  const result = await seal({ src, dst, ...argument }, options)
  return { folder, src, dst, result, report: await verify({ src: dst }, options) }
}

/** Changes the envelope as a forger would, with a right checksum. */
export function forge(path, change) {
  const edited = fs.readFileSync(path, 'latin1').replace(ENVELOPE, (envelope) => {
    const fields = envelope.split(':').slice(0, -1)
    const payload = JSON.parse(decodeBase32(fields[4]))
    change(payload, fields)
    const head = `${fields.with(4, encodeBase32(jsonCanonical(payload))).join(':')}:`
    return `${head}${createHash('sha256').update(head).digest('hex').slice(0, 16)};`
  })
  fs.writeFileSync(path, edited, 'latin1')
}
