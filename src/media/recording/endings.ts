// What the ends of a file tell that ffmpeg does not.

import { open } from 'node:fs/promises'

export interface Endings {
  /** A WAV that was written to a pipe has none, so ffmpeg takes its last packet as cut short. */
  hasUnknownLength: boolean
  /** ffmpeg drops the part of an Ogg page, and says nothing. */
  endsInsidePage: boolean
}

/** Programs write 2^32 - 1, or about 2^31, for a length that they do not know. */
const UNKNOWN_LENGTH = 0x7fff_0000
const PAGE_START = 'OggS\0'
const PAGE_HEADER_SIZE = 27
const MAX_PAGE_SIZE = 65_307

export async function endingsOf(path: string | Buffer, size: number): Promise<Endings> {
  const file = await open(path)
  try {
    const read = async (position: number, length: number): Promise<Buffer> =>
      (await file.read({ buffer: Buffer.alloc(length), position })).buffer
    const head = await read(0, 12)
    const length = head.readUInt32LE(4)
    const tailSize = Math.min(size, MAX_PAGE_SIZE)
    return {
      hasUnknownLength:
        head.toString('latin1', 8) === 'WAVE' && (length === 0 || length >= UNKNOWN_LENGTH),
      endsInsidePage:
        head.indexOf(PAGE_START) === 0 && endsInsidePage(await read(size - tailSize, tailSize)),
    }
  } finally {
    await file.close()
  }
}

/** Bytes after a whole page, such as a stray ID3 tag, do no harm. */
function endsInsidePage(tail: Buffer): boolean {
  const start = tail.lastIndexOf(PAGE_START)
  if (start < 0) return false
  const table = start + PAGE_HEADER_SIZE
  const body = table + (tail[table - 1] ?? 0)
  return tail.subarray(table, body).reduce((end, segment) => end + segment, body) > tail.length
}
