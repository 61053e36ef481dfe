// The RFC 3161 timestamp of a seal, whose imprint is the recursive identifier.

import { hasCode, invalid } from '../common/errors.js'
import { requestTimestamp } from '../trust/timestamp/request.js'
import { inspectTimestamp } from '../trust/timestamp/verify.js'
import type { Settings } from './config.js'
import { type Envelope, recursiveOf } from './envelope.js'

/** The proof from a timestamp authority that a seal existed at a certain time. */
export interface Anchor {
  /** The kind of timestamp. `rfc3161` is the only one. */
  type: 'rfc3161'
  /** The time that the authority has signed, in ISO 8601. */
  timestamp: string
  /** The certificate of the authority, as PEM. */
  certificate: string
  /** Always true. It is there for programs that were written for Fusion. */
  idxAsMessage: true
  /** Always false. It is there for programs that were written for Fusion. */
  ignoreCritical: false
  /** The URL of the authority, according to the seal. No signature covers it. */
  tsrUrl: string
  /** The common name in the certificate. */
  authority: string
  /** Whether the certificate leads to one of `tsa.roots`. */
  trusted: boolean
  /** Why the authority is not trusted. */
  reason?: string
}

/** The timestamp of a seal. */
export interface SealTimestamp {
  /** The authority's proof. The list has one item. */
  anchors: Anchor[]
  /** The IDX whose SHA-256 was timestamped. */
  idx: string
  /** The time of the seal, by the sealer's own clock. */
  timestampRequestDate: string
  /** Whether the authority's certificate leads to one of `tsa.roots`. */
  trusted: boolean
}

export function checkAuthorities({ tsa }: Settings): void {
  if (tsa.urls.length === 0)
    throw invalid(
      'a timestamp needs an authority; give its URL with --tsa, with tsa.urls in the configuration, or with ISCC_KIT_SEAL_TSA_URLS',
    )
}

export async function obtainAnchor(
  idx: string,
  { tsa, proxy }: { tsa: Settings['tsa']; proxy: string | false | undefined },
  signal: AbortSignal | undefined,
): Promise<NonNullable<Envelope['anchor']>> {
  const { response, url } = await requestTimestamp(
    { digest: recursiveOf(idx) },
    { ...tsa, proxy, signal },
  )
  return { token: response, url }
}

export function checkAnchor(
  { idx, statement, anchor }: Envelope,
  { tsa: { roots } }: Settings,
): { timestamp?: SealTimestamp; problem?: string } {
  if (!anchor) return statement.timestamped ? { problem: 'the timestamp has been removed' } : {}
  if (!statement.timestamped) return { problem: 'a timestamp has been added' }
  try {
    const { info, distrust, certificate } = inspectTimestamp(anchor.token, {
      digest: recursiveOf(idx),
      roots,
    })
    const checked: Anchor = {
      type: 'rfc3161',
      timestamp: info.genTime.toISOString(),
      certificate: certificate.x509.toString(),
      idxAsMessage: true,
      ignoreCritical: false,
      tsrUrl: anchor.url,
      authority: info.authority,
      trusted: !distrust,
      ...(distrust && { reason: distrust }),
    }
    return {
      timestamp: {
        anchors: [checked],
        idx,
        timestampRequestDate: statement.time,
        trusted: !distrust,
      },
    }
  } catch (error) {
    if (!hasCode(error, 'ISCC_INVALID_TIMESTAMP') && !hasCode(error, 'ISCC_TOO_LARGE')) throw error
    return { problem: `the timestamp is invalid: ${error.message}` }
  }
}
