// The ISCC-SEQ: whole units back to back, as bytes.

import { checkArray, checkBytes, checkNotEmpty, checkString } from '../../common/arguments.js'
import { type DecodedIscc, MainType, mainTypeName } from '../../units/types.js'
import { bytesOf, malformed, readCode, splitCodes, textOf } from './read.js'

/**
 * Packs Meta, Semantic, Content, Data and Instance units into an ISCC-SEQ, which holds their bytes
 * at full length, one after another.
 *
 * @example
 * encodeSeq(['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO']).length // => 20
 */
export function encodeSeq(units: readonly string[]): Buffer {
  const codes = checkArray(units, 'units', checkString).map(readCode)
  checkNotEmpty(codes, 'units')
  return Buffer.concat(codes.map(checkUnit).map(bytesOf))
}

/**
 * The units of an ISCC-SEQ.
 *
 * @example
 * decodeSeq(Buffer.from('300175eaf8674304033b', 'hex')) // => [ 'ISCC:GAAXL2XYM5BQIAZ3' ]
 */
export function decodeSeq(bytes: Uint8Array): string[] {
  checkNotEmpty(checkBytes(bytes, 'bytes'), 'bytes')
  let codes: DecodedIscc[]
  try {
    codes = splitCodes(bytes)
  } catch (error) {
    throw malformed(`invalid ISCC-SEQ: ${(error as Error).message}`)
  }
  return codes.map(checkUnit).map((unit) => `ISCC:${textOf(unit)}`)
}

function checkUnit(code: DecodedIscc): DecodedIscc {
  if (code.maintype <= MainType.INSTANCE) return code
  const type = mainTypeName(code.maintype)
  throw malformed(`an ISCC-SEQ cannot contain ISCC:${textOf(code)}: its main type is ${type}`)
}
