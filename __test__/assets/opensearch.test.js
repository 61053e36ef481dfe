import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'

import test from 'ava'
import { openIndexes } from 'iscc-kit/search'

import { hasOpenSearch } from '../../scripts/opensearch.js'
import {
  asset,
  chunks,
  DATA,
  id,
  IMAGE,
  INSTANCE,
  META,
  random,
  simprint,
  TEXT,
  unit,
} from '../support/asset-model.js'
import {
  node,
  onNode,
  opened,
  OPENSEARCH,
  proxy,
  startNode,
  uriFor,
  withBooks,
} from '../support/cluster.js'
import { contentSuite } from '../support/content-suite.js'
import { runExamples, workspace } from '../support/doc-examples.js'
import { folderWith, iscc, needing, SHARED } from '../support/environment.js'
import { exported, protocolSuite } from '../support/protocol-suite.js'
import { call, replayExchanges, servingProcess } from '../support/serving.js'

const withShared = needing(
  `../shared and ${OPENSEARCH}`,
  hasOpenSearch() && existsSync(SHARED),
  test.serial,
)
const withOpenssl = needing(
  `openssl and ${OPENSEARCH}`,
  hasOpenSearch() && !spawnSync('openssl', ['version']).error,
  test.serial,
)
const UNAVAILABLE = { code: 'ISCC_UNAVAILABLE' }

test.before(() => startNode())

protocolSuite('cluster', onNode, (t, scoring) => opened(t, uriFor(t), scoring))
contentSuite('cluster', onNode, (t, scoring) => opened(t, uriFor(t), scoring))

withShared('the exchanges of iscc-search replay, on two workers', async (t) => {
  const { url, child, ended } = await servingProcess(t, ['--workers', '2'], {
    ISCC_SEARCH_INDEX_URI: uriFor(t),
  })
  await replayExchanges(t, url)
  child.kill()
  t.is((await ended).status, 0)
})

onNode('of servers that race for the realm or a length, one wins', async (t) => {
  const servers = [await opened(t, uriFor(t)), await opened(t, uriFor(t))]
  for (const [name, entryOf] of [
    ['realm', (side) => ({ isccId: id(side, side) })],
    [
      'length',
      (side) => ({ isccId: id(side), simprints: { A: chunks(simprint(1, 64 + 64 * side)) } }),
    ],
  ]) {
    await servers[0].createIndex(name)
    const outcomes = await Promise.allSettled(
      servers.map((server, side) => server.addAssets(name, [entryOf(side)])),
    )
    t.deepEqual(outcomes.map(({ reason }) => reason?.code).toSorted(), [
      'ISCC_INVALID_ARGUMENT',
      undefined,
    ])
    t.deepEqual(await exported(servers[1], name), [
      entryOf(outcomes.findIndex(({ value }) => value)),
    ])
  }
})

onNode("users' names make no mapping, and a late write makes no index", async (t) => {
  const { origin, faults } = await proxy(t)
  const indexes = await withBooks(t, uriFor(t, origin))
  const mappings = async () => (await call(node, `GET /${t.context.prefix}-*/_mapping`)).body
  const before = await mappings()
  await indexes.addAssets('books', [
    asset(1, { metadata: { a: 1 }, simprints: { B: chunks(simprint(1)) } }),
    asset(2, { metadata: { a: { b: 'x'.repeat(1e5) } } }),
  ])
  t.deepEqual(await mappings(), before)
  faults.push([/_bulk/, (forward) => indexes.deleteIndex('books').then(() => forward())])
  await t.throwsAsync(indexes.addAssets('books', [asset(3)]), { code: 'ISCC_NOT_FOUND' })
  t.deepEqual(await mappings(), {})
  await call(node, `PUT /${t.context.prefix}-books-v2`, {
    aliases: { [`${t.context.prefix}-books`]: {} },
  })
  await t.throwsAsync(indexes.getIndex('books'), { code: 'ISCC_NEWER_FORMAT' })
  await t.throwsAsync(indexes.createIndex('books'), { code: 'ISCC_ALREADY_EXISTS' })
})

onNode('scores that a 32-bit float would tie keep their order', async (t) => {
  const seen = new Map()
  const tied = Array.from({ length: 64 ** 3 }, (_, number) => [
    number >> 12,
    (number >> 6) & 63,
    number & 63,
  ]).flatMap((flips) => {
    const sum = (exponent) =>
      flips.reduce((total, count) => total + (1 - count / 256) ** exponent, 0)
    const own = { flips, score: sum(4) / sum(1) }
    const other = seen.get(Math.fround(own.score))
    seen.set(Math.fround(own.score), own)
    return other?.score < own.score ? [other, own] : []
  })
  const unitsOf = (flips) =>
    [META, TEXT, DATA].map((type, place) => unit(type, 1, 256, flips[place]))
  const indexes = await withBooks(t)
  await indexes.addAssets(
    'books',
    [0, 1].map((side) => asset(side, { units: unitsOf(tied[side].flips) })),
  )
  const { globalMatches } = await indexes.searchAssets('books', { units: unitsOf([]) }, 1)
  t.like(globalMatches, [{ isccId: id(1), score: tied[1].score }])
})

onNode(
  'answers past the result window and the loop limit equal those of the embedded store',
  async (t) => {
    const { units } = asset(0)
    const long = Array.from({ length: 3000 }, (_, seed) => simprint(seed))
    const entries = Array.from({ length: 10_500 }, (_, number) => ({
      isccId: id(number),
      units,
      simprints: { A: chunks(...(number > 0 ? [simprint('all', 128, number % 20)] : long)) },
    }))
    const stores = [await withBooks(t), await withBooks(t, 'memory://')]
    for (const indexes of stores) await indexes.addAssets('books', entries)
    for (const [query, limit] of [
      [{ units, simprints: { A: [simprint('all')] } }, 10_000],
      [{ simprints: { A: long.slice(2400) } }, 5],
    ]) {
      const [actual, expected] = await Promise.all(
        stores.map((indexes) => indexes.searchAssets('books', query, limit)),
      )
      t.true(
        expected.chunkMatches.length > 0 && JSON.stringify(actual) === JSON.stringify(expected),
      )
    }
  },
)

onNode(
  'blocks miss no asset, though its bits differ as evenly as the threshold allows',
  async (t) => {
    const { origin, faults } = await proxy(t)
    const lengths = [32, 64, 96, 128, 192, 256]
    const spread = (length, count, start) =>
      Array.from(
        { length: count },
        (_, flip) => 16 * ((start + flip) % (length / 16)) + Math.floor((16 * flip) / length),
      )
    const withoutBlocks = await withBooks(t)
    for (const [round, threshold] of [0.8, 0.85, 0.9, 0.97].entries()) {
      const indexes = await opened(t, uriFor(t, origin), { matchThresholdUnits: threshold })
      const units = lengths.flatMap((length) =>
        Array.from({ length: length / 16 }, (_, start) =>
          unit(TEXT, round, length, spread(length, Math.floor(length * (1 - threshold)), start)),
        ),
      )
      await indexes.addAssets(
        'books',
        units.map((near, number) => asset(number, { units: [near, unit(DATA, 1)] })),
      )
      await withoutBlocks.addAssets('books', [asset(0, { units: [units[0], unit(DATA, 1)] })])
      // An index that claims to be large is searched by its blocks.
      const large = async (forward, body) => {
        const answer = await forward()
        if (body.includes('"exists"')) {
          answer.body.hits.total.value = 1e9
          faults.push([/_search/, large])
        } else t.regex(body, /"blocks"/)
        return answer
      }
      faults.push([/_search/, large])
      t.is(
        (await indexes.searchAssets('books', { units: [unit(TEXT, round)] })).globalMatches.length,
        units.length,
      )
    }
  },
)

/** Of 32 to 256 bits, the most that may differ for `probe=31` to be certain, as the docs list them. */
const CERTAIN = { 32: 3, 64: 7, 96: 11, 128: 15, 160: 19, 192: 23, 224: 27, 256: 31 }

/** The worst case for blocks: none gets a further flip while another has fewer. */
function evenFlips(next, length, count) {
  const shuffled = (size) =>
    Array.from({ length: size }, (_, at) => [next(1e9), at])
      .toSorted(([a], [b]) => a - b)
      .map(([, at]) => at)
  const blocks = shuffled(length / 16).map((block) => shuffled(16).map((bit) => 16 * block + bit))
  return Array.from(
    { length: count },
    (_, flip) => blocks[flip % blocks.length][Math.floor(flip / blocks.length)],
  )
}

onNode('a probe is certain up to its distance, at each length, and no further', async (t) => {
  const next = random('probe')
  const scan = await withBooks(t)
  for (const probe of [15, 23, 31, 32, 47]) {
    const indexes = await opened(t, `${uriFor(t)}&probe=${probe}`)
    const near = Object.keys(CERTAIN).flatMap((length) => {
      const most = probe === 31 ? CERTAIN[length] : Math.ceil(((probe + 1) * length) / 256) - 1
      return Array.from({ length: 12 }, () => [+length, evenFlips(next, length, most)])
    })
    const far = [256, evenFlips(next, 256, probe === 23 || probe === 32 ? 48 : probe + 1)]
    await indexes.addAssets(
      'books',
      [far, ...near].map((flips, at) =>
        asset(at, { units: [unit(TEXT, probe, ...flips), unit(DATA, at)] }),
      ),
    )
    const query = { units: [unit(TEXT, probe)] }
    const all = (await scan.searchAssets('books', query)).globalMatches
    t.is(all.length, 1 + near.length)
    t.deepEqual(
      (await indexes.searchAssets('books', query)).globalMatches,
      all.filter(({ isccId }) => isccId !== id(0)),
    )
  }
})

onNode('within its distance a probe ranks as the embedded store, with views too', async (t) => {
  const next = random('probed ranks')
  const some = (count, make) => Array.from({ length: count }, make)
  const length = () => [64, 128, 256, 256][next(4)]
  // Three flips on each side keep a pair of 64 bits or more within reach.
  const make = (type) =>
    unit(
      type,
      next(6),
      length(),
      some(next(4), () => next(256)),
    )
  const units = () => [make(META), make([TEXT, IMAGE][next(2)]), make(DATA), make(INSTANCE)]
  const scoring = { matchThresholdUnits: 0.79 }
  const [model, probing, withoutBlocks] = [
    await withBooks(t, 'memory://', scoring),
    await withBooks(t, `${uriFor(t)}&probe=31`, scoring),
    await opened(t, uriFor(t)),
  ]
  for (const [half, writer] of [probing, withoutBlocks].entries()) {
    const assets = some(60, (_, at) => asset(2 * at + half, { units: units() }))
    for (const indexes of [writer, model]) await indexes.addAssets('books', assets)
  }
  const others = some(253, (_, at) => unit(IMAGE, `view ${at}`))
  for (let round = 0; round < 24; round++) {
    const views = [...(round === 1 ? others : []), ...some(3, () => make(IMAGE))]
    const query =
      round % 8 > 5
        ? { isccId: id(round) }
        : { units: units(), views: views.map((one, at) => ({ view: `${at}`, unit: one })) }
    const options = { rank: ['units', 'content'][round % 2], limit: [3, 200, 200][next(3)] }
    const expected = await model.searchAssets('books', query, options)
    t.true(expected.globalMatches.length > 0)
    t.deepEqual(await probing.searchAssets('books', query, options), expected)
  }
})

onNode('a probe scans what has no blocks, until that is added again', async (t) => {
  const [scan, uri] = [await withBooks(t), `${uriFor(t)}&probe=31`]
  const far = unit(IMAGE, 1, 256, evenFlips(random('far'), 256, 48))
  await scan.addAssets('books', [
    asset(1, { units: [unit(IMAGE, 1, 256, 31), unit(DATA, 1)] }),
    asset(2, { units: [far, unit(DATA, 2)] }),
  ])
  const probing = await opened(t, uri)
  const query = { units: [unit(IMAGE, 2)], views: [{ view: 'turned', unit: unit(IMAGE, 1) }] }
  const found = async (indexes) =>
    (await indexes.searchAssets('books', query, { rank: 'content' })).globalMatches.map(
      ({ isccId }) => isccId,
    )
  t.deepEqual(await found(probing), [id(1), id(2)])
  const { stdout: input } = await iscc(['export', '--index', 'books', '--uri', uri])
  await iscc(['add', '-', '--index', 'books', '--uri', uri], { input })
  t.deepEqual([await found(probing), await found(scan)], [[id(1)], [id(1), id(2)]])
  for (const wrong of ['true', '14', '48', ''])
    await t.throwsAsync(openIndexes(`${uriFor(t)}&probe=${wrong}`), { message: /from 15 to 47/ })
})

onNode('items that are rejected, and a bulk whose answer is lost, are written once', async (t) => {
  const { origin, faults } = await proxy(t)
  const indexes = await withBooks(t, uriFor(t, origin))
  await indexes.addAssets('books', [asset(1)])
  const onlyFirst = (status, type) => async (forward, body) => {
    const lines = body.trim().split('\n')
    const answer = await forward(`${lines[0]}\n${lines[1]}\n`)
    while (answer.body.items.length < lines.length / 2)
      answer.body.items.push({ create: { status, error: { type } } })
    return answer
  }
  faults.push(
    [/_bulk/, () => ({ status: 429, body: {} })],
    [/_bulk/, onlyFirst(429, 'rejected_execution_exception')],
    [/_bulk/, (forward) => forward().then(() => undefined)],
  )
  const results = await indexes.addAssets('books', [
    asset(2),
    asset(1),
    asset(3),
    asset(4, { isccId: null }),
  ])
  t.deepEqual(
    [faults, results.map(({ status }) => status)],
    [[], ['created', 'updated', 'created', 'created']],
  )
  t.like(await indexes.getIndex('books'), { assets: 4 })

  faults.push([/_bulk/, onlyFirst(403, 'cluster_block_exception')])
  await t.throwsAsync(indexes.addAssets('books', [asset(5), asset(6)]), {
    ...UNAVAILABLE,
    message: /403 cluster_block_exception/,
  })
  t.like(await indexes.addAssets('books', [asset(5), asset(6)]), [
    { status: 'updated' },
    { status: 'created' },
  ])
})

onNode('a partial answer is asked for again, and is never the result', async (t) => {
  const { origin, faults } = await proxy(t)
  const indexes = await withBooks(t, uriFor(t, origin))
  await indexes.addAssets('books', [asset(1)])
  const partial = (changes) => [
    /_search/,
    async (forward) => ({
      status: 200,
      body: { ...(await forward()).body, hits: { hits: [] }, ...changes },
    }),
  ]
  const failedShard = partial({
    _shards: { total: 2, successful: 1, failures: [{ reason: { type: 'node_closed_exception' } }] },
  })
  const noShard = [
    /_mget/,
    () => ({
      status: 200,
      body: { docs: [{ error: { type: 'no_shard_available_action_exception' } }] },
    }),
  ]
  faults.push(
    partial({ timed_out: true }),
    failedShard,
    partial({ _shards: { total: 2, successful: 1 } }),
    noShard,
  )
  const search = () => indexes.searchAssets('books', { units: asset(1).units })
  t.deepEqual([(await search()).globalMatches.length, faults], [1, []])
  faults.push(...Array(100).fill(failedShard))
  await t.throwsAsync(search, { ...UNAVAILABLE, message: /node_closed_exception/ })
})

onNode('a node that hangs is passed over for another', async (t) => {
  const { origin, faults } = await proxy(t)
  await withBooks(t)
  faults.push(...Array(9).fill([/./, () => new Promise(() => {})]))
  await t.throwsAsync((await opened(t, uriFor(t, origin), { timeout: 200 })).getIndex('books'), {
    ...UNAVAILABLE,
    message: /no answer within 200 ms/,
  })
  const left = faults.length
  t.like(
    await (
      await opened(t, `${uriFor(t, origin)}&nodes=${node.host}`, { timeout: 2000 })
    ).getIndex('books'),
    { assets: 0 },
  )
  t.true(faults.length < left)
})

onNode('without its cluster a server answers 503, and it recovers by itself', async (t) => {
  const { origin, down, up } = await proxy(t)
  await withBooks(t)
  await down()
  const server = await servingProcess(t, ['--uri', uriFor(t, origin.replace('//', '//me:hush@'))])
  for (let outage = 0; outage < 2; outage++) {
    t.like(await server.call('GET /indexes/books'), {
      status: 503,
      body: { detail: 'The index is unavailable' },
    })
    t.like(await server.call('GET /readyz'), {
      status: 503,
      body: { reason: 'list_indexes_failed' },
    })
    t.like(await server.call('GET /healthz'), { status: 200 })
    await up()
    t.like(await server.call('GET /readyz'), { status: 200 })
    t.like(await server.call('GET /indexes/books'), { status: 200 })
    if (outage === 0) await down()
  }
  server.child.kill()
  const { log } = await server.ended
  t.regex(log, /cannot reach the cluster at http:\/\/127/)
  t.notRegex(log, /hush/)
})

withOpenssl('TLS with a CA of its own, and basic auth', async (t) => {
  const cwd = folderWith(t)
  const certify = (name, more) =>
    execFileSync(
      'openssl',
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem ${more}`.split(
        ' ',
      ),
      { cwd, stdio: 'ignore' },
    )
  certify('ca', '-days 1')
  certify('node', '-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1')
  const { origin } = await proxy(t, {
    key: readFileSync(join(cwd, 'node.key')),
    cert: readFileSync(join(cwd, 'node.pem')),
  })
  const pem = readFileSync(join(cwd, 'ca.pem'), 'utf8')
  const saved = folderWith(t, { 'ca.pem': `\ufeff${pem.replaceAll('\n', '\r\n')}` })
  const uri = (password, ca = `&ca=${saved}/ca.pem`) =>
    uriFor(t, origin.replace('//', `//me:${password}@`)) + ca
  t.like(await (await withBooks(t, uri('p%40ss'))).addAssets('books', [asset(1)]), [
    { status: 'created' },
  ])
  for (const [wrong, expected] of [
    [uri('hush'), { code: 'ISCC_UNAUTHORIZED' }],
    [uri('hush', ''), { ...UNAVAILABLE, message: /certificate/ }],
    [uri('hush', `&ca=${cwd}/ca.key`), { message: /no certificate/ }],
    [uri('hush', '&shard=2'), { message: /has no parameter "shard"/ }],
  ]) {
    const error = await t.throwsAsync(
      opened(t, wrong).then((indexes) => indexes.listIndexes()),
      expected,
    )
    t.notRegex(inspect(error, { depth: 9 }), new RegExp(`hush|${btoa('me:hush').slice(0, 8)}`))
  }
})

onNode('export and add move an index to the cluster and back', async (t) => {
  const folder = folderWith(t)
  const source = await withBooks(t, join(folder, 'source'))
  const fields = (number) => ({
    isccId: id(number, 1),
    metadata: { number, text: 'x'.repeat(number < 12 ? 1e6 : 9) },
    simprints: { A: chunks(simprint(number)) },
  })
  await source.addAssets(
    'books',
    Array.from({ length: 2100 }, (_, number) => asset(number, fields(number))),
  )
  const run = (command, uri, input) =>
    iscc([...command, '--index', 'books', '--uri', uri], { input })
  const { stdout } = await run(['export'], join(folder, 'source'))
  for (const uri of [uriFor(t), join(folder, 'back')]) {
    t.like(JSON.parse((await run(['add', '-'], uri, stdout)).stdout), { created: 2100, errors: 0 })
    t.true((await run(['export'], uri)).stdout === stdout)
  }
})

onNode('documents of format version 1 are read whole', async (t) => {
  const { mappings, documents, assets } = JSON.parse(
    readFileSync(new URL('formats/v1/opensearch.json', import.meta.url)),
  )
  const indexes = await opened(t, uriFor(t), { matchThresholdUnits: 0.95 })
  const alias = `${t.context.prefix}-books`
  await call(node, `PUT /${alias}-v1`, { mappings, aliases: { [alias]: {} } })
  for (const { _id, _source } of documents)
    await call(node, `PUT /${alias}/_doc/${_id}?refresh=true`, _source)
  t.deepEqual(await exported(indexes, 'books'), assets)
  for (const reader of [indexes, await opened(t, `${uriFor(t)}&probe=31`)]) {
    for (const one of assets[0].units)
      t.like(await reader.searchAssets('books', { units: [one] }), {
        globalMatches: [{ score: 1 }],
      })
  }
  t.like(await indexes.searchAssets('books', { simprints: { A: [simprint(1)] } }), {
    chunkMatches: [{ score: 1 }],
  })
  await t.throwsAsync(indexes.addAssets('books', [asset(1)]), { message: /index has realm=1/ })
})

onNode("the examples of the cluster's page run", async (t) => {
  const [cwd, uri] = [workspace(t), uriFor(t)]
  await iscc(['add', 'book.pdf', '--uri', './data', '--index', 'books'], { cwd })
  await runExamples(t, 'docs/cluster.md', cwd, [
    [/opensearch\+https:[^']+(?=probe)/g, `${uri}&`],
    [/opensearch\+https:[^']+/g, uri],
  ])
  t.like(await (await opened(t, uri)).getIndex('books'), { assets: 1 })
})
