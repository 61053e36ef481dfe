// The Image-Code of an image file.

import { type ImageOutcome, type ImageSettings, native } from '../addon/index.js'
import { genImageCodeV0 } from '../codes/content.js'
import { Operation } from '../codes/hashing/operation.js'
import { fileError } from '../codes/hashing/results.js'
import { Slots } from '../codes/hashing/slots.js'
import { type BitsOptions, readBits, readOptions } from '../codes/options.js'
import { checkBytes, checkInteger, checkString } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'
import { checkSource, handOver, type MediaSource, refuse } from './source.js'

export interface ImageOptions extends BitsOptions {
  /** How a plain border is cut off. `'exact'` is as in older releases of iscc-sdk. Default `'tolerant'`. */
  trim?: 'tolerant' | 'exact' | undefined
  /** An image with more pixels is refused before it is decoded. Default 128 million. */
  maxPixels?: number | undefined
  /** Rejects the call with the signal's reason. An image that is being decoded is finished first. */
  signal?: AbortSignal | undefined
}

export interface ImageCodeResult {
  iscc: string
  /** The type that the content shows, such as `image/png`. */
  mediatype: string
  /** In pixels as they are stored, before any rotation. */
  width: number
  height: number
}

const DEFAULT_MAX_PIXELS = 128_000_000
/** Above an uncompressed 16-bit RGBA image of the default size. */
const MIN_BYTE_LIMIT = 2 ** 30
const MAX_BYTES_PER_PIXEL = 8

const REFUSAL_CODES = {
  unsupported: 'ISCC_UNSUPPORTED_MEDIA',
  damaged: 'ISCC_DAMAGED_FILE',
  tooLarge: 'ISCC_TOO_LARGE',
} as const

/** A decoded image is large, so no more are held than can be worked on. */
const IMAGE_SLOTS = new Slots((cores) => cores)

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
  const { signal, ...rest } = readOptions(options)
  const settings = readSettings(rest)
  const input = checkSource(source)
  const { image, refusal, failure } = await Operation.run({ signal }, (operation) =>
    operation.inSlot(IMAGE_SLOTS, () =>
      typeof input === 'string'
        ? native.prepareImageFile(operation.job, input, settings)
        : prepareBytes(input, settings, operation),
    ),
  )
  if (image) {
    const { pixels, mediatype, width, height } = image
    return { ...genImageCodeV0(pixels, bits), mediatype, width, height }
  }
  if (failure) throw fileError(failure, String(input))
  const { kind, message } = refusal as NonNullable<typeof refusal>
  throw refuse(REFUSAL_CODES[kind], input, message)
}

function readSettings({
  trim = 'tolerant',
  maxPixels = DEFAULT_MAX_PIXELS,
}: ImageOptions): ImageSettings {
  if (!['tolerant', 'exact'].includes(checkString(trim, 'trim'))) {
    throw new IsccError(
      'ISCC_INVALID_ARGUMENT',
      `trim must be "tolerant" or "exact", got ${quote(trim)}`,
    )
  }
  checkInteger(maxPixels, 'maxPixels', 1, 2 ** 32)
  const maxBytes = Math.max(MIN_BYTE_LIMIT, MAX_BYTES_PER_PIXEL * maxPixels)
  return { exactTrim: trim === 'exact', maxPixels, maxBytes }
}

async function prepareBytes(
  bytes: Uint8Array,
  settings: ImageSettings,
  operation: Operation,
): Promise<ImageOutcome> {
  // It may have been transferred during the wait for a slot.
  const kept = checkBytes(bytes, 'the data').subarray(0, settings.maxBytes + 1)
  const feed = new native.ImageFeed(kept.length)
  try {
    await handOver(kept, operation, (slice) => feed.stage(slice))
    return await feed.finish(settings)
  } finally {
    feed.release()
  }
}
