// `iscc seal create`, `sign` and `restore`

import { extname, resolve } from 'node:path'

import { invalid, quote } from '../../../common/errors.js'
import { statIfPresent } from '../../../folders/walk.js'
import {
  checkAddress,
  checkAuthorities,
  fillSlots,
  restoreIn,
  type SealIdentity,
  sealIn,
  signableOf,
  signMessage,
} from '../../../seal/index.js'
import { type FileJob, prepareOutput, withOutputs } from '../../arguments/file-jobs.js'
import { keepingEvidence } from '../../output/evidence.js'
import type { Exit } from '../../output/exit.js'
import { actOnEach, sealFilesOf } from './batch.js'
import type { CreateFlags, OutputFlags, SignFlags } from './flags.js'
import { signingSettings } from './keys.js'
import { reportRows, timestampRows, writtenRows } from './rows.js'
import { settingsOf } from './settings.js'

const NO_KEY =
  'there is no key yet; create one with "iscc seal keygen", or name a key file with --key'

export async function create(args: string[], flags: CreateFlags): Promise<Exit> {
  const { name, property = [], signer = [], sidecar, output, inPlace } = flags
  const mdata = {
    name,
    identities: signer.map(identityIn),
    properties: Object.fromEntries(property.map(propertyIn)),
  }
  const options = { sidecar, timestamp: Boolean(flags.timestamp ?? flags.tsa) }
  const settings = flags.sign
    ? await signingSettings(flags)
    : settingsOf(flags, { defaultIdentity: {} })
  if (options.timestamp) checkAuthorities(settings)
  if (flags.sign && !settings.defaultIdentity)
    throw new Error(`${NO_KEY}; to seal without signing, give --no-sign`)
  await settings.defaultIdentity?.signer()

  const isCopied = output === undefined && !inPlace
  const files = sealFilesOf(args, (file) => isCopied && /\.sealed(\.[^.]*)?$/.test(file))
  const jobs = isCopied ? files.map(besideItself) : outputsOf(files, args, flags)
  return actOnEach(jobs, settings, flags, async (session, job) => {
    const dst = await prepareOutput(job)
    const result = await writing(job, flags, () =>
      sealIn(session, { src: job.path, dst, options, mdata }),
    )
    const rows = [
      ['IDX', result.mainIdx],
      ...timestampRows(result.timestamp),
      ...writtenRows(dst, result),
    ]
    return { result: { output: dst, ...result }, rows }
  })
}

export async function sign(args: string[], flags: SignFlags): Promise<Exit> {
  const settings = await signingSettings(flags)
  const { key } = (await settings.defaultIdentity?.signer()) ?? {}
  if (!key) throw new Error(NO_KEY)
  return actOnEach(
    outputsOf(sealFilesOf(args), args, flags),
    settings,
    flags,
    async (session, job) => {
      const [dst, timestamp] = [await prepareOutput(job), new Date().toISOString()]
      const result = await writing(job, flags, () =>
        fillSlots(session, job.path, dst, (idx) => [
          {
            address: key.address,
            signature: signMessage(signableOf(timestamp, idx), key),
            timestamp,
          },
        ]),
      )
      return {
        result: { output: dst, ...result },
        rows: [...reportRows(result), ...writtenRows(dst, result)],
      }
    },
  )
}

export async function restore(args: string[], flags: OutputFlags): Promise<Exit> {
  if (flags.output === undefined && !flags.inPlace)
    throw invalid(
      'give --output to say where to write the original, or --in-place to replace the sealed file',
    )
  return actOnEach(
    outputsOf(sealFilesOf(args), args, flags),
    settingsOf(flags),
    flags,
    async (session, job) => {
      const dst = await prepareOutput(job)
      const result = await writing(job, flags, () => restoreIn(session, { src: job.path, dst }))
      return {
        result: { output: dst, ...result },
        rows: [['IDX', result.mainIdx], ...writtenRows(dst, result)],
      }
    },
  )
}

/** In place, a seal is wrapped, signed, or taken off as the user has asked. Another file's would be lost. */
function writing<T>(
  { path, output = path }: FileJob,
  { force }: OutputFlags,
  act: () => Promise<T>,
): Promise<T> {
  return keepingEvidence(output, force || resolve(output) === resolve(path), act)
}

function outputsOf(files: FileJob[], args: string[], { output, inPlace }: OutputFlags): FileJob[] {
  if (output !== undefined && inPlace) throw invalid('--output cannot be used with --in-place')
  return withOutputs(files, args, output)
}

/** A name that the user did not give replaces nothing, since that file may hold signatures. */
function besideItself(job: FileJob): FileJob {
  const extension = extname(job.path)
  const output = `${job.path.slice(0, job.path.length - extension.length)}.sealed${extension}`
  const error =
    statIfPresent(output) &&
    invalid(`${output} already exists; to replace it, name it with --output`)
  return { ...(error && { error }), ...job, output }
}

function identityIn(text: string): SealIdentity {
  const [address, ...role] = text.split(':')
  return { address: checkAddress(address, '--signer'), role: role.join(':') }
}

function propertyIn(text: string): [string, string] {
  const at = text.indexOf('=')
  if (at < 1) throw invalid(`--property must be key=value, got ${quote(text)}`)
  return [text.slice(0, at), text.slice(at + 1)]
}
