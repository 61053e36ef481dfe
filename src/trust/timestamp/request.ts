// Asks authorities for an RFC 3161 timestamp, one after another.

import { randomBytes } from 'node:crypto'

import { checkArray, checkFlag, checkOptions, checkString } from '../../common/arguments.js'
import { invalid, IsccError, quote } from '../../common/errors.js'
import { isObject } from '../../common/json.js'
import { exchange, type NetworkOptions } from '../../net/request.js'
import { checkUrl, describeUrl } from '../../net/urls.js'
import { type Pem, readCertificates } from '../certificates.js'
import { refused, writeRequest } from './parse.js'
import {
  digestOf,
  HASH_NAMES,
  type HashName,
  inspectTimestamp,
  readDigest,
  type TimestampInfo,
} from './verify.js'

/** The options of `requestTimestamp`. */
export interface TimestampOptions extends NetworkOptions {
  /** The authorities, in the order in which they are tried. There is no default. */
  urls: readonly (string | URL)[]
  /**
   * The root certificates that you trust. An authority that leads to none of them is skipped.
   * Without roots, any intact answer is accepted.
   */
  roots?: readonly Pem[] | undefined
  /** Intermediate certificates that may be needed to reach a root. */
  certificates?: readonly Pem[] | undefined
  /** The hash function. Default `sha256`. */
  hash?: HashName | undefined
  /**
   * Send a random number that the authority must repeat, so that an old answer cannot be replayed.
   * Default true.
   */
  nonce?: boolean | undefined
  /** The OID of the policy to ask for. */
  policy?: string | undefined
}

/** A new timestamp, as `requestTimestamp` returns it. */
export interface ObtainedTimestamp extends TimestampInfo {
  /** The DER of the TimeStampReq. */
  request: Buffer
  /** The DER of the TimeStampResp. Keep this as your proof. */
  response: Buffer
  /** The URL of the authority that gave it. */
  url: string
  /** Whether the authority leads to one of `roots`. It is false if you passed none. */
  trusted: boolean
}

const HEADERS = {
  'content-type': 'application/timestamp-query',
  accept: 'application/timestamp-reply',
}
/** Of a nonce of 64 bits, whose first byte is then neither zero nor negative. */
const NONCE_BIT = 1n << 62n

/**
 * Gets an RFC 3161 timestamp for data, or for its `{digest}`, and verifies it. Only the hash leaves
 * your machine. If every authority fails, it rejects with `ISCC_UNAVAILABLE` and the cause for
 * each.
 *
 * @example
 * const { response, genTime } = await requestTimestamp(data, { urls: ['https://freetsa.org/tsr'], roots: [pem] })
 */
export async function requestTimestamp(
  data: Uint8Array | string | { digest: Uint8Array | string },
  options: TimestampOptions,
): Promise<ObtainedTimestamp> {
  const { urls, roots, certificates, hash = 'sha256', nonce, policy } = checkOptions(options)
  const authorities = checkArray(urls ?? [], 'urls', checkUrl)
  if (authorities.length === 0) throw invalid('urls must name at least one timestamp authority')
  if (!HASH_NAMES.includes(checkString(hash, 'hash')))
    throw invalid(`hash must be one of ${HASH_NAMES.join(', ')}, got ${quote(hash)}`)
  if (policy !== undefined && !/^[0-2](\.\d{1,15})+$/.test(checkString(policy, 'policy')))
    throw invalid(`policy must be an OID, got ${quote(policy)}`)
  const digest =
    isObject(data) && 'digest' in data
      ? readDigest(data.digest as string)
      : digestOf(hash, data as string)
  if (digest.length !== digestOf(hash, '').length)
    throw invalid(`the digest has ${digest.length} bytes, which is the wrong length for ${hash}`)
  const needsTrust = readCertificates(roots, 'roots').length > 0
  readCertificates(certificates, 'certificates')
  const random = (randomBytes(8).readBigUInt64BE() % NONCE_BIT) + NONCE_BIT
  const request = writeRequest({
    hash,
    digest,
    policy,
    nonce: checkFlag(nonce, 'nonce', true) ? random : undefined,
  })

  const failures: string[] = []
  for (const url of authorities) {
    try {
      const { status, body: response } = await exchange(
        url,
        { headers: HEADERS, body: request },
        options,
      )
      if (status !== 200) throw refused(`the server answers with HTTP status ${status}`)
      if (/^\s*</.test(response.toString('utf8', 0, 99)))
        throw refused('the server answers with a web page instead of a timestamp')
      const { info, distrust } = inspectTimestamp(response, {
        digest,
        roots,
        certificates,
        request,
      })
      if (distrust && needsTrust) throw refused(distrust)
      return { ...info, request, response, url: describeUrl(url), trusted: needsTrust }
    } catch (error) {
      if (!(
        error instanceof IsccError &&
        ['ISCC_UNAVAILABLE', 'ISCC_INVALID_TIMESTAMP'].includes(error.code)
      ))
        throw error
      failures.push(`${describeUrl(url)}: ${error.message}`)
    }
  }
  throw new IsccError(
    'ISCC_UNAVAILABLE',
    `no authority gave a timestamp:\n  ${failures.join('\n  ')}`,
  )
}
