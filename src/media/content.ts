// The Content-Code and the embedded metadata of a file of any kind.

import type { EmbeddedMetadata, FileKind } from '../addon/index.js'
import { formatUnit, genImageCodeV0, MAX_BITS, readCode } from '../codes/index.js'
import { IsccError } from '../common/errors.js'
import { MainType, type SubType } from '../units/types.js'
import { warningsIn } from './damage.js'
import { featurelessWarning } from './featureless.js'
import { readImage } from './image.js'
import type { Reading } from './reading.js'
import { LACKS, readRecording } from './recording/recording.js'
import { causeOf, refuse } from './source.js'
import { lackOfText, readDocument, type TextFeatures, textFields, warningsOf } from './text.js'
import { imageViews, type View } from './views.js'

/** What is known of a file's content beside its code. */
export interface ContentFields {
  /**
   * The kind of content, which decides the kind of Content unit. Absent for a type that has none.
   */
  mode?: 'text' | 'image' | 'audio' | 'video'
  /** The media type, such as `image/png`. It is detected from the content. */
  mediatype: string
  /** For a text: the number of characters that were hashed. */
  characters?: number
  /** For an image or a video: the width in pixels, before any rotation. */
  width?: number
  /** For an image or a video: the height in pixels, before any rotation. */
  height?: number
  /** For audio or a video: the length in whole seconds. */
  duration?: number
  /** With the option `granular`: the fingerprints of the text's passages. */
  features?: TextFeatures[]
  /**
   * With the option `views`: further units for a search, for a picture or for a video with black
   * bars.
   */
  views?: View[]
  /**
   * With the option `views`: present for a video whose picture never changes, such as a song with
   * its cover.
   */
  still?: true
  /**
   * With the option `thumbnail`: a JPEG of the picture or video with up to 160 pixels a side, as a
   * `data:` URL.
   */
  thumbnail?: string
}

export interface Content {
  /** Absent if there is no content to extract. */
  iscc?: string
  /** Why there is none. */
  lack?: string
  fields: ContentFields
  metadata: EmbeddedMetadata
  warnings: string[]
}

const MODES = {
  image: 'image',
  audio: 'audio',
  video: 'video',
  pdf: 'text',
  document: 'text',
} as const
const AUDIO_TYPES: Record<string, string> = { 'video/x-ms-asf': 'audio/x-ms-wma' }

export function unread({ family, mediatype }: FileKind): Content {
  const fields = family === 'other' ? { mediatype } : { mode: MODES[family], mediatype }
  return { fields, metadata: {}, warnings: [] }
}

export async function readContent(
  reading: Reading,
  kind: FileKind,
  bits: number,
): Promise<Content> {
  switch (kind.family) {
    case 'image':
      return imageContent(reading, kind, bits)
    case 'pdf':
    case 'document':
      return textContent(reading, kind, bits)
    case 'audio':
    case 'video':
      return recordingContent(reading, kind, bits)
    case 'other':
      return lacking(
        unread(kind),
        `content cannot be extracted from files of the type ${kind.mediatype}`,
      )
  }
}

function lacking(content: Content, cause: string): Content {
  return { ...content, lack: cause, warnings: [] }
}

function isUnsupported(error: unknown): error is IsccError {
  return error instanceof IsccError && error.code === 'ISCC_UNSUPPORTED_MEDIA'
}

/** `unit` has all its bits, since fewer may not show that it is featureless. */
function withUnit(content: Content, unit: string, bits: number): Content {
  const warning = featurelessWarning(unit)
  const warnings = warning ? [...content.warnings, warning] : content.warnings
  const { subtype, digest } = readCode(unit)
  return {
    ...content,
    iscc: formatUnit(MainType.CONTENT, subtype as SubType, bits, digest),
    warnings,
  }
}

function extras(views: View[] = [], jpeg?: Buffer): Pick<ContentFields, 'views' | 'thumbnail'> {
  return {
    ...(views.length > 0 && { views }),
    ...(jpeg && { thumbnail: `data:image/jpeg;base64,${jpeg.toString('base64')}` }),
  }
}

async function imageContent(reading: Reading, kind: FileKind, bits: number): Promise<Content> {
  try {
    const image = await readImage(reading, kind)
    const { pixels, width, height, metadata } = image
    const views = imageViews(image)
    const fields = { ...unread(kind).fields, width, height, ...extras(views, image.thumbnail) }
    return withUnit(
      { fields, metadata, warnings: warningsIn(image.findings, reading) },
      genImageCodeV0(pixels, MAX_BITS).iscc,
      bits,
    )
  } catch (error) {
    if (!isUnsupported(error)) throw error
    return lacking(
      unread(kind),
      `this kind of image is not supported (${causeOf(error, reading.source)})`,
    )
  }
}

async function textContent(reading: Reading, kind: FileKind, bits: number): Promise<Content> {
  const document = await readDocument(reading, kind).catch((error: unknown) =>
    isUnsupported(error) ? error : Promise.reject(error),
  )
  if (document instanceof IsccError)
    return lacking(
      unread(kind),
      `this kind of document is not supported (${causeOf(document, reading.source)})`,
    )
  const [{ text, metadata }, warnings] = [document, warningsOf(document, reading)]
  if (text.characters === 0) {
    const content = lacking({ ...unread(kind), metadata }, lackOfText(kind))
    return { ...content, warnings: warningsIn(document.findings, reading) }
  }
  const { iscc, ...fields } = textFields(text, bits)
  return {
    iscc,
    fields: { ...unread(kind).fields, ...fields },
    metadata,
    warnings,
  }
}

async function recordingContent(reading: Reading, kind: FileKind, bits: number): Promise<Content> {
  const { iscc, mode, metadata, warnings, views, thumbnail, ...streams } = await readRecording(
    reading,
    kind,
    MAX_BITS,
  ).catch((error) => {
    // The signature is known, so a format that ffmpeg cannot make out is damaged.
    if (!isUnsupported(error)) throw error
    throw refuse('ISCC_DAMAGED_FILE', reading.source, causeOf(error, reading.source))
  })
  const mediatype =
    mode === 'audio'
      ? (AUDIO_TYPES[kind.mediatype] ?? kind.mediatype.replace(/^video/, 'audio'))
      : kind.mediatype
  const fields = { mode, mediatype, ...streams, ...extras(views, thumbnail) }
  const content = { fields, metadata, warnings }
  return iscc === undefined ? lacking(content, LACKS[mode]) : withUnit(content, iscc, bits)
}
