// The Image, Audio, Video and Mixed Content-Codes, from features that are already extracted.

import { native } from '../addon/index.js'
import {
  checkArray,
  checkBytes,
  checkIntegers,
  checkLength,
  checkNotEmpty,
  checkString,
  type NumberList,
} from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { type DecodedIscc, type IsccResult, MainType, SubType } from '../units/types.js'
import { algSimhash, FRAME_SIZE } from './algorithms.js'
import { encodeBase32 } from './codec/bases.js'
import { formatUnit } from './codec/header.js'
import { featureOf, malformed, readCode, textOf } from './codec/read.js'
import { type BitsOptions, MAX_BITS, readBits } from './options.js'

/** The result of `genMixedCodeV0`. */
export interface MixedCodeResult extends IsccResult {
  /** The codes that went in, as they were given. */
  parts: string[]
}

const IMAGE_SIZE = 32 * 32
const INT32_MIN = -(2 ** 31)
const INT32_MAX = 2 ** 31 - 1

/**
 * The Image-Code of 32×32 gray pixels, row by row.
 *
 * @example
 * genImageCodeV0(new Uint8Array(1024).fill(255)) // => { iscc: 'ISCC:EEAYAAAAAAAAAAAA' }
 */
export function genImageCodeV0(pixels: NumberList, options?: BitsOptions | number): IsccResult {
  return { iscc: imageCode(pixels, readBits(options)) }
}

/**
 * The digest of an Image-Code, in whole blocks of 64 bits.
 *
 * @example
 * softHashImageV0(new Uint8Array(1024).fill(255)).toString('hex') // => '8000000000000000'
 */
export function softHashImageV0(pixels: NumberList, options?: BitsOptions | number): Buffer {
  return readCode(imageCode(pixels, 64 * Math.ceil(readBits(options) / 64))).digest
}

function imageCode(pixels: NumberList, bits: number): string {
  checkLength(checkIntegers(pixels, 'pixels', 0, 255), 'pixels', IMAGE_SIZE)
  return native.imageCode(new Uint8Array(pixels), bits)
}

/**
 * The Audio-Code of a Chromaprint fingerprint, as signed 32-bit integers.
 *
 * @example
 * genAudioCodeV0([684003877, -683946551, 1749295639]) // => { iscc: 'ISCC:EIAWQRICAUUMKERF' }
 */
export function genAudioCodeV0(cv: NumberList, options?: BitsOptions | number): IsccResult {
  return { iscc: audioCode(cv, readBits(options)) }
}

/**
 * The digest of an Audio-Code. As in iscc-core, it has all 256 bits if `cv` is empty or `bits` is 32.
 *
 * @example
 * softHashAudioV0([684003877, -683946551, 1749295639]).toString('hex') // => '6845020528c51225'
 */
export function softHashAudioV0(cv: NumberList, options?: BitsOptions | number): Buffer {
  const bits = readBits(options)
  const { digest } = readCode(audioCode(cv, MAX_BITS))
  return cv.length === 0 || bits === 32 ? digest : digest.subarray(0, bits / 8)
}

function audioCode(cv: NumberList, bits: number): string {
  return native.audioCode(new Int32Array(checkIntegers(cv, 'cv', INT32_MIN, INT32_MAX)), bits)
}

/**
 * The Video-Code of MPEG-7 frame signatures, 380 integers for each frame.
 *
 * @example
 * genVideoCodeV0([Array.from({ length: 380 }, (_, index) => index % 3)])
 * // => { iscc: 'ISCC:EMAVCCA7ATBBAQIQ' }
 */
export function genVideoCodeV0(
  frameSigs: readonly NumberList[],
  options?: BitsOptions | number,
): IsccResult {
  const bits = readBits(options)
  return {
    iscc: formatUnit(MainType.CONTENT, SubType.VIDEO, bits, softHashVideoV0(frameSigs, bits)),
  }
}

/**
 * The digest of a Video-Code.
 *
 * @example
 * softHashVideoV0([Array.from({ length: 380 }, (_, index) => index % 3)]).toString('hex')
 * // => '51081f04c2104110'
 */
export function softHashVideoV0(
  frameSigs: readonly NumberList[],
  options?: BitsOptions | number,
): Buffer {
  const bits = readBits(options)
  const frames = checkArray(frameSigs, 'frameSigs', (item, name) => {
    const frame = checkIntegers(item, name, INT32_MIN, INT32_MAX)
    checkLength(frame, name, FRAME_SIZE)
    return frame
  })
  checkNotEmpty(frames, 'frameSigs')
  const signatures = new Int32Array(frames.length * FRAME_SIZE)
  frames.forEach((frame, index) => signatures.set(frame, index * FRAME_SIZE))
  return native.hashVideo(signatures, bits)
}

/**
 * The Mixed-Code of two or more Content-Codes, none shorter than `bits`.
 *
 * @example
 * genMixedCodeV0(['ISCC:EEAZD5M3QAK4ETZS', 'ISCC:EAAXYQRDLW3AFN3O']).iscc
 * // => 'ISCC:EQASD7PXXPO3PQX7'
 */
export function genMixedCodeV0(
  codes: readonly string[],
  options?: BitsOptions | number,
): MixedCodeResult {
  const bits = readBits(options)
  const parts = checkArray(codes, 'codes', checkString)
  const digest = softHashCodesV0(parts, bits)
  return { iscc: formatUnit(MainType.CONTENT, SubType.MIXED, bits, digest), parts }
}

/**
 * The digest of a Mixed-Code. Each Content-Code is text, or bytes with their header.
 *
 * @example
 * softHashCodesV0(['ISCC:EEAZD5M3QAK4ETZS', 'ISCC:EAAXYQRDLW3AFN3O']).toString('hex')
 * // => '21fdf7bbddb7c2ff'
 */
export function softHashCodesV0(
  codes: readonly (Uint8Array | string)[],
  options?: BitsOptions | number,
): Buffer {
  const bits = readBits(options)
  const units = checkArray(codes, 'codes', (code, name) =>
    readCode(typeof code === 'string' ? code : encodeBase32(checkBytes(code, name))),
  )
  if (units.length < 2) {
    const cause = `a Mixed-Code needs two or more codes, got ${units.length}`
    throw new IsccError('ISCC_INVALID_ARGUMENT', cause)
  }
  return algSimhash(units.map((unit) => mixedFeature(unit, bits)))
}

function mixedFeature(unit: DecodedIscc, bits: number): Buffer {
  if (unit.maintype !== MainType.CONTENT) {
    throw malformed(`ISCC:${textOf(unit)} is not a Content-Code`)
  }
  if (8 * unit.digest.length < bits) {
    throw malformed(`ISCC:${textOf(unit)} is too short for a Mixed-Code of ${bits} bits`)
  }
  return featureOf(unit, bits / 8)
}
