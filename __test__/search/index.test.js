import { deepStrictEqual } from 'node:assert'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import fc from 'fast-check'
import { cpuFeatures } from 'iscc-kit'
import { NphdIndex, ShardedIndex, ShardedNphdIndex } from 'iscc-kit/search'

import { cases, folderWith, noise, script, SEEDED } from '../support/environment.js'
import {
  clustered,
  differingBits,
  hex,
  keysUpTo,
  naiveSearch,
  nphd,
  pairs,
  split,
} from '../support/search-model.js'

test('NPHD compares the length of the shorter vector', (t) => {
  const index = new NphdIndex()
  index.addBatch([1n, 2n], [hex('ff00000000000000'), hex('0f'.padEnd(32, '0'))])
  t.deepEqual(pairs(index.search(hex('fe00000000000000ffffffffffffffff'), 1)), [[1n, 1 / 64]])
  t.deepEqual(index.search(Buffer.alloc(16), { radius: 0.03125 }), {
    keys: BigUint64Array.of(2n),
    distances: Float64Array.of(0.03125),
  })
  t.deepEqual(pairs(index.search(hex('ff'), { radius: 0 })), [[1n, 0]])
})

const STRUCTURES = {
  NphdIndex: {
    sizes: [1, 3, 8, 9, 16, 31, 32],
    distance: nphd,
    open: (_, options) => new NphdIndex(options),
  },
  ShardedNphdIndex: {
    sizes: [2, 8, 12, 32],
    distance: nphd,
    open: (path, options) =>
      new ShardedNphdIndex(path, { maxDim: 256, shardSize: 400, ...options }),
  },
  ShardedIndex: {
    sizes: [45],
    distance: differingBits,
    open: (path, options) => new ShardedIndex({ path, ndim: 360, shardSize: 900, ...options }),
  },
}

for (const [name, { sizes, distance, open }] of Object.entries(STRUCTURES)) {
  for (const keyBits of [64, 128]) {
    test(`${name} with keys of ${keyBits} bits does what a map and a naive search do`, (t) => {
      // Few keys and few bits, for many replacements and ties.
      const key = fc.oneof(
        fc.bigInt(0n, 60n),
        fc.bigInt(0n, 9n).map((low) => (1n << BigInt(keyBits)) - 1n - low),
      )
      const vector = fc
        .tuple(fc.constantFrom(...sizes), fc.array(fc.nat(359), { maxLength: 4 }))
        .map(([size, bits]) => {
          const bytes = Buffer.alloc(size, 0xa5)
          for (const bit of bits) bytes[(bit >> 3) % size] ^= 1 << (bit & 7)
          return bytes
        })
      const step = fc.record({
        action: fc.constantFrom('add', 'add', 'upsert', 'upsert', 'remove', 'reopen', 'compact'),
        entries: fc.array(fc.tuple(key, vector), { maxLength: 40, size: 'max' }),
        query: vector,
        count: fc.constantFrom(1, 3, 10, 1000, Infinity),
        radius: fc.constantFrom(
          ...(distance === nphd ? [0, 1 / 24, 2 / 72, 0.1] : [0, 2, 3.5]),
          Infinity,
        ),
      })
      const property = fc.property(
        fc.array(step, { maxLength: 12, size: 'max' }),
        fc.boolean(),
        (steps, bloomFilter) => {
          const [path, model] = [join(folderWith(t), 'index'), new Map()]
          let index = open(path, { keyBits, bloomFilter })
          for (const { action, entries, query, ...options } of steps) {
            const [keys, vectors] = [
              entries.map((entry) => entry[0]),
              entries.map((entry) => entry[1]),
            ]
            if (action === 'add') {
              deepStrictEqual([...index.addBatch(keys, vectors)], keys)
              for (const entry of entries) if (!model.has(entry[0])) model.set(...entry)
            } else if (action === 'upsert') {
              index.upsertBatch(keys, vectors)
              for (const entry of entries) model.set(...entry)
            } else if (action === 'remove') {
              deepStrictEqual(
                index.removeBatch(keys),
                keys.filter((each) => model.delete(each)).length,
              )
            } else if (index instanceof NphdIndex) {
              index = action === 'compact' ? index.copy() : NphdIndex.restore(index.save())
            } else if (action === 'compact') {
              deepStrictEqual([index.tombstoneCount, 0], [index.compact(), index.tombstoneCount])
            } else {
              index.close()
              index = open(path, { bloomFilter: entries.length % 3 > 0 })
            }
            deepStrictEqual(index.size, model.size)
            deepStrictEqual(
              index.getBatch(keys),
              keys.map((each) => model.get(each) ?? null),
            )
            deepStrictEqual(
              pairs(index.search(query, options)),
              naiveSearch(model, query, distance, options),
            )
            if (index.keys)
              deepStrictEqual(
                new Map([...index.keys].map((each, place) => [each, index.vectors.at(place)])),
                model,
              )
          }
          index.reset()
        },
      )
      t.notThrows(() =>
        fc.assert(property, { ...SEEDED, numRuns: cases(name === 'NphdIndex' ? 300 : 25) }),
      )
    })
  }
}

test('large batches with repeated keys do what single calls do', (t) => {
  const open = () => new ShardedNphdIndex(folderWith(t), { maxDim: 128, shardSize: 60_000 })
  const [inBulk, oneByOne] = [open(), open()]
  for (const [round, method] of [
    'add',
    'upsert',
    'addOnce',
    'upsert',
    'add',
    'addOnce',
    'upsert',
  ].entries()) {
    const bytes = round % 3 ? 8 : 16
    const [packed, numbers] = [noise(round, 1500 * bytes), noise(`keys ${round}`, 3000)]
    const keys = Array.from({ length: 1500 }, (_, place) =>
      BigInt(numbers.readUInt16LE(2 * place) % 5000),
    )
    const returned = split(packed, bytes).map((vector, place) =>
      oneByOne[method](keys[place], vector),
    )
    t.deepEqual(
      [...inBulk[`${method}Batch`](keys, packed)],
      returned.filter((key) => key !== null),
    )
    for (const index of [inBulk, oneByOne]) index.removeBatch(keys.slice(0, 100))
    t.deepEqual(
      [inBulk.size, inBulk.getBatch(keysUpTo(5000))],
      [oneByOne.size, oneByOne.getBatch(keysUpTo(5000))],
    )
  }
  t.true(inBulk.stats().viewShards > 1)
  for (const index of [inBulk, oneByOne]) index.close()
})

test('every kernel, thread count and batch gives the naive result', async (t) => {
  const ends = [8, 20, 32].map((bytes) => split(clustered(bytes, 60_000, bytes), bytes))
  const entries = ends.flat().map((vector, key) => [BigInt(key), vector])
  const queries = [
    ends[0][7],
    ends[1][100],
    ends[2][59_999],
    noise('far', 32),
    noise('short', 5),
    ends[2][3].subarray(0, 13),
  ]
  const expected = queries.map((query) => naiveSearch(entries, query, nphd, { count: 25 }).join())
  const program = `import { NphdIndex } from 'iscc-kit/search'
    const [path, ...queries] = fs.readFileSync(0, 'utf8').split('\\n')
    const [index, vectors] = [NphdIndex.restore(path, true), queries.map((query) => Buffer.from(query, 'hex'))]
    const show = ({ keys, distances }) => Array.from(keys, (key, place) => [key, distances[place]]).join()
    console.log(JSON.stringify([1, 3, 8].flatMap((threads) => [
      vectors.map((vector) => show(index.search(vector, { count: 25, threads }))),
      index.searchBatch(vectors, { count: 25, threads }).map(show),
    ])))`
  const [index, path] = [new NphdIndex(), join(folderWith(t), 'index')]
  index.addBatch(null, ends.flat())
  index.save(path)
  const input = [path, ...queries.map((query) => query.toString('hex'))].join('\n')
  for (const kernel of cpuFeatures().supported) {
    const { stdout, stderr } = await script(`import fs from 'node:fs'\n${program}`, {
      input,
      env: { ISCC_KIT_SIMD: kernel },
    })
    t.deepEqual(JSON.parse(stdout || 'null'), Array(6).fill(expected), `${kernel} ${stderr}`)
  }
})

for (const bytes of [8, 32]) {
  test.serial(
    `an index of ${8 * bytes}-bit codes builds tables unasked, and answers the same with them`,
    async (t) => {
      const count = 400_000
      const [index, codes] = [new NphdIndex(), split(clustered('tables', count, bytes), bytes)]
      index.addBatch(keysUpTo(count), codes)
      const queries = [
        ...codes.slice(0, 400),
        ...split(noise('far', 20 * bytes), bytes),
        codes[5].subarray(0, 7),
        codes[9].subarray(0, 17),
      ]
      const answers = (target) =>
        [{}, { count: Infinity, radius: 0.06 }, { count: 50 }].map((options) =>
          queries.map((query) => target.search(query, { ...options, threads: 1 })),
        )
      // One batch is too short for tables to serve it.
      const scanned = (target) => {
        const fresh = NphdIndex.restore(target.save())
        return [{}, { count: Infinity, radius: 0.06 }, { count: 50 }].map((options) =>
          fresh.searchBatch(queries, options),
        )
      }
      t.is(index.tableMemory, 0)
      t.true(index.memoryUsage <= count * (bytes + 8 + 16))
      for (let round = 0; index.tableMemory === 0 && round < 3000; round++) {
        for (const query of codes.slice(0, 20)) index.search(query, 3)
        await setTimeout(10)
      }
      t.true(index.tableMemory > 0)
      t.deepEqual(answers(index), scanned(index))

      const copy = index.copy()
      index.removeBatch(keysUpTo(100))
      index.upsertBatch([200n, 9_000_000n], [codes[300], codes[301]])
      copy.add(8_000_000n, codes[0])
      for (const target of [index, copy]) t.deepEqual(answers(target), scanned(target))
    },
  )
}

test('keys are numbered on from the size, past those that are taken', (t) => {
  const [index, vector] = [new NphdIndex({ maxDim: 8 }), hex('01')]
  t.deepEqual(index.addBatch(null, hex('010203')), BigUint64Array.of(0n, 1n, 2n))
  t.true(index.remove(0n))
  t.deepEqual(
    [index.add(null, vector), index.add(undefined, vector), index.size, index.dirty],
    [3n, 4n, 4, 6],
  )
  t.deepEqual(
    [index.add(1, vector), index.get(1n), index.contains(0n), index.remove(0n)],
    [1n, hex('02'), false, false],
  )
})

test('a bad batch is refused with the cause, and changes nothing', (t) => {
  const good = Buffer.alloc(8)
  for (const index of [
    new NphdIndex({ maxDim: 64 }),
    new ShardedIndex(folderWith(t), { ndim: 64 }),
  ]) {
    index.add(1n, hex('ffffffffffffffff'))
    for (const [keys, vectors, message] of [
      [[1n, 2n], [good, Buffer.alloc(0)], /vector 1 has 0 bits/],
      [[1n, 2n], [good, Buffer.alloc(9)], /vector 1 has 72 bits, but the index takes (8 to )?64/],
      [[1n, 2n], Buffer.alloc(0), /has 0 bits/],
      [[1n, 2n], [good], /2 keys for 1 vectors/],
      [[1n, 2n], Buffer.alloc(17), /17 bytes cannot be split evenly into 2/],
      [[], good, /8 bytes cannot be split evenly into 0/],
      [[1n, -2n], [good, good], /keys\[1\] must be an unsigned integer of 64 bits/],
      [[1n, 2n ** 64n], [good, good], /unsigned integer/],
      [[1n, 2 ** 53], [good, good], /unsigned integer/],
    ]) {
      for (const method of ['addBatch', 'upsertBatch']) {
        t.throws(() => index[method](keys, vectors), { code: 'ISCC_INVALID_ARGUMENT', message })
      }
    }
    for (const bad of [
      () => index.add('1', good),
      () => index.add(2n, [0]),
      () => index.addBatch([2n, 3n], [good, null]),
      () => index.upsertBatch(null, [good]),
      () => index.search(good, { radius: '1' }),
    ]) {
      t.throws(bad, { instanceOf: TypeError })
    }
    for (const [query, options] of [
      [Buffer.alloc(0)],
      [Buffer.alloc(9)],
      [good, 0],
      [good, 1.5],
      [good, { radius: -1 }],
      [good, { radius: NaN }],
    ]) {
      t.throws(() => index.search(query, options), { code: 'ISCC_INVALID_ARGUMENT' })
    }
    t.deepEqual([index.size, index.dirty, index.get(1n)], [1, 1, hex('ffffffffffffffff')])
    t.deepEqual([index.searchBatch([]), index.addBatch([], [])], [[], new BigUint64Array()])
  }
  for (const options of [
    { maxDim: 264 },
    { maxDim: 12 },
    { ndim: 64 },
    { metric: 'hamming' },
    { keyBits: 32 },
  ]) {
    t.throws(() => new NphdIndex(options), { code: 'ISCC_INVALID_ARGUMENT' })
  }
})

test('a search off the event loop sees the index as it was at the call', async (t) => {
  const index = new ShardedIndex(folderWith(t), { ndim: 64, shardSize: 600_000 })
  const [keys, query] = [keysUpTo(50_000), Buffer.alloc(8)]
  const [searches, writes] = [[], []]
  for (let round = 1; round <= 8; round++) {
    index.upsertBatch(keys, Buffer.alloc(8 * keys.length, 2 ** round - 1))
    searches.push(index.searchAsync(query, { count: Infinity }))
    if (round % 3 === 0) index.compact()
  }
  for (let round = 1; round <= 4; round++) {
    writes.push(
      index.upsertBatchAsync(keys, Buffer.alloc(8 * keys.length, round)),
      index.compactAsync(),
    )
  }
  // Each write replaces every vector, so a result that mixes two distances has seen half of one.
  for (const written = { isDone: false }; !written.isDone; await setTimeout(1)) {
    void Promise.all(writes).then(() => (written.isDone = true))
    const { distances } = index.search(query, { count: Infinity })
    t.deepEqual(
      [distances.length, distances[0], index.size],
      [keys.length, distances.at(-1), keys.length],
    )
  }
  t.deepEqual(index.get(7n), Buffer.alloc(8, 4))
  const last = index.searchBatchAsync([query], 1)
  index.close()
  t.deepEqual((await last).map(pairs), [[[0n, 8]]])
  for (const [place, found] of (await Promise.all(searches)).entries()) {
    t.deepEqual(found.keys, keys)
    t.deepEqual([found.distances[0], found.distances.at(-1)], [8 * place + 8, 8 * place + 8])
  }
})

test('asynchronous work reports its progress, and can be stopped', async (t) => {
  const [index, reports, reason] = [new NphdIndex(), [], new Error('enough')]
  await index.addBatchAsync(null, noise('codes', 32 * 200_000), {
    onProgress: (...report) => reports.push(report),
  })
  t.deepEqual(reports.at(-1), [200_000, 200_000])
  const endless = noise('queries', 32 * 500_000)
  await t.throwsAsync(index.searchBatchAsync(endless, { onProgress: () => false }), {
    code: 'ISCC_CANCELLED',
  })
  const controller = new AbortController()
  const aborting = { signal: controller.signal, onProgress: () => controller.abort(reason) }
  await t.throwsAsync(index.searchBatchAsync(endless, aborting), { is: reason })
  await t.throwsAsync(index.addBatchAsync(null, endless, { signal: AbortSignal.abort(reason) }), {
    is: reason,
  })
  await t.throwsAsync(index.addBatchAsync([1n], [Buffer.alloc(33)]), {
    code: 'ISCC_INVALID_ARGUMENT',
  })
  t.is(index.size, 200_000)
})

test('a synchronous write never overtakes an asynchronous one', async (t) => {
  const index = new ShardedIndex(folderWith(t), { ndim: 8 })
  const adding = index.addBatchAsync([1n], hex('01'))
  for (const early of [
    () => index.remove(1n),
    () => index.upsert(1n, hex('02')),
    () => index.save(),
    () => index.close(),
  ]) {
    t.throws(early, { code: 'ISCC_BUSY' })
  }
  await adding
  index.close()
  t.is(ShardedIndex.metadata(index.path).totalVectors, 1)
})

test('an iteration gives each key once, whatever it writes', (t) => {
  const index = new ShardedIndex(folderWith(t), { ndim: 8, shardSize: 100_000 })
  index.addBatch(null, Buffer.alloc(10_000))
  const seen = []
  for (const key of index.keys) seen.push(index.upsert(key, hex('01')))
  t.deepEqual(seen, [...keysUpTo(10_000)])
  for (const key of index.keys) index.remove(key)
  t.is(index.size, 0)
  index.close()
})
