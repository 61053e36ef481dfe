// Turns the addon's records into results.

import type { Outcomes } from '../../addon/index.js'
import { fileError } from '../../jobs/failures.js'
import { type IsccResult, MainType, SubType } from '../../units/types.js'
import { encodeBase32 } from '../codec/bases.js'
import { formatUnit } from '../codec/header.js'
import type { SumFormat } from '../options.js'

/** An Instance-Code, with the full checksum and the size of its input. */
export interface InstanceCodeResult extends IsccResult {
  /** The BLAKE3 multihash of the bytes, in hex. */
  datahash: string
  /** The number of bytes. */
  filesize: number
}

/** An ISCC-SUM, with the full checksum and the size of its input. */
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

export function dataDigest(record: Buffer): Buffer {
  return Buffer.from(record.subarray(0, INSTANCE_START))
}

export function instanceDigest(record: Buffer): Buffer {
  return Buffer.from(record.subarray(INSTANCE_START, SIZE_START))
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
