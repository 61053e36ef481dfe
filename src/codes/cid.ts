// IPFS content identifiers for small metadata documents.

import { native } from '../addon/index.js'
import { checkBytes, checkString, wrongType } from '../common/arguments.js'
import { sha256 } from '../common/builtins.js'
import { IsccError, quote } from '../common/errors.js'

/** Base16, CIDv1, raw bytes, then the hash function and its size. */
const SHA256_PREFIX = 'f01551220'
const SHA3_224_PREFIX = 'f0155171c'

/**
 * The IPFS identifier (CIDv1 with SHA-256) of bytes, in base16. It takes up to 256 KiB, which IPFS
 * keeps in one raw block.
 *
 * @example
 * cidv1Hex(Buffer.from('hello'))
 * // => 'f015512202cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824'
 */
export function cidv1Hex(bytes: Uint8Array): string {
  return SHA256_PREFIX + sha256(checkSize(bytes, 256 * 1024)).toString('hex')
}

/**
 * The older IPFS identifier of bytes, which uses SHA3-224. It takes up to 1 MiB.
 *
 * @example
 * ipfsHash(Buffer.from('hello'))
 * // => 'f0155171cb87f88c72702fff1748e58b87e9141a42c0dbedc29a78cb0d4a5cd81'
 */
export function ipfsHash(bytes: Uint8Array): string {
  return SHA3_224_PREFIX + native.sha3_224(checkSize(bytes, 1024 * 1024)).toString('hex')
}

/**
 * The digest of a `cidv1Hex` result as a 256-bit token ID.
 *
 * @example
 * cidv1ToTokenId(cidv1FromTokenId(42n)) // => 42n
 */
export function cidv1ToTokenId(cidv1: string): bigint {
  const cid = checkString(cidv1, 'cidv1').trim().toLowerCase()
  const digest = cid.slice(SHA256_PREFIX.length)
  if (cid.startsWith(SHA256_PREFIX) && /^[\da-f]{64}$/.test(digest)) return BigInt(`0x${digest}`)
  throw new IsccError(
    'ISCC_INVALID_ARGUMENT',
    `cidv1 must be "${SHA256_PREFIX}" followed by 64 hex digits, got ${quote(cidv1)}`,
  )
}

/**
 * The base16 CIDv1 that a 256-bit token ID stands for.
 *
 * @example
 * cidv1FromTokenId(42n)
 * // => 'f01551220000000000000000000000000000000000000000000000000000000000000002a'
 */
export function cidv1FromTokenId(tokenId: bigint): string {
  if (typeof tokenId !== 'bigint') throw wrongType('tokenId', 'a bigint', tokenId)
  if (BigInt.asUintN(256, tokenId) !== tokenId) {
    throw new IsccError('ISCC_INVALID_ARGUMENT', 'tokenId must be from 0 to 2^256 - 1')
  }
  return SHA256_PREFIX + tokenId.toString(16).padStart(64, '0')
}

function checkSize(bytes: Uint8Array, limit: number): Uint8Array {
  if (checkBytes(bytes, 'bytes').length <= limit) return bytes
  throw new IsccError(
    'ISCC_TOO_LARGE',
    `the data has ${bytes.length} bytes, which is over the limit of ${limit}`,
  )
}
