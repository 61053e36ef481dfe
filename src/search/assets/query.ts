// Checks and prepares a query, and completes the core's answer to it.

import type { AskedSimprints, AssetQuery } from '../../addon/index.js'
import { checkArray, checkString } from '../../common/arguments.js'
import { invalid } from '../../common/errors.js'
import type { Wanted } from './backend.js'
import { composed } from './compose.js'
import { readId, textOf } from './digests.js'
import { unitsIn } from './entry.js'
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
import { otherLength } from './refusals.js'
import type { Asset, Query, Scoring, SearchResult } from './types.js'

type Fields = SearchResult['query']

export type CheckedQuery = { id: Uint8Array } | Fields

export function checkQuery(query: Query): CheckedQuery {
  const { isccId, isccCode, units, simprints } = checkFields(query, 'query')
  if (isGiven(isccId)) return { id: readId(checkString(isccId, 'isccId')) }
  const fields: Fields = {}
  if (isGiven(isccCode)) fields.isccCode = checkCode(isccCode)
  if (isGiven(units)) fields.units = checkUnits(units, 1)
  if (isGiven(simprints)) {
    const lists = checkSimprintLists(simprints)
    const count = lists.reduce((sum, [, list]) => sum + list.length, 0)
    checkAtMost(count, LIMITS.simprints, 'simprints in a query')
    fields.simprints = Object.fromEntries(
      lists.map(([type, list]) => [type, checkArray(list, 'simprints', checkString)]),
    )
  }
  // It is prepared here too, so that every back end refuses it alike.
  prepared(fields)
  return fields
}

function prepared({ simprints = {}, ...codes }: Fields): [Uint8Array[], AskedSimprints[]] {
  const [units, lists] = [unitsIn(codes), Object.entries(simprints).map(askedSimprints)]
  if (units.length + lists.length > 0) return [units, lists]
  throw invalid("Query must have 'iscc_code', 'units', or 'simprints' for search")
}

export type Matches = Omit<SearchResult, 'query'>

export interface Searcher {
  scoring: Scoring
  /** With its simprints. */
  fetch(id: Uint8Array): Promise<Asset>
  rank(query: AssetQuery): Promise<Matches>
}

export async function runQuery(
  checked: CheckedQuery,
  { limit, exact }: Wanted,
  { scoring, fetch, rank }: Searcher,
): Promise<SearchResult> {
  const isById = 'id' in checked
  const fields = isById ? fieldsOf(await fetch(checked.id)) : checked
  const [units, lists] = prepared(fields)
  const { globalMatches, chunkMatches } = await rank({
    units: Buffer.concat(units),
    simprints: lists,
    ...(isById && { excluded: checked.id }),
    limit,
    unitThreshold: scoring.matchThresholdUnits,
    simprintThreshold: scoring.matchThresholdSimprints,
    exponent: scoring.confidenceExponent,
    exact,
  })
  for (const match of chunkMatches) {
    const source = match.metadata?.['source']
    if (typeof source === 'string') match.source = source
  }
  const isccCode = fields.isccCode ?? composed(units)
  const query = {
    ...(isccCode && { isccCode }),
    ...(units.length > 0 && { units: fields.units ?? units.map(textOf) }),
    ...(!isById && fields.simprints && { simprints: fields.simprints }),
  }
  return { query, globalMatches, chunkMatches }
}

function fieldsOf({ simprints = {}, ...codes }: Asset): Fields {
  const lists = Object.entries(simprints).map(
    ([type, chunks]) => [type, chunks.map(({ simprint }) => simprint)] as const,
  )
  return { ...codes, simprints: Object.fromEntries(lists) }
}

function askedSimprints([typeName, texts]: [string, string[]]): AskedSimprints {
  const simprints = texts.map(readSimprint)
  const bytes = simprints[0]?.length ?? 0
  const other = simprints.find((simprint) => simprint.length !== bytes)
  if (other) throw otherLength(typeName, bytes, other.length)
  return { typeName, bytes, simprints: Buffer.concat(simprints) }
}
