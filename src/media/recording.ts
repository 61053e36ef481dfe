// The Audio-Code and the Video-Code of a file, through ffmpeg.

import { existsSync } from 'node:fs'
import { join } from 'node:path'

import { native } from '../addon/index.js'
import type { IsccResult } from '../codes/codec/types.js'
import { Operation } from '../codes/hashing/operation.js'
import { Slots } from '../codes/hashing/slots.js'
import { type BitsOptions, readBits, readOptions } from '../codes/options.js'
import { checkPath } from '../common/arguments.js'
import { decode, locateProgram, type Session, withScratchFolder } from './ffmpeg.js'
import { checkSource, type MediaSource, refuse } from './source.js'

export interface RecordingOptions extends BitsOptions {
  /** The ffmpeg program. Default: `ISCC_KIT_FFMPEG`, or else `ffmpeg` from the PATH. */
  ffmpeg?: string | URL | undefined
  /** Ends ffmpeg, and rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

/** The resampler's settings are those of fpcalc. */
const TO_SAMPLES =
  '-vn -sn -dn -af aresample=11025:filter_size=16:phase_shift=8:linear_interp=1:cutoff=0.8 -ac 1 -f s16le -'
const SIGNATURE_FILE = 'signature'
/** Audio is copied rather than dropped, since in some formats it decides where the time begins. */
const TO_SIGNATURE = `-sn -dn -c:a copy -vf fps=5,signature=format=binary:filename=${SIGNATURE_FILE} -f null -`

const FFMPEG_SLOTS = new Slots((cores) => cores)

/**
 * The Audio-Code of anything with sound that ffmpeg reads, over its whole length.
 *
 * @example
 * const { iscc } = await codeAudio('song.mp3')
 */
export function codeAudio(
  source: MediaSource,
  options?: RecordingOptions | number,
): Promise<IsccResult> {
  return codeRecording(
    source,
    options,
    'it has no audio, or too little to fingerprint',
    async (session, bits) => {
      const feed = new native.AudioFeed()
      const code = feed.start(bits)
      const decoding = decode(session, TO_SAMPLES.split(' '), (samples) => feed.write(samples))
      const [iscc] = await Promise.all([code, decoding.finally(() => feed.end())])
      return iscc
    },
  )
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
): Promise<IsccResult> {
  return codeRecording(source, options, 'it has no video frames', async (session, bits) => {
    const signature = join(session.folder, SIGNATURE_FILE)
    const hasVideo = (await decode(session, TO_SIGNATURE.split(' '))) && existsSync(signature)
    return hasVideo ? native.videoCode(signature, bits) : null
  })
}

async function codeRecording(
  source: MediaSource,
  options: RecordingOptions | number | undefined,
  lack: string,
  code: (session: Session, bits: number) => Promise<string | null>,
): Promise<IsccResult> {
  const bits = readBits(options)
  const { signal, ffmpeg = process.env['ISCC_KIT_FFMPEG'] } = readOptions(options)
  const program = locateProgram(checkPath(ffmpeg || 'ffmpeg'))
  const input = checkSource(source)
  const iscc = await Operation.run({ signal }, (operation) =>
    operation.inSlot(FFMPEG_SLOTS, () =>
      withScratchFolder((folder) => code({ program, input, folder, operation }, bits)),
    ),
  )
  if (iscc === null) throw refuse('ISCC_NO_CONTENT', input, lack)
  return { iscc }
}
