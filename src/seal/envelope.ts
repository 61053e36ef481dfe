// The statement, its IDX, and the one encoding of the envelope. Format 1 is frozen: see docs/seal-format.md.

import { sha3_256 } from '@noble/hashes/sha3.js'

import { decodeBase32, encodeBase32, jsonCanonical } from '../codes/index.js'
import { sha256 } from '../common/builtins.js'
import { IsccError } from '../common/errors.js'
import { isObject, parseJson } from '../common/json.js'
import { isAddress } from './bitcoin/keys.js'
import { encodeBubbleBabble } from './bubble-babble.js'

export const CARRIER_NAMES = [
  'pdf',
  'jpeg',
  'png',
  'zip',
  'mp4',
  'mp3',
  'markup',
  'text',
  'sidecar',
] as const

/** Where a seal is: in a file of some kind, or beside it. */
export type CarrierName = (typeof CARRIER_NAMES)[number]

export interface Statement {
  version: typeof VERSION
  time: string
  name: string
  properties: Record<string, string>
  signers: { address: string; role: string }[]
  size: number
  iscc: string
  timestamped: boolean
  carrier: CarrierName
  /** The SHA-256 of the earlier seals in its sidecar, in hex. */
  wraps?: string
}

export interface Slot {
  signature: string
  timestamp: string
}

export interface Envelope {
  idx: string
  statement: Statement
  /** One for each signer. */
  slots: Slot[]
  /** An RFC 3161 response, and where it came from. */
  anchor?: { token: Buffer; url: string }
}

export const VERSION = 1
export const MARK = 'iscc-kit-seal:'
export const MAX_SIGNERS = 100
export const MAX_STATEMENT_BYTES = 256 * 1024
export const MAX_ENVELOPE_LENGTH = 1024 * 1024
const CHECKSUM_LENGTH = 16
/** The deepest value is a signer in the statement. */
const JSON_DEPTH = 4

export function idxOf(originalSha256: Buffer, statement: Statement): string {
  const parts = [Buffer.from(MARK + VERSION), originalSha256, jsonCanonical(statement)]
  return encodeBubbleBabble(sha3_256(Buffer.concat(parts)))
}

export function recursiveOf(idx: string): string {
  return sha256(idx).toString('hex')
}

export function signableOf(time: string, idx: string): string {
  return `${time}|${idx}`
}

export function isTime(value: unknown): value is string {
  return typeof value === 'string' && value.length === 24 && new Date(value).toJSON() === value
}

/** In letters that end no comment, and spell no keyword of any carrier. */
export function encodeEnvelope({ idx, statement, slots, anchor }: Envelope): string {
  const payload = encodeBase32(jsonCanonical({ slots, statement, tsrUrl: anchor?.url }))
  const token = anchor ? encodeBase32(anchor.token) : ''
  const head = `${MARK}${VERSION}:${idx}:${recursiveOf(idx)}:${payload}:${token}:`
  return `${head}${checksumOf(head)};`
}

/** Nothing if it is damaged. */
export function decodeEnvelope(text: string): Envelope | undefined {
  const head = text.slice(0, -CHECKSUM_LENGTH - 1)
  if (text.length > MAX_ENVELOPE_LENGTH || text !== `${head}${checksumOf(head)};`) return undefined
  const [, version = '', idx = '', , payload = '', token = ''] = head.split(':')
  if (/^\d{1,9}$/.test(version) && Number(version) > VERSION)
    throw new IsccError(
      'ISCC_NEWER_FORMAT',
      `the seal has format version ${version}, which needs a newer version of iscc-kit`,
    )
  try {
    const { slots, statement, tsrUrl } = parseJson(
      decodeBase32(payload).toString(),
      JSON_DEPTH,
    ) as Record<string, unknown>
    if (!isStatement(statement) || !areSlots(slots, statement.signers.length)) return undefined
    if (token !== '' && !isText(tsrUrl)) return undefined
    const anchor = token === '' ? undefined : { token: decodeBase32(token), url: tsrUrl as string }
    const envelope = { idx, statement, slots, ...(anchor && { anchor }) }
    return /^x[a-z-]{99}x$/.test(idx) && encodeEnvelope(envelope) === text ? envelope : undefined
  } catch {
    return undefined
  }
}

function checksumOf(head: string): string {
  return sha256(head).toString('hex').slice(0, CHECKSUM_LENGTH)
}

type Shape = Record<string, (value: unknown) => boolean>

function isText(value: unknown): value is string {
  return typeof value === 'string'
}

function hasShape(value: unknown, shape: Shape): boolean {
  return (
    isObject(value) &&
    Object.keys(value).every((key) => Object.hasOwn(shape, key)) &&
    Object.entries(shape).every(([key, holds]) => holds(value[key]))
  )
}

const SIGNER: Shape = { address: (value) => isText(value) && isAddress(value), role: isText }
const SLOT: Shape = {
  signature: (value) => isText(value) && /^[A-Za-z\d+/]{87}=$/.test(value),
  timestamp: isTime,
}
const STATEMENT: Shape = {
  version: (value) => value === VERSION,
  time: isTime,
  name: isText,
  properties: (value) => isObject(value) && Object.values(value).every(isText),
  signers: (value) =>
    Array.isArray(value) &&
    value.length <= MAX_SIGNERS &&
    value.every((signer) => hasShape(signer, SIGNER)),
  size: (value) => Number.isSafeInteger(value) && Number(value) >= 0,
  iscc: isText,
  timestamped: (value) => typeof value === 'boolean',
  carrier: (value) => CARRIER_NAMES.includes(value as CarrierName),
  wraps: (value) => value === undefined || isText(value),
}

function isStatement(value: unknown): value is Statement {
  return hasShape(value, STATEMENT)
}

function areSlots(value: unknown, count: number): value is Slot[] {
  return (
    Array.isArray(value) && value.length === count && value.every((slot) => hasShape(slot, SLOT))
  )
}
