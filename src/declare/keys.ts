// Keys as people have them. No error shows a key, or has a cause that might.

import {
  createECDH,
  createPrivateKey,
  createPublicKey,
  type JsonWebKey,
  KeyObject,
  sign,
  verify,
} from 'node:crypto'
import { isCryptoKey, isUint8Array } from 'node:util/types'

import { fromBER, type Integer, type Sequence } from 'asn1js'

import { checkBytes, wrongType } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { isObject, parseJsonBytes } from '../common/json.js'
import { pemBlocks } from '../common/pem.js'

/**
 * A key. It may be PKCS#8 or SEC1 in PEM, encrypted or not, or a JWK as an object or as JSON. A
 * `KeyObject` is the fastest, since it need not be parsed.
 */
export type KeyInput = string | Uint8Array | JsonWebKey | KeyObject

/** A private key that you cannot read, such as one in a key management service. */
export interface RemoteKey {
  /** The public key. You may leave it out if you pass certificates. */
  publicKey?: KeyInput | undefined
  /** Signs `data` by ECDSA with SHA-256, and returns the signature in DER or as 64 bytes. */
  sign(data: Buffer): Uint8Array | Promise<Uint8Array>
}

export interface SigningKey {
  publicKey: KeyObject
  /** Gives the 64 bytes of ES256. */
  sign(data: Buffer): Buffer | Promise<Buffer>
}

const RAW = 'ieee-p1363'
const signingKeys = new WeakMap<KeyObject, SigningKey>()

export function badKey(cause: string): IsccError {
  return new IsccError('ISCC_INVALID_KEY', cause)
}

export function checkP256(key: KeyObject): KeyObject {
  const curve = key.asymmetricKeyDetails?.namedCurve
  if (curve === 'prime256v1') return key
  throw badKey(`the key must be EC P-256, but is ${curve ?? key.asymmetricKeyType ?? 'a secret'}`)
}

export function needsPassphrase(input: Uint8Array): boolean {
  return pemBlocks(input).some(({ pem }) => pem.includes('ENCRYPTED'))
}

export function readPrivateKey(input: KeyInput, passphrase?: string): KeyObject {
  const key = readKey(input, passphrase)
  if (key.type !== 'private') throw badKey('the key is a public key; signing needs the private key')
  return key
}

export function readPublicKey(input: KeyInput): KeyObject {
  const key = readKey(input)
  return key.type === 'private' ? createPublicKey(key) : key
}

function readKey(input: KeyInput, passphrase?: string): KeyObject {
  if (input instanceof KeyObject) return checkP256(input)
  if (isCryptoKey(input)) return checkP256(KeyObject.from(input))
  const isText = typeof input === 'string' || isUint8Array(input)
  if (!isText && !isObject(input)) throw wrongType('key', 'PEM, a JWK or a KeyObject', input)
  const blocks = isText ? pemBlocks(input) : []
  const block =
    blocks.find(({ label }) => label.endsWith('PRIVATE KEY')) ??
    blocks.find(({ label }) => /PUBLIC KEY|CERTIFICATE/.test(label))
  const isEncrypted = block?.pem.includes('ENCRYPTED')
  if (isEncrypted && !passphrase) throw badKey('the key is encrypted, and needs its passphrase')
  let key: KeyObject
  try {
    if (block?.label.endsWith('PRIVATE KEY'))
      key = createPrivateKey({ key: block.pem, ...(passphrase && { passphrase }) })
    else if (block) key = createPublicKey(block.pem)
    else key = fromJwk((isText ? parseJsonBytes(Buffer.from(input)) : input) as JsonWebKey)
  } catch {
    throw badKey(
      isEncrypted ? 'the passphrase is wrong' : 'the key is neither PEM nor a JWK, or is malformed',
    )
  }
  return checkP256(key)
}

function fromJwk(jwk: JsonWebKey): KeyObject {
  if (jwk.d === undefined) return createPublicKey({ key: jwk, format: 'jwk' })
  if (jwk.crv === 'P-256') {
    // Node takes the public point on trust, and no signature would then fit it.
    const ecdh = createECDH('prime256v1')
    ecdh.setPrivateKey(jwk.d, 'base64url')
    if (ecdh.getPublicKey().toString('base64url', 1, 33) !== jwk.x) throw new Error()
  }
  return createPrivateKey({ key: jwk, format: 'jwk' })
}

/** `certified` is the key of the first certificate, if there is one. */
export function signingKeyOf(
  input: KeyInput | RemoteKey | RemoteKey['sign'],
  passphrase?: string,
  certified?: KeyObject,
): SigningKey {
  const remote = typeof input === 'function' ? { sign: input } : (input as Partial<RemoteKey>)
  const key =
    typeof remote?.sign === 'function'
      ? remoteKey(remote as RemoteKey, certified)
      : localKey(readPrivateKey(input as KeyInput, passphrase))
  if (certified && !isSameKey(certified, key.publicKey))
    throw badKey('the key does not match the first certificate')
  return key
}

/** `equals` leaves an error in OpenSSL's queue if the types differ. */
export function isSameKey(a: KeyObject, b: KeyObject): boolean {
  return a.asymmetricKeyType === b.asymmetricKeyType && a.equals(b)
}

function localKey(key: KeyObject): SigningKey {
  const known = signingKeys.get(key) ?? {
    publicKey: createPublicKey(key),
    sign: (data: Buffer) => sign('sha256', data, { key, dsaEncoding: RAW }),
  }
  signingKeys.set(key, known)
  return known
}

function remoteKey(remote: RemoteKey, certified: KeyObject | undefined): SigningKey {
  const given = remote.publicKey ?? certified
  if (given === undefined) throw badKey('a signing callback needs publicKey or certificates')
  const publicKey = readPublicKey(given)
  return {
    publicKey,
    sign: async (data) => {
      const signature = rawSignature(
        checkBytes(await remote.sign(Buffer.from(data)), 'the signature'),
      )
      if (verify('sha256', data, { key: publicKey, dsaEncoding: RAW }, signature)) return signature
      throw badKey("the callback's signature does not match the public key")
    },
  }
}

function rawSignature(signature: Uint8Array): Buffer {
  try {
    const parts =
      signature.length === 64
        ? []
        : ((fromBER(new Uint8Array(signature)).result as Sequence).valueBlock.value as Integer[])
    const hex = parts.map((part) => part.toBigInt().toString(16).padStart(64, '0')).join('')
    return hex.length === 128 ? Buffer.from(hex, 'hex') : Buffer.from(signature)
  } catch {
    return Buffer.from(signature)
  }
}
