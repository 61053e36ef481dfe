import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import { encodeBase32, genIsccIdV1 } from 'iscc-kit'
import { openIndexes } from 'iscc-kit/search'

import { asset, random } from '../support/asset-model.js'
import {
  cases,
  execute,
  folderWith,
  MIB,
  onLinux,
  ROOT,
  script,
  withSmallDisk,
} from '../support/environment.js'

const WRITER = join(ROOT, '__test__/support/asset-writer.js')

async function created(folder) {
  const indexes = await openIndexes(folder)
  await indexes.createIndex('books')
  await indexes.close()
  return folder
}

function lastNumber(output, fallback) {
  return Number(/(\d+)\n$/.exec(output)?.[1] ?? fallback)
}

/** Checks that only whole batches are there, and that the last is found. Returns its number. */
async function lastWholeBatch(t, indexes) {
  const { assets } = await indexes.getIndex('books')
  if (assets === 0) return -1
  const { batch } = (await indexes.getAsset('books', genIsccIdV1({ timestamp: 0 }).iscc)).metadata
  t.is(assets, 1 + 99 * (batch + 1))
  const units = [
    encodeBase32(Buffer.concat([Buffer.of(0x40, 1), Buffer.from(String(batch).padStart(8))])),
  ]
  t.is((await indexes.searchAssets('books', { units }, 1000)).globalMatches.length, 100)
  return batch
}

async function afterReopening(t, folder) {
  const indexes = await openIndexes(folder)
  return lastWholeBatch(t, indexes).finally(() => indexes.close())
}

test.serial('killed at random moments, it loses nothing and shows no half batch', async (t) => {
  const [folder, next] = [await created(folderWith(t)), random('kills')]
  let stored = -1
  // A slow machine writes less between kills, and so gets more of them.
  for (let kill = 0; kill < cases(50) || (stored <= cases(50) && kill < 500); kill++) {
    const writer = spawn(process.execPath, [WRITER, folder, stored + 1], {
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    let output = ''
    await once(
      writer.stdout.on('data', (text) => (output += text)),
      'data',
    )
    await setTimeout(next(120))
    writer.kill('SIGKILL')
    t.deepEqual(await once(writer, 'close'), [null, 'SIGKILL'])
    const acknowledged = lastNumber(output, stored)
    stored = await afterReopening(t, folder)
    t.true(
      stored === acknowledged || stored === acknowledged + 1,
      `${stored} after ${acknowledged}`,
    )
  }
  t.true(stored > cases(50))
})

test.serial(
  'a reader in another process sees each batch whole, once it is acknowledged',
  async (t) => {
    const folder = await created(folderWith(t))
    const indexes = await openIndexes(folder)
    const writer = spawn(process.execPath, [WRITER, folder, 0])
    t.teardown(() => (writer.kill(), Promise.all([once(writer, 'close'), indexes.close()])))
    let output = ''
    writer.stdout.on('data', (text) => (output += text))
    for (let acknowledged = -1; acknowledged < 30; acknowledged = lastNumber(output, -1)) {
      const { chunkMatches } = await indexes.searchAssets(
        'books',
        { simprints: { A: ['AAAAAAAAAAA'] } },
        1,
      )
      const [{ freq = 1, offset = -1 } = {}] = chunkMatches[0]?.types.A.chunks ?? []
      t.deepEqual([freq, chunkMatches[0]?.metadata.batch ?? -1], [1 + 99 * (offset + 1), offset])
      t.true(offset >= acknowledged)
    }
  },
)

/** About 30 MB. */
const LARGE_BATCH = `Array.from({ length: 600 }, () => ({
  isccCode: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', metadata: { text: 'x'.repeat(50_000) } }))`
const MAX_LOG_BYTES = 64 * MIB

function logBytes(folder) {
  return fs.statSync(join(folder, 'index-books/assets.sqlite-wal')).size
}

test.serial('the log stays bounded when programs end without closing the store', async (t) => {
  const folder = await created(folderWith(t))
  for (let run = 0; run < 6; run++) {
    const { stderr } = await script(`import { openIndexes } from 'iscc-kit/search'
      const indexes = await openIndexes(${JSON.stringify(folder)})
      await indexes.addAssets('books', ${LARGE_BATCH})
      process.exit()`)
    t.is(stderr, '')
    t.true(logBytes(folder) <= MAX_LOG_BYTES, `${logBytes(folder)} bytes`)
  }
  const indexes = await openIndexes(folder)
  t.like(await indexes.getIndex('books'), { assets: 3600 })
  await indexes.close()
})

test.serial('the log stays bounded while reads overlap', async (t) => {
  const folder = await created(folderWith(t))
  const { stdout, stderr } = await script(`import { statSync } from 'node:fs'
    import { openIndexes } from 'iscc-kit/search'
    const indexes = await openIndexes(${JSON.stringify(folder)})
    const query = { units: ['ISCC:GAA2QFYO5AAOJLF5'] }
    let [isWriting, largest] = [true, 0]
    const searching = Array.from({ length: 8 }, async () => {
      while (isWriting) await indexes.searchAssets('books', query, 50)
    })
    for (let batch = 0; batch < 6; batch++) {
      await indexes.addAssets('books', ${LARGE_BATCH})
      largest = Math.max(largest, statSync(${JSON.stringify(folder)} + '/index-books/assets.sqlite-wal').size)
    }
    isWriting = false
    await Promise.all(searching)
    console.log(largest)`)
  t.is(stderr, '')
  t.true(Number(stdout) > 0 && Number(stdout) <= MAX_LOG_BYTES, stdout)
})

onLinux('past a quota, a write fails and the store opens', async (t) => {
  const folder = await created(folderWith(t))
  const limited = ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, WRITER, folder, 0]
  const { stdout, stderr } = await execute('sh', limited)
  t.regex(stderr, /^ISCC_STORAGE_FAILED cannot use '.*assets.sqlite'.*quota/)
  t.is(await afterReopening(t, folder), lastNumber(stdout))
})

withSmallDisk(
  'on a full disk, a write fails, the store opens, and it goes on once there is room',
  async (t) => {
    const folder = folderWith(t)
    const scenario = `
    mount -t tmpfs -o size=3m none "$1"; head -c 1000000 /dev/zero > "$1/ballast"
    iscc() { "$NODE" dist/iscc.cjs "$@" --uri "$STORE" --index books; }
    echo '{"iscc_id":"${genIsccIdV1({ timestamp: 0 }).iscc}"}' | iscc add - > /dev/null
    "$NODE" "$2" "$STORE" 0 | tail -n 1
    cat /dev/zero > "$1/rest" 2> /dev/null
    iscc export | wc -l
    rm "$1/ballast"
    echo '{"iscc_id":"${asset(1).isccId}"}' | iscc add -`
    const env = { NODE: process.execPath, STORE: join(folder, 'store') }
    const { stdout, stderr } = await execute(
      'unshare',
      ['-rm', 'sh', '-c', scenario, 'sh', folder, WRITER],
      { env },
    )
    t.regex(stderr, /^ISCC_DISK_FULL cannot write '.*': the disk is full$/)
    const [last, count, added] = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
    t.is(count, 1 + 99 * (last + 1))
    t.like(added, { created: 1 })
  },
)

test('a damaged file is named, and its index can be deleted', async (t) => {
  const folder = await created(folderWith(t))
  const path = join(folder, 'index-books/assets.sqlite')
  const whole = fs.readFileSync(path)
  const newer = Buffer.from(whole).fill(2, 63, 64)
  for (const [bytes, code] of [
    [Buffer.from('not a database, but long enough'.repeat(9)), 'ISCC_FOREIGN_FILE'],
    [Buffer.from(whole).fill(0xff, 8192), 'ISCC_DAMAGED_FILE'],
    [whole.subarray(0, 10_000), 'ISCC_DAMAGED_FILE'],
    [newer, 'ISCC_NEWER_FORMAT'],
  ]) {
    fs.writeFileSync(path, bytes)
    const indexes = await openIndexes(folder)
    await t.throwsAsync(indexes.addAssets('books', [asset(1)]), { code, message: /assets\.sqlite/ })
    await indexes.close()
    t.true(fs.readFileSync(path).equals(bytes))
  }
  const indexes = await openIndexes(folder)
  await indexes.deleteIndex('books')
  t.deepEqual(fs.readdirSync(folder), ['.iscc-lock'])
})
