// The Image-Code of an image file.

import type { ImageContent } from '../addon/index.js'
import { genImageCodeV0 } from '../codes/content.js'
import { readBits, readOptions } from '../codes/options.js'
import { checkSource } from '../common/arguments.js'
import type { ImageOptions } from './options.js'
import { decodeFile, read, type Reading } from './reading.js'
import { type MediaSource } from './source.js'

export interface ImageCodeResult {
  iscc: string
  /** The type that the content shows, such as `image/png`. */
  mediatype: string
  /** In pixels as they are stored, before any rotation. */
  width: number
  height: number
}

/**
 * The Image-Code of a JPEG, PNG, GIF, WebP, TIFF or BMP, prepared as iscc-sdk prepares it. The work
 * is done off the event loop.
 *
 * @example
 * const { iscc, width, height } = await codeImage('photo.jpg', { bits: 256 })
 */
export async function codeImage(
  source: MediaSource,
  options?: ImageOptions | number,
): Promise<ImageCodeResult> {
  const bits = readBits(options)
  const image = await read(checkSource(source), readOptions(options), readImage)
  const { pixels, mediatype, width, height } = image
  return { ...genImageCodeV0(pixels, bits), mediatype, width, height }
}

export function readImage(reading: Reading): Promise<ImageContent> {
  return decodeFile(reading, (file) => file.image(reading.settings))
}
