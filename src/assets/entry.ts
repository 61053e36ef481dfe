// Checks an entry, and makes its record.

import { checkFlag, checkInteger, checkString, UINT32_MAX, wrongType } from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { isObject, MAX_DIGITS, stringifyJson } from '../common/json.js'
import { checkUnit, digestOf, readId, unitsOf } from '../units/digests.js'
import { MainType } from '../units/types.js'
import {
  checkAtMost,
  checkCode,
  checkFields,
  checkSimprintLists,
  checkUnits,
  isGiven,
  readSimprint,
} from './fields.js'
import { LIMITS } from './limits.js'
import { type AssetRecord, PLACE_SIZE, type SimprintList } from './record.js'
import { otherLength } from './refusals.js'
import type { Entry } from './types.js'

/** Stands for an ID that is yet to be drawn. */
export const NO_ID = new Uint8Array()

export function recordOf(entry: Entry): AssetRecord {
  const { isccId, isccCode, units, simprints, metadata, createOnly } = checkFields(
    entry,
    'an entry',
  )
  const id = isGiven(isccId) ? readId(checkString(isccId, 'isccId')) : NO_ID
  const codes = {
    isccCode: isGiven(isccCode) ? checkCode(isccCode) : undefined,
    units: isGiven(units) ? checkUnits(units, 2) : undefined,
  }
  return {
    id,
    createOnly: checkFlag(createOnly ?? undefined, 'createOnly') || id === NO_ID,
    units: searchableUnits(codes),
    codes: JSON.stringify(codes),
    metadata: isGiven(metadata) ? metadataText(metadata) : '',
    simprints: isGiven(simprints) ? checkSimprintLists(simprints).map(simprintList) : [],
  }
}

/** The last of each type, and every Instance unit. */
export function searchableUnits(codes: Pick<Entry, 'isccCode' | 'units'>): Uint8Array[] {
  const units = unitsIn(codes)
  return units.filter(
    (unit, index) =>
      typeOf(unit) >> 8 === MainType.INSTANCE ||
      units.findLastIndex((other) => typeOf(other) === typeOf(unit)) === index,
  )
}

export function unitsIn({ isccCode, units }: Pick<Entry, 'isccCode' | 'units'>): Uint8Array[] {
  if (units) return units.map((unit) => checkUnit(digestOf(unit)))
  const ofCode = isccCode ? unitsOf(digestOf(isccCode)) : []
  checkAtMost(ofCode.length, LIMITS.units, 'units')
  return ofCode
}

/** The main type, the subtype and the version, a nibble each. */
export function typeOf(unit: Uint8Array): number {
  return ((unit[0] as number) << 4) | ((unit[1] as number) >> 4)
}

function simprintList([typeName, list]: [string, unknown[]]): SimprintList {
  const places = new Set<string>()
  let [chunks, bytes, end] = [Buffer.alloc(0), 0, 0]
  for (const chunk of list) {
    if (!isObject(chunk)) throw wrongType('a chunk', 'an object', chunk)
    const simprint = readSimprint(chunk['simprint'])
    const offset = checkInteger(chunk['offset'], 'offset', 0, UINT32_MAX)
    const size = checkInteger(chunk['size'], 'size', 0, UINT32_MAX)
    if (bytes === 0) {
      bytes = simprint.length
      chunks = Buffer.allocUnsafe(list.length * (PLACE_SIZE + bytes))
    }
    if (simprint.length !== bytes) throw otherLength(typeName, bytes, simprint.length)
    if (places.size === places.add(`${offset} ${size}`).size) continue
    end = chunks.writeUInt32LE(size, chunks.writeUInt32LE(offset, end))
    end += simprint.copy(chunks, end)
  }
  return { typeName, bytes, chunks: chunks.subarray(0, end) }
}

function metadataText(metadata: unknown): string {
  if (!isObject(metadata) || ('toJSON' in metadata && typeof metadata['toJSON'] === 'function')) {
    throw wrongType('metadata', 'a plain object', metadata)
  }
  checkJson(metadata, LIMITS.metadataDepth)
  const text = stringifyJson(metadata)
  checkAtMost(Buffer.byteLength(text), LIMITS.metadataBytes, 'bytes of metadata')
  return text
}

/** Refuses what `JSON.stringify` would lose, and text that other languages cannot read. */
function checkJson(value: unknown, depth: number): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw invalid(`metadata contains the number ${value}, which JSON cannot represent`)
  }
  if (typeof value === 'bigint') {
    checkAtMost(String(value).length, MAX_DIGITS, 'digits in an integer')
  }
  if (typeof value === 'string' && !value.isWellFormed()) {
    throw invalid('metadata contains a lone surrogate, which has no UTF-8 form')
  }
  if (typeof value !== 'object' || value === null) return
  if (value instanceof Map || value instanceof Set) throw wrongType('metadata', 'JSON', value)
  if (depth === 0) {
    throw new IsccError(
      'ISCC_TOO_LARGE',
      `metadata is nested deeper than ${LIMITS.metadataDepth} levels`,
    )
  }
  if (Array.isArray(value)) return value.forEach((item) => checkJson(item, depth - 1))
  for (const [key, item] of Object.entries(value)) {
    checkJson(key, depth)
    checkJson(item, depth - 1)
  }
}
