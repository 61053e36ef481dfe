import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { brotliDecompressSync } from 'node:zlib'

import test from 'ava'
import {
  MultiIndex,
  NphdIndex,
  ScalableBloomFilter,
  ShardedIndex,
  ShardedNphdIndex,
} from 'iscc-kit/search'

import { execute, folderWith, noise, onLinux, ROOT, script } from '../support/environment.js'
import { hex, keysUpTo, naiveSearch, nphd, pairs } from '../support/search-model.js'

const FORMATS = join(ROOT, '__test__/search/formats/v1')
const REFUSALS = /^ISCC_(DAMAGED_FILE|FOREIGN_FILE|NEWER_FORMAT)$/
const CODES = noise('codes', 8 * 100)

function filledFolder(t, options) {
  const index = new ShardedIndex(folderWith(t), { ndim: 64, shardSize: 1000, ...options })
  index.addBatch(keysUpTo(100), CODES)
  return index
}

test('the files of format version 1 open', (t) => {
  const folder = folderWith(t)
  fs.cpSync(FORMATS, folder, { recursive: true })
  const file = NphdIndex.restore(join(folder, 'nphd'))
  t.deepEqual(
    [file.maxDim, file.keyBits, file.getBatch([1n, 2n ** 127n, 3n])],
    [128, 128, [hex('ff'), hex('00'.repeat(16)), null]],
  )
  t.deepEqual(MultiIndex.load(join(folder, 'multi-index')).topK(hex('0000'), 3), [2, 1, 0])
  const sharded = new ShardedNphdIndex(join(folder, 'sharded'))
  t.deepEqual(pairs(sharded.search(hex('00'))), [
    [4n, 0],
    [0n, 1 / 8],
    [3n, 4 / 8],
    [2n, 1],
  ])
  t.like(sharded.stats(), {
    tombstones: 2,
    viewShards: 1,
    activeShardVectors: 2,
    shardSize: 100,
    dirty: 0,
  })
  t.deepEqual([sharded.get(2n), sharded.get(1n), sharded.compact()], [hex('ffff'), null, 2])
  t.deepEqual(
    new ShardedIndex(join(folder, 'multi'), { readOnly: true }).countBatch([7n, 8n]),
    [2, 0],
  )
  sharded.close()
})

for (const version of [1, 2]) {
  test(`a shard of format version ${version} that is large enough for bit slices opens whole`, (t) => {
    const [packed, folder] = [join(FORMATS, `../v${version}/large`), folderWith(t)]
    for (const name of fs.readdirSync(packed)) {
      const bytes = brotliDecompressSync(fs.readFileSync(join(packed, name)))
      fs.writeFileSync(join(folder, basename(name, '.br')), bytes)
    }
    const versions = () =>
      fs
        .readdirSync(folder)
        .filter((name) => name.endsWith('.hamming'))
        .map((name) => fs.readFileSync(join(folder, name)).readUInt32LE(8))
    const entries = Array.from(keysUpTo(4700), (key, n) => [
      key,
      Buffer.of(n, n >> 8, 0, 0, 0, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, n % 5, n % 7),
    ])
    const check = (index) => {
      t.deepEqual(
        index.getBatch(keysUpTo(4700)),
        entries.map(([, vector]) => vector),
      )
      for (const query of [3, 8, 16, 17].map((bytes) => entries[3333][1].subarray(0, bytes)))
        t.deepEqual(
          pairs(index.search(query, 40)),
          naiveSearch(entries, query, nphd, { count: 40 }),
        )
    }
    t.deepEqual(versions(), [version, version])
    const index = new ShardedNphdIndex(folder)
    check(index)
    index.compact()
    index.close()
    t.true(versions().includes(2))
    check(new ShardedNphdIndex(folder, { readOnly: true }))
  })
}

test('an index is saved, loaded, viewed, copied and reset', async (t) => {
  const [index, path] = [
    new NphdIndex({ maxDim: 64 }),
    join(folderWith(t, { index: 'old' }), 'index'),
  ]
  index.addBatch(keysUpTo(100), CODES)
  fs.chmodSync(path, 0o640)
  await index.saveAsync(path)
  t.deepEqual(
    [index.dirty, fs.readFileSync(path), fs.readdirSync(join(path, '..'))],
    [0, index.save(), ['index']],
  )
  if (process.platform !== 'win32') t.is(fs.statSync(path).mode & 0o777, 0o640)

  const other = new NphdIndex()
  for (const source of [path, index.save()]) {
    other.view(source)
    t.deepEqual(
      [other.maxDim, other.readOnly, other.search(CODES.subarray(0, 8))],
      [64, true, index.search(CODES.subarray(0, 8))],
    )
    for (const write of [
      () => other.add(200n, hex('00')),
      () => other.upsert(1n, hex('00')),
      () => other.remove(1n),
    ]) {
      t.throws(write, { code: 'ISCC_READ_ONLY' })
    }
    const copy = other.copy()
    t.deepEqual(
      [copy.remove(1n), copy.add(200n, hex('00')), other.contains(1n), other.size],
      [true, 200n, true, 100],
    )
    other.load(source)
    t.true(other.remove(1n))
  }
  t.throws(() => other.load(hex('0011223344556677')), { code: 'ISCC_FOREIGN_FILE' })
  t.deepEqual([other.size, (await NphdIndex.restoreAsync(path)).size], [99, 100])
  other.reset()
  t.deepEqual([other.size, other.dirty, other.maxDim], [0, 0, 64])
  for (const source of [
    'missing',
    'LICENSE',
    'docs',
    Buffer.alloc(0),
    MultiIndex.from(CODES).save(),
  ])
    t.is(NphdIndex.restore(source), null)
  t.throws(() => index.save(join(path, '../missing/index')), { code: 'ENOENT' })
})

test('any change to the file of an index is refused, with its name', (t) => {
  const [index, path] = [new NphdIndex(), join(folderWith(t), 'index')]
  index.addBatch([1n, 2n, 3n], [hex('01'), hex('0203'), noise('long', 32)])
  const file = index.save()
  const changes = [...file.keys()].flatMap((place) => [
    file.subarray(0, place),
    Buffer.from(file).fill(file[place] ^ (1 << (place % 8)), place, place + 1),
  ])
  for (const changed of [
    ...changes,
    Buffer.concat([file, file]),
    Buffer.concat([file, hex('00')]),
  ]) {
    fs.writeFileSync(path, changed)
    for (const method of ['load', 'view']) {
      const { code, message } = t.throws(() => index[method](path))
      t.true(REFUSALS.test(code) && message.includes(path), message)
    }
  }
})

test('a large view is checked at its first use', (t) => {
  const [index, path] = [new NphdIndex(), join(folderWith(t), 'index')]
  index.addBatch(null, noise('large', 32 * 400_000))
  const file = index.save()
  file[5_000_000] ^= 1
  fs.writeFileSync(path, file)
  index.view(path)
  for (const use of [
    () => index.search(hex('00')),
    () => index.get(1n),
    () => index.save(),
    () => index.copy().remove(1n),
  ]) {
    t.throws(use, { code: 'ISCC_DAMAGED_FILE', message: /index' is damaged/ })
  }
})

test('a folder seals, resumes and describes itself', async (t) => {
  const index = filledFolder(t)
  const { path } = index
  t.deepEqual(
    [
      index.addOnce(5n, hex('00'.repeat(8))),
      index.addOnceBatch([5n, 200n, 200n], CODES.subarray(0, 24)),
    ],
    [null, BigUint64Array.of(200n)],
  )
  t.deepEqual(
    [index.remove(3n), index.add(null, CODES.subarray(0, 8)), index.get(200n)],
    [true, 100n, CODES.subarray(8, 16)],
  )
  t.like(index.stats(), {
    totalVectors: 101,
    viewShards: 2,
    activeShardVectors: 30,
    tombstones: 1,
    dirty: 3,
    bloomFilter: true,
  })
  t.deepEqual(
    [index.keys.length, index.keys.at(-1), index.keys.slice(2, 4), index.keys.at(101)],
    [101, 100n, [2n, 4n], undefined],
  )
  t.deepEqual(
    [index.capacity, index.ndim, index.metric, index.count(4n), index.rebuildBloom()],
    [36, 64, 'hamming', 1, 101],
  )
  t.is(String(index), `ShardedIndex(101 vectors in 3 shards, path=${path})`)
  t.is(index.serializedLength, fs.statSync(join(path, fs.readdirSync(path).at(-1))).size)
  t.true(
    ScalableBloomFilter.load(join(path, 'bloom.isbf'))
      .containsBatch([0n, 99n, 200n])
      .every(Boolean),
  )
  index.remove(4n)
  index.close()
  t.throws(() => index.search(hex('00')), { code: 'ISCC_CLOSED' })
  t.like(ShardedIndex.metadata(path), {
    dimensions: 64,
    keyBits: 64,
    totalVectors: 100,
    tombstones: 2,
    formatVersion: 1,
  })
  t.is(ShardedIndex.metadata(folderWith(t)), null)

  for (const leftover of ['.iscc-1.tmp', 'shard-000099.hamming', 'notes.tmp'])
    fs.writeFileSync(join(path, leftover), '')
  const resumed = await ShardedIndex.openAsync(path)
  t.deepEqual(
    fs.readdirSync(path).filter((name) => /tmp|99/.test(name)),
    ['notes.tmp'],
  )
  resumed.remove(5n)
  resumed.reset()
  t.deepEqual([resumed.size, ShardedIndex.metadata(path).totalVectors], [0, 100])
  t.throws(() => resumed.save(), { code: 'ISCC_CLOSED' })
  for (const [Index, options, message] of [
    [ShardedIndex, { ndim: 128 }, /ndim 64, not 128/],
    [ShardedIndex, { keyBits: 128 }, /keys of 64 bits/],
    [ShardedIndex, { multi: true }, /multi set to false/],
    [ShardedIndex, { metric: 'cos' }, /metric hamming, not cos/],
    [ShardedNphdIndex, {}, /it is a ShardedIndex/],
  ]) {
    t.throws(() => new Index(path, options), { code: 'ISCC_INVALID_ARGUMENT', message })
  }
  t.throws(() => new ShardedIndex(join(path, 'new')), {
    message: /length of its vectors must be given/,
  })
  t.throws(() => new ShardedIndex(join(path, 'new'), { readOnly: true }), { code: 'ENOENT' })
})

test('with multi, a key has several vectors across shards', (t) => {
  const index = new ShardedIndex(folderWith(t), {
    ndim: 64,
    shardSize: 1000,
    multi: true,
    keyBits: 128,
  })
  const key = hex('ff'.repeat(15) + '01')
  index.addBatch(Array(100).fill(key), CODES)
  t.deepEqual(
    [index.size, index.count(key), index.get(key), index.addOnce(key, CODES.subarray(0, 8))],
    [100, 100, CODES.subarray(-8), null],
  )
  t.deepEqual(index.search(CODES.subarray(0, 8), 2).keys, Array(2).fill(2n ** 128n - 255n))
  t.throws(() => index.remove(key), { message: /nothing can be removed/ })
  t.throws(() => index.upsert(key, CODES.subarray(0, 8)), { message: /nothing can be replaced/ })
  index.close()
})

test('a second writer is refused, and a reader sees what was saved', async (t) => {
  const index = filledFolder(t)
  index.remove(0n)
  t.throws(() => new ShardedIndex(index.path), {
    code: 'ISCC_LOCKED',
    message: /open for writing elsewhere/,
  })
  const { stderr } = await script(
    `import { ShardedIndex } from 'iscc-kit/search'; new ShardedIndex(${JSON.stringify(index.path)})`,
  )
  t.regex(stderr, /ISCC_LOCKED/)
  const reader = new ShardedIndex(index.path, { readOnly: true })
  index.compact()
  t.deepEqual([reader.size, reader.search(CODES.subarray(0, 8), 1).keys[0]], [100, 0n])
  for (const write of [
    () => reader.remove(1n),
    () => reader.save(),
    () => reader.compact(),
    () => reader.add(null, CODES.subarray(0, 8)),
  ]) {
    t.throws(write, { code: 'ISCC_READ_ONLY' })
  }
  index.close()
  t.notThrows(() => new ShardedIndex(index.path).close())
})

test('a damaged folder is refused by name and left as it is, but a Bloom filter is rebuilt', (t) => {
  const index = filledFolder(t, { shardSize: 100 })
  index.close()
  const read = (name) => fs.readFileSync(join(index.path, name))
  const shard = 'shard-000000.hamming'
  const flipped = (name) =>
    read(name).map((byte, place, { length }) => (place === length - 20 ? byte ^ 4 : byte))
  const damaged = (name, content) => {
    const copy = folderWith(t)
    fs.cpSync(index.path, copy, { recursive: true })
    if (content) fs.writeFileSync(join(copy, name), content)
    else fs.rmSync(join(copy, name))
    return copy
  }
  for (const name of [shard, 'manifest']) {
    for (const content of [
      undefined,
      flipped(name),
      read(name).subarray(0, 96),
      'foreign words',
      read('shard-000001.hamming'),
    ]) {
      const path = damaged(name, content)
      const before = fs.readdirSync(path)
      const { code, message } = t.throws(() => new ShardedIndex(path, { ndim: 64 }))
      t.true(REFUSALS.test(code) && message.includes(name), message)
      t.deepEqual(fs.readdirSync(path), before)
    }
  }
  for (const content of [
    undefined,
    flipped('bloom.isbf'),
    new ScalableBloomFilter({ initialCapacity: 9 }).save(),
  ]) {
    const path = damaged('bloom.isbf', content)
    const reopened = new ShardedIndex(path)
    t.true(reopened.containsBatch(keysUpTo(100)).every(Boolean))
    t.true(ScalableBloomFilter.load(join(path, 'bloom.isbf')).contains(50n))
    reopened.close()
  }
  t.throws(() => new ShardedIndex(folderWith(t, { 'shard_000.usearch': '' }), { ndim: 64 }), {
    code: 'ISCC_FOREIGN_FILE',
  })
})

test('a kill during a save, a seal or a compaction leaves one whole state', async (t) => {
  const path = folderWith(t)
  // Each round gives every key the vector of its number, and says so once it is durable.
  const writer = `import { writeSync } from 'node:fs'
    import { ShardedIndex } from 'iscc-kit/search'
    const index = new ShardedIndex(${JSON.stringify(path)}, { ndim: 64, shardSize: 20_000 })
    const keys = BigUint64Array.from({ length: 2000 }, (_, key) => BigInt(key))
    for (let round = (index.get(0n)?.readBigUInt64LE() ?? 0n) + 1n; ; round++) {
      index.upsertBatch(keys, new Uint8Array(new BigUint64Array(2000).fill(round).buffer))
      round % 2n ? index.compact() : index.save()
      writeSync(1, round + ' ')
    }`
  for (const delay of noise('delays', 25)) {
    const child = spawn(process.execPath, ['--input-type=module', '-e', writer], {
      cwd: ROOT,
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    let said = ''
    child.stdout.on('data', (text) => (said += text))
    await once(child.stdout, 'data')
    await setTimeout(delay / 4)
    child.kill('SIGKILL')
    await once(child, 'close')
    const index = new ShardedIndex(path)
    const rounds = new Set(
      index.vectors.toArray().map((vector) => Number(vector.readBigUInt64LE())),
    )
    t.deepEqual([index.size, new Set(index.keys).size, rounds.size], [2000, 2000, 1])
    t.true([0, 1].includes([...rounds][0] - Number(said.trim().split(' ').at(-1))))
    t.is(fs.readdirSync(path).length, index.shardCount + 3)
    index.close()
  }
})

onLinux('a write that fails is an error, and the folder opens as it was', async (t) => {
  const index = filledFolder(t, { shardSize: 500_000 })
  index.close()
  const program = `import { ShardedIndex } from 'iscc-kit/search'
    process.on('SIGXFSZ', () => {})
    const index = new ShardedIndex(${JSON.stringify(index.path)})
    for (const write of [() => index.addBatch(null, Buffer.alloc(8 * 30_000)), () => index.close()]) {
      try { write() } catch (error) { console.log(error.code, index.size) }
    }`
  const { stdout } = await execute('bash', [
    '-c',
    'ulimit -f 100; exec "$0" --input-type=module -e "$1"',
    process.execPath,
    program,
  ])
  t.is(stdout, 'EFBIG 30100\n'.repeat(2))
  t.is(new ShardedIndex(index.path, { readOnly: true }).size, 100)
})
