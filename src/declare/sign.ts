// Signs a declaration, and has it timestamped.

import { checkOptions } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { MAX_DEPTH, parseJson, stringifyJson } from '../common/json.js'
import { type Pem, readCertificates } from '../trust/certificates.js'
import { requestTimestamp, type TimestampOptions } from '../trust/timestamp/request.js'
import { bindingTo } from './binding.js'
import { didKeyOf, withoutFragment } from './identity.js'
import { signJwt } from './jwt/sign.js'
import { badKey, type KeyInput, type RemoteKey, signingKeyOf } from './keys.js'
import { checkMetadata, checkRegistryBlock, type PublicMetadata } from './metadata.js'

/** The options of `signDeclaration`. */
export interface SignOptions {
  /** The P-256 key to sign with. A function is called like the `sign` of a `RemoteKey`. */
  key: KeyInput | RemoteKey | RemoteKey['sign']
  /** The passphrase, if the key is an encrypted PEM. */
  passphrase?: string | undefined
  /** The key's certificate, then its issuers. The header then has `x5c` in place of `jwk`. */
  certificates?: readonly Pem[] | undefined
  /**
   * A statement on mining and AI use, such as `usageDeclaration` makes. It gets a signature and a
   * timestamp of its own.
   */
  tdmaiRegistry?: object | string | undefined
  /**
   * The timestamp authority: a URL, several URLs to try in order, or the options of
   * `requestTimestamp`. Without one, nothing is timestamped.
   */
  tsa?: string | URL | readonly (string | URL)[] | TimestampOptions | undefined
}

/** An RFC 3161 timestamp, as a declaration carries it. */
export interface TsaSignature {
  /** The TimeStampReq that was sent to the authority, in base64. */
  tsq: string
  /** The TimeStampResp that it answered with, in base64. */
  tsr: string
}

/** A signed declaration, in the form that Liccium's Declaration API takes as a request body. */
export interface Declaration {
  /** The JWT that signs `publicMetadata`. */
  signature: string
  /** The timestamp of that JWT, if an authority was asked. */
  tsaSignature?: TsaSignature
  /** What was signed, in readable form. */
  declarationMetadata: {
    /** What the declaration says about the work. */
    publicMetadata: PublicMetadata
    /** The statement on mining and AI use, if there is one. */
    tdmaiRegistry?: Record<string, unknown> | string
  }
  /** The JWT that signs `tdmaiRegistry`. */
  tdmaiRegistrySignature?: string
  /** The timestamp of the JWT that signs `tdmaiRegistry`. */
  tdmaiRegistryTsaSignature?: TsaSignature
}

const MAX_PAYLOAD_LENGTH = 4 * 1024 * 1024
/** Of a whole body, which holds each payload twice. */
export const MAX_BODY_BYTES = 64 * 1024 * 1024

/**
 * Checks the metadata, signs it as an ES256 JWT, and returns the body to submit.
 *
 * @example
 * const declaration = await signDeclaration(metadata, { key, tsa: 'https://freetsa.org/tsr' })
 */
export async function signDeclaration(
  metadata: PublicMetadata,
  options: SignOptions,
): Promise<Declaration> {
  const { key: input, passphrase, certificates, tdmaiRegistry, tsa } = checkOptions(options)
  const payload = payloadOf(checkMetadata(metadata))
  if (tdmaiRegistry !== undefined) checkRegistryBlock(tdmaiRegistry, metadata.iscc)
  const chain = readCertificates(certificates, 'certificates')
  const key = signingKeyOf(input as SignOptions['key'], passphrase, chain[0]?.x509.publicKey)
  if (
    metadata.declarerId.startsWith('did:key:') &&
    withoutFragment(metadata.declarerId) !== didKeyOf(key.publicKey)
  ) {
    throw badKey(
      `declarerId is the did:key of another key; the did:key of the signing key is ${didKeyOf(key.publicKey)}`,
    )
  }
  // The body holds what was signed, and not the caller's objects, which may change.
  const copy = (json: string): unknown => parseJson(json, MAX_DEPTH - 2)
  const publicMetadata = copy(payload) as PublicMetadata
  const blockText = typeof tdmaiRegistry === 'object' ? payloadOf(tdmaiRegistry) : tdmaiRegistry
  const block =
    typeof tdmaiRegistry === 'object'
      ? (copy(blockText ?? '') as Record<string, unknown>)
      : tdmaiRegistry
  const signed = async (
    text: string,
    header?: object,
  ): Promise<[string, TsaSignature | undefined]> => {
    const jwt = await signJwt(text, key, chain, header)
    return [jwt, tsa === undefined ? undefined : await timestamped(jwt, tsa)]
  }

  const [signature, tsaSignature] = await signed(payload)
  const declaration: Declaration = {
    signature,
    ...(tsaSignature && { tsaSignature }),
    declarationMetadata: { publicMetadata },
  }
  if (block !== undefined && blockText !== undefined) {
    const [jwt, time] = await signed(blockText, bindingTo(signature))
    declaration.declarationMetadata.tdmaiRegistry = block
    declaration.tdmaiRegistrySignature = jwt
    if (time) declaration.tdmaiRegistryTsaSignature = time
  }
  return declaration
}

function payloadOf(value: object): string {
  const json = stringifyJson(value)
  if (json.length > MAX_PAYLOAD_LENGTH)
    throw new IsccError(
      'ISCC_TOO_LARGE',
      `the metadata exceeds the limit of ${MAX_PAYLOAD_LENGTH} characters of JSON`,
    )
  return json
}

async function timestamped(
  jwt: string,
  tsa: NonNullable<SignOptions['tsa']>,
): Promise<TsaSignature> {
  const isList = typeof tsa === 'string' || tsa instanceof URL || Array.isArray(tsa)
  const { request, response } = await requestTimestamp(
    jwt,
    isList ? { urls: [tsa as string].flat() } : (tsa as TimestampOptions),
  )
  return { tsq: request.toString('base64'), tsr: response.toString('base64') }
}
