// Certificates. pkijs only reads their extensions; node:crypto checks every signature.

import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { isUint8Array } from 'node:util/types'

import { type BitString, type Constructed, fromBER } from 'asn1js'
import { BasicConstraints, Certificate as Parsed, ExtKeyUsage } from 'pkijs'

import { checkArray, wrongType } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { pemBlocks } from '../common/pem.js'
import { constraintsIn, type Name, type NameConstraints, namesIn } from './names.js'

/** PEM text of one or more certificates, or the DER of one. */
export type Pem = string | Uint8Array

const BASIC_CONSTRAINTS = '2.5.29.19'
const KEY_USAGE = '2.5.29.15'
const EXTENDED_KEY_USAGE = '2.5.29.37'
const ALTERNATIVE_NAMES = '2.5.29.17'
const NAME_CONSTRAINTS = '2.5.29.30'
/** Any policy is accepted. */
const POLICIES = '2.5.29.32'
const UNDERSTOOD = [
  BASIC_CONSTRAINTS,
  KEY_USAGE,
  EXTENDED_KEY_USAGE,
  ALTERNATIVE_NAMES,
  NAME_CONSTRAINTS,
  POLICIES,
]
const RSA_PSS = '1.2.840.113549.1.1.10'
/** MD2, MD4, MD5 and SHA-1 with RSA, DSA or ECDSA, under all their numbers. */
const WEAK_SIGNATURES =
  /^(1\.2\.840\.(113549\.1\.1\.[2-5]|10040\.4\.3|10045\.4\.1)|1\.3\.14\.3\.2\.\d+)$/
/** The start of the OIDs of SHA-2 and SHA-3. */
const NIST_HASHES = Buffer.from('6086480165030402', 'hex')
const MIN_RSA_BITS = 2048
/** digitalSignature and nonRepudiation */
const SIGNING_USAGES = 0xc0
const MAX_REMEMBERED = 512

export interface Traits {
  isCa: boolean
  /** The most authorities that may stand between it and a leaf. */
  pathLength: number
  maySign: boolean
  /** Undefined without the extension. */
  purposes: { ids: string[]; isCritical: boolean } | undefined
  /** The OID of a critical extension that is not understood. */
  unknownExtension: string | undefined
  names: Name[]
  nameConstraints: NameConstraints | undefined
  /** Whether its issuer has signed it with MD5 or SHA-1. */
  hasWeakSignature: boolean
}

export class Certificate {
  readonly x509: X509Certificate
  #traits: Traits | undefined

  constructor(data: string | Uint8Array) {
    this.x509 = new X509Certificate(data)
  }

  get subject(): string {
    return (this.x509.subject ?? '').replaceAll('\n', ', ')
  }

  /** Its common name, or else all of its subject. */
  get name(): string {
    return /^CN=(.*)/m.exec(this.x509.subject ?? '')?.[1]?.replace(/\\(.)/g, '$1') ?? this.subject
  }

  /** Read when first needed, since that is slow and a list of roots is long. */
  get traits(): Traits {
    try {
      return (this.#traits ??= traitsOf(this.x509.raw))
    } catch {
      return {
        isCa: false,
        pathLength: 0,
        maySign: false,
        purposes: undefined,
        unknownExtension: 'that is malformed',
        names: [],
        nameConstraints: undefined,
        hasWeakSignature: false,
      }
    }
  }

  get hasWeakKey(): boolean {
    return (this.x509.publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity) < MIN_RSA_BITS
  }

  isValidAt(time: Date): boolean {
    return new Date(this.x509.validFrom) <= time && time <= new Date(this.x509.validTo)
  }
}

function traitsOf(der: Uint8Array): Traits {
  const { extensions = [], signatureAlgorithm } = Parsed.fromBER(new Uint8Array(der))
  const [alternatives, limits] = [ALTERNATIVE_NAMES, NAME_CONSTRAINTS].map((id) => {
    const value = extensions.find(({ extnID }) => extnID === id)?.extnValue.getValue()
    return value && new Uint8Array(value)
  })
  const { algorithmId, algorithmParams } = signatureAlgorithm
  // The parameters of PSS name its hash first, unless that is SHA-1.
  const [pssHash] = algorithmId === RSA_PSS ? (algorithmParams as Constructed).valueBlock.value : []
  const isStrongPss =
    pssHash?.idBlock.tagNumber === 0 && Buffer.from(pssHash.toBER()).includes(NIST_HASHES)
  const [constraints, usage, purposes] = [BASIC_CONSTRAINTS, KEY_USAGE, EXTENDED_KEY_USAGE].map(
    (id) => {
      const extension = extensions.find(({ extnID }) => extnID === id)
      return (
        extension && {
          isCritical: extension.critical,
          schema: fromBER(new Uint8Array(extension.extnValue.getValue())).result,
        }
      )
    },
  )
  const { cA = false, pathLenConstraint } = constraints
    ? new BasicConstraints({ schema: constraints.schema })
    : {}
  return {
    isCa: cA,
    pathLength: typeof pathLenConstraint === 'number' ? pathLenConstraint : Infinity,
    maySign:
      !usage ||
      (((usage.schema as BitString).valueBlock.valueHexView[0] ?? 0) & SIGNING_USAGES) !== 0,
    purposes: purposes && {
      ids: new ExtKeyUsage({ schema: purposes.schema }).keyPurposes,
      isCritical: purposes.isCritical,
    },
    unknownExtension: extensions.find(
      ({ critical, extnID }) => critical && !UNDERSTOOD.includes(extnID),
    )?.extnID,
    names: namesIn(der, alternatives),
    nameConstraints: limits && constraintsIn(limits),
    hasWeakSignature: algorithmId === RSA_PSS ? !isStrongPss : WEAK_SIGNATURES.test(algorithmId),
  }
}

const remembered = new Map<string, Certificate[]>()

/** One text in place of a list is taken too. */
export function readCertificates(value: unknown, name: string): Certificate[] {
  const isOne = typeof value === 'string' || isUint8Array(value)
  return checkArray(isOne ? [value] : (value ?? []), name, (item, label) => {
    if (typeof item !== 'string' && !isUint8Array(item))
      throw wrongType(label, 'PEM text or bytes', item)
    const key = typeof item === 'string' ? item : Buffer.from(item).toString('latin1')
    if (remembered.size >= MAX_REMEMBERED) remembered.clear()
    if (!remembered.has(key)) remembered.set(key, certificatesIn(item, label))
    return remembered.get(key) ?? []
  }).flat()
}

function certificatesIn(text: Pem, name: string): Certificate[] {
  const blocks = pemBlocks(text).filter(({ label }) => label.endsWith('CERTIFICATE'))
  try {
    return blocks.length > 0
      ? blocks.map(({ pem }) => new Certificate(pem))
      : [new Certificate(text)]
  } catch {
    throw invalid(
      `${name} contains ${blocks.length > 0 ? 'a malformed certificate' : 'no certificate in PEM or DER format'}`,
    )
  }
}

/** Those of a file, as DER. `system` stands for the roots that Node trusts for TLS. */
export function certificatesAt(path: string): Buffer[] {
  if (path !== 'system') return derOf(readFileSync(path), `'${path}'`)
  const { rootCertificates } = process.getBuiltinModule('node:tls')
  return [...derOf(rootCertificates.join('\n'), `'${path}'`), ...extraRoots()]
}

function extraRoots(): Buffer[] {
  const path = process.env['NODE_EXTRA_CA_CERTS']
  try {
    return path ? derOf(readFileSync(path), path) : []
  } catch {
    // Node has warned of it at its start, and goes on without it too.
    return []
  }
}

export function derOf(text: Pem, name: string): Buffer[] {
  return certificatesIn(text, name).map(({ x509 }) => x509.raw)
}
