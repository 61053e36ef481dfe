// What every back end must do alike.

import { genIsccCodeV0, genIsccIdV1 } from 'iscc-kit'
import { IsccID } from 'iscc-kit/search'

import * as model from './asset-model.js'
import {
  asset,
  chunks,
  DATA,
  id,
  IMAGE,
  INSTANCE,
  META,
  simprint,
  TEXT,
  unit,
} from './asset-model.js'

const INVALID = { code: 'ISCC_INVALID_ARGUMENT' }
const NOT_FOUND = { code: 'ISCC_NOT_FOUND' }

const idsOf = (matches) => matches.map(({ isccId }) => isccId)

export async function exported(indexes, name, limit) {
  const all = []
  for (let page = {}; page.next || !page.assets; all.push(...page.assets)) {
    page = await indexes.exportAssets(name, { after: page.next, limit })
  }
  return all
}

/** `open(t, scoring)` gives an empty store, which it closes after the test. */
export function protocolSuite(label, declare, open, { hasExact = true } = {}) {
  const test = (title, body, scoring) =>
    declare(`${label}: ${title}`, async (t) => {
      const indexes = await open(t, scoring)
      await indexes.createIndex('books')
      const add = (...entries) => indexes.addAssets('books', entries)
      const search = (query, options) => indexes.searchAssets('books', query, options)
      const find = async (...units) => idsOf((await search({ units })).globalMatches)
      await body(t, { indexes, add, search, find })
    })

  test('indexes are made, listed by name, and deleted with all they have fixed', async (t, {
    indexes,
    add,
  }) => {
    t.deepEqual(await indexes.createIndex({ name: 'art' }), { name: 'art', assets: 0, size: 0 })
    await t.throwsAsync(indexes.createIndex('art'), {
      code: 'ISCC_ALREADY_EXISTS',
      message: "Index 'art' already exists",
    })
    await add(asset(1, { simprints: { A: chunks(simprint(1, 64)) } }))
    const listed = await indexes.listIndexes()
    t.deepEqual(
      listed.map(({ name, assets, size }) => [name, assets, size]),
      [
        ['art', 0, 0],
        ['books', 1, 0],
      ],
    )
    t.is(typeof listed[0].sizes, 'object')

    await indexes.deleteIndex('books')
    await t.throwsAsync(add(asset(1)), NOT_FOUND)
    await indexes.createIndex('books')
    t.deepEqual(await exported(indexes, 'books'), [])
    const other = asset(1, { isccId: id(1, 1), simprints: { A: chunks(simprint(1, 128)) } })
    t.deepEqual(await add(other), [{ isccId: id(1, 1), status: 'created' }])
  })

  test('a name is never a path, and an unknown index comes before any other refusal', async (t, {
    indexes,
  }) => {
    for (const name of [
      '',
      'Books',
      '1st',
      'a-b',
      'a'.repeat(33),
      '..',
      '../books',
      'books/.',
      'books\n',
      '*',
    ]) {
      await t.throwsAsync(indexes.createIndex(name), INVALID)
      await t.throwsAsync(indexes.deleteIndex(name), NOT_FOUND)
    }
    for (const call of [
      () => indexes.getIndex('none'),
      () => indexes.deleteIndex('none'),
      () => indexes.loadIndex('none'),
      () => indexes.addAssets('none', []),
      () => indexes.addAssets('none', [asset(1)]),
      () => indexes.addAssets('none', [{ isccId: 'wrong' }]),
      () => indexes.getAsset('none', id(1)),
      () => indexes.deleteAsset('none', id(1)),
      () => indexes.exportAssets('none'),
      () => indexes.searchAssets('none', { units: [unit(DATA, 1)] }),
      () => indexes.searchAssets('none', {}),
      () => indexes.searchAssets('none', { units: ['wrong'] }),
    ]) {
      await t.throwsAsync(call, { ...NOT_FOUND, message: "Index 'none' not found" }, String(call))
    }
  })

  test('an asset comes back as it was given, without its simprints', async (t, {
    indexes,
    add,
    search,
  }) => {
    const metadata = JSON.parse(
      '{"__proto__":{"a.b":[1.5,null,"\\u0000😀\\"\\\\"]},"":{},"constructor":1}',
    )
    metadata.tweet = 12345678901234567890n
    const units = [unit(DATA, 1).toLowerCase(), unit(INSTANCE, 1, 64).slice(5)]
    await add({
      isccId: id(1),
      isccCode: null,
      units,
      metadata,
      simprints: { A: chunks(simprint(1)) },
      other: 1,
    })
    await add({ isccId: id(2) }, asset(3, { metadata: {} }))
    t.deepEqual(await indexes.getAsset('books', id(1)), { isccId: id(1), units, metadata })
    t.deepEqual(await indexes.getAsset('books', id(2)), { isccId: id(2) })
    t.deepEqual(await indexes.getAsset('books', id(3)), asset(3, { metadata: {} }))
    t.deepEqual((await search({ units })).globalMatches[0].metadata, metadata)
    t.false('metadata' in (await search({ units: asset(3).units })).globalMatches[0])
    await t.throwsAsync(indexes.getAsset('books', id(4)), {
      ...NOT_FOUND,
      message: `Asset '${id(4)}' not found in index`,
    })
  })

  test('the last entry for an ID wins, and simprints are replaced by type', async (t, {
    indexes,
    add,
  }) => {
    t.deepEqual(await add(), [])
    const [a, b, c] = [1, 2, 3].map((seed) => chunks(simprint(seed)))
    await add(asset(1, { metadata: { old: true }, simprints: { A: a, B: b } }))
    const results = await add(
      asset(2, { simprints: { C: c } }),
      asset(1, { simprints: { B: [...c, ...a] } }),
      asset(2, { metadata: { last: true } }),
      asset(3),
    )
    t.deepEqual(
      results.map(({ status }) => status),
      ['created', 'updated', 'updated', 'created'],
    )
    t.deepEqual(await exported(indexes, 'books'), [
      asset(1, { simprints: { A: a, B: c } }),
      asset(2, { metadata: { last: true } }),
      asset(3),
    ])
    await t.throwsAsync(add(asset(4), asset(3, { createOnly: true })), {
      code: 'ISCC_ALREADY_EXISTS',
    })
    t.like(await indexes.getIndex('books'), { assets: 3 })
  })

  test('one invalid entry rejects its batch, and the error says why', async (t, {
    indexes,
    add,
  }) => {
    const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) })
    for (const [fields, message, code = INVALID.code] of [
      [{ isccId: id(2).slice(5) }, /must start with 'ISCC:'/],
      [{ isccId: unit(DATA, 1, 64) }, /^Invalid ISCC-ID main type: 3 \(expected 6\)$/],
      [{ isccId: 'ISCC:MMAHL2BT2U2HVNPW' }, /version: 0/],
      [{ units: [unit(DATA, 1)] }, /^entry 1: units must have 2 or more/],
      [{ units: [unit(DATA, 1), 'ISCC:GAA1'] }, /"1" is not a base32 digit/],
      [
        { units: [unit(DATA, 1), unit(META, 1).slice(0, -8)] },
        /announces 34 bytes, but there are 29/,
      ],
      [{ units: [unit(DATA, 1), id(1)] }, /a unit is expected/],
      [{ units: null, isccCode: 'ISCC:7777777777777777' }, /an unknown type/],
      [{ simprints: { A: [] } }, /must not be empty/],
      [{ simprints: { A: chunks('AAAA') } }, /24 bits/],
      [
        { simprints: { A: chunks(simprint(1, 64), simprint(1, 128)) } },
        /must have 64 bits, got 128/,
      ],
      [{ simprints: { A: [{ simprint: simprint(1), offset: 2 ** 32, size: 1 }] } }, /offset/],
      [{ metadata: { a: NaN } }, /NaN/],
      [{ metadata: { a: '\ud800' } }, /surrogate/],
      [{ metadata: nested(63) }, /deeper than 62/, 'ISCC_TOO_LARGE'],
      [{ metadata: { a: 'x'.repeat(2 ** 20) } }, /bytes of metadata/, 'ISCC_TOO_LARGE'],
    ]) {
      await t.throwsAsync(add(asset(1), asset(2, fields)), { code, message })
    }
    for (const entry of [
      null,
      'text',
      { iscc_id: id(2) },
      { iscc: unit(DATA, 1) },
      { units: 'text' },
      { metadata: [] },
    ]) {
      await t.throwsAsync(add(asset(1), entry), { instanceOf: TypeError })
    }
    t.like(await indexes.getIndex('books'), { assets: 0 })
    t.like(await add(asset(1, { metadata: nested(62) })), [{ status: 'created' }])
  })

  test('a rejected first batch fixes neither the realm nor a length', async (t, {
    indexes,
    add,
  }) => {
    const first = asset(1, { isccId: id(1, 1), simprints: { A: chunks(simprint(1, 64)) } })
    await t.throwsAsync(add(first, asset(2)), {
      message: /^Realm ID mismatch: index has realm=1, but/,
    })
    await t.throwsAsync(
      add(first, { isccId: id(2, 1), simprints: { A: chunks(simprint(1)) } }),
      INVALID,
    )
    await add(asset(2, { simprints: { A: chunks(simprint(1)) } }))
    await t.throwsAsync(add(first, asset(3)), {
      ...INVALID,
      message: `Realm ID mismatch: index has realm=0, but asset '${id(1, 1)}' has realm=1. All assets in an index must have the same realm ID.`,
    })
    const message = `Realm mismatch: ISCC-ID '${id(2, 1)}' has realm=1, but expected realm=0. Cannot query assets from different realm.`
    await t.throwsAsync(indexes.getAsset('books', id(2, 1)), { ...INVALID, message })
    await t.throwsAsync(indexes.deleteAsset('books', id(2, 1)), { ...INVALID, message })
    await t.throwsAsync(indexes.searchAssets('books', { isccId: id(2, 1) }), {
      ...INVALID,
      message,
    })
  })

  test('a realm above 1 is refused', async (t, { add }) => {
    await t.throwsAsync(add({ isccId: 'ISCC:MIIGG6O2A2VCIMAB' }), {
      ...INVALID,
      message: /realm: 2/,
    })
  })

  test('a batch that is rejected for the length of a simprint is not stored', async (t, {
    indexes,
    add,
    search,
  }) => {
    await add(asset(1, { simprints: { A: chunks(simprint(1)) } }))
    const wrong = { ...INVALID, message: /"A" must have 128 bits, got 64/ }
    const batch = [
      asset(2, { simprints: { B: chunks(simprint(1)) } }),
      asset(3, { simprints: { A: chunks(simprint(1, 64)) } }),
    ]
    await t.throwsAsync(add(...batch), wrong)
    t.deepEqual(idsOf(await exported(indexes, 'books')), [id(1)])
    await t.throwsAsync(search({ simprints: { A: [simprint(1, 64)] } }), wrong)
    t.deepEqual((await search({ simprints: { B: [simprint(1, 64)] } })).chunkMatches, [])
  })

  test('an entry with a code and no units is found', async (t, { indexes, add, find }) => {
    const { iscc } = genIsccCodeV0([unit(IMAGE, 1), ...asset(1).units])
    await add({ isccId: id(1), isccCode: iscc })
    t.deepEqual(await find(unit(IMAGE, 1)), [id(1)])
    t.deepEqual(await indexes.getAsset('books', id(1)), { isccId: id(1), isccCode: iscc })
  })

  test('a unit that an update drops, or an asset that is deleted, matches no more', async (t, {
    indexes,
    add,
    search,
    find,
  }) => {
    const entry = asset(1, {
      units: [unit(TEXT, 1), unit(DATA, 1)],
      simprints: { A: chunks(simprint(1)) },
    })
    await add(entry)
    t.deepEqual(await find(unit(TEXT, 1)), [id(1)])
    await add(asset(1))
    t.deepEqual([await find(unit(TEXT, 1)), await find(unit(DATA, 1))], [[], [id(1)]])
    await indexes.deleteAsset('books', id(1))
    await t.throwsAsync(indexes.deleteAsset('books', id(1)), NOT_FOUND)
    t.deepEqual(await find(unit(DATA, 1)), [])
    t.like(await add(asset(1)), [{ status: 'created' }])
    t.deepEqual((await search({ simprints: { A: [simprint(1)] } })).chunkMatches, [])
  })

  test('Instance units match where one is a prefix of the other, at every length', async (t, {
    add,
    find,
  }) => {
    const lengths = [32, 64, 96, 128, 192, 256]
    await add(
      ...lengths.map((length) =>
        asset(length, { units: [unit(INSTANCE, 1, length), unit(INSTANCE, 2)] }),
      ),
    )
    for (const length of lengths)
      t.deepEqual(
        await find(unit(INSTANCE, 1, length)),
        lengths.map((number) => id(number)),
      )
    t.deepEqual(await find(unit(INSTANCE, 1, 256, [191])), [id(32), id(64), id(96), id(128)])
  })

  test('a source that is no URL does not fail a search', async (t, { add, search }) => {
    const simprints = { A: chunks(simprint(1)) }
    await add(
      asset(1, { simprints, metadata: { source: 'shelf 4' } }),
      asset(2, { simprints, metadata: { source: 4 } }),
    )
    const { globalMatches, chunkMatches } = await search({
      units: asset(1).units,
      simprints: { A: [simprint(1)] },
    })
    t.deepEqual(globalMatches[0].metadata, { source: 'shelf 4' })
    t.deepEqual(
      chunkMatches.map(({ source }) => source),
      ['shelf 4', undefined],
    )
  })

  test("a query by ID gives a full list, and uses the asset's simprints", async (t, {
    add,
    search,
  }) => {
    const { units } = asset(0)
    await add(
      ...[1, 2, 3, 4].map((number) =>
        asset(number, { units, simprints: { A: chunks(simprint(1)) } }),
      ),
    )
    const { query, globalMatches, chunkMatches } = await search(
      { isccId: id(2), units: ['ignored'] },
      2,
    )
    t.deepEqual(query, { isccCode: genIsccCodeV0(units, { wide: true }).iscc, units })
    t.deepEqual(
      [idsOf(globalMatches), idsOf(chunkMatches)],
      [
        [id(1), id(3)],
        [id(1), id(3)],
      ],
    )
    await t.throwsAsync(search({ isccId: id(5) }), NOT_FOUND)
  })

  test('a query is completed, and one without content or with a wrong limit is refused', async (t, {
    search,
  }) => {
    const units = [unit(META, 1, 64), unit(DATA, 1, 64), unit(INSTANCE, 1, 64)]
    const isccCode = genIsccCodeV0(units).iscc
    const prepared = async (query) => (await search(query)).query
    t.deepEqual(await prepared({ isccCode: isccCode.toLowerCase() }), { isccCode, units })
    t.deepEqual(await prepared({ units, isccId: null }), { isccCode, units })
    t.deepEqual(await prepared({ units: [units[0]] }), { units: [units[0]] })
    t.deepEqual(await prepared({ isccCode, units: [units[0]] }), { isccCode, units: [units[0]] })
    for (const query of [
      {},
      { simprints: {} },
      { units: [] },
      { units: ['?'] },
      { isccCode: id(1) },
    ]) {
      await t.throwsAsync(search(query), INVALID)
    }
    for (const limit of [0, 1.5, 10_001]) await t.throwsAsync(search({ units }, { limit }), INVALID)
    await t.throwsAsync(search({ units }, { signal: AbortSignal.abort(new Error('enough')) }), {
      message: 'enough',
    })
  })

  test('scores have the published values', async (t, { add, search }) => {
    const [same, near] = [simprint(1), simprint(2, 128, 11)]
    await add(
      asset(1, {
        units: [unit(META, 1, 64), unit(DATA, 1, 64, 15)],
        simprints: { A: chunks(same, near) },
      }),
      asset(2, {
        units: [unit(META, 1, 64), unit(DATA, 1, 64, 30)],
        simprints: { A: chunks(same, simprint(2), simprint(3)) },
      }),
      asset(3, { units: [unit(META, 1, 64, 16), unit(TEXT, 1)] }),
      asset(4, { units: [unit(META, 1, 64, 17), unit(TEXT, 1)] }),
    )
    const padded = Buffer.from(same, 'base64').toString('base64')
    const { globalMatches, chunkMatches } = await search({
      units: [unit(META, 1), unit(DATA, 1)],
      simprints: { A: [padded, simprint(2), simprint(3)] },
    })
    const scores = [globalMatches, chunkMatches].map((matches) => matches.map(({ score }) => score))
    const expected = [
      [1, 0.760982040810374, 0.421875],
      [1, 0.6081407489584398],
    ]
    t.deepEqual(model.snapped(scores, expected, 1e-15), expected)
    t.deepEqual(globalMatches[0].types, { META_NONE_V0: 1, DATA_NONE_V0: 0.53125 })
    t.deepEqual(chunkMatches[0].types.A.chunks[0], {
      query: same,
      match: same,
      score: 1,
      freq: 2,
      offset: 0,
      size: 100,
    })
  })

  for (const [threshold, exponent] of [
    [0.75, 4],
    [0, 2],
    [0.9, 7],
    [1, 4],
  ]) {
    const scoring = {
      matchThresholdUnits: threshold,
      matchThresholdSimprints: threshold,
      confidenceExponent: exponent,
    }
    test(
      `results equal those of brute force, at the threshold ${threshold}`,
      async (t, { indexes, add, search }) => {
        const next = model.random(threshold)
        const parts = model.randomParts(next)
        const stored = new Map()
        const seen = { global: 0, chunk: 0 }
        for (let round = 0; round < 3; round++) {
          // The time has its top bit set in some, where a signed order would differ.
          const ids = new Set(
            Array.from({ length: 40 }, () => genIsccIdV1({ timestamp: next(90) * 2 ** 45 }).iscc),
          )
          const entries = [...ids].map((isccId) => ({
            isccId,
            units: parts.units(2 + next(4)),
            simprints: Object.fromEntries(
              parts.simprints().map(([type, list]) => [type, chunks(...list)]),
            ),
            ...(next(2) && { metadata: { round } }),
          }))
          await add(...entries)
          for (const entry of entries) {
            stored.set(entry.isccId, {
              ...entry,
              simprints: { ...stored.get(entry.isccId)?.simprints, ...entry.simprints },
            })
          }
          for (const isccId of [...ids].slice(0, 3)) {
            await indexes.deleteAsset('books', isccId)
            stored.delete(isccId)
          }
          for (let count = 0; count < 15; count++) {
            const query = {
              units: parts.units(1 + next(4)),
              simprints: Object.fromEntries(parts.simprints()),
            }
            const [assets, rules] = [
              [...stored.values()],
              { limit: [1, 5, 100][next(3)], threshold, exponent },
            ]
            const { globalMatches, chunkMatches } = await search(query, rules.limit)
            const expected = [
              model.globalMatches(assets, query.units, rules),
              model.chunkMatches(assets, query.simprints, rules),
            ]
            t.deepEqual(model.snapped([globalMatches, chunkMatches], expected), expected)
            seen.global += globalMatches.length
            seen.chunk += chunkMatches.length
          }
        }
        t.true(seen.global > 50 && seen.chunk > 50)
      },
      scoring,
    )
  }

  test(
    'an exact search lists every equal chunk, and weighs by rarity',
    async (t, { add, search }) => {
      const [common, rare] = [simprint(1), simprint(2)]
      const query = { simprints: { A: [common, rare] } }
      if (!hasExact) return t.throwsAsync(search(query, { exact: true }), INVALID)
      await add(
        asset(1, { simprints: { A: chunks(rare, common, rare) } }),
        asset(2, { simprints: { A: chunks(common, simprint(2, 128, 1)) } }),
      )
      const { chunkMatches } = await search(query, { exact: true })
      t.like(chunkMatches, [
        { isccId: id(1), score: 0.5, types: { A: { matches: 3, queried: 2 } } },
        { score: 0.5 },
      ])
      t.deepEqual(
        chunkMatches[0].types.A.chunks.map(({ offset, freq }) => [offset, freq]),
        [
          [100, 2],
          [0, 1],
          [200, 1],
        ],
      )
      t.deepEqual(
        (await search({ simprints: { A: [common, rare, simprint(3)] } }, { exact: true }))
          .chunkMatches,
        [],
      )
    },
    { matchThresholdSimprints: 0.5 },
  )

  test('an export is paged in the order of the IDs, and can be added again', async (t, {
    indexes,
    add,
  }) => {
    const simprints = JSON.parse(
      `{"__proto__":${JSON.stringify(chunks(simprint(1)))},"a.b \\"\\u001f😀":${JSON.stringify(chunks(simprint(2, 72)))}}`,
    )
    const entries = [0n, 5n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 2n, 2n ** 64n - 1n].map(
      (body, number) =>
        asset(number, { isccId: String(IsccID.fromInt(body, 1)), simprints, metadata: { number } }),
    )
    await add(...entries.toReversed())
    for (const limit of [1, 4, 6, undefined])
      t.deepEqual(await exported(indexes, 'books', limit), entries)
    await indexes.createIndex('copy')
    await indexes.addAssets('copy', await exported(indexes, 'books'))
    const query = { isccId: entries[0].isccId }
    const result = await indexes.searchAssets('copy', query)
    t.deepEqual(result, await indexes.searchAssets('books', query))
    t.deepEqual(Object.keys(result.chunkMatches[0].types), Object.keys(simprints))
  })

  test("fresh IDs rise, take the index's realm, and never update an asset", async (t, {
    indexes,
    add,
  }) => {
    const { units } = asset(1)
    await add({ isccId: id(1, 1) })
    // With the clock stopped, the next microsecond is known, and each of its 4096 IDs can be taken.
    const [now, clock] = [Date.now(), Date.now]
    t.teardown(() => (Date.now = clock))
    Date.now = () => now
    const next = (IsccID.random().toBigInt() >> 12n) + 1n
    const taken = Array.from(
      { length: 4096 },
      (_, hubId) => genIsccIdV1({ timestamp: next + 3n, hubId, realmId: 1 }).iscc,
    )
    await indexes.addAssets(
      'books',
      taken.map((isccId) => ({ isccId, units })),
    )
    const results = await add({ units }, { units }, { units })
    const ids = results.map(({ isccId }) => new IsccID(isccId))
    t.deepEqual(
      results.map(({ status }) => status),
      ['created', 'created', 'created'],
    )
    t.true(
      ids[0].toBigInt() >> 12n > next + 3n &&
        ids[0].toBigInt() < ids[1].toBigInt() &&
        ids[1].toBigInt() < ids[2].toBigInt(),
    )
    t.is(ids[0].realmId, 1)
    t.like(await indexes.getIndex('books'), { assets: 4100 })
  })

  test('writers that run at once lose nothing, and closing waits for them', async (t, {
    indexes,
    add,
  }) => {
    const types = ['A', 'B', 'C', 'D', 'E', 'F']
    const results = await Promise.all(
      types.map((type) => add(asset(1, { simprints: { [type]: chunks(simprint(1)) } }))),
    )
    t.is(results.flat().filter(({ status }) => status === 'created').length, 1)
    t.deepEqual(Object.keys((await exported(indexes, 'books'))[0].simprints), types)
    const adding = add(asset(2))
    await Promise.all([indexes.close(), indexes.close()])
    t.like(await Promise.race([adding, 'still running']), [{ status: 'created' }])
    await t.throwsAsync(indexes.listIndexes(), { code: 'ISCC_CLOSED' })
  })
}
