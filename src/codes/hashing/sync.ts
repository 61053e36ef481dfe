// The Data-Code, the Instance-Code and their sum, on the calling thread and its helpers.

import { native } from '../../addon/index.js'
import { checkBytes, checkPath, type FilePath } from '../../common/arguments.js'
import type { IsccResult } from '../../units/types.js'
import {
  type HashOptions,
  readBits,
  readSumFormat,
  readThreads,
  type SumOptions,
} from '../options.js'
import {
  dataDigest,
  dataResult,
  type InstanceCodeResult,
  instanceDigest,
  instanceResult,
  RECORD_SIZE,
  recordOf,
  type SumCodeResult,
  sumResult,
  Units,
} from './results.js'

/** Each call overwrites it. */
const record = Buffer.alloc(RECORD_SIZE)

function hashBytes(data: Uint8Array, units: Units, threads: number): Buffer {
  native.hashBytes(checkBytes(data, 'data'), units, threads, record)
  return record
}

/**
 * The Data-Code of bytes. Data that shares most of its chunks gets a near code.
 *
 * @example
 * genDataCodeV0(Buffer.from('hello')) // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export function genDataCodeV0(data: Uint8Array, options?: HashOptions | number): IsccResult {
  const bits = readBits(options)
  return dataResult(hashBytes(data, Units.DATA, readThreads(options)), bits)
}

/**
 * The 256-bit digest of a Data-Code.
 *
 * @example
 * softHashDataV0(Buffer.from('hello')).toString('hex', 0, 8) // => '693e832fcc9b42a3'
 */
export function softHashDataV0(data: Uint8Array): Buffer {
  return dataDigest(hashBytes(data, Units.DATA, 0))
}

/**
 * The Instance-Code of bytes: the start of their BLAKE3 checksum.
 *
 * @example
 * genInstanceCodeV0(Buffer.from('hello')).iscc // => 'ISCC:IAA6VDYWHWZYNAUS'
 */
export function genInstanceCodeV0(
  data: Uint8Array,
  options?: HashOptions | number,
): InstanceCodeResult {
  const bits = readBits(options)
  return instanceResult(hashBytes(data, Units.INSTANCE, readThreads(options)), bits)
}

/**
 * The 256-bit digest of an Instance-Code, which is the BLAKE3 checksum.
 *
 * @example
 * hashInstanceV0(Buffer.from('hello')).toString('hex', 0, 8) // => 'ea8f163db3868292'
 */
export function hashInstanceV0(data: Uint8Array): Buffer {
  return instanceDigest(hashBytes(data, Units.INSTANCE, 0))
}

/**
 * The ISCC-SUM of a file, which is the ISCC-CODE of its Data-Code and its Instance-Code. The file
 * is read once, in constant memory.
 *
 * @example
 * genSumCodeV0('LICENSE', { bits: 128, wide: true }).iscc
 * // => 'ISCC:K4AA2W6HMGCEJAO6ZFOJAYIYO6LYNA6LHIX47AU3ME4OBFNQQMAWYNA'
 */
export function genSumCodeV0(path: FilePath, options?: SumOptions | number): SumCodeResult {
  const format = readSumFormat(options)
  const name = checkPath(path)
  return sumResult(recordOf(native.hashFile(name, readThreads(options)), name), format)
}
