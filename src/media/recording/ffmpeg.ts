// Runs ffmpeg on a user's file, and on nothing else.

import { spawn } from 'node:child_process'
import { constants } from 'node:fs'
import { access, open, realpath, stat, symlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'

import { checkBytes } from '../../common/arguments.js'
import { IsccError } from '../../common/errors.js'
import { systemName } from '../../common/file-names.js'
import { atExit, withScratchFolder } from '../../common/leftovers.js'
import { handOver } from '../../jobs/hand-over.js'
import { inDecoderSlot } from '../decoding.js'
import type { Reading } from '../reading.js'
import { refuse } from '../source.js'
import { recordingTypeOf, withBytes } from './bytes.js'
import { type Framing, framingOf } from './framing.js'
import { Log, LOG_OPTIONS } from './log.js'
import { type Tagging, taggingOf } from './tagging.js'

/** One file's turn with ffmpeg. */
export interface Session {
  reading: Reading
  program: string
  /** Where ffmpeg runs, so that no path has to be written into a filter. */
  folder: string
  url: string
  /** Whether it can be read only once. */
  isPipe: boolean
  /** If it has the signature of audio or video. */
  mediatype: string | undefined
  framing: Framing
  tagging: Tagging
}

export interface Run {
  /** A signal's name, if one ended the process. */
  status: number | string | null
  log: Log
}

const INPUT_FILE = 'input'
/** `v` is any picture, and `V` a moving one. */
const WITHOUT_COVERS = ['-discard:v', 'all', '-discard:V', 'default']
/**
 * Some encoders wrote Theora of which ffmpeg fails on most frames. With several threads, what it
 * shows in their place differs from run to run.
 */
const FOR_THEORA = ['-threads:v', '1', '-max_error_rate', '1']

/** Formats that name other files, which a code must not depend on, and those that draw any text. */
const NOT_RECORDINGS = new Set(
  'concat dash dvdvideo hls imf image2 lavfi rtp rtsp sap sdp vobsub tty bin xbin adf idf'.split(
    ' ',
  ),
)

/** A line of `-demuxers`. Since ffmpeg 7, a third column of flags marks devices with a `d`. */
const DEMUXER = /^ D[ E][ d]? (\w[\w,]*) /gm

const formatsByProgram = new Map<string, string>()

/** Runs `work` once a core is free, with a folder of its own that is removed afterwards. */
export function withSession<T>(
  reading: Reading,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { ffmpeg } = reading.settings
  // A path is made absolute, since ffmpeg runs in another folder. A bare name is for the PATH.
  const program = basename(ffmpeg) === ffmpeg ? ffmpeg : resolve(ffmpeg)
  return inDecoderSlot(reading, 'recording', () =>
    withScratchFolder(
      async (folder) =>
        work({ reading, program, folder, ...(await prepareInput(reading, folder)) }),
      { explain: noScratchFolder },
    ),
  )
}

function noScratchFolder(cause: NodeJS.ErrnoException): IsccError {
  const message = `ffmpeg needs a temporary folder, but none can be made in '${tmpdir()}' (${cause.code})`
  return new IsccError('ISCC_FFMPEG_UNAVAILABLE', message, { cause })
}

async function prepareInput(
  reading: Reading,
  folder: string,
): Promise<Omit<Session, 'reading' | 'program' | 'folder'>> {
  const { source, input } = reading
  const link = join(folder, INPUT_FILE)
  const path = typeof input === 'string' ? systemName(input) : await save(input, link, reading)
  await access(path, constants.R_OK)
  const stats = await stat(path)
  if (stats.isDirectory()) throw refuse('ISCC_UNSUPPORTED_MEDIA', source, 'the path is a folder')
  if (!stats.isFile()) {
    const url = `file:${resolve(String(path))}`
    return { url, isPipe: true, mediatype: undefined, framing: {}, tagging: {} }
  }
  const traits = await withBytes(path, stats.size, async (bytes) => {
    const tagging = await taggingOf(bytes)
    // The sound may begin beyond the head.
    const mediatype = recordingTypeOf(bytes.head) ?? (tagging.format && 'audio/mpeg')
    return { mediatype, tagging, framing: await framingOf(bytes, mediatype) }
  })
  // Through a link, ffmpeg sees no extension to go by. Windows may not allow one.
  const target = await realpath(path, 'buffer')
  const isLinked =
    path === link ||
    (await symlink(target, link).then(
      () => true,
      () => false,
    ))
  return { url: `file:${isLinked ? INPUT_FILE : target}`, isPipe: false, ...traits }
}

export interface Decoding {
  /** Options that come before the input. */
  options?: string[]
  /** The only bytes of the file that ffmpeg is to see. */
  span?: Tagging['span']
  onOutput?: (bytes: Buffer) => void
}

/** `outputs` follow the input on the command line. One that has no stream to take stays empty. */
export async function decode(
  session: Session,
  outputs: string[],
  { options = [], span = session.tagging.limit, onOutput }: Decoding = {},
): Promise<Run> {
  const { url, mediatype, tagging } = session
  const args = [
    '-nostdin',
    ...LOG_OPTIONS,
    ...options,
    '-protocol_whitelist',
    span ? 'file,subfile' : 'file',
    '-format_whitelist',
    await readableFormats(session),
    ...WITHOUT_COVERS,
    ...(mediatype === 'video/ogg' ? FOR_THEORA : []),
    ...(tagging.format ? ['-f', tagging.format] : []),
    '-i',
    span ? `subfile,,start,${span[0]},end,${span[1]},,:${url}` : url,
  ]
  return run(session, [...args, ...outputs], onOutput)
}

/** Bytes go to a file, since some formats cannot be read without seeking. */
async function save(bytes: Uint8Array, path: string, { operation }: Reading): Promise<string> {
  const file = await open(path, 'w')
  try {
    // Copies, since Node's thread pool would go on reading a buffer that was transferred.
    await handOver(checkBytes(bytes, 'the data'), operation, (slice) =>
      file.appendFile(Buffer.from(slice)),
    )
  } finally {
    await file.close()
  }
  return path
}

async function readableFormats(session: Session): Promise<string> {
  const { program } = session
  const known = formatsByProgram.get(program)
  if (known) return known
  let listing = ''
  await run(session, ['-hide_banner', '-demuxers'], (bytes) => (listing += bytes))
  const names = [...listing.matchAll(DEMUXER)].flatMap(([, list = '']) => list.split(','))
  if (names.length === 0) throw unavailable(session, 'it lists no supported formats')
  const formats = names.filter((name) => !NOT_RECORDINGS.has(name)).join()
  formatsByProgram.set(program, formats)
  return formats
}

/** Windows has no signals for crashes, and ends the process with one of these statuses. */
const WINDOWS_CRASHES = new Map<number | null, NodeJS.Signals>([
  [0xc0000005, 'SIGSEGV'],
  [0xc0000094, 'SIGFPE'],
])

/** If the operation is stopped, the process has ended by the time this rejects. */
async function run(
  session: Session,
  args: string[],
  onOutput: (bytes: Buffer) => void = () => {},
): Promise<Run> {
  const {
    program,
    folder: cwd,
    reading: { operation },
  } = session
  operation.throwIfStopped()
  // Colours and reports would change the log, or write files.
  const env = { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined }
  const child = spawn(program, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  })
  const log = new Log()
  const ended = new Promise<Run['status']>((settle, reject) => {
    child.on('error', (error) => reject(unavailable(session, error.message)))
    child.on('close', (status, signal) => settle(WINDOWS_CRASHES.get(status) ?? status ?? signal))
  })
  child.stdout?.on('data', onOutput)
  child.stderr?.setEncoding('utf8').on('data', (text: string) => log.add(text))
  const forget = atExit(() => child.kill('SIGKILL'))
  try {
    return { status: await operation.unlessStopped(ended), log }
  } finally {
    child.kill('SIGKILL')
    await ended.catch(() => {})
    forget()
  }
}

function unavailable({ program, reading }: Session, cause: string): IsccError {
  return refuse(
    'ISCC_FFMPEG_UNAVAILABLE',
    reading.source,
    `audio and video need ffmpeg, but '${program}' does not run (${cause}); install ffmpeg, or set ISCC_KIT_FFMPEG to its path`,
  )
}
