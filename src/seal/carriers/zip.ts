import type { Splice, View } from '../view.js'
import { bytesOf, type Carrier, joined } from './carrier.js'

export const END_RECORD = joined('PK\x05\x06')
const END_RECORD_BYTES = 22
const MAX_COMMENT_BYTES = 0xffff

/** The last one whose comment ends with the file. */
export async function endRecordOf(file: View): Promise<Buffer | undefined> {
  const tail = await file.tail(END_RECORD_BYTES + MAX_COMMENT_BYTES)
  for (let at = tail.length - END_RECORD_BYTES; at >= 0; at--) {
    at = tail.lastIndexOf(END_RECORD, at)
    if (at >= 0 && at + END_RECORD_BYTES + tail.readUInt16LE(at + 20) === tail.length)
      return tail.subarray(at)
  }
  return undefined
}

async function withCommentGrown(
  file: View,
  added: number,
  end: Splice,
): Promise<Splice[] | undefined> {
  const record = await endRecordOf(file)
  const length = record ? record.length - END_RECORD_BYTES + added : -1
  if (!record || length < 0 || length > MAX_COMMENT_BYTES) return undefined
  return [
    {
      at: file.size - record.length + 20,
      drop: 2,
      bytes: Buffer.from(bytesOf(length, 2).toReversed()),
    },
    end,
  ]
}

/** The archive's comment. An entry more would have to be listed in a document's manifest. */
export const zip: Carrier = {
  put: (original, envelope) =>
    withCommentGrown(original, envelope.length, { at: original.size, bytes: joined(envelope) }),
  take: (file, added) => withCommentGrown(file, -added, { at: file.size - added, drop: added }),
}
