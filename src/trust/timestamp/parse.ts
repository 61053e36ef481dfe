// The ASN.1 of RFC 3161, as plain values. Nothing here checks a signature.

import {
  type AsnType,
  type BaseBlock,
  fromBER,
  Integer,
  Null,
  ObjectIdentifier,
  OctetString,
  Sequence,
} from 'asn1js'
import {
  AlgorithmIdentifier,
  ContentInfo,
  MessageImprint,
  RSASSAPSSParams,
  SignedData,
  TimeStampReq,
  TimeStampResp,
  TSTInfo,
} from 'pkijs'

import { IsccError, quote } from '../../common/errors.js'
import { Certificate } from '../certificates.js'

export const HASH_IDS = {
  sha1: '1.3.14.3.2.26',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha384: '2.16.840.1.101.3.4.2.2',
  sha512: '2.16.840.1.101.3.4.2.3',
}
export const TST_INFO = '1.2.840.113549.1.9.16.1.4'
const SIGNED_DATA = '1.2.840.113549.1.7.2'
const RSA_PSS = '1.2.840.113549.1.1.10'
const MAX_BYTES = 1024 * 1024
const MAX_CERTIFICATES = 32
const STATUSES = [
  'granted',
  'grantedWithMods',
  'rejection',
  'waiting',
  'revocationWarning',
  'revocationNotification',
]
const FAILURES: Record<number, string> = {
  0: 'badAlg',
  2: 'badRequest',
  5: 'badDataFormat',
  14: 'timeNotAvailable',
  15: 'unacceptedPolicy',
  16: 'unacceptedExtension',
  17: 'addInfoNotAvailable',
  25: 'systemFailure',
}

/** What a request asks for, and what a token answers. A hash is its name, or an unknown OID. */
export interface Imprint {
  hash: string
  digest: Buffer
  nonce: bigint | undefined
  policy: string | undefined
}

export interface Token extends Imprint {
  genTime: Date
  serialNumber: string
  /** The DER of the TSTInfo. */
  content: Buffer
  certificates: Certificate[]
  signer: {
    hash: string
    /** The hash of RSA-PSS, if that is the scheme. */
    pssHash: string | undefined
    signature: Buffer
    /** As they are signed. */
    attributeBytes: Buffer
    contentType: string | undefined
    contentDigest: Buffer | undefined
    /** The first ESSCertID of each signing-certificate attribute. */
    certificateIds: { hash: string; digest: Buffer }[]
  }
}

export function refused(cause: string): IsccError {
  return new IsccError('ISCC_INVALID_TIMESTAMP', cause)
}

export function writeRequest({ hash, digest, nonce, policy }: Imprint): Buffer {
  const hashAlgorithm = new AlgorithmIdentifier({
    algorithmId: HASH_IDS[hash as keyof typeof HASH_IDS],
    algorithmParams: new Null(),
  })
  const request = new TimeStampReq({
    version: 1,
    messageImprint: new MessageImprint({
      hashAlgorithm,
      hashedMessage: new OctetString({ valueHex: new Uint8Array(digest) }),
    }),
    certReq: true,
    ...(policy && { reqPolicy: policy }),
    ...(nonce && { nonce: Integer.fromBigInt(nonce) }),
  })
  return Buffer.from(request.toSchema().toBER())
}

export function readRequest(der: Uint8Array): Imprint {
  return reading('the timestamp request', der, (schema) => {
    const { messageImprint, nonce, reqPolicy } = new TimeStampReq({ schema })
    return { ...imprintOf(messageImprint), nonce: nonce?.toBigInt(), policy: reqPolicy }
  })
}

/** Of a response, or of a bare token. */
export function readToken(der: Uint8Array): Token {
  return reading('the timestamp', der, (schema) => {
    const isBare = childrenOf(schema)[0] instanceof ObjectIdentifier
    const { contentType, content } = isBare
      ? new ContentInfo({ schema })
      : grantedToken(new TimeStampResp({ schema }))
    if (contentType !== SIGNED_DATA) throw refused('the token is not CMS SignedData')
    const { encapContentInfo, signerInfos } = new SignedData({ schema: content })
    const { eContentType, eContent } = encapContentInfo
    if (eContentType !== TST_INFO || !eContent) throw refused('the token contains no TSTInfo')
    const [signer] = signerInfos
    if (!signer || signerInfos.length > 1)
      throw refused(`the token has ${signerInfos.length} signers, but must have exactly one`)
    if (!signer.signedAttrs) throw refused('the token has no signed attributes')

    const bytes = Buffer.from(eContent.getValue())
    const info = reading('the TSTInfo', bytes, (inner) => new TSTInfo({ schema: inner }))
    if (
      info.version !== 1 ||
      info.extensions?.some(({ critical }) => critical) ||
      Number.isNaN(info.genTime.getTime())
    ) {
      throw refused('the TSTInfo has an unknown version, a critical extension or no time')
    }
    const attribute = <T>(id: string): T | undefined => {
      const values = signer.signedAttrs?.attributes
        .filter(({ type }) => type === `1.2.840.113549.1.9.${id}`)
        .flatMap((found) => found.values as T[])
      if (values && values.length > 1)
        throw refused('a signed attribute of the token appears twice')
      return values?.[0]
    }
    const { algorithmId, algorithmParams } = signer.signatureAlgorithm
    const contentDigest = attribute<OctetString>('4')
    return {
      ...imprintOf(info.messageImprint),
      nonce: info.nonce?.toBigInt(),
      policy: info.policy,
      genTime: info.genTime,
      serialNumber: info.serialNumber.toBigInt().toString(16),
      content: bytes,
      certificates: certificatesOf(content as AsnType),
      signer: {
        hash: hashName(signer.digestAlgorithm.algorithmId),
        pssHash:
          algorithmId === RSA_PSS
            ? hashName(new RSASSAPSSParams({ schema: algorithmParams }).hashAlgorithm.algorithmId)
            : undefined,
        signature: Buffer.from(signer.signature.getValue()),
        // They are signed with the tag of a SET.
        attributeBytes: Buffer.from(new Uint8Array(signer.signedAttrs.encodedValue)).fill(
          0x31,
          0,
          1,
        ),
        contentType: attribute<ObjectIdentifier>('3')?.getValue(),
        contentDigest: contentDigest && Buffer.from(contentDigest.getValue()),
        certificateIds: [
          certificateId(attribute('16.2.12'), 'sha1'),
          certificateId(attribute('16.2.47'), 'sha256'),
        ].flat(),
      },
    }
  })
}

function reading<T>(name: string, der: Uint8Array, read: (schema: AsnType) => T): T {
  if (der.length > MAX_BYTES) throw new IsccError('ISCC_TOO_LARGE', `${name} exceeds 1 MiB`)
  try {
    const { offset, result } = fromBER(new Uint8Array(der))
    if (offset < 0 || !(result instanceof Sequence)) throw refused(`${name} is not ASN.1`)
    if (offset < der.length) throw refused(`${name} has ${der.length - offset} bytes after its end`)
    return read(result)
  } catch (error) {
    throw error instanceof IsccError
      ? error
      : refused(`${name} does not have the structure of RFC 3161`)
  }
}

function grantedToken({
  status: { status, statusStrings = [], failInfo },
  timeStampToken,
}: TimeStampResp): ContentInfo {
  if (Number(status) === 0 || Number(status) === 1) {
    if (timeStampToken) return timeStampToken
    throw refused('the response contains no timestamp token')
  }
  const bits = [...(failInfo?.valueBlock.valueHexView.subarray(0, 8) ?? [])].flatMap((byte) => [
    ...byte.toString(2).padStart(8, '0'),
  ])
  const failures = bits.flatMap((bit, place) =>
    bit === '1' ? (FAILURES[place] ?? `bit ${place}`) : [],
  )
  const texts = statusStrings.slice(0, 4).map((text) => quote(text.getValue()))
  throw refused(
    `the authority refused the request, with the status ${[STATUSES[status] ?? status, ...failures, ...texts].join(', ')}`,
  )
}

function childrenOf(block: BaseBlock | undefined): BaseBlock[] {
  const children = (block?.valueBlock as { value?: unknown } | undefined)?.value
  return Array.isArray(children) ? (children as BaseBlock[]) : []
}

/** From their own bytes, since encoding them anew could change what their issuers signed. */
function certificatesOf(signedData: BaseBlock): Certificate[] {
  const set = childrenOf(signedData).find(
    ({ idBlock }) => idBlock.tagClass === 3 && idBlock.tagNumber === 0,
  )
  const blocks = childrenOf(set).filter((block) => block instanceof Sequence)
  if (blocks.length > MAX_CERTIFICATES)
    throw refused(`the token contains more than ${MAX_CERTIFICATES} certificates`)
  return blocks.map((block) => new Certificate(block.valueBeforeDecodeView))
}

function certificateId(
  attribute: BaseBlock | undefined,
  defaultHash: string,
): Token['signer']['certificateIds'] {
  if (attribute === undefined) return []
  const [first, second] = childrenOf(childrenOf(childrenOf(attribute)[0])[0])
  const hash =
    first instanceof Sequence
      ? hashName(new AlgorithmIdentifier({ schema: first }).algorithmId)
      : defaultHash
  return [
    {
      hash,
      digest: Buffer.from(((first instanceof Sequence ? second : first) as OctetString).getValue()),
    },
  ]
}

function imprintOf({
  hashAlgorithm,
  hashedMessage,
}: MessageImprint): Pick<Imprint, 'hash' | 'digest'> {
  return {
    hash: hashName(hashAlgorithm.algorithmId),
    digest: Buffer.from(hashedMessage.getValue()),
  }
}

function hashName(id: string): string {
  return Object.entries(HASH_IDS).find(([, known]) => known === id)?.[0] ?? id
}
