// How every back end must rank by content.

import { DATA, id, IMAGE, INSTANCE, META, random, snapped, TEXT, unit } from './asset-model.js'
import { AUDIO, contentMatches, LIMITS, unitOf, VIDEO } from './content-model.js'

/** `open(t, scoring)` gives an empty store, which it closes after the test. */
export function contentSuite(label, declare, open) {
  const test = (title, body, scoring) =>
    declare(`${label}: ${title}`, async (t) => {
      const indexes = await open(t, scoring)
      await indexes.createIndex('works')
      const add = (...lists) =>
        indexes.addAssets(
          'works',
          lists.map((units, at) => ({
            isccId: id(at),
            units: [unit(INSTANCE, `own ${at}`), ...units],
          })),
        )
      const search = (query, options) =>
        indexes.searchAssets('works', query, { rank: 'content', ...options })
      const find = async (query, options) =>
        (await search(query, options)).globalMatches.map(({ isccId, score, view }) => [
          Array.from({ length: 400 }, (_, at) => id(at)).indexOf(isccId),
          score,
          ...(view ? [view] : []),
        ])
      await body(t, { indexes, add, search, find })
    })

  test('a name makes no match by content, and only equal bytes score 1', async (t, {
    add,
    search,
    find,
  }) => {
    await add(
      [unit(META, 1), unit(IMAGE, 'other')],
      [unit(META, 2), unit(IMAGE, 1, 256, 2)],
      [unit(META, 1, 256, 64), unit(IMAGE, 1)],
      [unit(IMAGE, 1, 256, 51)],
      [unit(IMAGE, 1, 256, 52)],
      [unit(TEXT, 1), unit(DATA, 1, 256, 32)],
      [unit(DATA, 'other')],
    )
    const units = [unit(META, 1), unit(IMAGE, 1), unit(DATA, 1), unit(INSTANCE, 'own 6')]
    t.deepEqual(await find({ units }), [
      [6, 1],
      [2, 0.99],
      [1, 0.99],
      [5, 0.875],
      [3, 205 / 256],
    ])
    const { rank, globalMatches } = await search({ units }, { limit: 2 })
    t.deepEqual(
      [rank, globalMatches[1].types],
      ['content', { META_NONE_V0: 0.75, CONTENT_IMAGE_V0: 1 }],
    )
    t.deepEqual(await find({ units: [unit(META, 1)] }), [])
    t.deepEqual(await find({ isccId: id(2) }), [
      [1, 0.99],
      [3, 205 / 256],
    ])

    const byUnits = await search({ units }, { rank: undefined })
    t.like(byUnits, { rank: undefined, globalMatches: [{ isccId: id(0), score: 1 }] })
    await t.throwsAsync(search({ units }, { rank: 'best' }), { code: 'ISCC_INVALID_ARGUMENT' })
  })

  test('a shorter unit must be nearer', async (t, { add, find }) => {
    const cases = Object.entries(LIMITS).flatMap(([length, most]) => [
      [+length, most],
      [+length, most + 1],
    ])
    await add(...cases.map(([length, flips]) => [unit(DATA, 1, length, flips)]))
    const found = await find({ units: [unit(DATA, 1)] })
    t.deepEqual(
      found.map(([at]) => at).toSorted((a, b) => a - b),
      [0, 2, 4, 6, 8, 10, 12, 14],
    )
  })

  test(
    'the threshold of content is a setting',
    async (t, { add, find }) => {
      await add([unit(TEXT, 1, 256, 25)], [unit(TEXT, 1, 256, 26)])
      t.deepEqual(await find({ units: [unit(TEXT, 1)] }), [[0, 231 / 256]])
    },
    { matchThresholdContent: 0.9, matchThresholdUnits: 0.85 },
  )

  test('a match names its view, unless the own unit does about as well', async (t, {
    add,
    search,
    find,
  }) => {
    await add([unit(IMAGE, 'mirror', 256, 8)], [unit(IMAGE, 1, 256, 10)], [unit(IMAGE, 1, 256, 40)])
    const views = [
      ...Array.from({ length: 70 }, (_, at) => ({
        view: 'unrelated',
        unit: unit(IMAGE, `view ${at}`),
      })),
      { view: 'mirrored', unit: unit(IMAGE, 'mirror') },
      { view: 'retouched', unit: unit(IMAGE, 1, 256, 6) },
      { view: 'cropped', unit: unit(IMAGE, 1, 256, 24) },
    ]
    const query = { units: [unit(IMAGE, 1)], views }
    t.deepEqual(await find(query), [
      [1, 252 / 256],
      [0, 248 / 256, 'mirrored'],
      [2, 240 / 256, 'cropped'],
    ])
    t.deepEqual(
      (await find(query, { rank: 'units' })).map(([at]) => at),
      [1, 2],
    )
    await t.throwsAsync(search({ ...query, views: [{ view: 'a', unit: id(1) }] }), {
      message: /a unit is expected/,
    })
    await t.throwsAsync(search({ ...query, views: Array(257).fill(views[0]) }), {
      code: 'ISCC_TOO_LARGE',
    })
  })

  test('a featureless unit matches nothing, whether it is asked or stored', async (t, {
    add,
    search,
    find,
  }) => {
    const sparse = (last) => 'ff00000000000000'.repeat(3) + last.padEnd(16, '0')
    const steady = (last) => '214df977'.repeat(7) + last
    const pairs = [
      [unitOf(IMAGE, sparse('fe')), unitOf(IMAGE, sparse('ff'))],
      [unitOf(VIDEO, sparse('fe')), unitOf(VIDEO, sparse('ff'))],
      [unitOf(AUDIO, steady('214df948')), unitOf(AUDIO, steady('214df908'))],
    ]
    await add(...pairs.flat().map((own) => [own]))
    for (const [at, [without, withSome]] of pairs.entries()) {
      t.deepEqual(await find({ units: [without] }), [])
      t.deepEqual(await find({ units: [withSome] }), [[2 * at + 1, 0.99]])
    }
    const { globalMatches } = await search({ units: [pairs[0][0], unit(INSTANCE, 'own 0')] })
    t.deepEqual(globalMatches, [{ isccId: id(0), score: 1, types: { INSTANCE_NONE_V0: 1 } }])
  })

  test('short units that are no match hide none', async (t, { add, find }) => {
    const decoys = Array.from({ length: 150 }, (_, at) => [
      unit(TEXT, 1, 64, [0, 1, 2, 3, 4 + (at % 60)]),
    ])
    await add([unit(TEXT, 1, 256, 50)], ...decoys)
    t.deepEqual(await find({ units: [unit(TEXT, 1)] }, { limit: 1 }), [[0, 206 / 256]])
  })

  test('random assets rank by content as the rules say', async (t, { indexes, search }) => {
    const next = random('content')
    const some = (count, make) => Array.from({ length: count }, make)
    const make = (type) => {
      const flips = some(next(3) && next(type === INSTANCE ? 2 : 70), () => next(256))
      // iscc-search misses an Instance unit of 192 bits.
      return unit(
        type,
        next(3),
        [64, 64, 128, type === INSTANCE ? 128 : 192, 256, 256][next(6)],
        flips,
      )
    }
    const units = () => [META, [TEXT, IMAGE][next(2)], DATA].filter(() => next(4)).map(make)
    const assets = some(90, (_, at) => ({
      isccId: id(at),
      units: [...units(), unit(AUDIO, at), next(9) ? unit(INSTANCE, `own ${at}`) : make(INSTANCE)],
      metadata: { name: `${at}` },
    }))
    await indexes.addAssets('works', assets)
    let count = 0
    for (let round = 0; round < 25; round++) {
      const query = {
        units: [...units(), make(INSTANCE)],
        views: some(next(4), (_, at) => ({ view: `view ${at}`, unit: make(IMAGE) })),
      }
      const limit = [1, 5, 100][next(3)]
      const expected = contentMatches(assets, query, limit)
      const found = (await search(query, { limit })).globalMatches
      for (const match of found) delete match.view
      t.deepEqual(snapped(found, expected), expected)
      count += expected.length
    }
    t.true(count > 100)
  })
}
