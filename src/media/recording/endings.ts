// What the ends of a file tell that ffmpeg does not.

import { open } from 'node:fs/promises'

import { native } from '../../addon/index.js'

export interface Endings {
  /** Whether a sound file of its kind may hold what ffmpeg takes for a damaged packet. */
  isLoose: boolean
  /** ffmpeg drops the part of an Ogg page, and says nothing. */
  endsInsidePage: boolean
}

/** Programs write 2^32 - 1, or about 2^31, for a length that they do not know. */
const UNKNOWN_LENGTH = 0x7fff_0000
/** Streams of frames, which people pad, join and record from any point. */
const LOOSE_TYPES = new Set(['audio/mpeg', 'audio/aac', 'audio/ac3', 'video/mp2t'])
const HEAD_SIZE = 16 * 1024
const PAGE_START = 'OggS\0'
const PAGE_HEADER_SIZE = 27
const MAX_PAGE_SIZE = 65_307

export async function endingsOf(path: string | Buffer, size: number): Promise<Endings> {
  const file = await open(path)
  try {
    const read = async (position: number, length: number): Promise<Buffer> =>
      (await file.read({ buffer: Buffer.alloc(length), position })).buffer
    const head = await read(0, HEAD_SIZE)
    const kind = native.sniffBytes(head, '')
    const length = head.readUInt32LE(4)
    const tailSize = Math.min(size, MAX_PAGE_SIZE)
    // One that was written to a pipe has no length, so its last packet looks cut short.
    const isPipedWave =
      head.toString('latin1', 8, 12) === 'WAVE' && (length === 0 || length >= UNKNOWN_LENGTH)
    return {
      isLoose: isPipedWave || ('mediatype' in kind && LOOSE_TYPES.has(kind.mediatype)),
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
