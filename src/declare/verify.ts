// Verifies a declaration: what is intact, who signed, whether they are trusted, and when.

import { isDeepStrictEqual } from 'node:util'
import { isUint8Array } from 'node:util/types'

import { checkOptions, wrongType } from '../common/arguments.js'
import { hasCode, IsccError, quote } from '../common/errors.js'
import { isObject, parseJsonBytes } from '../common/json.js'
import type { NetworkOptions } from '../net/request.js'
import type { Pem } from '../trust/certificates.js'
import { checkBinding } from './binding.js'
import { listsKey } from './did-web.js'
import { didKeyOf, withoutFragment } from './identity.js'
import { badToken, type HeaderKey, jsonIn, verifyJwt } from './jwt/verify.js'
import { isSameKey } from './keys.js'
import { MAX_BODY_BYTES } from './sign.js'
import { type Signer, trustIn } from './signer-trust.js'
import { type DeclaredTime, declaredTime } from './time.js'
import { checkOlderFields, unsignedFieldsOf } from './unsigned-fields.js'

/** The options of `verifyDeclaration`, which mostly say whom you trust. */
export interface VerifyOptions extends NetworkOptions {
  /**
   * The root certificates that you trust for a signer with a certificate. They also count for
   * timestamp authorities, unless you pass `tsaRoots`.
   */
  roots?: readonly Pem[] | undefined
  /** The root certificates that you trust for timestamp authorities. */
  tsaRoots?: readonly Pem[] | undefined
  /** Intermediate certificates that may be needed to reach a root. */
  certificates?: readonly Pem[] | undefined
  /** The DIDs to trust: the did:key of a signing key, or a did:web that is resolved. */
  trust?: readonly string[] | undefined
  /**
   * With `true`, the document of a did:web is fetched from the host that the declaration names.
   * Pass a function to supply the document yourself. Default false.
   */
  resolveDidWeb?: boolean | ((did: string, url: URL) => unknown) | undefined
  /** The exact JSON of the metadata, if that was timestamped in place of the JWT, as in Liccium's guide. */
  timestampedText?: string | Uint8Array | undefined
}

/** The result of `verifyDeclaration`. */
export interface DeclarationReport {
  /**
   * True if there are no `problems`. Anyone can make a valid declaration, so also check `trusted`.
   */
  valid: boolean
  /** Whether the signatures hold, and the body is what they sign. */
  intact: boolean
  /** Why the declaration is not valid. */
  problems: string[]
  /** Who has signed it. Absent if the signature fails. */
  signer?: Signer
  /** Whether it is valid, and from a signer whom the options trust. */
  trusted: boolean
  /** Why the signer is trusted, or why not. */
  trustReason: string
  /** The verdict on the declaration's timestamp. */
  timestamp: DeclaredTime
  /** The verdict on the timestamp of the `tdmaiRegistry` block, if there is such a block. */
  registryTimestamp?: DeclaredTime
  /**
   * Names the fields that no signature covers, and a registry block that could belong to another
   * declaration.
   */
  warnings: string[]
  /** Always false, as a reminder that iscc-kit does not check whether a certificate was revoked. */
  revocationChecked: false
}

type Fields = Record<string, unknown>
type SignedToken = HeaderKey & { claims: unknown }

const JWT_CLAIMS = ['iat', 'exp', 'nbf', 'iss', 'sub', 'aud', 'jti']

/**
 * Verifies a declaration, given as an object or as JSON. A check that fails is listed in the
 * report, and does not throw. No host is contacted unless `resolveDidWeb` is set, and revocation is
 * not checked.
 *
 * @example
 * const { valid, signer, trusted, timestamp } = await verifyDeclaration(body, { roots, trust: [did] })
 */
export async function verifyDeclaration(
  declaration: object | string,
  options?: VerifyOptions,
): Promise<DeclarationReport> {
  const [body, given] = [bodyOf(declaration), checkOptions(options)]
  const { publicMetadata, tdmaiRegistry } = isObject(body['declarationMetadata'])
    ? body['declarationMetadata']
    : ({} as Fields)
  const metadata = isObject(publicMetadata) ? publicMetadata : {}
  const [problems, warnings]: [string[], string[]] = [[], []]
  const key = await signedKey(
    'signature',
    body['signature'],
    isObject(publicMetadata) ? publicMetadata : undefined,
    problems,
  )
  const hasBlock = [
    tdmaiRegistry,
    body['tdmaiRegistrySignature'],
    body['tdmaiRegistryTsaSignature'],
  ].some((field) => field !== undefined)
  let blockKey: SignedToken | undefined
  if (hasBlock) {
    blockKey = await signedKey(
      'tdmaiRegistrySignature',
      body['tdmaiRegistrySignature'],
      tdmaiRegistry,
      problems,
    )
    if (key && blockKey && !isSameKey(key.publicKey, blockKey.publicKey))
      problems.push('tdmaiRegistry is signed with another key than the declaration')
    if (key && blockKey) {
      const tokens = [body['signature'], body['tdmaiRegistrySignature']] as [string, string]
      const { problem, warning } = checkBinding(
        tokens,
        tdmaiRegistry,
        metadata['iscc'] ?? body['iscc'],
      )
      if (problem) problems.push(problem)
      if (warning) warnings.push(warning)
    }
  }
  warnings.push(...checkOlderFields(body, metadata, problems), ...unsignedFieldsOf(body))
  const intact = problems.length === 0

  const { roots, tsaRoots = roots, certificates, timestampedText } = given
  const timeOf = (field: string, data: unknown): DeclaredTime => {
    const time = declaredTime(body[field], {
      data: isUint8Array(data) || typeof data === 'string' ? data : '',
      roots: tsaRoots,
      certificates,
    })
    if (time.status === 'invalid') problems.push(`${field}: ${time.reason}`)
    return time
  }
  if (
    timestampedText !== undefined &&
    !isDeepStrictEqual(jsonIn(Buffer.from(timestampedText)), metadata)
  ) {
    problems.push('the timestamped text does not match the metadata of the declaration')
  }
  const timestamp = timeOf('tsaSignature', timestampedText ?? body['signature'])
  const registryTimestamp = hasBlock
    ? timeOf('tdmaiRegistryTsaSignature', body['tdmaiRegistrySignature'])
    : undefined
  if (
    registryTimestamp &&
    (timestamp.status === 'not timestamped') !== (registryTimestamp.status === 'not timestamped')
  ) {
    problems.push('only one of the two signatures is timestamped')
  }

  // A timestamp on the text says nothing of when the signature was made.
  const provenTime = (time: DeclaredTime): Date =>
    time.status === 'trusted' && timestampedText === undefined ? time.genTime : new Date()
  const times = [timestamp, registryTimestamp ?? []].flat().map(provenTime)
  problems.push(
    ...lifetimeFaults('signature', key, times[0]),
    ...lifetimeFaults('tdmaiRegistrySignature', blockKey, times[1]),
  )
  const signer =
    key &&
    (await signerOf(key, metadata['declarerId'] ?? body['declarerId'], given, problems, warnings))
  const [trusted, trustReason] =
    key && signer && problems.length === 0
      ? trustIn(key, signer, times, given)
      : [false, 'the declaration is not valid']
  return {
    valid: problems.length === 0,
    intact,
    problems,
    ...(signer && { signer }),
    trusted,
    trustReason,
    timestamp,
    ...(registryTimestamp && { registryTimestamp }),
    warnings,
    revocationChecked: false,
  }
}

export function bodyOf(declaration: unknown): Fields {
  const isText = typeof declaration === 'string' || isUint8Array(declaration)
  if (isText && declaration.length > MAX_BODY_BYTES)
    throw new IsccError('ISCC_TOO_LARGE', 'the declaration exceeds 64 MiB')
  const body = isText ? parseJsonBytes(Buffer.from(declaration)) : declaration
  if (!isObject(body)) throw wrongType('the declaration', 'an object or its JSON', body)
  return body
}

/** `exp` and `nbf` are in seconds (RFC 7519, 4.1). */
function lifetimeFaults(name: string, token: SignedToken | undefined, time = new Date()): string[] {
  const claims = isObject(token?.claims) ? token.claims : {}
  return ['exp', 'nbf'].flatMap((claim) => {
    const [value, seconds] = [claims[claim], time.getTime() / 1000]
    if (value === undefined) return []
    if (typeof value !== 'number') return `${name}: the token's ${claim} is not a number`
    if (claim === 'exp' ? seconds < value : seconds >= value) return []
    const limit = new Date(1000 * value).toJSON() ?? value
    return `${name}: the token is valid only ${claim === 'exp' ? 'until' : 'from'} ${limit}, but was checked for ${time.toJSON()}`
  })
}

/** The key of a token whose signature holds, even if `content` is not what it signs. */
async function signedKey(
  name: string,
  token: unknown,
  content: unknown,
  problems: string[],
): Promise<SignedToken | undefined> {
  let key: SignedToken | undefined
  try {
    const { payload, ...verified } = await verifyJwt(token)
    key = { ...verified, claims: jsonIn(payload) }
    checkPayload(payload, key.claims, content)
  } catch (error) {
    if (!hasCode(error, 'ISCC_INVALID_SIGNATURE')) throw error
    problems.push(`${name}: ${error.message}`)
  }
  return key
}

function checkPayload(payload: Buffer, claims: unknown, content: unknown): void {
  if (typeof content === 'string') {
    if (content.isWellFormed() && payload.equals(Buffer.from(content))) return
    throw badToken('the signed text differs from the text in the declaration')
  }
  if (!isObject(content)) throw badToken('the signed content is missing from the declaration')
  if (!isObject(claims)) throw badToken("the token's payload is not a JSON object")
  const isOnlyClaim = (field: string): boolean =>
    JWT_CLAIMS.includes(field) && !Object.hasOwn(content, field)
  const isEqual = (field: string): boolean =>
    Object.hasOwn(claims, field) === Object.hasOwn(content, field) &&
    isDeepStrictEqual(claims[field], content[field])
  const differing = [
    ...Object.keys(content),
    ...Object.keys(claims).filter((field) => !Object.hasOwn(content, field)),
  ].find((field) => !isOnlyClaim(field) && !isEqual(field))
  if (differing !== undefined)
    throw badToken(`the signed content and the declaration differ in ${quote(differing)}`)
}

async function signerOf(
  { publicKey, chain: [leaf] }: HeaderKey,
  id: unknown,
  options: VerifyOptions,
  problems: string[],
  warnings: string[],
): Promise<Signer> {
  const signer: Signer = { key: didKeyOf(publicKey), ...(leaf && { subject: leaf.subject }) }
  if (typeof id !== 'string') return signer
  signer.declarerId = id
  if (id.startsWith('did:key:')) signer.controlsId = withoutFragment(id) === signer.key
  else if (id.startsWith('did:web:') && options.resolveDidWeb && problems.length === 0) {
    try {
      signer.controlsId = await listsKey(id, publicKey, options.resolveDidWeb, options)
    } catch (error) {
      if (!(error instanceof IsccError)) throw error
      warnings.push(`the did:web could not be resolved: ${error.message}`)
    }
  }
  if (signer.controlsId === false) problems.push(`the signing key does not belong to ${quote(id)}`)
  return signer
}
