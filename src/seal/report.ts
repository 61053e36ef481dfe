// The verdict on one seal, in Fusion's shape.

import { checkAnchor, type SealTimestamp } from './anchor.js'
import { emptySignature, isSignedBy, withLowS } from './bitcoin/message.js'
import {
  type CarrierName,
  type Envelope,
  idxOf,
  recursiveOf,
  signableOf,
  type Slot,
} from './envelope.js'
import { CHANGED, type Layer } from './layers.js'
import type { Session } from './session.js'

declare const PACKAGE_VERSION: string

/**
 * The verdict on a seal. `VALID` means that the file is intact and every slot is signed.
 * `MISSING_SIGNATURES` and `UNSIGNED` mean that it is intact, but that a slot is empty or that it
 * has no slots. `INVALID` means that something has changed, and `NOT_SEALED` that no seal was
 * found.
 */
export type SealStatus = 'VALID' | 'MISSING_SIGNATURES' | 'UNSIGNED' | 'INVALID' | 'NOT_SEALED'

/** The verdict on one signer's slot. */
export interface IdentityReport {
  /** The kind of key. `bitcoin` is the only one. */
  type: 'bitcoin'
  /** The address of the signer. */
  address: string
  /** The same as `address`. It is there for programs that were written for Fusion. */
  keyAddress: string
  /** The role in which the signer signs, such as `author`. */
  role: string
  /** Whether the signature holds, is still missing, or fails. */
  status: 'VALID' | 'MISSING' | 'INVALID'
  /** The text that was signed. For an empty slot, it is the text to sign now. */
  signable: string
  /** The signature. An empty slot has a placeholder. */
  signature: string
  /** The time in `signable`, which is the signer's own claim. */
  timestamp: string
  /** Always false. It is there for programs that were written for Fusion. */
  optional: false
  /** Always 0. It is there for programs that were written for Fusion. */
  topicId: 0
}

/**
 * The verdict on one seal. If its status is `INVALID`, the other fields are only what the seal
 * claims. Without a seal that can be read, the optional fields are absent.
 */
export interface SealReport {
  /** Whether the file is intact and signed. */
  status: SealStatus
  /** Why it is `INVALID`. */
  problems: string[]
  /** The verdict on each signer's slot. */
  identities: IdentityReport[]
  /** The seal's identifier (IDX) and its SHA-256, listed as Fusion lists them. */
  idxs: {
    /** The algorithm that has made the value. */
    algorithm: string
    /** How the value is written: `bubble-babble` or `hex`. */
    encoding: string
    /** True for the IDX itself. */
    main: boolean
    /** True for the SHA-256 of the IDX. */
    recursive: boolean
    /** The identifier. */
    value: string
  }[]
  /**
   * The properties of the seal, by name. They always include `kx.author`, `kx.description` and
   * `kx.time`.
   */
  properties: Record<
    string,
    {
      /** The text of the property. */
      value: string
    }
  >
  /** The identifier (IDX) of the seal. */
  mainIdx?: string
  /** The name that the sealer has given to the file. */
  name?: string
  /** The time of the seal, by the sealer's own clock. */
  time?: string
  /** The version of the seal's format. */
  statementVersion?: string
  /** Where the seal is: in a file of which kind, or beside the file. */
  carrier?: CarrierName
  /** The file as it was before it was sealed. */
  original?: {
    /** Its size in bytes. */
    size: number
    /** Its ISCC-SUM. */
    iscc: string
  }
  /**
   * The timestamp, if the seal has an intact one. Whether it is `trusted` does not change the
   * status.
   */
  timestamp?: SealTimestamp
  /** With `onlineInfo`: the same as `timestamp`, under the name that Fusion gives it. */
  timestampInfo?: SealTimestamp
  /** Always `prod`. It is there for programs that were written for Fusion. */
  target: 'prod'
  /** The name and version of the program that has verified the seal. */
  appVersion: string
}

const PROGRAM = { target: 'prod', appVersion: `iscc-kit@${PACKAGE_VERSION}` } as const

export async function reportOn(layer: Layer | undefined, session: Session): Promise<SealReport> {
  if (!layer?.envelope) {
    const [status, problems] = layer?.problem
      ? (['INVALID', [layer.problem]] as const)
      : (['NOT_SEALED', []] as const)
    return { status, problems: [...problems], identities: [], idxs: [], properties: {}, ...PROGRAM }
  }
  const { envelope } = layer
  const { idx, statement } = envelope
  const { time, name, version, carrier, size, iscc } = statement
  const isIntact = await isIntactIn(layer, envelope, session)
  const identities = identitiesOf(
    envelope,
    (signable, signature, address) =>
      isIntact && isSignedBy(signable, signature, address) && withLowS(signature) === signature,
  )
  const { timestamp, problem } = isIntact
    ? checkAnchor(envelope, session.settings)
    : { problem: layer.problem ?? CHANGED }
  const failed = identities.filter(({ status }) => isIntact && status === 'INVALID')
  const problems = [
    ...(problem ? [problem] : []),
    ...failed.map(({ address }) => `the signature of ${address} is invalid`),
  ]
  const properties = {
    'kx.author': '',
    'kx.description': '',
    ...statement.properties,
    'kx.time': time,
  }
  return {
    status: problems.length > 0 ? 'INVALID' : statusOf(identities),
    problems,
    mainIdx: idx,
    identities,
    idxs: [
      {
        algorithm: `iscc-kit-seal-${version}`,
        encoding: 'bubble-babble',
        main: true,
        recursive: false,
        value: idx,
      },
      {
        algorithm: 'sha256',
        encoding: 'hex',
        main: false,
        recursive: true,
        value: recursiveOf(idx),
      },
    ],
    name,
    properties: Object.fromEntries(
      Object.entries(properties).map(([key, value]) => [key, { value }]),
    ),
    time,
    statementVersion: String(version),
    carrier,
    original: { size, iscc },
    ...(timestamp && { timestamp }),
    ...PROGRAM,
  }
}

/** What a report without problems becomes once more slots are filled, with signatures that hold. */
export function withSlotsOf(signed: Envelope, report: SealReport): SealReport {
  const identities = identitiesOf(signed, () => true)
  return { ...report, status: statusOf(identities), identities }
}

export function isEmpty({ signature }: Slot, address: string): boolean {
  return signature === emptySignature(address)
}

async function isIntactIn(
  { inner }: Layer,
  { idx, statement }: Envelope,
  { operation }: Session,
): Promise<boolean> {
  if (inner?.view.size !== statement.size) return false
  const { sha256, iscc } = await inner.view.fingerprint(operation.job)
  return iscc === statement.iscc && idxOf(sha256, statement) === idx
}

function identitiesOf(
  { idx, statement, slots }: Envelope,
  holds: typeof isSignedBy,
): IdentityReport[] {
  const now = new Date().toISOString()
  return statement.signers.map(({ address, role }, index) => {
    const slot = slots[index] as Slot
    const isMissing = isEmpty(slot, address) && slot.timestamp === statement.time
    const [{ signature }, timestamp] = [slot, isMissing ? now : slot.timestamp]
    const signable = signableOf(timestamp, idx)
    const status = isMissing ? 'MISSING' : holds(signable, signature, address) ? 'VALID' : 'INVALID'
    return {
      type: 'bitcoin',
      address,
      keyAddress: address,
      role,
      status,
      signable,
      signature,
      timestamp,
      optional: false,
      topicId: 0,
    }
  })
}

function statusOf(identities: IdentityReport[]): SealStatus {
  if (identities.length === 0) return 'UNSIGNED'
  return identities.every(({ status }) => status === 'VALID') ? 'VALID' : 'MISSING_SIGNATURES'
}
