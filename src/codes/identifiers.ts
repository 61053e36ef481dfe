// Codes that name a declaration or a moment, not content.

import { native } from '../addon/index.js'
import { checkInteger, checkOptions, checkString, wrongType } from '../common/arguments.js'
import { nodeCrypto, sha256 } from '../common/builtins.js'
import { invalid, IsccError, quote } from '../common/errors.js'
import { type DecodedIscc, type IsccResult, MainType, SubType, Version } from '../units/types.js'
import { algSimhash } from './algorithms.js'
import { fromBigInt, toBigInt } from './codec/bases.js'
import { decodeCounter, encodeCounter, MAX_COUNTER } from './codec/counter.js'
import { HUB_ID_BITS } from './codec/explain.js'
import { encodeComponent, formatUnit } from './codec/header.js'
import { isccDecode } from './codec/normalize.js'
import { featureOf, malformed, reading, readUnits } from './codec/read.js'
import { type BitsOptions, readBits, readOptions } from './options.js'

/** The options of `genIsccIdV1`. */
export interface IsccIdV1Options {
  /** Microseconds since 1970, below 2^52. Default: now, and never the same twice in a process. */
  timestamp?: number | bigint | undefined
  /** The issuing hub, 0 to 4095. Default 0. */
  hubId?: number | undefined
  /** 0 for tests, 1 for the operational network. Default 0. */
  realmId?: number | undefined
}

/** The options of `uidFlakeV0`. */
export interface FlakeOptions {
  /** The length of the digest: 64 to 256 in steps of 32. Default 64. */
  bits?: number | undefined
  /** Seconds since 1970, which may have a fraction. Default: now. */
  ts?: number | undefined
}

const ID_SIZE = 8
const FLAKE_TIME_SIZE = 6
const REMEMBERED_MOMENTS = 10_000

/** By length and millisecond. The addon's counter is for the present only, since it never goes back. */
const flakeCounters = new Map<string, bigint>()

/**
 * Makes a Flake-Code, a unique ID that sorts by time. It has 48 bits of milliseconds, followed by a
 * counter that starts at random. Within a process, each digest is greater than the previous one of
 * its length.
 *
 * @example
 * isccTypeId(genFlakeCodeV0().iscc) // => 'FLAKE-NONE-V0-64'
 */
export function genFlakeCodeV0(options?: BitsOptions | number): IsccResult {
  const bits = readBits(options, 64)
  return { iscc: formatUnit(MainType.FLAKE, SubType.NONE, bits, uidFlakeV0(bits)) }
}

/**
 * The digest of a Flake-Code. Calls with the same `ts` give rising digests, as long as fewer than
 * 10,000 other values of `ts` were used in between.
 *
 * @example
 * uidFlakeV0({ ts: 1700000000.5 }).readUIntBE(0, 6) // => 1700000000500
 */
export function uidFlakeV0(options?: FlakeOptions | number): Buffer {
  const flake = nodeCrypto().randomBytes(readBits(options, 64) / 8)
  const { ts } = readOptions(options)
  flake.writeUIntBE(ts === undefined ? Date.now() : millisecondsOf(ts), 0, FLAKE_TIME_SIZE)
  return ts === undefined ? native.nextFlake(flake) : countedUp(flake)
}

function millisecondsOf(ts: unknown): number {
  if (typeof ts !== 'number') throw wrongType('ts', 'a number', ts)
  const milliseconds = Math.trunc(1000 * ts)
  if (ts >= 0 && milliseconds < 2 ** (8 * FLAKE_TIME_SIZE)) return milliseconds
  throw invalid(
    `ts must be a time in seconds since 1970, small enough to fit 48 bits as milliseconds, got ${ts}`,
  )
}

function countedUp(fresh: Buffer): Buffer {
  const [time, random] = [fresh.subarray(0, FLAKE_TIME_SIZE), fresh.subarray(FLAKE_TIME_SIZE)]
  const key = `${fresh.length} ${time.toString('hex')}`
  // A start in the lower half leaves room for 32,768 flakes even in 64 bits.
  const counter = flakeCounters.get(key) ?? toBigInt(random) >> 1n
  if (counter >> BigInt(8 * random.length) > 0n) {
    const cause = `all Flake-Codes of ${8 * fresh.length} bits for this timestamp are used up; use more bits`
    throw new IsccError('ISCC_TOO_LARGE', cause)
  }
  flakeCounters.delete(key)
  flakeCounters.set(key, counter + 1n)
  if (flakeCounters.size > REMEMBERED_MOMENTS)
    flakeCounters.delete(flakeCounters.keys().next().value as string)
  return Buffer.concat([time, fromBigInt(counter, random.length)])
}

/**
 * An ISCC-IDv1: the time of a declaration and the hub that took it.
 *
 * @example
 * genIsccIdV1({ timestamp: 1755933968154530, hubId: 3945 }) // => { iscc: 'ISCC:MAIGHUBTY257UL3J' }
 */
export function genIsccIdV1(options?: IsccIdV1Options): IsccResult {
  const {
    timestamp = native.nextTimestamp(Date.now() * 1000),
    hubId = 0,
    realmId = 0,
  } = checkOptions(options)
  const time = typeof timestamp === 'bigint' ? Number(timestamp) : timestamp
  checkInteger(time, 'timestamp', 0, 2 ** 52 - 1)
  checkInteger(hubId, 'hubId', 0, 4095)
  checkInteger(realmId, 'realmId', 0, 1)
  const digest = fromBigInt((BigInt(time) << HUB_ID_BITS) | BigInt(hubId), ID_SIZE)
  return { iscc: `ISCC:${encodeComponent(MainType.ID, realmId, Version.V1, 64, digest)}` }
}

/**
 * An ISCC-IDv0 for a code that `wallet` declared on a blockchain. `chainId` is 0 (private),
 * 1 (Bitcoin), 2 (Ethereum) or 3 (Polygon); `uc` is the uniqueness counter.
 *
 * @example
 * genIsccIdV0('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', SubType.ETHEREUM, '0xabc')
 * // => { iscc: 'ISCC:MIANXY4JQ7WZFUGE' }
 */
export function genIsccIdV0(
  iscc: string,
  chainId: number,
  wallet: string,
  options?: { uc?: number | undefined },
): IsccResult {
  checkInteger(chainId, 'chainId', SubType.PRIVATE, SubType.POLYGON)
  return { iscc: `ISCC:${encodeIdV0(chainId, softHashIsccIdV0(iscc, wallet, options))}` }
}

/**
 * The digest of an ISCC-IDv0: 64 bits, and then the uniqueness counter `uc` unless it is 0.
 *
 * @example
 * softHashIsccIdV0('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', '0xabc', { uc: 1 }).toString('hex')
 * // => 'dbe38987ed92d0c401'
 */
export function softHashIsccIdV0(
  iscc: string,
  wallet: string,
  options?: { uc?: number | undefined },
): Buffer {
  const { uc = 0 } = checkOptions(options)
  checkInteger(uc, 'uc', 0, MAX_COUNTER)
  const units = readUnits(iscc)
  const simhash = reading(iscc, () => simhashOf(units))
  return withCounter(maskWithWallet(simhash, wallet), uc)
}

/**
 * The ISCC-IDv0 with the next uniqueness counter, without the `ISCC:` prefix.
 *
 * @example
 * isccIdIncrV0('ISCC:MMAHL2BT2U2HVNPW') // => 'MMAXL2BT2U2HVNPWAE'
 */
export function isccIdIncrV0(isccId: string): string {
  const { subtype, digest } = readIdV0(isccId)
  const counter = reading(isccId, () => decodeCounter(digest.subarray(ID_SIZE)))
  if (counter === MAX_COUNTER) {
    throw new IsccError('ISCC_TOO_LARGE', `the counter of ${quote(isccId)} is at its limit`)
  }
  return encodeIdV0(subtype, withCounter(digest.subarray(0, ID_SIZE), counter + 1))
}

/**
 * The SimHash, in hex, of the code that `wallet` declared to get an ISCC-IDv0.
 *
 * @example
 * algSimhashFromIsccId('ISCC:MMAHL2BT2U2HVNPW', '0xabc') // => '9ea3ad5c31e8819e'
 */
export function algSimhashFromIsccId(isccId: string, wallet: string): string {
  return maskWithWallet(readIdV0(isccId).digest, wallet).toString('hex')
}

/** Over the first header byte and seven digest bytes of each unit. Instance counts only alone. */
function simhashOf(units: DecodedIscc[]): Buffer {
  const counted = units.filter((unit) => units.length === 1 || unit.maintype !== MainType.INSTANCE)
  if (counted.length === 0) throw malformed('an ISCC-ID cannot be made from several Instance units')
  return algSimhash(
    counted.map((unit) => {
      if (unit.maintype === MainType.ID)
        throw malformed('an ISCC-ID cannot be made from another ISCC-ID')
      if (unit.digest.length < ID_SIZE) throw malformed('an ISCC-ID needs units of 64 bits or more')
      return featureOf(unit, ID_SIZE)
    }),
  )
}

function maskWithWallet(digest: Buffer, wallet: string): Buffer {
  if (/[\u0080-\uffff]/.test(checkString(wallet, 'wallet'))) {
    throw new IsccError('ISCC_INVALID_ARGUMENT', 'wallet must be ASCII text')
  }
  return fromBigInt(digest.readBigUInt64BE() ^ sha256(wallet).readBigUInt64BE(), ID_SIZE)
}

function readIdV0(isccId: string): DecodedIscc {
  const code = isccDecode(isccId)
  if (code.maintype === MainType.ID && code.version === Version.V0) return code
  throw malformed(`${quote(isccId)} is not an ISCC-IDv0`)
}

function withCounter(body: Buffer, counter: number): Buffer {
  return Buffer.concat([body, encodeCounter(counter)])
}

function encodeIdV0(chainId: number, digest: Buffer): string {
  return encodeComponent(MainType.ID, chainId, Version.V0, 8 * digest.length, digest)
}
