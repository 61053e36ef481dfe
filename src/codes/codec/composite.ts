// The ISCC-CODE: units joined under one header.

import { native } from '../../addon/index.js'
import { checkArray, checkFlag, checkOptions, checkString } from '../../common/arguments.js'
import { IsccError } from '../../common/errors.js'
import { type DecodedIscc, type IsccResult, MainType, mainTypeName } from '../../units/types.js'
import { malformed, readCode, readUnits, textOf } from './read.js'

/** The options of `genIsccCodeV0`. */
export interface IsccCodeOptions {
  /**
   * Keep 128 bits of each unit instead of 64. This has an effect only if the code consists of a
   * Data and an Instance unit alone, and both have at least 128 bits.
   */
  wide?: boolean | undefined
}

/**
 * Joins units, in any order, into an ISCC-CODE. Data and Instance are required; Meta, Semantic and
 * Content are optional. Each must have 64 bits or more.
 *
 * @example
 * genIsccCodeV0(['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO'])
 * // => { iscc: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' }
 */
export function genIsccCodeV0(codes: readonly string[], options?: IsccCodeOptions): IsccResult {
  const wide = checkFlag(checkOptions(options).wide, 'wide')
  return { iscc: compose(checkArray(codes, 'codes', checkString).map(readCode), wide) }
}

export function compose(units: DecodedIscc[], wide: boolean): string {
  const seen = new Set<number>()
  for (const unit of units) {
    const problem = problemOf(unit, seen)
    if (problem) throw malformed(`an ISCC-CODE cannot contain ISCC:${textOf(unit)}: ${problem}`)
    seen.add(unit.maintype)
  }
  if (!seen.has(MainType.DATA) || !seen.has(MainType.INSTANCE)) {
    throw malformed('an ISCC-CODE needs a Data-Code and an Instance-Code')
  }
  try {
    return native.compositeCode(units.map(textOf), wide)
  } catch (cause) {
    const message = `these units cannot be combined into an ISCC-CODE: ${(cause as Error).message}`
    throw new IsccError('ISCC_INVALID_CODE', message, { cause })
  }
}

function problemOf({ maintype, digest }: DecodedIscc, seen: Set<number>): string | undefined {
  if (maintype > MainType.INSTANCE) return `its main type is ${mainTypeName(maintype)}`
  if (digest.length < 8) return 'it is shorter than 64 bits'
  return seen.has(maintype) ? `it is a second ${mainTypeName(maintype)} unit` : undefined
}

/**
 * Splits an ISCC-CODE, or a sequence of units, into its units. They have no `ISCC:` prefix.
 *
 * @example
 * isccDecompose('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264')
 * // => [ 'GAA2QFYO5AAOJLF5', 'IAA3BJIS7D2UNNPO' ]
 */
export function isccDecompose(iscc: string): string[] {
  return readUnits(iscc).map(textOf)
}
