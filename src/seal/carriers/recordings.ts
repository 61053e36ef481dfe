import type { View } from '../view.js'
import { bytesOf, type Carrier, joined } from './carrier.js'

/** Of an ID3v2 tag, and of a frame. */
const HEADER_BYTES = 10
const MAX_TAG_BYTES = 2 ** 28 - 1
const OWNER = 'iscc-kit\0'

/** The size of the index that ends a fragmented file, and must stay last. */
async function trailingIndexSize(file: View): Promise<number> {
  const tail = await file.tail(16)
  return tail.length === 16 && tail.subarray(0, 8).equals(joined('\0\0\0\x10mfro'))
    ? tail.readUInt32BE(12)
    : 0
}

/** A `free` box after all media, so that no offset changes. */
export const mp4: Carrier = {
  async put(original, envelope) {
    const at = original.size - (await trailingIndexSize(original))
    if (at <= 0 || (at < original.size && (await original.read(at + 4, 4)).toString() !== 'mfra'))
      return undefined
    return [{ at, bytes: joined(bytesOf(8 + envelope.length, 4), 'free', envelope) }]
  },
  take: async (file, added) => [
    { at: file.size - added - (await trailingIndexSize(file)), drop: added },
  ],
}

/** Seven bits to a byte. */
function syncSafe(size: number): Buffer {
  return Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f))
}

/** Nothing unless it is of version 2.3 or 2.4, and has no flag. */
function plainTag(head: Buffer): { version: number; size: number } | undefined {
  const [version = 0, , flags, ...digits] = head.subarray(3)
  if (head.length < HEADER_BYTES || ![3, 4].includes(version) || flags !== 0) return undefined
  if (digits.some((digit) => digit > 0x7f)) return undefined
  return { version, size: digits.reduce((size, digit) => (size << 7) | digit, 0) }
}

/** A PRIV frame at the start of the ID3v2 tag, or in a new one. */
export const mp3: Carrier = {
  async put(original, envelope) {
    const head = await original.read(0, HEADER_BYTES)
    const isTagged = head.toString('latin1', 0, 3) === 'ID3'
    const tag = isTagged ? plainTag(head) : { version: 3, size: 0 }
    if (!tag) return undefined
    const length = OWNER.length + envelope.length
    const frame = joined(
      'PRIV',
      tag.version === 4 ? syncSafe(length) : bytesOf(length, 4),
      '\0\0',
      OWNER,
      envelope,
    )
    if (tag.size + frame.length > MAX_TAG_BYTES) return undefined
    const sized = joined(syncSafe(tag.size + frame.length), frame)
    return [
      isTagged ? { at: 6, drop: 4, bytes: sized } : { at: 0, bytes: joined('ID3\x03\0\0', sized) },
    ]
  },
  async take(file, added) {
    const tag = plainTag(await file.read(0, HEADER_BYTES))
    if (!tag) return undefined
    return [
      tag.size < added
        ? { at: 0, drop: added }
        : { at: 6, drop: 4 + added, bytes: syncSafe(tag.size - added) },
    ]
  },
  startIn: async () => 2 * HEADER_BYTES + OWNER.length,
}
