// Turns the addon's records and failures into results and errors.

import { getSystemErrorMap } from 'node:util'

import type { Failure, Outcomes } from '../../addon/index.js'
import { IsccError, type IsccErrorCode } from '../../common/errors.js'
import { encodeBase32 } from '../codec/bases.js'
import { formatUnit } from '../codec/header.js'
import { type IsccResult, MainType, SubType } from '../codec/types.js'
import type { SumFormat } from '../options.js'

export interface InstanceCodeResult extends IsccResult {
  /** The BLAKE3 multihash of the bytes, in hex. */
  datahash: string
  /** The number of bytes. */
  filesize: number
}

export interface SumCodeResult extends InstanceCodeResult {
  /** With `addUnits`: the Data-Code and the Instance-Code, of `bits` each. */
  units?: string[]
}

/** The digests that the addon is asked for. */
export const Units = { DATA: 1, INSTANCE: 2, BOTH: 3 } as const
export type Units = (typeof Units)[keyof typeof Units]

/** A record is the Data digest, the Instance digest, and the size as a little-endian double. */
export const RECORD_SIZE = 72
const INSTANCE_START = 32
const SIZE_START = 64

const BLAKE3_MULTIHASH_PREFIX = '1e20'

/** The libuv names of Windows' error numbers for opening and reading. */
const WINDOWS_CODES: Record<number, string> = {
  2: 'ENOENT',
  3: 'ENOENT',
  4: 'EMFILE',
  5: 'EPERM',
  32: 'EBUSY',
  33: 'EBUSY',
  123: 'ENOENT',
  206: 'ENAMETOOLONG',
}

export function dataDigest(record: Buffer): Buffer {
  return Buffer.from(record.subarray(0, INSTANCE_START))
}

export function dataResult(record: Buffer, bits: number): IsccResult {
  return { iscc: formatUnit(MainType.DATA, SubType.NONE, bits, record) }
}

export function instanceResult(record: Buffer, bits: number): InstanceCodeResult {
  return withInstanceFields(instanceUnit(record, bits), record)
}

export function sumResult(record: Buffer, { bits, wide, addUnits }: SumFormat): SumCodeResult {
  const size = wide ? 16 : 8
  const bytes = Buffer.allocUnsafe(2 + 2 * size)
  bytes[0] = (MainType.ISCC << 4) | (wide ? SubType.WIDE : SubType.SUM)
  bytes[1] = 0
  for (let index = 0; index < size; index++) {
    bytes[2 + index] = record[index] as number
    bytes[2 + size + index] = record[INSTANCE_START + index] as number
  }
  const result: SumCodeResult = withInstanceFields(`ISCC:${encodeBase32(bytes)}`, record)
  if (addUnits) result.units = [dataResult(record, bits).iscc, instanceUnit(record, bits)]
  return result
}

function instanceUnit(record: Buffer, bits: number): string {
  return formatUnit(MainType.INSTANCE, SubType.NONE, bits, record, INSTANCE_START)
}

function withInstanceFields(iscc: string, record: Buffer): InstanceCodeResult {
  const datahash = BLAKE3_MULTIHASH_PREFIX + record.toString('hex', INSTANCE_START, SIZE_START)
  return { iscc, datahash, filesize: record.readDoubleLE(SIZE_START) }
}

/** The record of one file, or its error thrown. */
export function recordOf({ records, failures: [failure] }: Outcomes, path: string): Buffer {
  if (failure) throw fileError(failure, path)
  return records
}

/** An error as `node:fs` would give it. */
export function fileError({ cause: syscall, errno, message }: Failure, path: string): Error {
  if (syscall === 'shrank') {
    return new IsccError('ISCC_FILE_SHRANK', `'${path}' shrank while it was read`)
  }
  const known = systemError(errno ?? 0)
  const [code, description] = known?.[1] ?? ['EIO', message]
  const error = new Error(`${code}: ${description}, ${syscall} '${path}'`)
  return Object.assign(error, { errno: known?.[0], code, syscall, path })
}

let systemErrors: Map<number, [string, string]> | undefined

function systemError(errno: number): [number, [string, string]] | undefined {
  systemErrors ??= getSystemErrorMap()
  if (process.platform === 'win32') {
    return [...systemErrors].find(([, [code]]) => code === WINDOWS_CODES[errno])
  }
  const entry = systemErrors.get(-errno)
  return entry && [-errno, entry]
}

/** The error for a `Refusal` of the addon. Any other is returned as it is. */
export function translated(error: unknown): unknown {
  const [code, errno, cause, path = '', ...message] =
    error instanceof Error ? error.message.split('\x1f') : []
  if (message.length === 0) return error
  if (code !== 'system') return new IsccError(code as IsccErrorCode, message.join(''))
  return fileError(
    { index: 0, cause: cause as 'open', errno: Number(errno), message: message.join('') },
    path,
  )
}
