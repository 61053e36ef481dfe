import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import { ShardedIndex, ShardedNphdIndex } from 'iscc-kit/search'

import { folderWith, noise, ROOT } from '../support/environment.js'
import { DISTANCES, embeddings, recall } from '../support/float-model.js'
import { clustered, keysUpTo, naiveSearch, nphd, pairs, split } from '../support/search-model.js'

const [VECTORS, QUERIES] = [embeddings('stored', 2500, 24), embeddings('asked', 60, 24)]
const CODES = split(clustered('codes', 2500, 16), 16)
/** So narrow a search misses some neighbours, which shows that it went through the graph. */
const NARROW = { graph: true, connectivity: 3, expansionAdd: 8, expansionSearch: 1 }

/** Of two sealed shards and an active one. */
function filled(t, options) {
  const index = new ShardedIndex(folderWith(t), {
    ndim: 24,
    metric: 'cos',
    shardSize: 156_000,
    graph: true,
    expansionAdd: 32,
    ...options,
  })
  t.teardown(() => index.reset())
  index.addBatch(keysUpTo(2500), index.dtype === 'b1' ? CODES : VECTORS)
  return index
}

const graphFiles = ({ path }) => fs.readdirSync(path).filter((name) => name.endsWith('.graph'))
const isGraphWritten = ({ path }, open) => {
  const inodes = () =>
    graphFiles({ path })
      .map((name) => fs.statSync(join(path, name)).ino)
      .join()
  const before = inodes()
  open().close()
  return inodes() !== before
}

for (const [metric, dtype] of [
  ...['cos', 'ip', 'l2sq'].flatMap((name) => ['f32', 'f16', 'i8'].map((type) => [name, type])),
  ...['hamming', 'tanimoto', 'sorensen'].map((name) => [name, 'b1']),
]) {
  test(`a graph for ${metric} over ${dtype} finds the neighbours, at their true distances`, (t) => {
    const isBits = dtype === 'b1'
    const index = filled(t, {
      metric,
      dtype,
      ndim: isBits ? 128 : 24,
      shardSize: 1e9,
      expansionAdd: 64,
    })
    const queries = isBits ? CODES.filter((_, place) => place % 43 === 0) : QUERIES
    t.true(recall(index, queries) > 0.95)
    for (const [key, distance] of pairs(index.search(queries[1])))
      t.true(Math.abs(distance - DISTANCES[metric](queries[1], index.get(key))) < 1e-9)
  })
}

test('threads that link a graph together do not split its clusters', async (t) => {
  const options = { ndim: 128, graph: true, expansionAdd: 64 }
  const index = new ShardedIndex(folderWith(t), options)
  t.teardown(() => index.reset())
  await index.addBatchAsync(keysUpTo(2500), CODES, { threads: 2 })
  // Threads that take turns in one cluster give about 0.95.
  t.true(recall(index, CODES) > 0.98)
})

test('exact bypasses the graph, and a wider search finds more', (t) => {
  const index = filled(t, NARROW)
  const entries = VECTORS.map((vector, key) => [BigInt(key), vector])
  for (const query of QUERIES) {
    const keys = naiveSearch(entries, query, DISTANCES.cos).map(([key]) => key)
    t.deepEqual([...index.search(query, { exact: true }).keys], keys)
  }
  const narrow = recall(index, QUERIES)
  index.expansionSearch = 60
  t.true(narrow < 0.9 && recall(index, QUERIES) > narrow + 0.05)
  t.is(index.search(QUERIES[0], Infinity).keys.length, 2500)
  t.throws(() => (index.expansionAdd = 0), { message: /expansionAdd must be/ })
})

test('a folder keeps its graphs and their settings, and can gain or drop them', (t) => {
  const index = filled(t, { graph: false, connectivity: 'ignored' })
  const exact = index.searchBatch(QUERIES)
  t.deepEqual([index.graph, index.connectivity, graphFiles(index)], [false, undefined, []])
  index.close()

  const gained = new ShardedIndex(index.path, NARROW)
  gained.expansionSearch = 2
  gained.save()
  const found = gained.searchBatch(QUERIES)
  gained.close()
  t.notDeepEqual(found, exact)
  t.is(graphFiles(index).length, 3)
  const reader = new ShardedIndex(index.path, { readOnly: true })
  t.like(reader.stats(), { connectivity: 3, expansionAdd: 8, expansionSearch: 2 })
  t.deepEqual(reader.searchBatch(QUERIES), found)
  reader.close()
  t.false(isGraphWritten(index, () => new ShardedIndex(index.path)))

  new ShardedIndex(index.path, { graph: false }).close()
  t.deepEqual(new ShardedIndex(index.path, { readOnly: true }).searchBatch(QUERIES), exact)
})

test('removed and replaced vectors are never found, before and after saving and compacting', (t) => {
  const index = filled(t)
  const removed = keysUpTo(2500).filter((key) => key % 5n === 0n)
  index.removeBatch(removed)
  index.upsertBatch([1n, 2499n], QUERIES.slice(0, 2))
  const check = (current) => {
    const keys = current
      .searchBatch(VECTORS.filter((_, key) => key % 20 < 2))
      .map((found) => found.keys)
    t.true(keys.every((found) => new Set(found).size === 10 && found.every((key) => key % 5n > 0n)))
    t.deepEqual(current.searchBatch(QUERIES.slice(0, 2), 1).flatMap(pairs), [
      [1n, 0],
      [2499n, 0],
    ])
    t.true(current.search(VECTORS[1], 1).distances[0] > 0)
    t.true(current.size === 2000 && recall(current, QUERIES) > 0.95)
  }
  check(index)
  index.close()
  const reopened = new ShardedIndex(index.path)
  check(reopened)
  t.deepEqual([reopened.tombstoneCount, reopened.compact(), reopened.tombstoneCount], [502, 502, 0])
  check(reopened)
  t.is(graphFiles(index).length, reopened.shardCount)
  reopened.close()
  check(new ShardedIndex(index.path, { readOnly: true }))
})

test('replacing the same keys again and again does not grow the index', (t) => {
  const index = new ShardedIndex(folderWith(t), { ndim: 24, metric: 'cos', ...NARROW })
  for (let first = 0; first < 2500; first += 100)
    index.upsertBatch(keysUpTo(100), VECTORS.slice(first, first + 100))
  t.true(index.tombstoneCount <= 164)
  t.deepEqual(pairs(index.search(VECTORS[2407], 1)), [[7n, 0]])
  index.close()
})

test('a graph that is missing, damaged or of another shard is built again', (t) => {
  const index = filled(t)
  index.close()
  const [name, other] = graphFiles(index)
  const path = join(index.path, name)
  const sound = fs.readFileSync(path)
  for (const content of [
    undefined,
    '',
    'foreign words',
    sound.subarray(0, 4096),
    sound.map((byte, place) => (place === 50_000 ? byte ^ 64 : byte)),
    fs.readFileSync(join(index.path, other)),
  ]) {
    fs.rmSync(path)
    if (content !== undefined) fs.writeFileSync(path, content)
    const reader = new ShardedIndex(index.path, { readOnly: true })
    t.true(recall(reader, QUERIES) > 0.95)
    reader.close()
    t.true(isGraphWritten(index, () => new ShardedIndex(index.path)))
    t.false(isGraphWritten(index, () => new ShardedIndex(index.path)))
  }
})

test('a graph of format version 1 is read as it is', (t) => {
  const path = folderWith(t)
  fs.cpSync(join(ROOT, '__test__/search/formats/v2/graph'), path, { recursive: true })
  t.false(isGraphWritten({ path }, () => new ShardedIndex(path)))
  const index = new ShardedIndex(path, { readOnly: true })
  t.deepEqual(
    [index.connectivity, pairs(index.search(Float32Array.of(20.25), 1))],
    [2, [[20n, 0.0625]]],
  )
})

test('under NPHD each length has its graph, and a shorter query is searched exactly', (t) => {
  const index = new ShardedNphdIndex(folderWith(t), { maxDim: 128, graph: true, expansionAdd: 64 })
  const vectors = CODES.map((code, key) => code.subarray(0, key < 1200 ? 8 : 16))
  index.addBatch(keysUpTo(2500), vectors)
  index.close()
  const reopened = new ShardedNphdIndex(index.path, { readOnly: true })
  const queries = vectors.filter((_, place) => place % 43 === 0)
  t.true(reopened.graph && recall(reopened, queries) > 0.95)
  reopened.expansionSearch = 1
  const entries = vectors.map((vector, key) => [BigInt(key), vector])
  for (const query of split(noise('short', 80), 4))
    t.deepEqual(pairs(reopened.search(query)), naiveSearch(entries, query, nphd))
  for (const [key, distance] of pairs(reopened.search(CODES[5])))
    t.is(distance, nphd(CODES[5], vectors[key]))
})

test('searches during a write see the index as it was', async (t) => {
  const index = filled(t, { shardSize: 1e9 })
  const progress = new Set()
  let isWriting = true
  const writing = index
    .addBatchAsync(null, embeddings('more', 6000, 24), {
      onProgress: (done) => void progress.add(done),
    })
    .finally(() => (isWriting = false))
  const seen = new Set()
  while (await setTimeout(1).then(() => isWriting)) {
    const found = await index.searchBatchAsync(VECTORS.slice(0, 60), 3)
    t.true(found.filter(({ keys }, key) => keys[0] === BigInt(key)).length > 55)
    seen.add(found.every(({ keys }) => keys.every((key) => key < 2500n)))
  }
  await writing
  t.true(seen.has(true) && progress.has(6000))
})

test('a write that is stopped keeps its vectors findable, and an opening that is stopped frees the lock', async (t) => {
  const index = filled(t, { shardSize: 1e9, expansionAdd: 256 })
  const more = embeddings('more', 20_000, 24)
  const keys = await index.addBatchAsync(null, more, { onProgress: (done) => done === 0 })
  t.deepEqual(pairs(index.search(more.at(-1), 1)), [[keys.at(-1), 0]])
  index.close()
  await t.throwsAsync(ShardedIndex.openAsync(index.path, { onProgress: (done) => done === 0 }), {
    code: 'ISCC_CANCELLED',
  })
  const reopened = new ShardedIndex(index.path, { expansionAdd: 8 })
  t.is(reopened.size, 22_500)
  reopened.close()
  t.false(isGraphWritten(index, () => new ShardedIndex(index.path)))
})

test('a kill during a save or a compaction leaves one whole state, with its graphs', async (t) => {
  const path = folderWith(t)
  const writer = `import { ShardedIndex } from 'iscc-kit/search'
    const index = new ShardedIndex(${JSON.stringify(path)}, { ndim: 2, metric: 'l2sq', shardSize: 20_000, graph: true, expansionAdd: 8 })
    const keys = BigUint64Array.from({ length: 500 }, (_, key) => BigInt(key))
    for (let round = (index.get(0n)?.[1] ?? 0) + 1; ; round++) {
      index.upsertBatch(keys, Array.from(keys, (key) => Float32Array.of(Number(key), round)))
      round % 2 ? index.compact() : index.save()
      console.log(round)
    }`
  for (const delay of noise('delays', 8)) {
    const child = spawn(process.execPath, ['--input-type=module', '-e', writer], {
      cwd: ROOT,
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    await once(child.stdout, 'data')
    await setTimeout(delay / 4)
    child.kill('SIGKILL')
    await once(child, 'close')
    const index = new ShardedIndex(path)
    t.deepEqual(
      [index.size, new Set(index.vectors.toArray().map((vector) => vector[1])).size],
      [500, 1],
    )
    t.deepEqual(pairs(index.search(index.get(77n), 1)), [[77n, 0]])
    t.is(graphFiles(index).length, index.shardCount)
    index.close()
  }
})
