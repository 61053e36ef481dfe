import { execFileSync } from 'node:child_process'
import { createReadStream, readFileSync, truncateSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'

import test from 'ava'
import fc from 'fast-check'
import * as kit from 'iscc-kit'

import {
  cases,
  folderWith,
  MIB,
  noise,
  onLinux,
  SEEDED,
  sparseFile,
} from '../support/environment.js'

const FORMAT = { bits: 256, wide: true, addUnits: true }
const NOISE = noise('hashing', 13 * MIB)

function expectedSum(bytes) {
  const { iscc: instance, ...fields } = kit.genInstanceCodeV0(bytes, { bits: 256, threads: 1 })
  const units = [kit.genDataCodeV0(bytes, { bits: 256, threads: 1 }).iscc, instance]
  return { ...kit.genIsccCodeV0(units, { wide: true }), ...fields, units }
}

test('every form gives one code, however the bytes are split', async (t) => {
  const path = join(folderWith(t), 'file')
  const size = fc.oneof(
    fc.nat(3000),
    fc.constantFrom(MIB / 2, 4 * MIB),
    fc.nat(MIB),
    fc.nat(6 * MIB),
  )
  const property = fc.asyncProperty(
    fc.array(size, { maxLength: 6 }),
    fc.integer({ min: 1, max: 4 }),
    async (sizes, threads) => {
      let end = 1
      const chunks = sizes.map((length) => NOISE.subarray(end, (end += length)))
      const bytes = Buffer.concat(chunks)
      const expected = expectedSum(bytes)
      const options = { ...FORMAT, threads }
      const fed = (Hasher) =>
        chunks
          .reduce((hasher, chunk) => hasher.update(chunk), new Hasher({ threads }))
          .finalize(FORMAT)
      await writeFile(path, bytes)

      t.deepEqual(fed(kit.SumHasher), expected)
      t.deepEqual([fed(kit.DataHasher).iscc, fed(kit.InstanceHasher).iscc], expected.units)
      t.deepEqual(kit.genSumCodeV0(pathToFileURL(path), options), expected)
      const sources = [
        path,
        bytes,
        createReadStream(path),
        Readable.from(chunks),
        new Blob(chunks).stream(),
      ]
      for (const sum of await Promise.all(
        sources.map((source) => kit.genSumCodeV0Async(source, options)),
      )) {
        t.deepEqual(sum, expected)
      }
      t.is((await kit.genDataCodeV0Async(bytes, options)).iscc, expected.units[0])
      t.is((await kit.genInstanceCodeV0Async(bytes, options)).iscc, expected.units[1])
    },
  )
  await fc.assert(property, { ...SEEDED, numRuns: cases(40) })
})

test('async text is not changed by where it is sliced', async (t) => {
  for (const text of [
    '',
    'ΟΔΟΣ',
    `a${'😀Σ'.repeat(200_000)}`,
    `ab${'😀'.repeat(200_000)}`,
    `a${'😀'.repeat(200_000)}`,
  ]) {
    t.deepEqual(await kit.genTextCodeV0Async(text, 256), kit.genTextCodeV0(text, 256))
  }
  await t.throwsAsync(kit.genTextCodeV0Async(`${'a'.repeat(300_000)}\ud800`), {
    message: /index 300000/,
  })
})

test('a hasher is finalized once, and survives refused arguments', (t) => {
  for (const Hasher of [kit.DataHasher, kit.InstanceHasher, kit.SumHasher]) {
    const hasher = new Hasher().update(Buffer.from('kept'))
    t.throws(() => hasher.update('text'), { instanceOf: TypeError })
    t.throws(() => hasher.finalize(65), { code: 'ISCC_INVALID_BITS' })
    t.deepEqual(hasher.finalize(), new Hasher().update(Buffer.from('kept')).finalize())
    t.throws(() => hasher.finalize(), { code: 'ISCC_FINALIZED' })
    t.throws(() => hasher.update(Buffer.of(1)), { code: 'ISCC_FINALIZED' })
  }
})

onLinux("a file that cannot be read gives Node's own error", async (t) => {
  const folder = folderWith(t, { file: '' })
  for (const path of [join(folder, 'missing'), join(folder, 'file/below'), folder]) {
    const { code, errno, syscall } = t.throws(() => readFileSync(path))
    t.like(
      t.throws(() => kit.genSumCodeV0(path)),
      { code, errno, syscall, path },
    )
    const { message } = await t.throwsAsync(kit.genSumCodeV0Async(path), { code })
    t.true(message.startsWith(code) && message.includes(path))
  }
})

onLinux('a FIFO is read to its end, even if its writer comes late', async (t) => {
  const path = join(folderWith(t), 'fifo')
  execFileSync('mkfifo', [path])
  const hashing = kit.genSumCodeV0Async(path, FORMAT)
  await new Promise((resolve) => setTimeout(resolve, 100))
  await writeFile(path, NOISE)
  t.deepEqual(await hashing, expectedSum(NOISE))
})

onLinux('a file over 4 GiB equals its bytes', async (t) => {
  const path = sparseFile(t, 4096 * MIB)
  await writeFile(path, NOISE, { flag: 'a' })
  const hasher = new kit.SumHasher()
  const zeros = Buffer.alloc(64 * MIB)
  for (let count = 0; count < 64; count++) hasher.update(zeros)
  const sum = await kit.genSumCodeV0Async(path, FORMAT)
  t.deepEqual(sum, hasher.update(NOISE).finalize(FORMAT))
  t.is(sum.filesize, 2 ** 32 + NOISE.length)
})

onLinux('a file that shrinks while it is read is an error', async (t) => {
  const path = sparseFile(t, 2 ** 38)
  const onProgress = ({ bytes }) => bytes > 0 && truncateSync(path, 10)
  await t.throwsAsync(kit.genSumCodeV0Async(path, { onProgress }), {
    code: 'ISCC_FILE_SHRANK',
    message: new RegExp(path),
  })
})

test("a hasher's options are the defaults of finalize", (t) => {
  t.deepEqual(new kit.SumHasher(FORMAT).finalize(), expectedSum(Buffer.alloc(0)))
  t.deepEqual(
    new kit.SumHasher(FORMAT).finalize(64),
    new kit.SumHasher().finalize({ addUnits: true }),
  )
  t.deepEqual(
    new kit.DataHasher(128).finalize({ bits: undefined }),
    new kit.DataHasher().finalize(128),
  )
  t.throws(() => new kit.InstanceHasher(65), { code: 'ISCC_INVALID_BITS' })
})
