import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import fc from 'fast-check'
import { cpuFeatures } from 'iscc-kit'
import { ShardedIndex } from 'iscc-kit/search'

import {
  askPeer,
  cases,
  folderWith,
  noise,
  ROOT,
  script,
  SEEDED,
  withPeers,
} from '../support/environment.js'
import { DISTANCES, embeddings } from '../support/float-model.js'
import { clustered, hex, keysUpTo, naiveSearch, pairs, split } from '../support/search-model.js'

const FLOAT_KINDS = ['cos', 'ip', 'l2sq'].flatMap((metric) =>
  ['f32', 'f16', 'i8'].map((dtype) => ({ metric, dtype })),
)
const rounded = (found) => found.map(([key, distance]) => [key, Number(distance.toFixed(9)) + 0])

function opened(t, options) {
  const index = new ShardedIndex(folderWith(t), options)
  t.teardown(() => index.reset())
  return index
}

for (const { metric, dtype } of FLOAT_KINDS) {
  test(`${metric} over ${dtype} is exact for the stored vectors, singly, in batches and across shards`, async (t) => {
    const [vectors, queries] = [embeddings('stored', 700, 37), embeddings('asked', 40, 37)]
    const index = opened(t, { ndim: 37, metric, dtype, shardSize: 20_000 })
    index.addBatch(keysUpTo(700), vectors)
    index.removeBatch([3n, 699n])
    index.upsert(5n, queries[0])
    index.close()

    const reopened = new ShardedIndex(index.path)
    t.like(reopened.stats(), { dimensions: 37, metric, dtype, totalVectors: 698, formatVersion: 2 })
    t.true(reopened.shardCount > 2)
    const stored = reopened.vectors.toArray()
    const entries = reopened.keys.toArray().map((key, place) => [key, stored[place]])
    const tolerance = { f32: 0, f16: 0.001, i8: 0.01 }[dtype]
    t.true(
      reopened.get(7n).every((value, place) => Math.abs(value - vectors[7][place]) <= tolerance),
    )
    t.true(reopened.get(7n) instanceof Float32Array)

    const batch = reopened.searchBatch(Float32Array.from(queries.flatMap((query) => [...query])))
    for (const [place, query] of queries.entries()) {
      t.deepEqual(
        rounded(pairs(batch[place])),
        rounded(naiveSearch(entries, query, DISTANCES[metric])),
      )
      t.deepEqual(reopened.search(query), batch[place])
    }
    const radius = batch[1].distances[4]
    const within = await reopened.searchAsync(queries[1], { count: Infinity, radius })
    t.deepEqual(pairs(within), pairs(batch[1]).slice(0, 5))
    t.is(reopened.compact(), 2)
    t.deepEqual(reopened.searchBatch(queries), batch)
    reopened.close()
  })
}

test('every kernel and any number of threads give the same floats', async (t) => {
  const index = opened(t, { ndim: 200, metric: 'cos', dtype: 'f16' })
  index.addBatch(null, embeddings('stored', 12_000, 200))
  index.close()
  const program = `import { ShardedIndex } from 'iscc-kit/search'
    const index = new ShardedIndex(${JSON.stringify(index.path)}, { readOnly: true })
    for (const threads of [1, 2])
      for (const count of [1, 50])
        console.log(index.searchBatch(index.vectors.slice(0, count), { threads }).map(Object.values)[0].join())`
  const outputs = await Promise.all(
    cpuFeatures().supported.map((level) => script(program, { env: { ISCC_KIT_SIMD: level } })),
  )
  const lines = new Set(outputs.flatMap(({ stdout }) => stdout.trim().split('\n')))
  t.is(lines.size, 1)
  t.regex([...lines][0], /^0,(\d+,){9}0,0\.\d+/)
})

test('equal floats come in the order of their keys, and zeros have a cosine distance', (t) => {
  const index = opened(t, { ndim: 2, metric: 'cos', keyBits: 128 })
  index.addBatch([9n, 2n ** 100n, 4n, 1n], Float32Array.of(1, 1, 2, 2, 0, 0, -3, -3))
  t.deepEqual(pairs(index.search(Float32Array.of(4, 4))), [
    [9n, 0],
    [2n ** 100n, 0],
    [4n, 1],
    [1n, 2],
  ])
  t.deepEqual(pairs(index.search(Float32Array.of(0, 0), 2)), [
    [4n, 0],
    [1n, 1],
  ])
})

for (const metric of ['tanimoto', 'sorensen']) {
  test(`${metric} is exact for any bits, after any writes`, (t) => {
    const write = fc.tuple(fc.bigInt(0n, 30n), fc.option(fc.nat(99)))
    fc.assert(
      fc.property(
        fc.constantFrom(1, 8, 13, 256),
        fc.array(write, { size: 'medium' }),
        (bytes, writes) => {
          const vectors = [Buffer.alloc(bytes), ...split(clustered('sets', 99, bytes), bytes)]
          const [index, model] = [
            opened(t, { ndim: 8 * bytes, metric, shardSize: 2000 }),
            new Map(),
          ]
          for (const [key, place] of writes) {
            if (place === null) t.is(index.remove(key), model.delete(key))
            else model.set(index.upsert(key, vectors[place]), vectors[place])
          }
          t.deepEqual(index.getBatch([...model.keys()]), [...model.values()])
          for (const query of vectors.slice(0, 3))
            t.deepEqual(pairs(index.search(query)), naiveSearch(model, query, DISTANCES[metric]))
        },
      ),
      { ...SEEDED, numRuns: cases(12) },
    )
  })
}

withPeers('each metric gives the neighbours and the distances of iscc-usearch', async (t) => {
  const folder = folderWith(t)
  const floats = Float32Array.from(embeddings('stored', 200, 48).flatMap((vector) => [...vector]))
  const bits = noise('bits', 200 * 6)
  fs.writeFileSync(join(folder, 'f32'), floats)
  fs.writeFileSync(join(folder, 'b1'), bits)
  const expected = await askPeer('reference_metrics', folder)
  t.deepEqual(Object.keys(expected), Object.keys(DISTANCES))
  for (const [metric, theirs] of Object.entries(expected)) {
    const index = opened(t, { ndim: 48, metric })
    index.addBatch(null, index.dtype === 'b1' ? bits : floats)
    const ours = pairs(index.search(index.get(0n), 200))
    t.true(
      ours.length === 200 &&
        ours.every(([key, distance]) => Math.abs(distance - theirs[key]) < 1e-4),
      metric,
    )
  }
})

test('a wrong vector is refused with its cause, and its batch changes nothing', async (t) => {
  const index = opened(t, { ndim: 3, metric: 'l2sq', dtype: 'i8' })
  const good = Float32Array.of(1, 2, 3)
  for (const [bad, message] of [
    [Float32Array.of(1, NaN, 3), /has NaN at position 1/],
    [Float32Array.of(1, 2, -Infinity), /has -Infinity at position 2/],
    [Float32Array.of(2e15, 2, 3), /has 2e15 at position 0, but values must be from -1e15 to 1e15/],
    [Float32Array.of(1, 2), /has 2 values, but the index takes 3/],
    [new Float32Array(), /has 0 values/],
  ]) {
    const refusal = { code: 'ISCC_INVALID_ARGUMENT', message }
    t.throws(() => index.add(1n, bad), refusal)
    t.throws(() => index.search(bad), refusal)
    t.regex(t.throws(() => index.addBatch([1n, 2n], [good, bad]), refusal).message, /^vector 1 /)
    await t.throwsAsync(index.upsertBatchAsync([1n, 2n], [good, bad]), refusal)
  }
  for (const bad of [[1, 2, 3], Float64Array.of(1, 2, 3), new Uint8Array(12), null]) {
    t.throws(() => index.add(1n, bad), { instanceOf: TypeError, message: /must be a Float32Array/ })
    t.throws(() => index.searchBatch(bad), {
      instanceOf: TypeError,
      message: /must be a Float32Array/,
    })
  }
  t.throws(() => index.addBatch([1n], new Float32Array(4)), {
    message: /4 values are not a whole number of vectors of 3 values/,
  })
  t.throws(() => index.addBatch([1n], new Float32Array(6)), { message: /1 keys for 2 vectors/ })
  t.throws(() => index.search(good, { radius: -1 }), { message: /radius must be 0 or more/ })
  t.throws(() => opened(t, { ndim: 96 }).add(1n, good), {
    message: /must be a Uint8Array or Buffer, got Float32Array/,
  })
  t.is(index.size, 0)
})

test('options that do not go together, or with the folder, are refused', (t) => {
  const index = opened(t, { ndim: 3, metric: 'ip', dtype: 'f16' })
  index.close()
  const fresh = join(index.path, 'fresh')
  for (const [path, options, message] of [
    [
      fresh,
      { ndim: 3, metric: 'pearson' },
      /metric must be "hamming", .* or "l2sq", got "pearson"/,
    ],
    [fresh, { ndim: 3, metric: 'cos', dtype: 'f64' }, /dtype must be "b1", .* got "f64"/],
    [
      fresh,
      { ndim: 8, metric: 'cos', dtype: 'b1' },
      /does not go with the metric "cos". It needs "hamming"/,
    ],
    [fresh, { ndim: 8, dtype: 'f32' }, /does not go with the metric "hamming". It needs "cos"/],
    [fresh, { ndim: 65_537, metric: 'cos' }, /ndim must be .*65536/],
    [fresh, { ndim: 12, metric: 'tanimoto' }, /multiple of 8/],
    [fresh, { ndim: 8, graph: true, connectivity: 1 }, /connectivity must be/],
    [index.path, { metric: 'cos', graph: true }, /metric ip, not cos/],
    [index.path, { dtype: 'f32' }, /dtype f16, not f32/],
    [index.path, { ndim: 4 }, /ndim 3, not 4/],
  ]) {
    t.throws(() => new ShardedIndex(path, options), { code: 'ISCC_INVALID_ARGUMENT', message })
  }
  t.false(fs.existsSync(fresh))
  const reopened = new ShardedIndex(index.path, { ndim: 3, metric: 'ip', readOnly: true })
  t.deepEqual([reopened.ndim, reopened.dtype, reopened.graph], [3, 'f16', false])
})

test('the folders of format version 2 open', (t) => {
  const folder = folderWith(t)
  fs.cpSync(join(ROOT, '__test__/search/formats/v2'), folder, { recursive: true })
  for (const dtype of ['f32', 'f16', 'i8']) {
    const index = new ShardedIndex(join(folder, dtype), { readOnly: true })
    t.deepEqual(
      [index.dtype, index.get(2n), index.get(3n)],
      [dtype, Float32Array.of(127, -2, 0), null],
    )
    t.deepEqual(pairs(index.search(Float32Array.of(127, 0, 0))), [
      [2n, 4],
      [1n, 2 * 127 ** 2],
    ])
  }
  t.deepEqual(
    pairs(new ShardedIndex(join(folder, 'tanimoto'), { readOnly: true }).search(hex('0f'))),
    [[1n, 0.5]],
  )
})
