// The Image-Code of an image file.

import type { FileKind, ImageContent } from '../addon/index.js'
import { genImageCodeV0, readBits, readOptions } from '../codes/index.js'
import { warningsIn } from './damage.js'
import { decodeFile } from './decoding.js'
import type { ImageOptions } from './options.js'
import { kindOf, read, type Reading } from './reading.js'
import { checkMediaSource, type MediaSource } from './source.js'
import type { ImageTask } from './workers/messages.js'
import { readAvifOrSvg } from './workers/readers.js'

const WORKER_TASKS: Record<string, ImageTask> = { 'image/avif': 'avif', 'image/svg+xml': 'svg' }

/** The result of `codeImage`. */
export interface ImageCodeResult {
  /** The Image-Code. */
  iscc: string
  /** The media type, such as `image/png`. It is detected from the content. */
  mediatype: string
  /** The width in pixels, before any rotation. */
  width: number
  /** The height in pixels, before any rotation. */
  height: number
  /** What may have affected the code, such as a damaged part of the file. */
  warnings?: string[]
}

/**
 * The Image-Code of a JPEG, PNG, GIF, WebP, TIFF, BMP, HEIC, AVIF, SVG or PSD, prepared as iscc-sdk
 * prepares it. The work is done off the event loop.
 *
 * @example
 * const { iscc, width, height } = await codeImage('photo.jpg', { bits: 256 })
 */
export async function codeImage(
  source: MediaSource,
  options?: ImageOptions | number,
): Promise<ImageCodeResult> {
  const bits = readBits(options)
  return read(checkMediaSource(source), readOptions(options), async (reading) => {
    const { pixels, mediatype, width, height, findings } = await readImage(
      reading,
      await kindOf(reading),
    )
    const warnings = warningsIn(findings, reading)
    return {
      ...genImageCodeV0(pixels, bits),
      mediatype,
      width,
      height,
      ...(warnings.length > 0 && { warnings }),
    }
  })
}

export async function readImage(reading: Reading, { mediatype }: FileKind): Promise<ImageContent> {
  const task = WORKER_TASKS[mediatype]
  if (!task) return decodeFile(reading, (file) => file.image(reading.settings))
  const image = await readAvifOrSvg(reading, task)
  // A Buffer comes from another thread as plain bytes.
  const { viewDigests, thumbnail } = image
  return {
    ...image,
    viewDigests: Buffer.from(viewDigests),
    ...(thumbnail && { thumbnail: Buffer.from(thumbnail) }),
  }
}
