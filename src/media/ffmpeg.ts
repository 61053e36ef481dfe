// Runs ffmpeg on a user's file, and on nothing else.

import { spawn } from 'node:child_process'
import { constants } from 'node:fs'
import { access, mkdtemp, open, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'

import type { Operation } from '../codes/hashing/operation.js'
import { checkBytes } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { handOver, type Input, refuse } from './source.js'

/** One file's turn with ffmpeg. */
export interface Session {
  program: string
  input: Input
  /** Where ffmpeg runs, so that no path has to be written into a filter. */
  folder: string
  operation: Operation
}

/** Formats that name other files, which a code must not depend on, and those that draw any text. */
const NOT_RECORDINGS = new Set(
  'concat dash hls imf image2 lavfi rtp rtsp sap sdp vobsub tty bin xbin adf idf'.split(' '),
)

/** What ffmpeg only logs for a file that is cut short, before it exits with 0. */
const CUT_SHORT = /partial file|File ended prematurely|Truncating packet/
const NO_STREAM = /does not contain any stream|matches no streams/
const UNKNOWN_FORMAT = /not on whitelist|Invalid data found|Invalid argument|End of file/
/** Programs write 2^32 - 1, or about 2^31, for a length that they do not know. */
const UNKNOWN_LENGTH = 0x7fff_0000
const MAX_LOG_LENGTH = 16 * 1024

const formatsByProgram = new Map<string, string>()

/** A path is made absolute, since ffmpeg runs in another folder. A bare name is for the PATH. */
export function locateProgram(program: string): string {
  return basename(program) === program ? program : resolve(program)
}

/** Runs `work` with an empty folder, which is removed afterwards. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(resolve(tmpdir()), 'iscc-kit-'))
  try {
    return await work(folder)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** `output` is what follows the input on the command line. False if there is no such stream. */
export async function decode(
  session: Session,
  output: string[],
  onOutput?: (bytes: Buffer) => void,
): Promise<boolean> {
  const { input } = session
  const path = typeof input === 'string' ? input : await saved(input, session)
  await access(path, constants.R_OK)
  const stats = await stat(path)
  if (stats.isDirectory()) throw refuse('ISCC_UNSUPPORTED_MEDIA', input, 'it is a folder')
  const url = `file:${resolve(path)}`
  const formats = await readableFormats(session)
  const strictness = stats.isFile() && (await isWaveOfUnknownLength(path)) ? [] : ['-xerror']
  const limits = ['-protocol_whitelist', 'file', '-format_whitelist', formats]
  const args = ['-nostdin', '-v', 'error', ...strictness, ...limits, '-i', url]
  const { status, log } = await run(session, [...args, ...output], onOutput)
  if (status === 0 && !CUT_SHORT.test(log)) return true
  if (NO_STREAM.test(log)) return false
  const lines = log
    .replaceAll(`${url}: `, '')
    .replace(/ @ \w+\]/g, ']')
    .trim()
    .split(/\r?\n/)
  const cause =
    lines[0]?.replace(/ whitelist '.*/, ' the list of recordings') || `it ended with ${status}`
  const isUnknown =
    /not on whitelist/.test(log) ||
    (UNKNOWN_FORMAT.test(cause) && !cause.includes('while decoding'))
  throw refuse(
    isUnknown ? 'ISCC_UNSUPPORTED_MEDIA' : 'ISCC_DAMAGED_FILE',
    input,
    `ffmpeg: ${cause}`,
  )
}

/** Bytes go to a file, since some formats cannot be read without seeking. */
async function saved(bytes: Uint8Array, { folder, operation }: Session): Promise<string> {
  const path = join(folder, 'input')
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

/** One that was written to a pipe has no length, so ffmpeg takes its last packet as cut short. */
async function isWaveOfUnknownLength(path: string): Promise<boolean> {
  const file = await open(path)
  const { buffer } = await file.read(Buffer.alloc(12)).finally(() => file.close())
  const length = buffer.readUInt32LE(4)
  return buffer.toString('latin1', 8) === 'WAVE' && (length === 0 || length >= UNKNOWN_LENGTH)
}

async function readableFormats(session: Session): Promise<string> {
  const { program } = session
  const known = formatsByProgram.get(program)
  if (known) return known
  let listing = ''
  await run(session, ['-hide_banner', '-demuxers'], (bytes) => (listing += bytes))
  const names = [...listing.matchAll(/^ D[ d]+(\w[\w,]*) /gm)].flatMap(([, list = '']) =>
    list.split(','),
  )
  if (names.length === 0) throw unavailable(program, 'it lists no formats')
  const formats = names.filter((name) => !NOT_RECORDINGS.has(name)).join()
  formatsByProgram.set(program, formats)
  return formats
}

/** If the operation is stopped, the process has ended by the time this rejects. */
async function run(
  { program, folder: cwd, operation }: Session,
  args: string[],
  onOutput: (bytes: Buffer) => void = () => {},
): Promise<{ status: number | string | null; log: string }> {
  operation.throwIfStopped()
  // Colours and reports would change the log, or write files.
  const env = { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined }
  const child = spawn(program, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  })
  let log = ''
  const ended = new Promise<number | string | null>((settle, reject) => {
    child.on('error', (error) => reject(unavailable(program, error.message)))
    child.on('close', (status, signal) => settle(status ?? signal))
  })
  child.stdout?.on('data', onOutput)
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    if (log.length < MAX_LOG_LENGTH) log += text
  })
  try {
    return { status: await operation.unlessStopped(ended), log }
  } finally {
    child.kill('SIGKILL')
    await ended.catch(() => {})
  }
}

function unavailable(program: string, cause: string): IsccError {
  return new IsccError(
    'ISCC_FFMPEG_UNAVAILABLE',
    `audio and video need ffmpeg, but '${program}' does not run (${cause}); install it, or set ISCC_KIT_FFMPEG`,
  )
}
