import { isUint8Array } from 'node:util/types'

import { checkBytes, wrongType } from '../../common/arguments.js'
import type { DecodedIscc, Header } from '../../units/types.js'
import { hammingDistance } from '../compare.js'
import {
  encodeBase32,
  encodeBase32hex,
  encodeBase58,
  encodeBase64,
  toBigInt,
  toBitString,
} from './bases.js'
import { isccExplain, isccTypeId } from './explain.js'
import { encodeHeader } from './header.js'
import { isccDecode } from './normalize.js'
import { bytesOf, MULTICODEC_PREFIX } from './read.js'

/**
 * An ISCC as an immutable value, in all its written forms.
 *
 * @example
 * const code = new Code('gaax-l2xy-m5bq-iaz3')
 * code.uri // => 'ISCC:GAAXL2XYM5BQIAZ3'
 * code.mfBase58btc // => 'z4rHY6tVo2qcxcVtBU'
 * code.equals(new Code(code.mfBase16)) // => true
 */
export class Code {
  /** The code in base32, without a prefix. */
  readonly code: string
  readonly #decoded: DecodedIscc

  /** Takes a code as it was pasted, its bytes, the result of `isccDecode`, or another `Code`. */
  constructor(source: string | Uint8Array | Code | (Header & { digest: Uint8Array })) {
    this.#decoded = isccDecode(textOfSource(source))
    this.code = encodeBase32(this.bytes)
    Object.freeze(this)
  }

  /** The canonical form, which starts with `ISCC:`. */
  get uri(): string {
    return `ISCC:${this.code}`
  }

  /** The bytes of the whole code: its header and its digest. */
  get bytes(): Buffer {
    return bytesOf(this.#decoded)
  }

  /** The whole code in hexadecimal. */
  get hex(): string {
    return this.bytes.toString('hex')
  }

  /** The whole code in base32hex. */
  get base32hex(): string {
    return encodeBase32hex(this.bytes)
  }

  /** The whole code as an unsigned integer. */
  get uint(): bigint {
    return toBigInt(this.bytes)
  }

  /** The main type, subtype, version and length, as `isccTypeId` gives them. */
  get typeId(): string {
    return isccTypeId(this.code)
  }

  /** The type and the digest in readable form, as `isccExplain` gives them. */
  get explain(): string {
    return isccExplain(this.code)
  }

  /** What the code is computed from, as a value of `MainType`. */
  get maintype(): number {
    return this.#decoded.maintype
  }

  /** The variant of the main type, as a value of `SubType`. */
  get subtype(): number {
    return this.#decoded.subtype
  }

  /** The version of the algorithm, as a value of `Version`. */
  get version(): number {
    return this.#decoded.version
  }

  /** The length of the digest in bits. */
  get length(): number {
    return 8 * this.#decoded.digest.length
  }

  /** The bytes of the header. */
  get headerBytes(): Buffer {
    return encodeHeader(this.maintype, this.subtype, this.version, this.#decoded.length)
  }

  /** The digest, without the header. */
  get hashBytes(): Buffer {
    return Buffer.from(this.#decoded.digest)
  }

  /** The digest in hexadecimal. */
  get hashHex(): string {
    return this.#decoded.digest.toString('hex')
  }

  /** The digest in base32. */
  get hashBase32(): string {
    return encodeBase32(this.#decoded.digest)
  }

  /** The digest in base32hex. */
  get hashBase32hex(): string {
    return encodeBase32hex(this.#decoded.digest)
  }

  /** The digest as `0` and `1`. */
  get hashBits(): string {
    return toBitString(this.#decoded.digest)
  }

  /** The digest's bits as numbers. */
  get hashInts(): number[] {
    return Array.from(this.hashBits, Number)
  }

  /** The digest as an unsigned integer. */
  get hashUint(): bigint {
    return toBigInt(this.#decoded.digest)
  }

  /**
   * The multicodec prefix of ISCC, followed by the bytes of the code. The `mf…` forms encode this.
   */
  get mcBytes(): Buffer {
    return Buffer.concat([MULTICODEC_PREFIX, this.bytes])
  }

  /** The multiformat form in base16, which starts with `f`. */
  get mfBase16(): string {
    return `f${this.mcBytes.toString('hex')}`
  }

  /** The multiformat form in base32, which starts with `b`. */
  get mfBase32(): string {
    return `b${encodeBase32(this.mcBytes).toLowerCase()}`
  }

  /** The multiformat form in base32hex, which starts with `v`. */
  get mfBase32hex(): string {
    return `v${encodeBase32hex(this.mcBytes).toLowerCase()}`
  }

  /** The multiformat form in base58btc, which starts with `z`. */
  get mfBase58btc(): string {
    return `z${encodeBase58(this.mcBytes)}`
  }

  /** The multiformat form in base64url, which starts with `u`. */
  get mfBase64url(): string {
    return `u${encodeBase64(this.mcBytes)}`
  }

  /** Whether the other is the same code, however it is written. */
  equals(other: Code | string): boolean {
    return this.code === new Code(other).code
  }

  /** The Hamming distance between the two digests, which must be of one length. */
  distance(other: Code | string): number {
    return hammingDistance(this.#decoded.digest, new Code(other).hashBytes)
  }

  /** The code without a prefix. */
  toString(): string {
    return this.code
  }

  /** The canonical form, which `JSON.stringify` writes for it. */
  toJSON(): string {
    return this.uri
  }
}

function textOfSource(source: ConstructorParameters<typeof Code>[0]): string {
  if (typeof source === 'string') return source
  if (source instanceof Code) return source.code
  if (isUint8Array(source)) return encodeBase32(source)
  if (typeof source !== 'object' || source === null || !('digest' in source)) {
    throw wrongType('source', 'a string, bytes, a Code or a decoded ISCC', source)
  }
  return encodeBase32(
    bytesOf({ ...source, digest: Buffer.from(checkBytes(source.digest, 'digest')) }),
  )
}
