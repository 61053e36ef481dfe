// Runs ffmpeg on a user's file, and on nothing else.

import { spawn } from 'node:child_process'
import { constants } from 'node:fs'
import { access, open, realpath, stat, symlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'

import { handOver } from '../../codes/hashing/hand-over.js'
import { checkBytes } from '../../common/arguments.js'
import { IsccError } from '../../common/errors.js'
import { systemName } from '../../common/file-names.js'
import { atExit, withScratchFolder } from '../../common/leftovers.js'
import { DECODER_SLOTS, type Reading } from '../reading.js'
import { refuse } from '../source.js'
import { endingsOf } from './endings.js'
import { Log, LOG_OPTIONS } from './log.js'

/** One file's turn with ffmpeg. */
export interface Session {
  reading: Reading
  program: string
  /** Where ffmpeg runs, so that no path has to be written into a filter. */
  folder: string
  url: string
  /** Whether any fault in decoding is an error. */
  isStrict: boolean
}

const INPUT_FILE = 'input'
/** `v` is any picture, and `V` a moving one. */
const WITHOUT_COVERS = ['-discard:v', 'all', '-discard:V', 'default']

/** Formats that name other files, which a code must not depend on, and those that draw any text. */
const NOT_RECORDINGS = new Set(
  'concat dash hls imf image2 lavfi rtp rtsp sap sdp vobsub tty bin xbin adf idf'.split(' '),
)

const NO_STREAM = /does not contain any stream|matches no streams/
const UNKNOWN_FORMAT = /not on whitelist|Invalid data found|Invalid argument|End of file/

const formatsByProgram = new Map<string, string>()

/** Runs `work` once a core is free, with a folder of its own that is removed afterwards. */
export function withSession<T>(
  reading: Reading,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { ffmpeg } = reading.settings
  // A path is made absolute, since ffmpeg runs in another folder. A bare name is for the PATH.
  const program = basename(ffmpeg) === ffmpeg ? ffmpeg : resolve(ffmpeg)
  return reading.operation.inSlot(DECODER_SLOTS, () =>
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
): Promise<Pick<Session, 'url' | 'isStrict'>> {
  const { source, input } = reading
  const link = join(folder, INPUT_FILE)
  const path = typeof input === 'string' ? systemName(input) : await save(input, link, reading)
  await access(path, constants.R_OK)
  const stats = await stat(path)
  if (stats.isDirectory()) throw refuse('ISCC_UNSUPPORTED_MEDIA', source, 'it is a folder')
  if (!stats.isFile()) return { url: `file:${resolve(String(path))}`, isStrict: true }
  const { isLoose, endsInsidePage } = await endingsOf(path, stats.size)
  if (endsInsidePage) throw refuse('ISCC_DAMAGED_FILE', source, 'the Ogg file is cut short')
  // Through a link, ffmpeg sees no extension to go by. Windows may not allow one.
  const target = await realpath(path, 'buffer')
  const isLinked =
    path === link ||
    (await symlink(target, link).then(
      () => true,
      () => false,
    ))
  return { url: `file:${isLinked ? INPUT_FILE : target}`, isStrict: !isLoose }
}

interface Handlers {
  onOutput?: (bytes: Buffer) => void
  /** Whether a failure says nothing against the file. */
  isHarmless?: (status: Status, log: Log) => boolean
}

/** A signal's name, if one ended the process. */
type Status = number | string | null

/** `outputs` follow the input on the command line. One that has no stream to take stays empty. */
export async function decode(
  session: Session,
  outputs: string[],
  { onOutput, isHarmless = () => false }: Handlers = {},
): Promise<Log> {
  const { url, isStrict, reading } = session
  const limits = [
    '-protocol_whitelist',
    'file',
    '-format_whitelist',
    await readableFormats(session),
  ]
  const args = [
    '-nostdin',
    ...LOG_OPTIONS,
    ...(isStrict ? ['-xerror'] : []),
    ...limits,
    ...WITHOUT_COVERS,
    '-i',
    url,
  ]
  const { status, log } = await run(session, [...args, ...outputs], onOutput)
  const errors = log.errors.join('\n').replaceAll(`${url}: `, '')
  const damage = log.damage(isStrict)
  if (damage) throw refuse('ISCC_DAMAGED_FILE', reading.source, `ffmpeg: ${damage}`)
  if (status === 0 || NO_STREAM.test(errors) || isHarmless(status, log)) return log
  const cause =
    errors.split('\n')[0]?.replace(/ whitelist '.*/, ' the list of recordings') ||
    `it ended with ${status}`
  const isUnknown =
    /not on whitelist/.test(errors) ||
    (UNKNOWN_FORMAT.test(cause) && !cause.includes('while decoding'))
  throw refuse(
    isUnknown ? 'ISCC_UNSUPPORTED_MEDIA' : 'ISCC_DAMAGED_FILE',
    reading.source,
    `ffmpeg: ${cause}`,
  )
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
  const names = [...listing.matchAll(/^ D[ d]+(\w[\w,]*) /gm)].flatMap(([, list = '']) =>
    list.split(','),
  )
  if (names.length === 0) throw unavailable(session, 'it lists no formats')
  const formats = names.filter((name) => !NOT_RECORDINGS.has(name)).join()
  formatsByProgram.set(program, formats)
  return formats
}

/** If the operation is stopped, the process has ended by the time this rejects. */
async function run(
  session: Session,
  args: string[],
  onOutput: (bytes: Buffer) => void = () => {},
): Promise<{ status: Status; log: Log }> {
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
  const ended = new Promise<Status>((settle, reject) => {
    child.on('error', (error) => reject(unavailable(session, error.message)))
    child.on('close', (status, signal) => settle(status ?? signal))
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
    `audio and video need ffmpeg, but '${program}' does not run (${cause}); install it, or set ISCC_KIT_FFMPEG`,
  )
}
