// Whether the one who has signed is among those whom the caller trusts.

import { checkArray, checkString } from '../common/arguments.js'
import { quote } from '../common/errors.js'
import { type Certificate, type Pem, readCertificates } from '../trust/certificates.js'
import { chainFault, NO_ROOTS } from '../trust/chain.js'
import { hasHostName } from '../trust/names.js'
import { hostOfDid } from './did-web.js'
import { withoutFragment } from './identity.js'
import type { HeaderKey } from './jwt/verify.js'

/** Who has signed a declaration. */
export interface Signer {
  /** The did:key of the key that signed. */
  key: string
  /** Who the declaration says it is from. */
  declarerId?: string
  /** Whether the key belongs to the DID in `declarerId`. Absent if this was not checked. */
  controlsId?: boolean
  /** The subject of the signer's certificate. It is only a claim unless the signer is trusted. */
  subject?: string
}

interface Trusted {
  roots?: readonly Pem[] | undefined
  certificates?: readonly Pem[] | undefined
  trust?: readonly string[] | undefined
}

const WEB_SERVER = '1.3.6.1.5.5.7.3.1'
/** Any purpose; documents, as the IETF, Microsoft and Adobe number it; and e-mail, whose certificates sign documents too. */
const SIGNING_PURPOSES = [
  '2.5.29.37.0',
  '1.3.6.1.5.5.7.3.36',
  '1.3.6.1.4.1.311.10.3.12',
  '1.2.840.113583.1.1.5',
  '1.3.6.1.5.5.7.3.4',
]

export function trustIn(
  { chain: [leaf, ...issuers] }: HeaderKey,
  signer: Signer,
  times: Date[],
  options: Trusted,
): [boolean, string] {
  const listed = checkArray(options.trust ?? [], 'trust', checkString).map(withoutFragment)
  const [roots, others] = [
    readCertificates(options.roots, 'roots'),
    readCertificates(options.certificates, 'certificates'),
  ]
  const domain =
    signer.controlsId && signer.declarerId?.startsWith('did:web:')
      ? withoutFragment(signer.declarerId)
      : undefined
  if (listed.some((id) => id === signer.key || id === domain))
    return [true, "the signer's DID is one that you trust"]
  if (leaf && roots.length > 0) {
    const fault =
      times.map((time) => chainFault(leaf, [...issuers, ...others], roots, time)).find(Boolean) ??
      purposeFault(leaf, signer.declarerId)
    return [!fault, fault ?? "the signer's certificate leads to a root that you trust"]
  }
  if (listed.length > 0)
    return [
      false,
      "the signer's DID is not one that you trust, or it is a did:web that was not looked up",
    ]
  if (domain) return [true, "the web site of the signer's did:web lists this key"]
  return [
    false,
    leaf ? NO_ROOTS : 'anyone can make a key, and you have not named a DID that you trust',
  ]
}

function purposeFault(
  { name, traits, x509 }: Certificate,
  declarerId: string | undefined,
): string | undefined {
  const [purposes, host] = [traits.purposes?.ids, hostOfDid(declarerId)]
  const isForWeb = purposes
    ? purposes.includes(WEB_SERVER)
    : hasHostName(traits.names) && declarerId?.startsWith('did:web:')
  if (isForWeb) {
    if (host && x509.checkHost(host, { subject: 'never', partialWildcards: false }))
      return undefined
    return `the certificate of ${quote(name)} is a web server's, and speaks only for the did:web of its own hosts`
  }
  const maySign = !purposes || purposes.some((purpose) => SIGNING_PURPOSES.includes(purpose))
  return maySign
    ? undefined
    : `the certificate of ${quote(name)} is only for other purposes than declarations`
}
