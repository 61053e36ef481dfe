// Checks an RFC 3161 timestamp.

import { constants, createHash, verify } from 'node:crypto'

import { checkBytes, checkOptions } from '../../common/arguments.js'
import { invalid, IsccError } from '../../common/errors.js'
import { type Certificate, type Pem, readCertificates } from '../certificates.js'
import { chainFault, NO_ROOTS } from '../chain.js'
import { HASH_IDS, readRequest, readToken, refused, type Token, TST_INFO } from './parse.js'

/** The hash functions that a timestamp may use. */
export type HashName = 'sha256' | 'sha384' | 'sha512'

export const HASH_NAMES: readonly string[] = ['sha256', 'sha384', 'sha512']
const TIME_STAMPING = '1.3.6.1.5.5.7.3.8'

/** The options of `verifyTimestamp`. */
export interface VerifyTimestampOptions {
  /** What was timestamped. Text counts as its UTF-8. */
  data?: Uint8Array | string | undefined
  /** In place of `data`: its hash, as bytes or in hex. */
  digest?: Uint8Array | string | undefined
  /**
   * The root certificates that you trust. A certificate is never trusted just because it is in the
   * timestamp.
   */
  roots?: readonly Pem[] | undefined
  /**
   * Intermediate certificates that may be needed to reach a root, and the authority's own if the
   * timestamp lacks it.
   */
  certificates?: readonly Pem[] | undefined
  /** The DER of the request, whose nonce and policy must be echoed. */
  request?: Uint8Array | undefined
}

/** What a timestamp says. */
export interface TimestampInfo {
  /** The time that the authority has signed. */
  genTime: Date
  /** The number that the authority has given to the timestamp, in hex. */
  serialNumber: string
  /** The OID of the policy under which it was issued. */
  policy: string
  /** The hash function with which the data was hashed. */
  hashAlgorithm: HashName
  /** The common name in the authority's certificate. */
  authority: string
  /** Present if the imprint is the hash of the hash of `data`, as Liccium's guide makes it. */
  doubleHashed?: true
}

/**
 * Verifies an RFC 3161 response or a bare token. Its certificates are checked as of the time that
 * it states. The call rejects with `ISCC_INVALID_TIMESTAMP`, or with `ISCC_UNTRUSTED` if the only
 * fault is that no trusted root is reached. Revocation is not checked.
 *
 * @example
 * const { genTime, authority } = await verifyTimestamp(response, { data, roots: [pem] })
 */
export async function verifyTimestamp(
  der: Uint8Array,
  options: VerifyTimestampOptions,
): Promise<TimestampInfo> {
  const { info, distrust } = inspectTimestamp(der, checkOptions(options))
  if (distrust) throw new IsccError('ISCC_UNTRUSTED', `the timestamp is intact, but ${distrust}`)
  return info
}

/** Throws unless it is intact. `distrust` says why its authority is not trusted. */
export function inspectTimestamp(
  der: Uint8Array,
  options: VerifyTimestampOptions,
): { info: TimestampInfo; distrust: string | undefined; certificate: Certificate } {
  const [roots, extra] = [
    readCertificates(options.roots, 'roots'),
    readCertificates(options.certificates, 'certificates'),
  ]
  const token = readToken(checkBytes(der, 'the timestamp'))
  const isDoubleHashed = checkImprint(token, options)
  if (options.request !== undefined) checkEcho(token, checkBytes(options.request, 'request'))
  const others = [...token.certificates, ...extra]
  const signer = checkSignature(token, [...others, ...roots])
  const { purposes } = signer.traits
  if (!purposes?.isCritical || purposes.ids.join() !== TIME_STAMPING) {
    throw refused(
      "the authority's certificate must have timeStamping as its one extended key usage, marked critical",
    )
  }
  const { genTime, serialNumber, policy = '', hash } = token
  const isWeak = [token.signer.hash, token.signer.pssHash].includes('sha1')
  return {
    info: {
      genTime,
      serialNumber,
      policy,
      hashAlgorithm: hash as HashName,
      authority: signer.name,
      ...(isDoubleHashed && { doubleHashed: true }),
    },
    certificate: signer,
    distrust:
      roots.length === 0
        ? NO_ROOTS
        : isWeak
          ? 'it is signed with SHA-1'
          : chainFault(signer, others, roots, genTime),
  }
}

export function digestOf(hash: string, data: Uint8Array | string): Buffer {
  return createHash(hash)
    .update(typeof data === 'string' ? data : checkBytes(data, 'data'))
    .digest()
}

export function readDigest(digest: Uint8Array | string): Buffer {
  if (typeof digest !== 'string') return Buffer.from(checkBytes(digest, 'digest'))
  if (/^([\da-f]{2})+$/i.test(digest.trim())) return Buffer.from(digest.trim(), 'hex')
  throw invalid('digest must be bytes or a hexadecimal string')
}

/** Returns whether it took the hash of the hash. */
function checkImprint(
  { hash, digest: imprint }: Token,
  { data, digest }: VerifyTimestampOptions,
): boolean {
  if ((data === undefined) === (digest === undefined)) throw invalid('give either data or digest')
  if (!HASH_NAMES.includes(hash))
    throw refused(`the timestamp uses the hash ${hash}, but must use SHA-256, SHA-384 or SHA-512`)
  const expected = data === undefined ? readDigest(digest ?? '') : digestOf(hash, data)
  if (expected.equals(imprint)) return false
  if (data !== undefined && digestOf(hash, expected).equals(imprint)) return true
  throw refused(`the timestamp is for other data: the ${hash} hash does not match`)
}

function checkEcho(token: Token, der: Uint8Array): void {
  const { hash, digest, nonce = token.nonce, policy = token.policy } = readRequest(der)
  if (hash !== token.hash || !digest.equals(token.digest))
    throw refused('the hash in the timestamp differs from the one in the request')
  if (nonce !== token.nonce)
    throw refused('the nonce in the timestamp differs from the one in the request')
  if (policy !== token.policy)
    throw refused('the policy in the timestamp differs from the one in the request')
}

/** Returns the signer's certificate: the one that the signed attributes name. */
function checkSignature({ signer, content }: Token, candidates: Certificate[]): Certificate {
  const { hash, pssHash, certificateIds } = signer
  const unknown = [hash, pssHash ?? hash, ...certificateIds.map((id) => id.hash)].find(
    (name) => !Object.hasOwn(HASH_IDS, name),
  )
  if (unknown) throw refused(`the token uses the unknown hash ${unknown}`)
  if (signer.contentType !== TST_INFO) throw refused('the signed content type is not TSTInfo')
  if (!signer.contentDigest?.equals(digestOf(hash, content)))
    throw refused('the content of the token (TSTInfo) is not the one that was signed')
  if (certificateIds.length === 0)
    throw refused("the token does not identify the authority's certificate (it has no ESSCertID)")
  const certificate = candidates.find(({ x509 }) =>
    certificateIds.every((id) => id.digest.equals(digestOf(id.hash, x509.raw))),
  )
  if (!certificate)
    throw refused(
      "the authority's certificate, which the ESSCertID names, is neither in the token nor among the given certificates",
    )
  if (!isSignedBy(signer, certificate)) throw refused("the token's signature is wrong")
  return certificate
}

function isSignedBy(
  { hash, pssHash, attributeBytes, signature }: Token['signer'],
  { x509 }: Certificate,
): boolean {
  try {
    const key = x509.publicKey
    if (pssHash)
      return verify(
        pssHash,
        attributeBytes,
        { key, padding: constants.RSA_PKCS1_PSS_PADDING },
        signature,
      )
    return verify(
      key.asymmetricKeyType?.startsWith('ed') ? null : hash,
      attributeBytes,
      key,
      signature,
    )
  } catch {
    return false
  }
}
