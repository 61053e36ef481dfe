import { crc32 } from 'node:zlib'

import type { View } from '../view.js'
import { bytesOf, type Carrier, joined } from './carrier.js'

/** JFIF, its thumbnail and Exif. */
const MAX_LEADING_SEGMENTS = 3
const MAX_SEGMENT_LENGTH = 0xffff
const END_OF_IHDR = 33

/** After what must come first, and before an APP2 whose offsets reach past it. */
async function placeInJpeg(file: View): Promise<number> {
  let at = 2
  for (let count = 0; count < MAX_LEADING_SEGMENTS; count++) {
    const head = await file.read(at, 4)
    if (head.length < 4 || ![0xffe0, 0xffe1].includes(head.readUInt16BE(0))) break
    at += 2 + head.readUInt16BE(2)
  }
  return at
}

/** An APP15 segment. */
export const jpeg: Carrier = {
  async put(original, envelope) {
    const [at, length] = [await placeInJpeg(original), 2 + envelope.length]
    if (length > MAX_SEGMENT_LENGTH || (await original.read(at, 1))[0] !== 0xff) return undefined
    return [{ at, bytes: joined('\xff\xef', bytesOf(length, 2), envelope) }]
  },
  take: async (file, added) => [{ at: await placeInJpeg(file), drop: added }],
  startIn: async (file) => (await placeInJpeg(file)) + 4,
}

/** A private chunk, which an editor must drop if it changes the image. */
export const png: Carrier = {
  async put(original, envelope) {
    if (original.size < END_OF_IHDR || !(await original.read(8, 8)).equals(joined('\0\0\0\rIHDR')))
      return undefined
    const chunk = joined('isCC', envelope)
    return [
      {
        at: END_OF_IHDR,
        bytes: joined(bytesOf(envelope.length, 4), chunk, bytesOf(crc32(chunk), 4)),
      },
    ]
  },
  take: async (_, added) => [{ at: END_OF_IHDR, drop: added }],
  startIn: async () => END_OF_IHDR + 8,
}
