// Bitcoin's keys and P2PKH addresses. No message here shows what may be a key.

import { createCipheriv, createDecipheriv, scrypt } from 'node:crypto'

import { secp256k1 } from '@noble/curves/secp256k1.js'
import { ripemd160 } from '@noble/hashes/legacy.js'
import { createBase58check } from '@scure/base'

import { checkOptions, checkString } from '../../common/arguments.js'
import { sha256 } from '../../common/builtins.js'
import { invalid, IsccError } from '../../common/errors.js'

export interface Key {
  secret: Uint8Array
  isCompressed: boolean
  address: string
}

const base58check = createBase58check(sha256)
const WIF_VERSION = 0x80
const MAX_BASE58_LENGTH = 64
/** A BIP 38 key that was encrypted without EC multiplication. */
const BIP38 = { prefix: Buffer.of(0x01, 0x42), plain: 0xc0, compressed: 0xe0, size: 39 }

/**
 * Makes a new key for sealing. It returns the private key in Wallet Import Format (WIF), and the
 * address by which others know it. With a passphrase, the key is encrypted as BIP 38 describes.
 *
 * @example
 * const { wif, address } = await createKey()
 */
export async function createKey(options?: { passphrase?: string | undefined }): Promise<{
  /** The private key. */
  wif: string
  /** The address that you give to others. */
  address: string
}> {
  const { passphrase } = checkOptions(options)
  const { secret, address } = keyOf(secp256k1.utils.randomSecretKey(), true)
  if (passphrase === undefined)
    return { wif: base58check.encode(Buffer.of(WIF_VERSION, ...secret, 1)), address }
  if (checkString(passphrase, 'passphrase') === '') throw invalid('the passphrase is empty')
  const salt = checksumOf(address)
  const { mask, cipherKey } = await stretched(passphrase, salt)
  const encrypted = createCipheriv('aes-256-ecb', cipherKey, null).update(xor(secret, mask))
  return {
    wif: base58check.encode(Buffer.of(...BIP38.prefix, BIP38.compressed, ...salt, ...encrypted)),
    address,
  }
}

export function isEncrypted(wif: string): boolean {
  return wif.trim().startsWith('6P')
}

export async function readKey(wif: unknown, name: string, passphrase?: string): Promise<Key> {
  const refuse = (cause: string): IsccError => new IsccError('ISCC_INVALID_KEY', `${name} ${cause}`)
  const bytes = withoutChecksum(checkString(wif, name).trim())
  if (!bytes) throw refuse('is not a WIF private key: a character is wrong, missing or extra')
  if (bytes.length === BIP38.size && bytes[0] === BIP38.prefix[0]) {
    if (bytes[1] !== BIP38.prefix[1])
      throw refuse('is a BIP 38 key with EC multiplication, which is not supported')
    if (passphrase === undefined) throw refuse('is encrypted, and needs its passphrase')
    const salt = bytes.subarray(3, 7)
    const { mask, cipherKey } = await stretched(passphrase, salt)
    const decipher = createDecipheriv('aes-256-ecb', cipherKey, null).setAutoPadding(false)
    const key = keyOf(xor(decipher.update(bytes.subarray(7)), mask), bytes[2] === BIP38.compressed)
    if (checksumOf(key.address).equals(salt)) return key
    throw refuse('cannot be decrypted: the passphrase is wrong')
  }
  const isCompressed = bytes.length === 34 && bytes[33] === 1
  if (bytes[0] === 0) throw refuse('is an address, not a private key')
  if (bytes[0] !== WIF_VERSION || !(isCompressed || bytes.length === 33))
    throw refuse("is not a WIF private key for Bitcoin's main network")
  const secret = bytes.subarray(1, 33)
  if (!secp256k1.utils.isValidSecretKey(secret)) throw refuse('is outside the range of secp256k1')
  return keyOf(secret, isCompressed)
}

export function checkAddress(value: unknown, name: string): string {
  const address = checkString(value, name).trim()
  if (isAddress(address)) return address
  throw invalid(
    `${name} must be a P2PKH address, which begins with 1 and has a valid checksum, as "iscc seal keygen" prints it`,
  )
}

export function isAddress(text: string): boolean {
  const bytes = withoutChecksum(text)
  return bytes?.length === 21 && bytes[0] === 0
}

export function addressOf(publicKey: Uint8Array): string {
  return base58check.encode(Buffer.of(0, ...ripemd160(sha256(publicKey))))
}

function keyOf(secret: Uint8Array, isCompressed: boolean): Key {
  return { secret, isCompressed, address: addressOf(secp256k1.getPublicKey(secret, isCompressed)) }
}

function checksumOf(data: Uint8Array | string): Buffer {
  return sha256(sha256(data)).subarray(0, 4)
}

function withoutChecksum(text: string): Buffer | undefined {
  try {
    return text.length > MAX_BASE58_LENGTH ? undefined : Buffer.from(base58check.decode(text))
  } catch {
    return undefined
  }
}

function stretched(passphrase: string, salt: Buffer): Promise<{ mask: Buffer; cipherKey: Buffer }> {
  return new Promise((resolve, reject) =>
    scrypt(passphrase.normalize('NFC'), salt, 64, { N: 16_384, r: 8, p: 8 }, (error, bytes) =>
      error
        ? reject(error)
        : resolve({ mask: bytes.subarray(0, 32), cipherKey: bytes.subarray(32) }),
    ),
  )
}

function xor(bytes: Uint8Array, mask: Buffer): Uint8Array {
  return Uint8Array.from(bytes, (byte, at) => byte ^ mask.readUInt8(at))
}
