// `iscc compare`. Units of different lengths are compared over the bits that both have.

import {
  commonPrefixes,
  compareUnits,
  likeUnits,
  percentSimilar,
  readKnownUnits,
} from '../../codes/index.js'
import { statIfPresent } from '../../folders/walk.js'
import { type DecodedIscc, mainTypeName } from '../../units/types.js'
import { restoreArguments } from '../arguments/names.js'
import { Exit } from '../output/exit.js'
import { failureText, jsonLine, StandardOutput, warn } from '../output/streams.js'

export interface CompareFlags {
  json?: true
  lenient?: true
  /** In milliseconds. */
  timeout?: number
}

interface Row {
  unit: string
  bits: number
  /** The field's name in the result of `isccCompare`. */
  key: string
  /** A distance, or whether the units are equal. */
  value: number | boolean
}

export async function compare(
  a: string,
  b: string,
  { json, ...reading }: CompareFlags,
): Promise<Exit> {
  const rows = likeUnits(await unitsOf(a, reading), await unitsOf(b, reading)).map(
    ([x, y]): Row => {
      const [digest, other] = commonPrefixes(x, y)
      const [key, value] = compareUnits({ ...x, digest }, other)
      return { unit: mainTypeName(x.maintype), bits: 8 * digest.length, key, value }
    },
  )
  const output = new StandardOutput()
  await output.write(json ? jsonLine({ a, b, ...asFields(rows) }) : rows.map(asText).join(''))
  await output.end()
  if (rows.length > 0) return Exit.OK
  warn('iscc: the two codes cannot be compared, because they have no unit of the same type')
  return Exit.NEGATIVE
}

/** A valid code is a code, even if a file has its name. A file has units of 256 bits. */
async function unitsOf(
  argument: string,
  reading: Omit<CompareFlags, 'json'>,
): Promise<DecodedIscc[]> {
  const [path = argument] = restoreArguments([argument])
  try {
    return readKnownUnits(argument)
  } catch (error) {
    if (!statIfPresent(path) && !/[./\\]/.test(path)) {
      const message = `${(error as Error).message}; there is no file of that name either`
      throw new Error(message, { cause: error })
    }
  }
  const { codeFiles } = await import('../running/code-files.js')
  const units: string[] = []
  for await (const coded of codeFiles([{ path }], { ...reading, bits: 256, addUnits: true })) {
    if (coded.error) throw new Error(failureText(path, coded.error))
    for (const warning of coded.result.warnings ?? []) warn(`iscc: ${path}: ${warning}`)
    units.push(...(coded.result.units ?? []))
  }
  return units.flatMap(readKnownUnits)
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
