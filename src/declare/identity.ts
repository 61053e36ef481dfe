// A key's did:key, and a new identity.

import { generateKeyPairSync, type KeyObject, randomUUID } from 'node:crypto'

import { encodeBase58 } from '../codes/index.js'
import { checkOptions, checkString } from '../common/arguments.js'
import { signJwt } from './jwt/sign.js'
import {
  type KeyInput,
  readPrivateKey,
  readPublicKey,
  type SigningKey,
  signingKeyOf,
} from './keys.js'
import type { Credential } from './metadata.js'

/** A new signer, as `createIdentity` makes it. */
export interface Identity {
  /** The private P-256 key. Store it safely, since it cannot be made again. */
  privateKey: KeyObject
  /** The public name of the signer: the did:key of the key. */
  did: string
  /**
   * A credential that the key has issued to itself. A declaration needs one, but this one proves
   * nothing.
   */
  credential: Credential
}

/** The multicodec of a P-256 public key, as a varint. */
const P256_CODEC = Buffer.of(0x80, 0x24)
const dids = new WeakMap<KeyObject, string>()

/**
 * The did:key of a public or private P-256 key. A did:key is a name that encodes the public key.
 *
 * @example
 * didKeyOf(await readFile('key.pem')) // 'did:key:zDn…'
 */
export function didKeyOf(key: KeyInput): string {
  const publicKey = readPublicKey(key)
  let did = dids.get(publicKey)
  if (did === undefined) {
    const { x = '', y = '' } = publicKey.export({ format: 'jwk' })
    const parity = Buffer.of(2 + (Buffer.from(y, 'base64url').readUInt8(31) & 1))
    did = `did:key:z${encodeBase58(Buffer.concat([P256_CODEC, parity, Buffer.from(x, 'base64url')]))}`
    dids.set(publicKey, did)
  }
  return did
}

/** A DID may name one of its keys in a fragment. */
export function withoutFragment(did: string): string {
  return did.split('#')[0] as string
}

/**
 * A new P-256 key with its did:key and a self-issued credential: all that a declaration needs.
 *
 * @example
 * const { privateKey, did, credential } = await createIdentity({ name: 'Example Press' })
 */
export async function createIdentity(options?: { name?: string | undefined }): Promise<Identity> {
  const { name } = checkOptions(options)
  // Through PEM, since Node can deadlock in exporting a key that it has just generated.
  const { privateKey: pem } = generateKeyPairSync('ec', {
    namedCurve: 'P-256',
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  })
  const privateKey = readPrivateKey(pem)
  return {
    privateKey,
    did: didKeyOf(privateKey),
    credential: await selfIssued(signingKeyOf(privateKey), name),
  }
}

export async function selfIssued(key: SigningKey, name?: string): Promise<Credential> {
  const did = didKeyOf(key.publicKey)
  const credential = {
    '@context': ['https://www.w3.org/ns/credentials/v2'],
    id: `urn:uuid:${randomUUID()}`,
    type: ['VerifiableCredential'],
    issuer: did,
    validFrom: new Date().toISOString(),
    credentialSubject: { id: did, ...(name !== undefined && { name: checkString(name, 'name') }) },
  }
  const jwt = await signJwt(JSON.stringify({ iss: did, sub: did, vc: credential }), key, [])
  return { ...credential, proof: { type: 'JwtProof2020', jwt } }
}
