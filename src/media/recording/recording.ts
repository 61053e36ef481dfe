// The Audio-Code and the Video-Code of a file, through ffmpeg.

import type { EmbeddedMetadata, FileKind } from '../../addon/index.js'
import { readBits, readOptions } from '../../codes/index.js'
import { tolerated } from '../damage.js'
import type { RecordingOptions } from '../options.js'
import { type Reading, readOnce } from '../reading.js'
import { checkMediaSource, type MediaSource, refuse } from '../source.js'
import { type Coded, CODERS, type Mode } from './coders.js'
import { decode, type Run, type Session, withSession } from './ffmpeg.js'
import { readTags, tagsOutput } from './tags.js'
import { causeOfFailure, verdictOn } from './verdict.js'

export interface Recording extends Coded {
  mode: Mode
  metadata: EmbeddedMetadata
}

/** The result of `codeAudio` and `codeVideo`. */
export interface RecordingCodeResult {
  /** The Audio-Code or the Video-Code. */
  iscc: string
  /** What may make the code differ from that of an intact copy. Absent if there is nothing. */
  warnings?: string[]
}

/** ffmpeg then fails at the first fault. */
const STRICTLY = ['-xerror']
const WITH_CHECKSUMS = ['-err_detect', 'crccheck+explode']
/** Enough to learn whether `lenient` would give a code. */
const ONLY_THE_START = ['-t', '30']

export const LACKS = {
  audio: 'the file has no audio, or too little to fingerprint',
  video: 'the file has no video frames',
}

/**
 * The Audio-Code of anything with sound that ffmpeg reads, over its whole length.
 *
 * @example
 * const { iscc } = await codeAudio('song.mp3')
 */
export function codeAudio(
  source: MediaSource,
  options?: RecordingOptions | number,
): Promise<RecordingCodeResult> {
  return codeRecording(source, options, 'audio')
}

/**
 * The Video-Code of any video that ffmpeg reads, from five frames a second.
 *
 * @example
 * const { iscc } = await codeVideo('film.mp4', { signal: AbortSignal.timeout(600_000) })
 */
export function codeVideo(
  source: MediaSource,
  options?: RecordingOptions | number,
): Promise<RecordingCodeResult> {
  return codeRecording(source, options, 'video')
}

async function codeRecording(
  source: MediaSource,
  options: RecordingOptions | number | undefined,
  mode: Mode,
): Promise<RecordingCodeResult> {
  const bits = readBits(options)
  const input = checkMediaSource(source)
  const { iscc, warnings } = await readOnce(input, readOptions(options), (reading) =>
    withSession(reading, (session) => code(session, mode, bits)),
  )
  if (iscc === undefined) throw refuse('ISCC_NO_CONTENT', input, LACKS[mode])
  return { iscc, ...(warnings.length > 0 && { warnings }) }
}

/** Undefined if it has too little sound. A path may hold the stray bytes of a name that is not UTF-8. */
export async function audioCodeOf(
  path: string,
  options: RecordingOptions,
): Promise<string | undefined> {
  const { iscc } = await readOnce(path, options, (reading) =>
    withSession(reading, (session) => code(session, 'audio', readBits(options))),
  )
  return iscc
}

/** The code, tags and streams in one run of ffmpeg; in two if a container holds only audio. */
export function readRecording(reading: Reading, kind: FileKind, bits: number): Promise<Recording> {
  return withSession(reading, async (session) => {
    const tags = tagsOutput(kind)
    let mode: Mode = kind.family === 'video' ? 'video' : 'audio'
    let coded = await code(session, mode, bits, tags)
    if (mode === 'video' && coded.width === undefined) {
      mode = 'audio'
      coded = await code(session, mode, bits, tags)
    }
    return { ...coded, mode, metadata: await readTags(session, mode) }
  })
}

export function readRecordingTags(reading: Reading, kind: FileKind): Promise<EmbeddedMetadata> {
  return withSession(reading, async (session) => {
    const run = await decode(session, tagsOutput(kind))
    checkOpened(session, run)
    // The tags may have been in the part that is lost.
    tolerated(verdictOn(run, session.framing).damage, reading)
    const { width } = run.log.streams
    return readTags(session, kind.family === 'video' && width !== undefined ? 'video' : 'audio')
  })
}

/** `more` is a further output. A file at which a strict run stops is decoded once more. */
async function code(
  session: Session,
  mode: Mode,
  bits: number,
  more: string[] = [],
): Promise<Coded> {
  const { reading, framing, isPipe } = session
  const { lenient } = reading.settings
  const isStrict = !framing.isLoose && !(isPipe && lenient)
  const checks = isStrict ? [...STRICTLY, ...(framing.hasChecksums ? WITH_CHECKSUMS : [])] : []
  const first = await CODERS[mode](session, bits, more, checks)
  checkOpened(session, first.run)
  if (!first.hasStream && first.coded.iscc === undefined) return first.coded
  const { damage, doubt } = verdictOn(first.run, framing, first.seconds)
  const { coded } =
    isStrict && !isPipe && first.run.status !== 0
      ? await CODERS[mode](session, bits, more, lenient ? [] : ONLY_THE_START)
      : first
  if (damage && coded.iscc === undefined) throw refuse('ISCC_DAMAGED_FILE', reading.source, damage)
  const warnings = damage || !doubt ? tolerated(damage, reading) : [doubt]
  return { ...coded, warnings: [...warnings, ...coded.warnings] }
}

function checkOpened({ reading, mediatype }: Session, run: Run): void {
  if (run.status === 0 || run.log.format !== undefined) return
  const kind = mediatype ? 'ISCC_DAMAGED_FILE' : 'ISCC_UNSUPPORTED_MEDIA'
  throw refuse(kind, reading.source, causeOfFailure(run))
}
