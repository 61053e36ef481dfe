// Fusion's action `keeex`.

import { extname } from 'node:path'

import { jsonCanonical } from '../../codes/index.js'
import { checkFlag, checkText, type FilePath } from '../../common/arguments.js'
import { invalid, IsccError, quote } from '../../common/errors.js'
import { checkAnchor, checkAuthorities, obtainAnchor, type SealTimestamp } from '../anchor.js'
import { emptySignature, signMessage, withLowS } from '../bitcoin/message.js'
import { chooseCarrier } from '../carriers/choose.js'
import { CARRIERS } from '../carriers/find.js'
import {
  type CarrierName,
  encodeEnvelope,
  type Envelope,
  idxOf,
  MARK,
  MAX_ENVELOPE_LENGTH,
  MAX_STATEMENT_BYTES,
  signableOf,
  type Statement,
  VERSION,
} from '../envelope.js'
import { fieldsOf, ignored } from '../fields.js'
import { foreign, type Input, type Output, SIDECAR_SUFFIX, type SidecarFields } from '../files.js'
import { type SealIdentity, type Signer, signersOf } from '../identities.js'
import { hashOfSidecar, layersOf, MAX_LAYERS, wrap } from '../layers.js'
import { type SealOptions, Session } from '../session.js'

/** The argument of `seal`. */
export interface SealArgument {
  /** The file to seal. */
  src: FilePath
  /** Where to write the sealed file. It may be the same as `src`. */
  dst: FilePath
  /** How to seal the file. */
  options?:
    | {
        /** Get a timestamp from the authorities that the configuration names. Default false. */
        timestamp?: boolean | undefined
        /** Puts the seal into `<dst>.seal`, even if the file has a place for it. */
        sidecar?: boolean | undefined
      }
    | undefined
  /** What the seal says about the file. */
  mdata?:
    | {
        /** A name for the file, such as its title. */
        name?: string | undefined
        /** Who signs the file, now or later. Each gets a slot in the seal. */
        identities?: readonly SealIdentity[] | undefined
        /** Further statements about the file, as text by name. */
        properties?: Readonly<Record<string, string>> | undefined
      }
    | undefined
}

/** The result of `seal`. */
export interface SealResult extends SidecarFields {
  /** The identifier (IDX) of the new seal. */
  mainIdx: string
  /** The timestamp, if one was asked for. */
  timestamp?: SealTimestamp
  /** Names the fields of the argument that were ignored, and says so if the seal is unsigned. */
  warnings?: string[]
}

/**
 * Writes a copy of a file with a seal, which holds an identifier, properties and a slot for each
 * signer. The seal goes into the file or, if that is not possible, beside it. If anything fails,
 * nothing is written.
 *
 * @example
 * const { mainIdx } = await seal({ src: 'in.pdf', dst: 'out.pdf', mdata: { identities: [{ wif }] } })
 */
export async function seal(argument: SealArgument, options?: SealOptions): Promise<SealResult> {
  return Session.run(options, (session) => sealIn(session, argument))
}

export async function sealIn(session: Session, argument: unknown): Promise<SealResult> {
  const { settings, operation, signal } = session
  const { src, dst, options, mdata, ...rest } = fieldsOf(argument, 'the argument')
  const { timestamp, sidecar, ...restOfOptions } = fieldsOf(options, 'options')
  const { name = '', identities, properties, ...restOfMdata } = fieldsOf(mdata, 'mdata')
  const warnings = [
    ...ignored(rest),
    ...ignored(restOfOptions, 'options.'),
    ...ignored(restOfMdata, 'mdata.'),
  ]
  const signers = await signersOf(identities, settings.defaultIdentity)
  if (signers.length === 0)
    session.notes.push(
      'the seal is unsigned, because no key or signer was given in the request or the configuration',
    )
  const declared = {
    name: checkText(name, 'mdata.name'),
    properties: propertiesOf(properties),
    signers: signers.map(({ address, role }) => ({ address, role })),
    timestamped: checkFlag(timestamp, 'options.timestamp'),
  }
  if (jsonCanonical(declared).length > MAX_STATEMENT_BYTES)
    throw new IsccError('ISCC_TOO_LARGE', `mdata exceeds ${MAX_STATEMENT_BYTES / 1024} KiB as JSON`)
  if (declared.timestamped) checkAuthorities(settings)

  const [input, output] = await session.inputAndOutput(src, dst)
  const first = await beginCarrier(session, input, output, checkFlag(sidecar, 'options.sidecar'))
  const { sha256, iscc } = await input.view.fingerprint(operation.job)
  const wraps = hashOfSidecar(input)
  const fixed = {
    version: VERSION,
    time: new Date().toISOString(),
    size: input.view.size,
    iscc,
    ...declared,
    ...(wraps && { wraps }),
  } as const
  // Whether a JPEG or a ZIP has room is known only with the token, which is for one carrier's IDX.
  const sealAs = async (carrier: CarrierName): Promise<SealResult> => {
    const envelope = signedEnvelope(sha256, { ...fixed, carrier }, signers)
    if (fixed.timestamped) envelope.anchor = await obtainAnchor(envelope.idx, settings, signal)
    if (encodeEnvelope(envelope).length > MAX_ENVELOPE_LENGTH)
      throw new IsccError('ISCC_TOO_LARGE', 'the seal exceeds 1 MiB once the timestamp is added')
    const sealed = await wrap(input, envelope)
    if (!sealed) return sealAs('sidecar')
    const { timestamp: anchored } = checkAnchor(envelope, settings)
    operation.throwIfStopped()
    return {
      mainIdx: envelope.idx,
      ...(anchored && { timestamp: anchored }),
      ...(await output.finish(sealed)),
      ...(warnings.length > 0 && { warnings }),
    }
  }
  return sealAs(first)
}

function propertiesOf(value: unknown): Record<string, string> {
  const entries = Object.entries(fieldsOf(value, 'mdata.properties'))
  if (entries.some(([key]) => key === 'kx.time'))
    throw invalid('the property kx.time cannot be set, because it is always the time of sealing')
  return Object.fromEntries(
    entries.map(([key, text]) => [
      checkText(key, 'the name of a property'),
      checkText(text, `the property ${quote(key)}`),
    ]),
  )
}

/** Chooses the carrier, and has what lies before its place copied while the file is hashed. */
async function beginCarrier(
  { notes }: Session,
  input: Input,
  output: Output,
  wantsSidecar: boolean,
): Promise<CarrierName> {
  const { file, view, name, sidecar, path } = input
  if (sidecar !== undefined && !sidecar.startsWith(MARK))
    throw foreign((path ?? name) + SIDECAR_SUFFIX)
  const { length: earlier } = await layersOf(input)
  if (earlier > 0)
    notes.push(
      'the file already had a seal, and the new seal wraps it; to add a signature to an existing seal, use "sign" instead',
    )
  if (earlier === MAX_LAYERS)
    throw new IsccError(
      'ISCC_TOO_LARGE',
      `the file already has ${MAX_LAYERS} nested seals, which is the limit`,
    )
  if (wantsSidecar || sidecar !== undefined) return 'sidecar'
  const telling = [name, output.name].find(extname) ?? (path === undefined ? '' : name)
  const carrier = await chooseCarrier(file, view, telling)
  const [splice] = (carrier !== 'sidecar' && (await CARRIERS[carrier].put(view, ''))) || []
  if (!splice) return 'sidecar'
  if (carrier === 'text')
    notes.push(
      'the seal was added as the last line of the text, which changes the Content-Code; to avoid that, use a sidecar (--sidecar)',
    )
  if (splice.at > view.size / 2) output.begin(view.slice(0, splice.at))
  return carrier
}

function signedEnvelope(sha256: Buffer, statement: Statement, signers: Signer[]): Envelope {
  const [idx, timestamp] = [idxOf(sha256, statement), statement.time]
  const slots = signers.map(({ address, key }) => ({
    signature: key
      ? withLowS(signMessage(signableOf(timestamp, idx), key))
      : emptySignature(address),
    timestamp,
  }))
  return { idx, statement, slots }
}
