// A search: the cluster finds the candidates, and the core scores them as it does in a folder.

import type { AskedSimprints, AssetQuery } from '../../addon/index.js'
import { IsccError } from '../../common/errors.js'
import { parseJson } from '../../common/json.js'
import { digestOf, textOf } from '../../units/digests.js'
import { allowedDistance } from '../distances.js'
import { checkAtMost } from '../fields.js'
import { LIMITS } from '../limits.js'
import type { Matches } from '../query.js'
import { rankRecords } from '../rank-records.js'
import type { AssetRecord } from '../record.js'
import { checkLengths } from '../rules.js'
import type { Metadata } from '../types.js'
import { claimIds, rulesIn } from './claims.js'
import { recordIn, sortKeyOf } from './documents.js'
import type { Hit, IndexHandle } from './index-handle.js'
import { CHUNKS_MATCH, CHUNKS_NEAR } from './painless.js'
import { scorerOf } from './scorers.js'
import { unitFilter } from './unit-filter.js'

/** Below the result window, of 10,000. */
const CANDIDATES_IN_PAGE = 2000
const MAX_NEAR_CHUNKS = 1_000_000
/** With the largest metadata, such an answer still fits a string. */
const METADATA_IN_FETCH = 200

export async function rank(
  index: IndexHandle,
  query: AssetQuery,
  probe: number | undefined,
  signal: AbortSignal | undefined,
): Promise<Matches> {
  const [records, assetCount] = await Promise.all([
    candidates(index, query, probe, signal),
    query.simprints.length > 0 ? index.count('id') : 0,
  ])
  const matches = await rankRecords(records, assetCount, query, signal)
  await addMetadata(index, [...matches.globalMatches, ...matches.chunkMatches])
  return matches
}

/** The best assets by units, and every chunk that is near a simprint: those tell all frequencies. */
async function candidates(
  index: IndexHandle,
  query: AssetQuery,
  probe: number | undefined,
  signal: AbortSignal | undefined,
): Promise<AssetRecord[]> {
  const types = query.simprints.map(({ typeName }) => typeName)
  const rules = rulesIn(
    await index.fetch(types.length > 0 ? claimIds(types) : [], ['claim']),
    types,
  )
  checkLengths(query.simprints, rules)
  const best = await bestByUnits(index, query, probe, signal)
  const records = new Map(best.map(({ _id, _source }) => [_id, recordIn(_id, _source)]))
  let chunkCount = 0
  for (const asked of query.simprints.filter(({ typeName }) => rules.simprintBytes.has(typeName))) {
    for await (const { _id, fields } of nearChunks(
      index,
      asked,
      query.exact ? 1 : query.simprintThreshold,
      signal,
    )) {
      const chunks = ((fields?.['near'] ?? []) as string[]).map((chunk) =>
        Buffer.from(chunk, 'base64'),
      )
      if ((chunkCount += chunks.length) > MAX_NEAR_CHUNKS) {
        const cause = `the simprints have more than ${MAX_NEAR_CHUNKS} matching chunks`
        throw new IsccError(
          'ISCC_TOO_LARGE',
          `${cause}; search with fewer simprints, or raise the threshold`,
        )
      }
      const record = records.get(_id) ?? recordIn(_id)
      record.simprints.push({
        typeName: asked.typeName,
        bytes: asked.bytes,
        chunks: Buffer.concat(chunks),
      })
      records.set(_id, record)
    }
  }
  return [...records.values()]
}

async function bestByUnits(
  index: IndexHandle,
  query: AssetQuery,
  probe: number | undefined,
  signal: AbortSignal | undefined,
): Promise<Hit[]> {
  const { excluded, limit } = query
  const scorer = scorerOf(query)
  if (scorer.units.length === 0) return []
  const filter = await unitFilter(scorer, probe, () => index.count('id'))
  const score = {
    source: `${scorer.script} return result;`,
    params: scorer.paramsFor(scorer.units),
  }
  return index.search(
    {
      size: limit,
      _source: ['units'],
      query: {
        bool: { filter, ...(excluded && { must_not: { ids: { values: [textOf(excluded)] } } }) },
      },
      // A score is a 32-bit float, which would tie assets that differ. A sort key has 64 bits.
      sort: [{ _script: { type: 'number', order: 'desc', script: score } }, { id: 'asc' }],
    },
    signal,
  )
}

async function* nearChunks(
  index: IndexHandle,
  { typeName, bytes, simprints }: AskedSimprints,
  threshold: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Hit> {
  const text = Buffer.from(simprints).toString('latin1')
  const distinct = new Set(
    Array.from({ length: text.length / bytes }, (_, place) =>
      text.slice(place * bytes, (place + 1) * bytes),
    ),
  )
  const params = {
    type: Buffer.from(typeName).toString('latin1'),
    asked: [...distinct]
      .map((simprint) => simprint.padEnd(8 * Math.ceil(bytes / 8), '\0'))
      .join(''),
    limit: allowedDistance(8 * bytes, threshold),
  }
  const filter = [
    { term: { simprint_types: typeName } },
    { script: { script: { source: CHUNKS_MATCH, params } } },
  ]
  for (let after: object[] = []; ;) {
    const hits = await index.search(
      {
        size: CANDIDATES_IN_PAGE,
        _source: false,
        query: { bool: { filter: [...after, ...filter] } },
        script_fields: { near: { script: { source: CHUNKS_NEAR, params } } },
        sort: [{ id: 'asc' }],
      },
      signal,
    )
    yield* hits
    const last = hits[CANDIDATES_IN_PAGE - 1]
    if (last === undefined) return
    after = [{ range: { id: { gt: sortKeyOf(digestOf(last._id)) } } }]
  }
}

async function addMetadata(
  index: IndexHandle,
  matches: { isccId: string; metadata?: Metadata }[],
): Promise<void> {
  let bytes = 0
  for (let start = 0; start < matches.length; start += METADATA_IN_FETCH) {
    const some = matches.slice(start, start + METADATA_IN_FETCH)
    const fetched = await index.fetch(
      some.map(({ isccId }) => isccId),
      ['metadata'],
    )
    for (const match of some) {
      const text = fetched.get(match.isccId)?._source?.metadata || '{}'
      checkAtMost((bytes += text.length), LIMITS.answerBytes, 'bytes of metadata in the matches')
      if (text !== '{}') match.metadata = parseJson(text) as Metadata
    }
  }
}
