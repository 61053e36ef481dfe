// The Text-Code of a document.

import type { DocumentContent, FileKind, TextContent } from '../addon/index.js'
import { formatUnit, readBits, readOptions } from '../codes/index.js'
import { MainType, SubType } from '../units/types.js'
import { warningsIn } from './damage.js'
import { decodeFile } from './decoding.js'
import type { DocumentOptions } from './options.js'
import { kindOf, read, type Reading } from './reading.js'
import { checkMediaSource, type MediaSource, refuse } from './source.js'
import { readPdf } from './workers/readers.js'

/** The fingerprints, called simprints, of a text's passages. A passage has about 512 characters. */
export interface TextFeatures {
  /** The main type of the simprints. */
  maintype: 'content'
  /** The subtype of the simprints. */
  subtype: 'text'
  /** The version of the algorithm. */
  version: 0
  /** The simprint of each passage, with 256 bits, in base64url. */
  simprints: string[]
  /** Where each passage begins, in code points of the cleaned text. */
  offsets: number[]
  /** The length of each passage, in code points. */
  sizes: number[]
}

/** The result of `codeText`. */
export interface DocumentCodeResult {
  /** The Text-Code. */
  iscc: string
  /** The media type, such as `application/pdf`. It is detected from the content. */
  mediatype: string
  /**
   * The number of characters that were hashed. White space, punctuation and accents do not count.
   */
  characters: number
  /** With the option `granular`: the fingerprints of the text's passages. */
  features?: TextFeatures[]
  /** What may have affected the code, such as a guessed encoding. */
  warnings?: string[]
}

const SIMPRINT_SIZE = 32

/**
 * The Text-Code of plain text, Markdown, HTML, XML, RTF, PDF, EPUB, DOCX, ODT, PPTX, XLSX, DOC, XLS or PPT.
 *
 * @example
 * const { iscc, characters, features } = await codeText('book.epub', { granular: true })
 */
export async function codeText(
  source: MediaSource,
  options?: DocumentOptions | number,
): Promise<DocumentCodeResult> {
  const bits = readBits(options)
  return read(checkMediaSource(source), readOptions(options), async (reading) => {
    const kind = await kindOf(reading)
    const document = await readDocument(reading, kind)
    const warnings = warningsOf(document, reading)
    if (document.text.characters === 0)
      throw refuse('ISCC_NO_CONTENT', reading.source, lackOfText(kind))
    const { iscc, ...rest } = textFields(document.text, bits)
    return { iscc, mediatype: kind.mediatype, ...rest, ...(warnings.length > 0 && { warnings }) }
  })
}

export function readDocument(
  reading: Reading,
  { family, mediatype }: FileKind,
): Promise<DocumentContent> {
  const { source, filename = '', settings } = reading
  if (family === 'pdf') return readPdf(reading, 'text')
  if (family === 'document') return decodeFile(reading, (file) => file.document(filename, settings))
  throw refuse(
    'ISCC_UNSUPPORTED_MEDIA',
    source,
    `text cannot be extracted from files of the type ${mediatype}`,
  )
}

export function lackOfText({ family }: FileKind): string {
  return family === 'pdf' ? 'the PDF has no text (it may be a scan)' : 'the document has no text'
}

export function warningsOf(
  { cutAt, guessedEncoding, findings }: DocumentContent,
  reading: Reading,
): string[] {
  return [
    ...warningsIn(findings, reading),
    cutAt && `the code covers only the first ${cutAt} characters of the text, as in iscc-sdk`,
    guessedEncoding &&
      `the text does not state its encoding, so it was read as ${guessedEncoding}; if that guess is wrong, set the option "encoding" (--encoding in iscc code)`,
  ].filter((warning) => typeof warning === 'string')
}

export function textFields(
  { digest, characters, simprints, sizes }: TextContent,
  bits: number,
): Pick<DocumentCodeResult, 'iscc' | 'characters' | 'features'> {
  const iscc = formatUnit(MainType.CONTENT, SubType.TEXT, bits, digest)
  if (sizes.length === 0) return { iscc, characters }
  const bytes = Buffer.from(simprints.buffer, simprints.byteOffset, simprints.length)
  let end = 0
  const features: TextFeatures = {
    maintype: 'content',
    subtype: 'text',
    version: 0,
    simprints: sizes.map((_, index) =>
      bytes.toString('base64url', index * SIMPRINT_SIZE, (index + 1) * SIMPRINT_SIZE),
    ),
    offsets: sizes.map((size) => (end += size) - size),
    sizes,
  }
  return { iscc, characters, features: [features] }
}
