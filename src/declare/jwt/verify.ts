// Checks a compact JWS against the key in its own header. That shows it intact, and no more.

import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto'

import { compactVerify } from 'jose'

import { checkString } from '../../common/arguments.js'
import { IsccError, quote } from '../../common/errors.js'
import { isObject, parseJsonBytes, stringifyJson } from '../../common/json.js'
import { Certificate } from '../../trust/certificates.js'
import { checkP256 } from '../keys.js'

/** The two readable parts of a JSON Web Token. */
export interface DecodedJwt {
  /** The header, which names the algorithm and the key. */
  header: Record<string, unknown>
  /** The payload: parsed if it is JSON, and otherwise as text. */
  payload: unknown
}

export interface HeaderKey {
  publicKey: KeyObject
  /** From `x5c`, the leaf first. */
  chain: Certificate[]
}

const MAX_CHAIN = 10
const MAX_REMEMBERED = 256
const MAX_HEADER_LENGTH = 64 * 1024
const keysByName = new Map<string, HeaderKey>()

export function badToken(cause: string): IsccError {
  return new IsccError('ISCC_INVALID_SIGNATURE', cause)
}

/**
 * The header and the payload of a token, without any check of its signature.
 *
 * @example
 * const { header, payload } = decodeJwt(declaration.signature)
 */
export function decodeJwt(token: string): DecodedJwt {
  const [header, payload] = partsOf(checkString(token, 'token'))
  const bytes = Buffer.from(payload, 'base64url')
  return { header: headerOf(header), payload: jsonIn(bytes) ?? bytes.toString() }
}

export async function verifyJwt(token: unknown): Promise<HeaderKey & { payload: Buffer }> {
  if (typeof token !== 'string') throw badToken('the token is missing')
  const [header, , signature] = partsOf(token)
  const [keyName, key] = keyOf(header)
  // The spare bits of its last digit would let one signature be written in several ways.
  const isCanonical = /^.{85}[AQgw]$/.test(signature)
  const verified =
    isCanonical &&
    (await compactVerify(token, key.publicKey, { algorithms: ['ES256'] }).catch(() => undefined))
  if (!verified) throw badToken("the token's signature does not match the key in its header")
  if (keysByName.size >= MAX_REMEMBERED) keysByName.clear()
  // A copy, since a slice would keep the whole token in memory.
  if (!keysByName.has(keyName)) keysByName.set(Buffer.from(keyName).toString(), key)
  return { ...key, payload: Buffer.from(verified.payload) }
}

/** With the name to remember it by. That is the header, unless each token has another. */
function keyOf(header: string): [string, HeaderKey] {
  const known = keysByName.get(header)
  if (known) return [header, known]
  const { declarationHash, ...fields } = headerOf(header)
  const name = declarationHash === undefined ? header : stringifyJson(fields)
  return [name, keysByName.get(name) ?? keyIn(fields)]
}

/** Undefined if it is not JSON. */
export function jsonIn(bytes: Buffer): unknown {
  try {
    return parseJsonBytes(bytes)
  } catch {
    return undefined
  }
}

function partsOf(token: string): [string, string, string] {
  const parts = token.split('.', 4)
  if (parts.length !== 3 || /[^\w.-]/.test(token)) throw badToken('the token is not a compact JWT')
  return parts as [string, string, string]
}

function headerOf(part: string): Record<string, unknown> {
  const header = part.length <= MAX_HEADER_LENGTH && jsonIn(Buffer.from(part, 'base64url'))
  if (isObject(header)) return header
  throw badToken("the token's header is not a JSON object of up to 48 KiB")
}

function keyIn({ alg, crit, jwk, x5c }: Record<string, unknown>): HeaderKey {
  if (alg !== 'ES256')
    throw badToken(
      `the token's algorithm must be ES256, got ${typeof alg === 'string' ? quote(alg) : 'none'}`,
    )
  if (crit !== undefined)
    throw badToken("the token's header has critical parameters, which are not supported")
  if ((jwk === undefined) === (x5c === undefined))
    throw badToken("the token's header must have either x5c or jwk")
  if (isObject(jwk) && 'd' in jwk) throw badToken("the token's header contains a private key")
  if (Array.isArray(x5c) && x5c.length > MAX_CHAIN)
    throw badToken(`the token's x5c has more than ${MAX_CHAIN} certificates`)
  try {
    const chain = ((x5c ?? []) as string[]).map(
      (text) => new Certificate(Buffer.from(checkString(text, 'x5c'), 'base64')),
    )
    return {
      chain,
      publicKey: checkP256(
        chain[0]?.x509.publicKey ?? createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' }),
      ),
    }
  } catch {
    throw badToken(`the token's ${jwk === undefined ? 'x5c' : 'jwk'} contains no EC P-256 key`)
  }
}
