// Fusion's daemon: each action is `POST /<action>`.

import { statSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { Readable } from 'node:stream'

import type { FastifyInstance, FastifyRequest } from 'fastify'

import { native } from '../../addon/index.js'
import type { LogLevel } from '../../assets/index.js'
import {
  checkInteger,
  checkOptions,
  checkPath,
  checkString,
  type FilePath,
} from '../../common/arguments.js'
import { invalid, IsccError, type IsccErrorCode } from '../../common/errors.js'
import { isObject, parseJsonBytes } from '../../common/json.js'
import { type Action, ACTIONS, type SealConfig, Settings } from '../../seal/index.js'
import { createBase } from '../base.js'
import { checkAnnouncedSize, gather, receive } from '../body.js'
import { HttpError } from '../errors.js'
import { READING } from '../keys.js'
import { Guard } from '../load/guard.js'
import type { Lane } from '../load/lane.js'
import { MIB } from '../load/room.js'
import type { Visit } from '../load/visit.js'
import { isLoopback } from '../loopback.js'
import { serveMetrics } from '../metrics.js'
import { sweepWhileServing, withUploadFile } from '../scratch.js'
import { isForm, saveUpload, SHORT_JOB_BYTES } from '../upload.js'
import { type GivenLimits, limitsOf } from './limits.js'
import { HttpSession, type Upload } from './session.js'

/** The options of `createSealDaemon`. */
export interface SealDaemonOptions extends GivenLimits {
  /**
   * The configuration, as `iscc-kit/seal` takes it. It also holds `allowedPaths`, `apiKey` and
   * `readKey`.
   */
  config?: SealConfig | FilePath | undefined
  /**
   * The address on which you will let it listen. Default 127.0.0.1. Any address but loopback needs
   * an API key.
   */
  bindAddress?: string | undefined
  /** The folder for uploads. Default: the system's temporary folder. */
  tempDirectory?: FilePath | undefined
  /**
   * How many short actions run at once, and how many long ones. Each uses one thread. Default: the
   * number of cores.
   */
  threads?: number | undefined
  /** The largest file that may be uploaded, in MiB. Default 16,384. */
  maxUploadMb?: number | undefined
  /** How much the daemon logs. The default is `info`, which logs each action. */
  logLevel?: LogLevel | undefined
}

/** Of what one request may hold in memory, which is `KEPT`, with room to spare. */
const MAX_BODY_MB = 32
const MAX_JSON_BYTES = 2 * MIB
const KEPT = new Map([
  ['data', MAX_JSON_BYTES],
  ['seal', 4 * MIB],
])

/** Any other of ours is a 400. Unlike an index's, these messages are about what the client has named. */
const STATUSES: Partial<Record<IsccErrorCode | (string & {}), number>> = {
  EACCES: 403,
  EPERM: 403,
  EROFS: 403,
  ENOENT: 404,
  ENOTDIR: 404,
  ENAMETOOLONG: 400,
  ELOOP: 400,
  ISCC_FILE_CHANGED: 409,
  ISCC_TOO_LARGE: 413,
  ISCC_UNAVAILABLE: 503,
}

/**
 * The daemon of `iscc seal`, as a Fastify server that does not listen yet. Let it listen on `bindAddress`.
 *
 * @example
 * const daemon = await createSealDaemon({ config: { allowedPaths: ['/srv/files'] } })
 * await daemon.listen({ host: '127.0.0.1', port: 8080 })
 */
export async function createSealDaemon(options?: SealDaemonOptions): Promise<FastifyInstance> {
  return daemonFor(Settings.read(checkOptions(options).config), options ?? {})
}

export async function daemonFor(
  settings: Settings,
  options: SealDaemonOptions,
): Promise<FastifyInstance> {
  const {
    bindAddress = '127.0.0.1',
    tempDirectory,
    threads,
    maxUploadMb = 16_384,
    logLevel = 'info',
  } = options
  if (!isLoopback(checkString(bindAddress, 'bindAddress')) && !settings.apiKey)
    throw invalid(
      `the daemon needs an API key to listen on ${bindAddress}, because anyone who reaches it could sign with its keys; set apiKey in the configuration, or ISCC_KIT_SEAL_API_KEY`,
    )
  const parent = tempDirectory === undefined ? undefined : checkPath(tempDirectory, 'tempDirectory')
  if (parent !== undefined && !statSync(parent, { throwIfNoEntry: false })?.isDirectory())
    throw invalid(`the tempDirectory '${parent}' is not a folder`)
  if (threads !== undefined) checkInteger(threads, 'threads', 1, 1024)
  const guard = new Guard({
    ...limitsOf(options),
    host: bindAddress,
    maxBodyMb: MAX_BODY_MB,
    maxUploadMb: checkInteger(maxUploadMb, 'maxUploadMb', 1, 2 ** 30),
    apiSecret: settings.apiKey,
    readSecret: settings.readKey,
  })
  await settings.defaultIdentity?.signer()

  const app = await createBase({ guard, logLevel })
  guard.keys.demandIn(app)
  sweepWhileServing(app, parent)
  app.addHook('onRequest', async (request) => checkAnnouncedSize(request, maxUploadMb * MIB))
  app.addContentTypeParser('multipart/form-data', (_request, _body, done) => done(null))
  const bounds = { maxBytes: MAX_JSON_BYTES, room: guard.rooms.bodies }
  app.addContentTypeParser('*', (request: FastifyRequest, payload: Readable) =>
    receive(guard.visitOf(request), payload, bounds, gather),
  )
  await serveMetrics(app, guard)

  const slots = threads ?? native.coreCount()
  const lane = guard.lane({
    name: 'actions',
    shortSlots: slots,
    longSlots: slots,
    overtime: 'move',
  })
  for (const [name, action] of ACTIONS) {
    const config = name === 'verify' ? READING : {}
    app.post<{ Body: Buffer | undefined }>(`/${name}`, { config }, async (request) => {
      const visit = guard.visitOf(request)
      const call = {
        settings,
        lane,
        action,
        visit,
        mayNameFiles: guard.keys.rightOf(request) !== 'read',
      }
      if (!isForm(request)) return answer(call, request.body, undefined)
      return withUploadFile(parent, async (path) => {
        const { filename, fields } = (await saveUpload(guard, visit, path, { kept: KEPT })) ?? {}
        if (!fields?.has('data'))
          throw new HttpError(
            400,
            'The form lacks the field "data", which must contain the JSON argument',
          )
        const sidecar = fields.get('seal')?.toString('latin1')
        return answer(
          call,
          fields.get('data'),
          filename === undefined ? undefined : { path, name: filename, sidecar },
        )
      })
    })
  }
  return app
}

interface Call {
  settings: Settings
  lane: Lane
  action: Action
  visit: Visit
  /** The key that may only read is public, so it learns nothing of local files. */
  mayNameFiles: boolean
}

/** Resolves once the reply is sent, or its client has gone. */
async function answer(
  { settings, lane, action, visit, mayNameFiles }: Call,
  json: Buffer | undefined,
  upload: Upload | undefined,
): Promise<void> {
  const { reply } = visit
  let session: HttpSession | undefined
  try {
    const argument = json?.length ? parseJsonBytes(json) : {}
    const { src, options } = isObject(argument) ? argument : {}
    if (!mayNameFiles && src !== '-')
      throw new HttpError(403, 'This key may only verify an upload, with "src": "-"')
    const isLong =
      (isObject(options) && options['timestamp'] === true) ||
      (await isLarge(src === '-' ? upload?.path : src))
    const result = await lane.run(visit, { isLong }, (signal) => {
      session = new HttpSession(settings, upload, signal)
      return session.perform((begun) => action(begun, argument))
    })
    if (session?.reply) {
      reply.headers({ 'x-keeex-result': asciiJson(result), 'content-length': session.reply.size })
      void reply
        .type('application/octet-stream')
        .send(Readable.from(session.reply.chunks(), { objectMode: false }))
    } else {
      void reply.send(result)
    }
    await new Promise<void>((resolve) => visit.whenOver(resolve))
  } catch (error) {
    throw forClient(error as NodeJS.ErrnoException)
  } finally {
    await session?.close()
  }
}

/** What is wrong with the path is for the action to say. */
async function isLarge(path: unknown): Promise<boolean> {
  const stats = typeof path === 'string' ? await stat(path).catch(() => undefined) : undefined
  return (stats?.size ?? 0) > SHORT_JOB_BYTES
}

function forClient(error: NodeJS.ErrnoException): Error {
  const status =
    STATUSES[error.code ?? ''] ??
    (error instanceof IsccError || error instanceof TypeError ? 400 : undefined)
  return status === undefined ? error : new HttpError(status, error.message)
}

function asciiJson(value: object): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
