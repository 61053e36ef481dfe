// One run of ffmpeg over the sound or the pictures of a file, and the code of what came out.

import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'

import { native } from '../../addon/index.js'
import { MAX_BITS } from '../../codes/index.js'
import type { View } from '../views.js'
import { type Crop, cropsWithinBars } from './bars.js'
import { decode, type Run, type Session } from './ffmpeg.js'
import { Glimpses, TO_GLIMPSES } from './glimpses.js'
import type { Streams } from './log.js'

export type Mode = 'audio' | 'video'

export interface Coded extends Streams {
  /** Absent if there is too little to compute it from. */
  iscc: string | undefined
  warnings: string[]
  views?: View[]
  still?: true
  /** A JPEG. */
  thumbnail?: Buffer | undefined
}

interface Attempt {
  coded: Coded
  run: Run
  /** Whether the file has a stream of the kind that was asked for. */
  hasStream: boolean
  /** Of the sound that was decoded. */
  seconds?: number
}

/** `more` is a further output of the same run, and `options` come before the input. */
type Coder = (session: Session, bits: number, more: string[], options: string[]) => Promise<Attempt>

const SAMPLE_RATE = 11_025
const SAMPLE_SIZE = 2
/** The resampler's settings are those of fpcalc. Large packets spare both sides most of their calls. */
const TO_SAMPLES = `-vn -sn -dn -af aresample=${SAMPLE_RATE}:filter_size=16:phase_shift=8:linear_interp=1:cutoff=0.8,asetnsamples=n=16384:p=0 -ac 1 -f s16le -`
const SIGNATURE_FILE = 'signature'
/** The signature needs 32 pixels a side, and a crop is rounded down. */
const MIN_SIGNED_SIDE = 34

/** Audio is copied rather than dropped, since in some formats it decides where the time begins. */
function toSignature(file: string, crop?: Crop): string[] {
  const cropping = crop
    ? `crop=iw*${crop.width}:ih*${crop.height}:iw*${crop.left}:ih*${crop.top},`
    : ''
  const filters = `fps=5,${cropping}signature=format=binary:filename=${file}`
  return `-sn -dn -c:a copy -vf ${filters} -f null -`.split(' ')
}

export const CODERS: Record<Mode, Coder> = {
  async audio(session, bits, more, options) {
    const feed = new native.AudioFeed()
    const code = feed.start(bits)
    let size = 0
    const decoding = decode(session, [...TO_SAMPLES.split(' '), ...more], {
      options,
      onOutput(samples) {
        size += samples.length
        feed.write(samples)
      },
    })
    const [iscc, run] = await Promise.all([code, decoding.finally(() => feed.end())])
    const { duration } = run.log.streams
    return {
      coded: { iscc: iscc ?? undefined, ...(duration !== undefined && { duration }), warnings: [] },
      run,
      hasStream: run.log.hasAudio,
      seconds: size / SAMPLE_SIZE / SAMPLE_RATE,
    }
  },

  async video(session, bits, more, options) {
    const signature = join(session.folder, SIGNATURE_FILE)
    rmSync(signature, { force: true })
    const { views, thumbnail } = session.reading.settings
    const glimpses = new Glimpses()
    const outputs = [...toSignature(SIGNATURE_FILE), ...(views || thumbnail ? TO_GLIMPSES : [])]
    const { status, log } = await decode(session, [...outputs, ...more], {
      options,
      onOutput: (bytes) => glimpses.write(bytes),
    })
    const size = statSync(signature, { throwIfNoEntry: false })?.size
    const { width = 0, height = 0 } = log.streams
    // The filter crashes in some versions if it gets no frame, or one under 32 pixels a side.
    const isHarmless =
      status === 'SIGFPE' ? Math.min(width, height) < 32 : status === 'SIGSEGV' && size === 0
    const [iscc, frames = 0] = (size ? await native.videoCode(signature, bits) : null) ?? []
    const warnings = []
    // ffmpeg begins the signature anew whenever it has to set up its filters again.
    if (iscc && frames < log.frames - 1) {
      warnings.push(
        `the picture size changes during the video, so the code covers only the last ${Math.ceil(frames / 5)} s, as in iscc-sdk`,
      )
    }
    const coded: Coded = {
      iscc,
      ...log.streams,
      warnings,
      ...(views && iscc && { views: await viewsWithoutBars(session, glimpses, log.streams) }),
      ...(views && iscc && glimpses.isStill && { still: true }),
      ...(thumbnail && { thumbnail: glimpses.thumbnail() }),
    }
    return { coded, run: { status: isHarmless ? 0 : status, log }, hasStream: log.hasVideo }
  },
}

/** The video is decoded a second time, but only if it has bars. */
async function viewsWithoutBars(
  session: Session,
  glimpses: Glimpses,
  { width = 0, height = 0 }: Streams,
): Promise<View[]> {
  // Either side may be the shorter, since ffmpeg turns a video upright.
  const isSignable = (crop: Crop): boolean =>
    Math.min(crop.width, crop.height) * Math.min(width, height) >= MIN_SIGNED_SIDE
  const crops = cropsWithinBars(glimpses.light).filter(isSignable)
  if (crops.length === 0) return []
  const fileOf = (place: number): string => `${SIGNATURE_FILE}${place}`
  const { status } = await decode(
    session,
    crops.flatMap((crop, place) => toSignature(fileOf(place), crop)),
  )
  if (status !== 0) return []
  const codes = await Promise.all(
    crops.map((_, place) => native.videoCode(join(session.folder, fileOf(place)), MAX_BITS)),
  )
  return codes.flatMap((code) => (code ? { view: 'framed', unit: code[0] } : []))
}
