import { checkArray, checkString, type FilePath } from '../../common/arguments.js'
import { invalid, IsccError } from '../../common/errors.js'
import { checkAddress } from '../bitcoin/keys.js'
import { isSignedBy, withLowS } from '../bitcoin/message.js'
import { type Envelope, isTime, MAX_SIGNERS, signableOf, type Slot } from '../envelope.js'
import { fieldsOf } from '../fields.js'
import type { SidecarFields } from '../files.js'
import { checkType } from '../identities.js'
import { checkIntact } from '../intact.js'
import { type Content, layersOf, wrap } from '../layers.js'
import { isEmpty, withSlotsOf } from '../report.js'
import { type SealOptions, Session } from '../session.js'
import { resultOf, type VerifyResult } from './verify.js'

/** A signature for an empty slot of a seal. */
export interface SlotSignature {
  /** The kind of key. `bitcoin` is the only one. */
  type?: 'bitcoin' | undefined
  /** The address of the signer. */
  address: string
  /** The signature of the slot's `signable`, in base64. */
  signature: string
  /** The time in the `signable` that was signed. */
  timestamp: string
}

/** The argument of `sign`. */
export interface SignArgument {
  /** The sealed file. */
  src: FilePath
  /** Where to write the signed file. It may be the same as `src`. */
  dst: FilePath
  /** The signatures to put into the seal. */
  signatures: readonly SlotSignature[]
}

/**
 * Fills empty slots of the outermost seal, which keeps its IDX. If a signature fails or has no slot,
 * nothing is written.
 *
 * @example
 * const { signable, timestamp } = (await verify({ src })).identities[1]
 * const { address, signature } = await computeSignature({ identity: { wif }, data: signable })
 * await sign({ src, dst: src, signatures: [{ address, signature, timestamp }] })
 */
export async function sign(
  argument: SignArgument,
  options?: SealOptions,
): Promise<VerifyResult & SidecarFields> {
  return Session.run(options, (session) => signIn(session, argument))
}

export async function signIn(
  session: Session,
  argument: unknown,
): Promise<VerifyResult & SidecarFields> {
  const { src, dst, signatures } = fieldsOf(argument, 'the argument')
  const given = checkArray(signatures, 'signatures', checkSignature)
  if (given.length === 0 || given.length > MAX_SIGNERS)
    throw invalid(`signatures must have 1 to ${MAX_SIGNERS} entries`)
  return fillSlots(session, src, dst, () => given)
}

/** `signaturesFor` gets the IDX. */
export async function fillSlots(
  session: Session,
  src: unknown,
  dst: unknown,
  signaturesFor: (idx: string) => SlotSignature[],
): Promise<VerifyResult & SidecarFields> {
  const [input, output] = await session.inputAndOutput(src, dst)
  const [outer, ...others] = await layersOf(input)
  const { envelope, inner, report } = await checkIntact(outer, input, session)
  const signed = signaturesFor(envelope.idx).reduce(withSignature, envelope)
  const result = await resultOf(withSlotsOf(signed, report), others, session)
  // A slot has the same size when it is filled, so the carrier still has room.
  const sealed = (await wrap(inner, signed)) as Content
  session.operation.throwIfStopped()
  return { ...result, ...(await output.finish(sealed)) }
}

function checkSignature(value: unknown, name: string): SlotSignature {
  const { type, address, signature, timestamp } = fieldsOf(value, name)
  checkType(type, name)
  if (!isTime(timestamp))
    throw invalid(
      `${name}.timestamp must be the time in the signed text, such as 2024-12-19T14:42:38.904Z`,
    )
  return {
    address: checkAddress(address, `${name}.address`),
    signature: checkString(signature, `${name}.signature`),
    timestamp,
  }
}

function withSignature(
  envelope: Envelope,
  { address, signature, timestamp }: SlotSignature,
): Envelope {
  const { idx, statement, slots } = envelope
  const index = statement.signers.findIndex((signer) => signer.address === address)
  if (index < 0)
    throw new IsccError(
      'ISCC_NO_SLOT',
      `the seal has no slot for ${address}; only the signers that were named when the file was sealed can sign it`,
    )
  const signable = signableOf(timestamp, idx)
  if (!isSignedBy(signable, signature, address))
    throw new IsccError(
      'ISCC_INVALID_SIGNATURE',
      `the signature is not a valid signature by ${address} of the text "${signable}"`,
    )
  const [earlier, filled] = [slots[index] as Slot, { signature: withLowS(signature), timestamp }]
  // The same signature again is a retry.
  if (!isEmpty(earlier, address) && earlier.signature !== filled.signature)
    throw new IsccError('ISCC_NO_SLOT', `${address} has already signed this seal`)
  return { ...envelope, slots: slots.with(index, filled) }
}
