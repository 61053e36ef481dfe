// Path validation, without revocation. A certificate is an anchor only if the caller lists it.

import { quote } from '../common/errors.js'
import type { Certificate } from './certificates.js'
import { isAllowed } from './names.js'

const MAX_LENGTH = 10
/** Cross-signed certificates can make very many paths. */
const MAX_SIGNATURE_CHECKS = 100

/** Why `leaf` has no sound path to one of `roots` at `time`. Undefined if it has one. */
export function chainFault(
  leaf: Certificate,
  others: Certificate[],
  roots: Certificate[],
  time: Date,
): string | undefined {
  let checks = 0
  const isSame = (a: Certificate, b: Certificate): boolean => a.x509.raw.equals(b.x509.raw)
  const hasIssued = ({ x509: issuer }: Certificate, { x509 }: Certificate): boolean =>
    x509.checkIssued(issuer) && ++checks <= MAX_SIGNATURE_CHECKS && x509.verify(issuer.publicKey)

  const faultFrom = (certificate: Certificate, below: Certificate[]): string | undefined => {
    const isAnchor = roots.some((root) => isSame(root, certificate))
    const own = ownFault(certificate, below, time) ?? weakness(certificate, isAnchor)
    if (own) return `the certificate of ${quote(certificate.name)} ${own}`
    if (isAnchor) return undefined
    const path = [...below, certificate]
    let fault: string | undefined
    for (const issuer of path.length < MAX_LENGTH ? [...roots, ...others] : []) {
      if (path.some((used) => isSame(used, issuer)) || !hasIssued(issuer, certificate)) continue
      const above = faultFrom(issuer, path)
      if (above === undefined) return undefined
      fault ??= above
    }
    return fault ?? `the certificate of ${quote(certificate.name)} leads to no trusted root`
  }
  return faultFrom(leaf, [])
}

/** `below` begins with the leaf. */
function ownFault(certificate: Certificate, below: Certificate[], time: Date): string | undefined {
  const { isCa, pathLength, maySign, unknownExtension, nameConstraints } = certificate.traits
  if (!certificate.isValidAt(time)) {
    const [from, to] = [certificate.x509.validFrom, certificate.x509.validTo].map((date) =>
      new Date(date).toJSON(),
    )
    return `is valid from ${from} to ${to}, but was checked for ${time.toJSON()}`
  }
  if (unknownExtension)
    return `has a critical extension ${unknownExtension}, which is not understood`
  if (below.length === 0) return maySign ? undefined : 'may not be used for signatures'
  if (!isCa) return 'is not a CA certificate, so it cannot issue others'
  const between = below.slice(1).filter(({ x509 }) => x509.subject !== x509.issuer)
  if (between.length > pathLength) return `allows a path length of ${pathLength}`
  const stray = [...below.slice(0, 1), ...between].find(
    ({ traits }) =>
      nameConstraints && !traits.names.every((name) => isAllowed(name, nameConstraints)),
  )
  return stray && `has name constraints that do not allow a name of ${quote(stray.name)}`
}

/** Nothing rests on an anchor's own signature. Its key signs the next certificate, though. */
function weakness({ hasWeakKey, traits }: Certificate, isAnchor: boolean): string | undefined {
  if (hasWeakKey) return 'has an RSA key of under 2048 bits'
  return traits.hasWeakSignature && !isAnchor ? 'is signed with MD5 or SHA-1' : undefined
}

/** Why nobody is trusted if the caller gives no roots. */
export const NO_ROOTS = 'you have not named any root certificate that you trust'
