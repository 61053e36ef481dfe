// The canonical form of an ISCC.

import { checkFlag, checkOptions, checkString } from '../../common/arguments.js'
import { IsccError } from '../../common/errors.js'
import {
  type DecodedIscc,
  type Header,
  MainType,
  mainTypeName,
  SubType,
  subTypeNames,
} from '../../units/types.js'
import { compose } from './composite.js'
import { malformed, onlyCode, parseCodes, reading, textOf, unitsOf } from './read.js'

const CANONICAL = /^ISCC:[A-Z2-7]{10,68}$/
const MULTIBASE_START = /^ISCC:[BFV]/

/**
 * Brings a code into canonical form, however it was written. A sequence of units becomes an
 * ISCC-CODE.
 *
 * @example
 * isccNormalize(' iscc:gaax-l2xy-m5bq-iaz3') // => 'ISCC:GAAXL2XYM5BQIAZ3'
 */
export function isccNormalize(iscc: string): string {
  return `ISCC:${textOf(isccDecode(iscc))}`
}

/**
 * The header fields and the digest of a code's canonical form.
 *
 * @example
 * isccDecode('ISCC:GAAXL2XYM5BQIAZ3').digest.toString('hex') // => '75eaf8674304033b'
 */
export function isccDecode(iscc: string): DecodedIscc {
  return reading(iscc, () => {
    const codes = parseCodes(iscc)
    const [first] = codes
    checkType(first)
    const units = codes.flatMap(unitsOf)
    if (units.length === 1) return first
    const wide = first.maintype === MainType.ISCC && first.subtype === SubType.WIDE
    return onlyCode(parseCodes(compose(units, wide)))
  })
}

/**
 * Whether `iscc` is a well-formed code in canonical form. If it is not, the call throws an error
 * that says why. With `strict: false` it returns false instead.
 *
 * @example
 * isccValidate('ISCC:GAAXL2XYM5BQIAZ3') // => true
 * isccValidate('iscc:gaaxl2xym5bqiaz3', { strict: false }) // => false
 */
export function isccValidate(iscc: string, options?: { strict?: boolean | undefined }): boolean {
  const strict = checkFlag(checkOptions(options).strict, 'strict', true)
  checkString(iscc, 'iscc')
  try {
    return reading(iscc, () => {
      if (!CANONICAL.test(iscc)) throw malformed(`it does not match ${CANONICAL.source}`)
      const codes = parseCodes(iscc)
      if (MULTIBASE_START.test(iscc))
        throw malformed('it is in a multibase encoding, not in the canonical form')
      checkType(onlyCode(codes))
      return true
    })
  } catch (error) {
    if (strict || !(error instanceof IsccError)) throw error
    return false
  }
}

/** Refuses a version or subtype that the standard does not define. Returns the subtype's name. */
export function checkType({ maintype, subtype, version }: Header): string {
  const names = subTypeNames(maintype, version)
  if (names === undefined) throw malformed(`${mainTypeName(maintype)} has no version ${version}`)
  const name = names[subtype]
  if (name === undefined) throw malformed(`${mainTypeName(maintype)} has no subtype ${subtype}`)
  return name
}
