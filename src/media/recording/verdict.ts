// Whether a recording is damaged: by its framing, ffmpeg's exit status, and how much was decoded.

import type { Run } from './ffmpeg.js'
import type { Framing } from './framing.js'
import type { Log, LoggedError } from './log.js'

export type Verdict = Pick<Framing, 'damage' | 'doubt'>

/** After a fault, these demuxers go on or stop early, and ffmpeg exits with 0 all the same. */
const CONTAINERS = /^(matroska,|mov,|ogg$|flv$)/
/** A short file is read while it is opened, and only the words tell its faults from those of its tags. */
const EARLY_DAMAGE =
  /partial file|ended prematurely|Truncating packet|CRC mismatch|Packet mismatch|first byte of an EBML|exceeds containing/
/** Their headers count the samples. */
const EXACT_FORMATS = new Set(['flac', 'aiff', 'au', 'wv', 'tta', 'ape'])
/** ffmpeg states lengths in hundredths of a second. */
const ROUNDING = 0.02
/** The samples that a lossy encoder may add at the ends. */
const PADDING = 4096

/** `seconds` of sound were decoded, if that was asked for. */
export function verdictOn({ status, log }: Run, framing: Framing, seconds?: number): Verdict {
  const length = seconds === undefined || status !== 0 ? {} : verdictOnLength(log, seconds)
  const isCorrupt = log.hasCorruptPacket && !framing.isOpenEnded
  const corruption = isCorrupt ? 'a packet is cut short or corrupt' : undefined
  const broken = log.errors.find(isOfBrokenContainer)
  const hasSkipped = isCorrupt || log.hasCorruptFrame || log.errors.some(({ isEarly }) => !isEarly)
  return {
    damage:
      framing.damage ??
      length.damage ??
      (framing.isLoose ? undefined : corruption) ??
      (broken && quoted(broken)) ??
      (status === 0 ? undefined : causeOfFailure({ status, log })),
    doubt:
      (hasSkipped ? 'ffmpeg skipped parts of the file that it could not decode' : undefined) ??
      length.doubt ??
      framing.doubt,
  }
}

export function causeOfFailure({ status, log: { errors } }: Run): string {
  const error = errors.find(({ isEarly }) => !isEarly) ?? errors[0]
  return error ? quoted(error) : `ffmpeg could not decode the whole file, and ended with ${status}`
}

function quoted({ component, message }: LoggedError): string {
  const words = message
    .replace(/^file:.*?: /, '')
    .replace(/ whitelist '.*/, ' the list of recordings')
  return `ffmpeg: ${component ? `[${component}] ` : ''}${words}`
}

function isOfBrokenContainer({ component, message, isEarly }: LoggedError): boolean {
  return (!isEarly && CONTAINERS.test(component)) || EARLY_DAMAGE.test(message)
}

function verdictOnLength(log: Log, decoded: number): Verdict {
  const { format = '', sampleRate, seconds } = log
  // Among several streams, the length may be that of one which is not decoded.
  if (log.streamCount !== 1 || !sampleRate || seconds.isEstimated) return {}
  const stated = seconds.length - seconds.start
  const missing = stated - decoded
  const isExact = EXACT_FORMATS.has(format)
  if (missing <= ROUNDING + (isExact ? 0 : PADDING / sampleRate)) return {}
  const amount = `only ${Number(decoded.toFixed(2))} of its ${Number(stated.toFixed(2))} seconds could be decoded`
  const isMuch = missing > Math.min(0.02 * stated + 0.5, format === 'mp3' ? stated / 16 : Infinity)
  // Ogg states only its last timestamp, and ffmpeg does not always find the first.
  return isExact || (isMuch && format !== 'ogg')
    ? { damage: `the file is cut short: ${amount}` }
    : { doubt: `a part of the file may be missing: ${amount}` }
}
