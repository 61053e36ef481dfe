// The carriers by name, and the outermost envelope that is in a file.

import { type CarrierName, MARK, MAX_ENVELOPE_LENGTH } from '../envelope.js'
import type { View } from '../view.js'
import type { Carrier } from './carrier.js'
import { jpeg, png } from './images.js'
import { pdf, PDF_REACH } from './pdf.js'
import { mp3, mp4 } from './recordings.js'
import { fromLast, markup, text } from './text.js'
import { END_RECORD, zip } from './zip.js'

export type EmbeddingName = Exclude<CarrierName, 'sidecar'>

export const CARRIERS: Record<EmbeddingName, Carrier> = {
  pdf,
  jpeg,
  png,
  zip,
  mp4,
  mp3,
  markup,
  text,
}

/** Room for what a carrier puts after the envelope. */
const END_REACH = 2 * MAX_ENVELOPE_LENGTH
/** Enough that a text about seals is not taken for a damaged one. */
const OPENING = new RegExp(String.raw`^${MARK}\d+:x[a-z-]{99}x:`)

/** `names` are the carriers that a file of this kind can have. The text may be damaged. */
export async function findEnvelope(
  file: View,
): Promise<{ text: string; names: EmbeddingName[] } | undefined> {
  const names = carriersFor((await file.read(0, PDF_REACH)).toString('latin1'))
  const [name] = names
  if (name === undefined) return undefined
  const rest = await fromEnvelopeOn(file, name)
  if (!OPENING.test(rest)) return undefined
  // Then it belongs to a file within the archive.
  if (name === 'zip' && rest.includes(END_RECORD.toString('latin1'))) return undefined
  return { text: rest.slice(0, rest.indexOf(';') + 1), names }
}

async function fromEnvelopeOn(file: View, name: EmbeddingName): Promise<string> {
  const start = await CARRIERS[name].startIn?.(file)
  if (start === undefined) return fromLast(file, MARK, END_REACH)
  const isThere = (await file.read(start, MARK.length)).toString() === MARK
  const rest = await file.read(start, isThere ? MAX_ENVELOPE_LENGTH : 0)
  return rest.toString('latin1', 0, rest.indexOf(';') + 1 || undefined)
}

function carriersFor(head: string): EmbeddingName[] {
  if (head.startsWith('\xff\xd8\xff')) return ['jpeg']
  if (head.startsWith('\x89PNG')) return ['png']
  if (head.startsWith('ID3\x03') || head.startsWith('ID3\x04')) return ['mp3']
  if (head.startsWith('PK\x03\x04')) return ['zip']
  if (head.startsWith('ftyp', 4) && head.startsWith('\0')) return ['mp4']
  const isText = /^(\xff\xfe|\xfe\xff)/.test(head) || !head.includes('\0')
  return [
    ...(head.includes('%PDF-') ? (['pdf'] as const) : []),
    ...(isText ? (['text', 'markup'] as const) : []),
  ]
}
