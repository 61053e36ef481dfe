// The building blocks of the standard.

import { native } from '../addon/index.js'
import {
  checkArray,
  checkBytes,
  checkFlag,
  checkInteger,
  checkIntegers,
  checkLength,
  checkNotEmpty,
  checkNumberList,
  checkOptions,
  checkText,
  type NumberList,
  UINT32_MAX,
  wrongType,
} from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { fromBitString } from './codec/bases.js'
import { type BitsOptions, readBits } from './options.js'

/** The options of `algCdcChunks`. */
export interface CdcOptions {
  /** Cut only at multiples of four bytes. */
  utf32?: boolean | undefined
  /** The target size in bytes, 2 to 2^28. Default 1024. */
  avgChunkSize?: number | undefined
}

/** The values that steer the chunker, as `algCdcParams` derives them from an average chunk size. */
export interface CdcParams {
  /** The size in bytes below which no cut is made. */
  minSize: number
  /** The size in bytes at which a cut is always made. */
  maxSize: number
  /** The chunk size from which the loose mask is used instead of the strict one. */
  centerSize: number
  /** The strict mask, which makes a cut less likely in a short chunk. */
  maskS: number
  /** The loose mask, which makes a cut more likely in a long chunk. */
  maskL: number
}

/** The integers in the MPEG-7 signature of one video frame. */
export const FRAME_SIZE = 380
const MAX_AVERAGE_CHUNK = 2 ** 28

/**
 * Every run of `width` characters, or the whole text if it is shorter.
 *
 * @example
 * slidingWindow('naïve', 3) // => [ 'naï', 'aïv', 'ïve' ]
 */
export function slidingWindow(text: string, width: number): string[] {
  checkInteger(width, 'width', 2, Number.MAX_SAFE_INTEGER)
  let offset = 0
  const bounds = [0, ...Array.from(checkText(text, 'text'), ({ length }) => (offset += length))]
  const length = Math.max(1, bounds.length - width)
  return Array.from({ length }, (_, index) => text.slice(bounds[index], bounds[index + width]))
}

/**
 * The SimHash of digests of one length. A bit of the result is set if it is set in at least half of
 * them.
 *
 * @example
 * algSimhash([Buffer.of(0b011), Buffer.of(0b110), Buffer.of(0b010)])[0] // => 2
 */
export function algSimhash(digests: readonly Uint8Array[]): Buffer {
  const list = checkArray(digests, 'digests', checkBytes)
  checkNotEmpty(list, 'digests')
  const size = (list[0] as Uint8Array).length
  list.forEach((digest, index) => checkLength(digest, `digests[${index}]`, size))
  return size === 0 ? Buffer.alloc(0) : native.simhash(Buffer.concat(list), size)
}

/**
 * The MinHash of unsigned 32-bit features: their minimum under each of the standard's 64
 * permutations.
 *
 * @example
 * algMinhash([0])[0] // => 2559044203
 */
export function algMinhash(features: NumberList): number[] {
  checkNotEmpty(checkIntegers(features, 'features', 0, UINT32_MAX), 'features')
  return native.minhash(new Uint32Array(features))
}

/**
 * A 64-bit digest of features, made of the lowest bit of each value of their MinHash.
 *
 * @example
 * algMinhash64([0]).toString('hex') // => 'efbe739acbd9a4ea'
 */
export function algMinhash64(features: NumberList): Buffer {
  return algMinhashCompress(algMinhash(features), 1)
}

/**
 * A 256-bit digest of features, made of the lowest four bits of each value of their MinHash.
 * Data-Codes and Text-Codes use it.
 *
 * @example
 * algMinhash256([0]).toString('hex', 0, 12) // => 'efbe739acbd9a4ea8edb1010'
 */
export function algMinhash256(features: NumberList): Buffer {
  return algMinhashCompress(algMinhash(features), 4)
}

/**
 * Packs a MinHash into bytes: bit 0 of every value, then bit 1, and so on for `lsb` bits. `lsb` is
 * 4 by default, and may be passed in place of the options.
 *
 * @example
 * algMinhashCompress([1, 2, 3, 0], { lsb: 2 }).toString('hex') // => 'a6'
 */
export function algMinhashCompress(
  minhash: NumberList,
  options?: { lsb?: number | undefined } | number,
): Buffer {
  const { lsb = 4 } = typeof options === 'number' ? { lsb: options } : checkOptions(options)
  const values = Array.from(checkIntegers(minhash, 'minhash', 0, UINT32_MAX))
  checkNotEmpty(values, 'minhash')
  const planes = Array.from({ length: checkInteger(lsb, 'lsb', 1, 32) }, (_, bit) =>
    values.map((value) => (value >>> bit) & 1).join(''),
  )
  return fromBitString(planes.join('').padStart(8 * Math.ceil((lsb * values.length) / 8), '0'))
}

/**
 * Cuts data into chunks at places that depend on its content, so that an edit changes only the
 * chunks near it.
 *
 * @example
 * algCdcChunks(new Uint8Array(20_000)).map((chunk) => chunk.length) // => [ 8192, 8192, 3616 ]
 */
export function algCdcChunks(data: Uint8Array, options?: CdcOptions): Buffer[] {
  const { utf32, avgChunkSize = 1024 } = checkOptions(options)
  checkInteger(avgChunkSize, 'avgChunkSize', 2, MAX_AVERAGE_CHUNK)
  const copy = Buffer.from(checkBytes(data, 'data'))
  let end = 0
  return native
    .chunkLengths(copy, checkFlag(utf32, 'utf32'), avgChunkSize)
    .map((length) => copy.subarray(end, (end += length)))
}

/**
 * The chunker's limits and masks for an average chunk size.
 *
 * @example
 * algCdcParams(1024)
 * // => { minSize: 256, maxSize: 8192, centerSize: 640, maskS: 2047, maskL: 511 }
 */
export function algCdcParams(avgChunkSize: number): CdcParams {
  checkInteger(avgChunkSize, 'avgChunkSize', 2, MAX_AVERAGE_CHUNK)
  const minSize = Math.floor(avgChunkSize / 4)
  const maskBits = Math.round(Math.log2(avgChunkSize))
  return {
    minSize,
    maxSize: 8 * avgChunkSize,
    centerSize: avgChunkSize - minSize - Math.ceil(minSize / 2),
    maskS: 2 ** (maskBits + 1) - 1,
    maskL: 2 ** (maskBits - 1) - 1,
  }
}

/**
 * The length of the first chunk of `data`, under the values of `algCdcParams`.
 *
 * @example
 * algCdcOffset(new Uint8Array(20_000), 256, 8192, 640, 2047, 511) // => 8192
 */
export function algCdcOffset(
  data: Uint8Array,
  minSize: number,
  maxSize: number,
  centerSize: number,
  maskS: number,
  maskL: number,
): number {
  const params = { minSize, maxSize, centerSize, maskS, maskL }
  for (const [name, value] of Object.entries(params)) checkInteger(value, name, 0, UINT32_MAX)
  return native.firstChunkLength(params, checkBytes(data, 'data'))
}

/**
 * The unscaled discrete cosine transform (DCT-II) of a power-of-two count of values.
 *
 * @example
 * algDct([3, 3, 3, 3]) // => [ 12, 0, 0, 0 ]
 */
export function algDct(values: NumberList): number[] {
  const result = native.dct(checkFinite(values, 'values'))
  if (result !== null) return result
  const cause = `the number of values must be a power of two, got ${values.length}`
  throw new IsccError('ISCC_INVALID_ARGUMENT', cause)
}

/**
 * The winner-takes-all hash of 380 values: each bit says which of a fixed pair is larger.
 *
 * @example
 * algWtahash(Array.from({ length: 380 }, (_, index) => index), 32).toString('hex') // => '528f9143'
 */
export function algWtahash(vector: NumberList, options?: BitsOptions | number): Buffer {
  const bits = readBits(options)
  const values = checkFinite(vector, 'vector')
  checkLength(values, 'vector', FRAME_SIZE)
  // Only the order of the values counts, so their ranks hash the same, as a video of one frame.
  const sorted = values.toSorted()
  return native.hashVideo(
    Int32Array.from(values, (value) => sorted.indexOf(value)),
    bits,
  )
}

function checkFinite(values: unknown, name: string): Float64Array {
  return Float64Array.from(checkNumberList(values, name), (value, index) => {
    if (Number.isFinite(value)) return value
    if (typeof value !== 'number') throw wrongType(`${name}[${index}]`, 'a number', value)
    throw new IsccError('ISCC_INVALID_ARGUMENT', `${name}[${index}] must be finite, got ${value}`)
  })
}
