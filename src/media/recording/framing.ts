// What the framing of a file tells of its wholeness, where ffmpeg is silent or mistaken.

import { type Bytes, tailOf } from './bytes.js'
import { endsInsideFrame } from './mpeg-frames.js'

export interface Framing {
  /** Whether an intact file of its kind may hold what ffmpeg fails to decode. */
  isLoose?: boolean
  /** Whether it states no length, so that its last packet looks cut short. */
  isOpenEnded?: boolean
  /** Whether its frames have checksums, which ffmpeg checks only if it is asked to. */
  hasChecksums?: boolean
  /** Proof that a part of the content is missing. */
  damage?: string | undefined
  /** A sign of that, which may have a harmless cause. */
  doubt?: string | undefined
}

type Inspector = (bytes: Bytes) => Framing | Promise<Framing>

/** Streams of frames, which people pad, join and record from any point. */
const LOOSE: Framing = { isLoose: true }
/** As it is written to a pipe. */
const OPEN_ENDED: Framing = { isLoose: true, isOpenEnded: true }
const CHECKSUMMED: Framing = { hasChecksums: true }
const MAX_CHUNKS = 256
const MAX_BOXES = 20_000
const MPEG_TAIL_SIZE = 8192
const ASF_FILE_PROPERTIES = Buffer.from('a1dcab8c47a9cf118ee400c00c205365', 'hex')
const PAGE_START = 'OggS\0'
const PAGE_HEADER_SIZE = 27
const MAX_PAGE_SIZE = 65_307
const LAST_PAGE_FLAG = 4

const INSPECTORS: Record<string, Inspector> = {
  'audio/mpeg': ofMpegAudio,
  'audio/flac': () => CHECKSUMMED,
  'audio/x-tta': () => CHECKSUMMED,
  'audio/x-wavpack': () => CHECKSUMMED,
  'audio/aac': () => LOOSE,
  'audio/ac3': () => LOOSE,
  'video/mp2t': ofTransportStream,
  'audio/wav': ofWave,
  'audio/x-caf': ofCaf,
  'audio/ogg': ofOgg,
  'video/ogg': ofOgg,
  'audio/mp4': ofFragments,
  'video/mp4': ofFragments,
  'video/x-ms-asf': ofAsf,
  'video/avi': ({ head, size }) =>
    isUnknown(head.readUInt32LE(4)) ? {} : ofStatedSize(8 + head.readUInt32LE(4), size),
  'audio/x-w64': ({ head, size }) => ofStatedSize(Number(head.readBigInt64LE(16)), size),
  'audio/x-dsf': ({ head, size }) => ofStatedSize(Number(head.readBigInt64LE(12)), size),
  'video/dv': ofDv,
}

export async function framingOf(bytes: Bytes, mediatype = ''): Promise<Framing> {
  return INSPECTORS[mediatype]?.(bytes) ?? {}
}

/** Programs write 0, about 2^31 or about 2^32 for a length that they do not know. */
function isUnknown(length: number): boolean {
  return length === 0 || Math.abs(length - 2 ** 31) <= 2 ** 16 || length >= 2 ** 32 - 2 ** 16
}

/** Only an index or a tag may be missing. */
function ofStatedSize(stated: number, size: number): Framing {
  if (stated <= size) return {}
  return {
    doubt: `the file may be cut short: it has ${size} of the stated ${stated} bytes`,
  }
}

function ofSamples(stated: number, present: number): Framing {
  if (stated <= present) return {}
  return {
    damage: `the file is cut short: its audio has ${present} of the stated ${stated} bytes`,
  }
}

async function ofWave({ head, size, read }: Bytes): Promise<Framing> {
  const isLarge = head.toString('latin1', 0, 4) === 'RF64'
  for (let at = 12, count = 0; at + 8 <= size && count < MAX_CHUNKS; count++) {
    const header = await read(at, 8)
    const length = header.readUInt32LE(4)
    at += 8
    if (header.toString('latin1', 0, 4) === 'data') {
      const stated = isLarge ? Number(head.readBigInt64LE(28)) : length
      const isOpen = isLarge ? stated <= 0 : isUnknown(length) || isUnknown(head.readUInt32LE(4))
      return isOpen ? OPEN_ENDED : ofSamples(stated, size - at)
    }
    at += length + (length % 2)
  }
  return isUnknown(head.readUInt32LE(4)) ? OPEN_ENDED : {}
}

async function ofCaf({ size, read }: Bytes): Promise<Framing> {
  for (let at = 8, count = 0; at + 12 <= size && count < MAX_CHUNKS; count++) {
    const header = await read(at, 12)
    const length = Number(header.readBigInt64BE(4))
    at += 12
    if (header.toString('latin1', 0, 4) === 'data')
      return length === -1 ? OPEN_ENDED : ofSamples(length, size - at)
    at += Math.max(0, length)
  }
  return {}
}

function ofAsf({ head, size }: Bytes): Framing {
  const at = head.subarray(0, -104).indexOf(ASF_FILE_PROPERTIES)
  if (at < 0) return {}
  const isBroadcast = head.readUInt32LE(at + 88) & 1
  return isBroadcast ? {} : ofStatedSize(Number(head.readBigInt64LE(at + 40)), size)
}

/** The frames of its professional kinds are multiples of these. */
function ofDv({ head, size }: Bytes): Framing {
  const isPal = head.readUInt8(3) & 0x80
  return size % (isPal ? 144_000 : 120_000) ? { damage: 'the last frame is cut short' } : {}
}

async function ofMpegAudio(bytes: Bytes): Promise<Framing> {
  const isCut = endsInsideFrame(await tailOf(bytes, MPEG_TAIL_SIZE))
  return {
    ...LOOSE,
    doubt: isCut ? 'the file may be cut short: it ends inside a frame' : undefined,
  }
}

function ofTransportStream({ size }: Bytes): Framing {
  const isWhole = size % 188 === 0 || size % 192 === 0
  return {
    ...LOOSE,
    doubt: isWhole ? undefined : 'the file may be cut short: it ends inside a packet',
  }
}

/** ffmpeg takes the first fragment of an MP4 that it cannot find for the end. */
async function ofFragments({ size, read }: Bytes): Promise<Framing> {
  let [at, hasFragments] = [0, false]
  for (let count = 0; at < size && count < MAX_BOXES; count++) {
    const header = await read(at, 16)
    const short = header.readUInt32BE(0)
    const length = short === 1 ? Number(header.readBigInt64BE(8)) : short
    const type = header.toString('latin1', 4, 8)
    if (length === 0 && type === 'mdat') break
    hasFragments ||= type === 'moof'
    if (length < 8 || at + length > size)
      return hasFragments
        ? { doubt: `the file's fragments break off at byte ${at} of ${size}` }
        : {}
    at += length
  }
  return {}
}

/**
 * ffmpeg drops the part of a page and says nothing. It does check each page's checksum, so a frame
 * that it then fails on is as it was written. Bytes after a page, such as an ID3 tag, do no harm.
 */
async function ofOgg(bytes: Bytes): Promise<Framing> {
  const tail = await tailOf(bytes, MAX_PAGE_SIZE)
  const start = tail.lastIndexOf(PAGE_START)
  if (start < 0) return LOOSE
  const table = start + PAGE_HEADER_SIZE
  const body = table + (tail[table - 1] ?? 0)
  const end = tail.subarray(table, body).reduce((sum, segment) => sum + segment, body)
  if (end > tail.length) return { ...LOOSE, damage: 'the Ogg file is cut short' }
  const isLast = tail.readUInt8(start + PAGE_START.length) & LAST_PAGE_FLAG
  return {
    ...LOOSE,
    doubt: isLast ? undefined : 'the file may be cut short: it has no closing page',
  }
}
