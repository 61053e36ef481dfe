// `iscc compare`. Units of different lengths are compared over the bits that both have.

import { mainTypeName } from '../codes/codec/types.js'
import {
  commonPrefixes,
  compareUnits,
  likeUnits,
  percentSimilar,
  readKnownUnits,
} from '../codes/compare.js'
import { Exit } from './exit.js'
import { jsonLine, StandardOutput, warn } from './output.js'

interface Row {
  unit: string
  bits: number
  /** The field's name in the result of `isccCompare`. */
  key: string
  /** A distance, or whether the units are equal. */
  value: number | boolean
}

export async function compare(a: string, b: string, { json }: { json?: true }): Promise<Exit> {
  const rows = likeUnits(readKnownUnits(a), readKnownUnits(b)).map(([x, y]): Row => {
    const [digest, other] = commonPrefixes(x, y)
    const [key, value] = compareUnits({ ...x, digest }, other)
    return { unit: mainTypeName(x.maintype), bits: 8 * digest.length, key, value }
  })
  const output = new StandardOutput()
  await output.write(json ? jsonLine({ a, b, ...asFields(rows) }) : rows.map(asText).join(''))
  await output.end()
  if (rows.length > 0) return Exit.OK
  warn('iscc: the two codes have no unit of the same type')
  return Exit.NEGATIVE
}

function asFields(rows: Row[]): object {
  return {
    ...Object.fromEntries(rows.map(({ key, value }) => [key, value])),
    bits: Object.fromEntries(rows.map(({ unit, bits }) => [unit.toLowerCase(), bits])),
  }
}

function asText({ unit, bits, value }: Row): string {
  const verdict =
    typeof value === 'boolean'
      ? `${value ? 'match' : 'no match'} (${bits} bits)`
      : `distance ${value} of ${bits} bits, ${percentSimilar(value, bits)}% similar`
  return `${unit.padEnd(10)}${verdict}\n`
}
