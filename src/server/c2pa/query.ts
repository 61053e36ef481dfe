// Reads the units out of a query for a soft binding.

import { LIMITS } from '../../assets/index.js'
import { decodeSeq, readCode } from '../../codes/index.js'
import { invalid, quote } from '../../common/errors.js'
import { SOFT_BINDING_ALG } from '../../media/index.js'
import { subTypeNames, Version } from '../../units/types.js'

export interface BindingQuery {
  alg: string
  /** An ISCC-SEQ in base64. */
  value: string
}

const MAX_VALUE_LENGTH = 4096
const UNIT_SIZE = 32

/** IEP-0020 has a resolver ignore units that are short or of an unknown kind, so none may be left. */
export function unitsAskedFor({ alg, value }: BindingQuery): string[] {
  if (alg !== SOFT_BINDING_ALG)
    throw invalid(`alg must be "${SOFT_BINDING_ALG}", got ${quote(alg)}`)
  const units = decodeSeq(bytesOf(value))
  if (units.length > LIMITS.units)
    throw invalid(`value has ${units.length} units, over the limit of ${LIMITS.units}`)
  const conforming = units.filter((unit) => {
    const { version, digest } = readCode(unit)
    return version === Version.V0 && digest.length === UNIT_SIZE
  })
  if (conforming.length === 0)
    throw invalid('value must contain at least one ISCC unit of version 0 with 256 bits')
  return conforming.filter((unit) => {
    const { maintype, subtype, version } = readCode(unit)
    return subTypeNames(maintype, version)?.[subtype] !== undefined
  })
}

function bytesOf(value: string): Buffer {
  if (value === '') throw invalid('value must not be empty')
  if (value.length > MAX_VALUE_LENGTH)
    throw invalid(`value has ${value.length} characters, over the limit of ${MAX_VALUE_LENGTH}`)
  // Node skips what is no base64, so only the way back shows it.
  const bytes = Buffer.from(value, 'base64')
  if (bytes.toString('base64') === value) return bytes
  const hint = value.includes(' ') ? '; in a URL, write each + as %2B' : ''
  throw invalid(`value must be standard base64 with padding${hint}`)
}
