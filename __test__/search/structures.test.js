import { deepStrictEqual } from 'node:assert'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import fc from 'fast-check'
import * as search from 'iscc-kit/search'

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
import {
  clustered,
  differingBits,
  hex,
  keysUpTo,
  naiveSearch,
  split,
} from '../support/search-model.js'

const {
  ClassicLsh,
  CoveringLsh,
  FixedHammingHeap,
  HammingHeap,
  hammingMatrix,
  hammingMatrixAsync,
  MultiIndex,
  ScalableBloomFilter,
} = search
const INVALID = { code: 'ISCC_INVALID_ARGUMENT' }
const bitsOf = (text) => [...text].map((digit) => digit === '1')

test('each export has an example that gives what it says', async (t) => {
  const typings = readFileSync(join(ROOT, 'dist/search.d.ts'), 'utf8')
  const examples = [...typings.matchAll(/@example((?:(?!\*\/).)*)\*\/\nexport declare \w+ (\w+)/gs)]
  t.deepEqual(examples.map(([, , name]) => name).toSorted(), Object.keys(search))
  const blocks = examples.map(
    ([, code]) =>
      `{${code.replace(/^ \* ?/gm, '').replace(/^(.+)\s\/\/ => (.+)$/gm, ';deepStrictEqual(($1), $2);')}}`,
  )
  const imports = `import { deepStrictEqual } from 'node:assert'\nimport { ${Object.keys(search)} } from 'iscc-kit/search'`
  t.like(
    await script(
      `${imports}\nprocess.chdir(${JSON.stringify(folderWith(t))})\n${blocks.join('\n')}`,
    ),
    { stderr: '', status: 0 },
  )
})

const BLOOM_FILE = hex(
  '49534246010500000000000000040000007b14ae47e17a843f000000000000004002000000040000000c000000080000006e46646646e6eaea080000000c0000001000000004202000010808404000021010800000',
)

test('a Bloom filter grows, and writes the worked file', (t) => {
  const [filter, keys] = [
    new ScalableBloomFilter({ initialCapacity: 4 }),
    [1n, 2n, 3n, 2n ** 40n, 2n ** 63n - 1n],
  ]
  for (const key of keys) filter.add(key)
  const path = join(folderWith(t), 'bloom')
  filter.save(path)
  t.deepEqual(readFileSync(path), BLOOM_FILE)
  const loaded = ScalableBloomFilter.load(path)
  t.deepEqual(
    [loaded.count, loaded.currentCapacity, loaded.filterCount, loaded.containsBatch(keys)],
    [5, 12, 2, Array(5).fill(true)],
  )
  loaded.add(2n ** 64n - 1n)
  t.true(loaded.contains(hex('ff'.repeat(8))))
  loaded.clear()
  t.deepEqual(
    [loaded.size, loaded.currentCapacity, loaded.filterCount, loaded.contains(1n)],
    [0, 4, 1, false],
  )
})

test('a Bloom filter misses no key, and stays under twice its error rate', (t) => {
  const [filter, keys] = [new ScalableBloomFilter({ initialCapacity: 1000 }), keysUpTo(200_000)]
  filter.addBatch(keys.subarray(0, 100_000))
  t.true(filter.containsBatch(keys.subarray(0, 100_000)).every(Boolean))
  t.true(filter.containsBatch(keys.subarray(100_000)).filter(Boolean).length < 2400)
})

withPeers('Bloom files equal those of iscc-usearch', async (t) => {
  const settings = [
    [1, 0.5, 1],
    [7, 0.01, 1.5],
    [100, 0.001, 2],
    [1000, 0.2, 3.3],
  ]
  const files = await askPeer('reference_blooms', JSON.stringify(settings))
  for (const [index, [initialCapacity, fpr, growthFactor]] of settings.entries()) {
    const filter = new ScalableBloomFilter({ initialCapacity, fpr, growthFactor })
    const numbers = Array.from({ length: 10 * initialCapacity }, (_, number) => number)
    filter.addBatch(numbers.map((number) => BigInt(number) ** 4n))
    filter.addBatch(numbers.map((number) => Buffer.from(`key ${number}`)))
    t.is(filter.save().toString('hex'), files[index])
    t.deepEqual(ScalableBloomFilter.load(hex(files[index])).save(), filter.save())
  }
})

test('a Bloom file that is cut, foreign or inconsistent is refused, as are bad settings', (t) => {
  const changed = (place, byte) => Buffer.from(BLOOM_FILE).fill(byte, place, place + 1)
  for (const size of BLOOM_FILE.keys())
    t.regex(
      t.throws(() => ScalableBloomFilter.load(BLOOM_FILE.subarray(0, size))).code,
      /DAMAGED|FOREIGN/,
    )
  for (const [file, code] of [
    [changed(0, 0), 'FOREIGN_FILE'],
    [changed(4, 2), 'NEWER_FORMAT'],
    [changed(36, 255), 'DAMAGED_FILE'],
    [changed(41, 13), 'DAMAGED_FILE'],
  ]) {
    t.throws(() => ScalableBloomFilter.load(file), { code: `ISCC_${code}` })
  }
  for (const options of [
    { fpr: 0 },
    { fpr: 1 },
    { fpr: NaN },
    { initialCapacity: 0 },
    { growthFactor: 0.5 },
  ]) {
    t.throws(() => new ScalableBloomFilter(options), INVALID)
  }
})

test('MultiIndex gives the worked results, and survives a round trip', async (t) => {
  const codes = hex(
    'fffffdffffffbbff ffffffff7fefffff feddffff7fffffff fffdfffff8ffe3fe dfffffffffffffff ffffbfbffff4efff ffffffffeffff7ff ed5b7fff7fff87ff'.replaceAll(
      ' ',
      '',
    ),
  )
  const [index, query] = [MultiIndex.from(codes), hex('ff'.repeat(8))]
  t.deepEqual(
    [index.range(query, 2), index.topK(query, 4), index.topK(query, 99).length],
    [[1, 4, 6], [4, 1, 6, 0], 8],
  )
  t.deepEqual([await index.rangeAsync(query, 2), await index.topKAsync(query, 1)], [[1, 4, 6], [4]])
  t.deepEqual(
    [index.blocks, index.bits, index.size, index.codes(), MultiIndex.from(query).blocks],
    [21, 64, 8, codes, 64],
  )
  for (const other of [
    index.clone(),
    MultiIndex.load(index.save()),
    await MultiIndex.loadAsync(index.save()),
    await MultiIndex.fromAsync(codes),
  ])
    t.true(index.equals(other))
  t.false(
    index.equals(MultiIndex.from(codes, { blocks: 2 })) ||
      index.equals(MultiIndex.from(codes.toReversed())),
  )
  for (const bad of [
    [Buffer.alloc(0)],
    [Buffer.alloc(9)],
    [codes, { blocks: 1 }],
    [codes, { blocks: 65 }],
    [codes, { bits: 12 }],
  ]) {
    t.throws(() => MultiIndex.from(...bad), INVALID)
  }
  t.throws(() => index.range(hex('ff'), 2), INVALID)
  t.throws(() => index.topK(query), { instanceOf: TypeError })
  t.throws(() => MultiIndex.load(index.save().subarray(0, 200)), { code: 'ISCC_DAMAGED_FILE' })
})

test('MultiIndex equals a naive search, for any width and blocks', (t) => {
  for (const [bits, blocks] of [
    [8],
    [16, 16],
    [32],
    [64],
    [64, 2],
    [72, 5],
    [128],
    [256],
    [256, 2],
    [256, 31],
  ]) {
    const packed = clustered(bits, 40_000, bits / 8)
    const [index, codes] = [MultiIndex.from(packed, { bits, blocks }), split(packed, bits / 8)]
    for (const query of [codes[0], codes[777], noise('far', bits / 8)]) {
      const all = naiveSearch(codes.entries(), query, differingBits, { count: Infinity })
      for (const k of [1, 10, 30])
        t.deepEqual(
          index.topK(query, k),
          all.slice(0, k).map(([id]) => id),
        )
      for (const radius of [0, 1, 3, 6, bits / 4]) {
        const within = all.filter(([, distance]) => distance <= radius).map(([id]) => id)
        t.is(
          index.range(query, radius).join(),
          within.toSorted((a, b) => a - b).join(),
          `${bits} ${blocks} ${radius}`,
        )
      }
    }
  }
})

test('both heaps do what a sorted list does', (t) => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom('push', 'push', 'push', 'push', 'shrink', 'clone', 'clear'),
      fc.nat(8),
    ),
    { size: 'large' },
  )
  const property = fc.property(steps, fc.integer({ min: 1, max: 6 }), (actions, capacity) => {
    let [heap, fixed, all, kept] = [
      new HammingHeap(9),
      new FixedHammingHeap(9, { capacity }),
      [],
      [],
    ]
    const sorted = (list) => list.toSorted((a, b) => a[0] - b[0])
    for (const [item, [action, distance]] of actions.entries()) {
      if (action === 'push') {
        heap.push(distance, item)
        all = sorted([...all, [distance, item]])
        kept = sorted([...kept, [distance, item]]).slice(0, capacity)
        deepStrictEqual(
          fixed.push(distance, item),
          kept.some((entry) => entry[1] === item),
        )
      } else if (action === 'shrink') {
        deepStrictEqual(
          heap.pop(),
          all.splice(
            all.findLastIndex((entry) => entry[0] === all[0][0]),
            1,
          )[0],
        )
        fixed.setLen(distance)
        kept = kept.slice(0, distance)
      } else if (action === 'clone') {
        const originals = [heap, fixed]
        ;[heap, fixed] = [heap.clone(), fixed.clone()]
        for (const original of originals) original.clear()
      } else {
        heap.clear()
        fixed.setDistances(9)
        ;[all, kept] = [[], []]
      }
      deepStrictEqual([[...heap], heap.best(), heap.size], [all, all[0]?.[0], all.length])
      deepStrictEqual(
        [[...fixed], fixed.worst(), fixed.isEmpty],
        [kept, kept[capacity - 1]?.[0] ?? 8, kept.length === 0],
      )
      deepStrictEqual(
        fixed.fillSlice([0, 0]),
        kept.slice(0, 2).map((entry) => entry[1]),
      )
    }
  })
  t.notThrows(() => fc.assert(property, SEEDED))
  const heap = new FixedHammingHeap(3, { capacity: 3 })
  for (const distance of [2, 0, 1]) heap.push(distance, 10)
  heap.setCapacity(2)
  heap.update((item, distance) => item + distance)
  t.deepEqual(
    [...heap],
    [
      [0, 10],
      [1, 11],
    ],
  )
  for (const bad of [
    () => new HammingHeap().push(0),
    () => new HammingHeap(3).push(3),
    () => new FixedHammingHeap(3).push(0),
    () => heap.setCapacity(0),
  ]) {
    t.throws(bad, INVALID)
  }
})

test('covering LSH finds the worked vector, and any within its radius', (t) => {
  const table = new CoveringLsh({ dimensions: 8, radius: 2 })
  table.insert(bitsOf('10001101'))
  t.deepEqual(table.query(bitsOf('10101100')), bitsOf('10001101'))
  const bits = fc.array(fc.boolean(), { minLength: 70, maxLength: 70 })
  const property = fc.property(
    fc.array(bits, { minLength: 1 }),
    fc.array(fc.nat(69), { maxLength: 4 }),
    fc.nat(),
    (vectors, flips, seed) => {
      const covering = new CoveringLsh({ dimensions: 70, radius: flips.length, seed })
      for (const vector of vectors) covering.insert(vector)
      const query = vectors[0].map((bit, place) => bit !== flips.includes(place))
      const distance = (vector) => vector.filter((bit, place) => bit !== query[place]).length
      deepStrictEqual(distance(covering.query(query)), Math.min(...vectors.map(distance)))
    },
  )
  t.notThrows(() => fc.assert(property, { ...SEEDED, numRuns: cases(500) }))
})

test('classic LSH finds most near vectors and no opposite one, and counts copies', (t) => {
  const table = new ClassicLsh({ dimensions: 64, samples: 16, partitions: 12, seed: 1 })
  const vectors = split(noise('lsh', 64 * 200), 64).map((bytes) =>
    [...bytes].map((byte) => byte > 127),
  )
  for (const vector of vectors) table.insert(vector)
  const found = vectors.filter(
    (vector, index) =>
      String(table.query(vector.map((bit, place) => bit !== (place % 16 === index % 16)))) ===
      String(vector),
  )
  t.true(found.length > 180)
  const [small, vector] = [
    new ClassicLsh({ dimensions: 8, samples: 3, partitions: 4 }),
    bitsOf('10001101'),
  ]
  small.insert(vector)
  small.insert(vector)
  t.is(small.query(bitsOf('01110010')), undefined)
  t.deepEqual([small.size, small.erase(vector), small.query(vector)], [2, true, vector])
  t.deepEqual(
    [small.erase(vector), small.erase(vector), small.size, small.query(vector)],
    [true, false, 0, undefined],
  )
  for (const bad of [
    () => small.insert([true]),
    () => small.query(Array(8).fill(2)),
    () => new CoveringLsh({ dimensions: 8, radius: 16 }),
  ])
    t.throws(bad, INVALID)
})

test('the distance matrix is the worked one, and that of a plain loop', async (t) => {
  const table = (text) => text.split(', ').map((row) => row.split(' ').map(Number))
  const titles = ['Case1', 'Case2', 'Case3', 'Case4', 'Case5', 'Case6']
  t.deepEqual(hammingMatrix(table('1 1 1, 1 1 0, 2 2 2, 10 10 10, 11 11 11, 10 5 0'), { titles }), {
    name: 'Hamming distance matrix',
    titles,
    distances: table(
      '0 1 3 3 3 3, 1 0 3 3 3 2, 3 3 0 3 3 3, 3 3 3 0 3 2, 3 3 3 3 0 3, 3 2 3 2 3 0',
    ),
  })
  const rows = split(noise('table', 300 * 41), 41)
  const expected = rows.map((a) =>
    rows.map((b) => a.filter((value, column) => Math.abs(value - b[column]) > 60).length),
  )
  t.deepEqual((await hammingMatrixAsync(rows, { threshold: -60, threads: 3 })).distances, expected)
  for (const bad of [[[]], [[[]]], [[[1, 2], [1]]], [[[NaN]]], [[[1]], { titles }]])
    t.throws(() => hammingMatrix(...bad), INVALID)
  t.throws(() => hammingMatrix([['1']]), { instanceOf: TypeError })
})
