// Batches of vectors, as the addon takes them.

import { isFloat32Array, isUint8Array } from 'node:util/types'

import type { IndexSettings } from '../addon/index.js'
import {
  checkArray,
  checkAttached,
  checkBytes,
  checkInteger,
  UINT32_MAX,
  wrongType,
} from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { dimensionsOf, hasFloats, type ReturnedVector } from './metrics.js'
import { bytesOf, NO_BYTES } from './sources.js'

/** A list, or vectors of one length that lie one after another. */
export type Vectors<Vector extends Uint8Array | Float32Array = Uint8Array> =
  readonly Vector[] | Vector

export interface PackedVectors {
  bytes: Uint8Array
  /** Where each ends, in 32 bits. Empty if they have one length. */
  ends: Uint8Array
  count: number
}

/** `countOf` tells how many vectors so many packed bytes are. */
export function packVectors(vectors: Vectors, countOf: (size: number) => number): PackedVectors {
  if (isUint8Array(vectors)) {
    return { bytes: vectors, ends: NO_BYTES, count: countOf(checkBytes(vectors, 'vectors').length) }
  }
  if (!Array.isArray(vectors)) throw wrongType('vectors', 'an array or a Uint8Array', vectors)
  const list =
    vectors.every((vector) => vector?.length > 0 && isUint8Array(vector)) &&
    !vectors.includes(undefined)
      ? (vectors as Uint8Array[])
      : checkArray(vectors, 'vectors', checkBytes)
  const ends = new Uint32Array(list.length)
  let size = 0
  list.forEach((vector, index) => (ends[index] = size += vector.length))
  if (size > UINT32_MAX)
    throw new IsccError('ISCC_TOO_LARGE', 'a list of vectors may have 4 GiB at most')
  const bytes = Buffer.allocUnsafe(size)
  list.forEach((vector, index) => bytes.set(vector, (ends[index] as number) - vector.length))
  const areAlike = list.every((vector) => vector.length === list[0]?.length)
  return { bytes, ends: areAlike ? NO_BYTES : bytesOf(ends), count: list.length }
}

/** One vector for this index. */
export function packOne(settings: IndexSettings, vector: unknown): PackedVectors {
  const bytes = (hasFloats(settings) ? floatBytes : checkBytes)(vector, 'vector')
  return { bytes, ends: NO_BYTES, count: 1 }
}

/** Packed bits are split among the keys, if there are any. Other packed vectors have the full length. */
export function packMany(
  settings: IndexSettings,
  vectors: unknown,
  keyCount: number | undefined,
): PackedVectors {
  const countOf = (size: number): number => {
    if (keyCount !== undefined && !hasFloats(settings)) return keyCount
    if (size % settings.bytes === 0) return size / settings.bytes
    const [amount, unit] = hasFloats(settings)
      ? [`${size / 4} values`, 'values']
      : [`${size} bytes`, 'bits']
    throw invalid(
      `${amount} are not a whole number of vectors of ${dimensionsOf(settings)} ${unit}`,
    )
  }
  if (!hasFloats(settings)) return packVectors(vectors as Vectors, countOf)
  if (Array.isArray(vectors))
    return packVectors(checkArray(vectors, 'vectors', floatBytes), countOf)
  if (isFloat32Array(vectors)) return packVectors(floatBytes(vectors, 'vectors'), countOf)
  throw wrongType('vectors', 'a Float32Array, or an array of them', vectors)
}

export function unpackVector<Vector>(
  settings: IndexSettings,
  bytes: Buffer,
): ReturnedVector<Vector> {
  // Copied, since a Buffer need not begin at a multiple of four bytes.
  return (
    hasFloats(settings) ? new Float32Array(new Uint8Array(bytes).buffer) : bytes
  ) as ReturnedVector<Vector>
}

function floatBytes(value: unknown, name: string): Uint8Array {
  if (!isFloat32Array(value)) throw wrongType(name, 'a Float32Array', value)
  checkAttached(value, name)
  return bytesOf(value)
}

/** The bytes in a length that is given in bits. */
export function readLength(bits: unknown, name: string, max: number): number {
  const checked = checkInteger(bits, name, 8, max)
  if (checked % 8 === 0) return checked / 8
  throw invalid(`${name} must be a multiple of 8, got ${checked}`)
}
