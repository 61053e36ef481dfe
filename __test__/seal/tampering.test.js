import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import fc from 'fast-check'
import { computeSignature, restore, seal, sign, verify } from 'iscc-kit/seal'

import { cases, folderWith, SEEDED } from '../support/environment.js'
import { ALICE, BOB, BY_ALICE, ENVELOPE, forge, sealed, TINY } from '../support/seals.js'

const statusOf = async (src) => (await verify({ src })).status

/** CI tries every byte, which takes half a minute. Eleven is prime to the three and the eight below. */
const STRIDE = process.env.CI ? 1 : 11

function* edits(bytes) {
  for (let at = bytes.length % STRIDE; at <= bytes.length; at += STRIDE) {
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)]
    yield Buffer.concat([before, Buffer.of([0x20, 0x0a, bytes[at] ?? 0][at % 3]), after])
    if (at === bytes.length) return
    yield Buffer.concat([before, after.subarray(1)])
    yield Buffer.concat([before, Buffer.of(after[0] ^ (1 << (at % 8))), after.subarray(1)])
  }
}

for (const [name, [carrier, content]] of Object.entries(TINY)) {
  test(`${name} is not VALID with any byte changed, dropped or put in`, async (t) => {
    const { dst, report } = await sealed(t, name, content)
    t.like(report, { status: 'VALID', carrier })
    for (const path of carrier === 'sidecar' ? [dst, `${dst}.seal`] : [dst]) {
      const [bytes, statuses, file] = [fs.readFileSync(path), new Set(), fs.openSync(path, 'r+')]
      // Truncating to nothing would make ext4 flush each time.
      const write = (edited) => (
        fs.writeSync(file, edited, 0, edited.length, 0),
        fs.ftruncateSync(file, edited.length)
      )
      for (const edited of edits(bytes)) {
        write(edited)
        statuses.add(await statusOf(dst))
      }
      statuses.delete('NOT_SEALED')
      t.deepEqual([...statuses], ['INVALID'])
      write(bytes)
      fs.closeSync(file)
      t.is(await statusOf(dst), 'VALID')
    }
  })
}

test('a seal or a signature that is moved to another file fails', async (t) => {
  const [a, b] = [await sealed(t, 'a.txt', 'pay 1\n'), await sealed(t, 'b.txt', 'pay 9\n')]
  forge(b.dst, ({ slots }) => {
    const [{ signature, timestamp }] = a.report.identities
    slots[0] = { signature, timestamp }
  })
  t.like(await verify({ src: b.dst }), {
    status: 'INVALID',
    problems: [`the signature of ${ALICE.address} is invalid`],
  })
  fs.writeFileSync(b.dst, fs.readFileSync(a.dst, 'utf8').replace('pay 1', 'pay 9'))
  t.like(await verify({ src: b.dst }), {
    status: 'INVALID',
    problems: ['the file has changed since it was sealed'],
    identities: [{ status: 'INVALID' }],
  })
  const dst = join(b.folder, 'restored')
  await t.throwsAsync(restore({ src: b.dst, dst }), { code: 'ISCC_INVALID_SEAL' })
  await t.throwsAsync(restore({ src: b.src, dst }), { code: 'ISCC_NOT_SEALED' })
  fs.writeFileSync(`${a.src}.seal`, ENVELOPE.exec(fs.readFileSync(a.dst, 'utf8'))[0])
  t.is(await statusOf(a.src), 'INVALID')
  t.deepEqual(fs.readdirSync(b.folder), ['b.txt', 'sealed-b.txt'])
})

test('with a right checksum, a forger can only blank a signature', async (t) => {
  const { dst, report } = await sealed(t, 'a.txt', 'text', {
    mdata: { ...BY_ALICE, properties: { a: '1' } },
  })
  const bytes = fs.readFileSync(dst)
  const low = Buffer.from(report.identities[0].signature, 'base64')
  const s =
    0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n -
    BigInt(`0x${low.toString('hex', 33)}`)
  const high = Buffer.concat([
    Buffer.of(63 - low[0]),
    low.subarray(1, 33),
    Buffer.from(s.toString(16), 'hex'),
  ])
  const blank = Buffer.from(ALICE.address.padStart(65, 'placeholder')).toString('base64')
  for (const [change, status] of [
    [() => {}, 'VALID'],
    [({ slots }) => (slots[0].signature = blank), 'MISSING_SIGNATURES'],
    [({ slots }) => (slots[0].signature = high.toString('base64')), 'INVALID'],
    [({ slots }) => (slots[0].timestamp = '2020-01-01T00:00:00.000Z'), 'INVALID'],
    [({ slots }) => (slots[0].note = 'more'), 'INVALID'],
    [({ slots, statement }) => (slots.pop(), statement.signers.pop()), 'INVALID'],
    [({ statement }) => (statement.properties.a = '2'), 'INVALID'],
    [({ statement }) => (statement.signers[0].role = 'owner'), 'INVALID'],
    [({ statement }) => (statement.carrier = 'markup'), 'INVALID'],
    [(payload) => (payload.more = 1), 'INVALID'],
    [(payload, fields) => ((payload.tsrUrl = ''), (fields[5] = 'AA')), 'INVALID'],
    [(_, fields) => (fields[3] = '0'.repeat(64)), 'INVALID'],
  ]) {
    fs.writeFileSync(dst, bytes)
    forge(dst, change)
    t.is(await statusOf(dst), status, String(change))
  }
  fs.writeFileSync(dst, bytes)
  forge(dst, (_, fields) => (fields[1] = '2'))
  await t.throwsAsync(statusOf(dst), { code: 'ISCC_NEWER_FORMAT' })
})

test('a statement of any shape is a verdict, and no exception', async (t) => {
  const { dst } = await sealed(t, 'a.zip', TINY['a.zip'][1])
  const bytes = fs.readFileSync(dst)
  const keys = fc.constantFrom(
    'size',
    'time',
    'signers',
    'properties',
    'carrier',
    'wraps',
    'name',
    'iscc',
  )
  await fc.assert(
    fc.asyncProperty(keys, fc.oneof(fc.jsonValue(), fc.nat(2000)), async (key, value) => {
      let isSame
      fs.writeFileSync(dst, bytes)
      forge(dst, ({ statement }) => {
        isSame = JSON.stringify(statement[key]) === JSON.stringify(value)
        statement[key] = value
      })
      t.is(await statusOf(dst), isSame ? 'VALID' : 'INVALID')
    }),
    { ...SEEDED, numRuns: cases(200) },
  )
})

test('a damaged file of any kind seals, verifies and restores', async (t) => {
  const folder = folderWith(t)
  const mdata = { identities: [{ address: BOB.address }] }
  const changes = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 40, 60, 62, 57))),
    { maxLength: 3 },
  )
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(TINY)),
      changes,
      fc.nat(9),
      async (name, list, cut) => {
        const content = Buffer.from(
          TINY[name][1].subarray(0, cut < 3 ? -cut * cut || 5 : undefined),
        )
        for (const [at, byte] of list)
          content[content.length - 1 - (at % Math.min(content.length, 160))] = byte
        const path = join(folder, name)
        fs.writeFileSync(path, content)
        await seal({ src: path, dst: path, mdata })
        t.is(await statusOf(path), 'MISSING_SIGNATURES')
        await restore({ src: path, dst: path })
        t.deepEqual(fs.readFileSync(path), content)
      },
    ),
    { ...SEEDED, numRuns: Number(process.env.FUZZ_CASES ?? cases(300)) },
  )
})

test('a signature that fails, or has no slot, writes nothing', async (t) => {
  const {
    folder,
    dst: src,
    report,
  } = await sealed(t, 'a.txt', 'text', {
    mdata: { identities: [{ wif: ALICE.wif }, { address: BOB.address }] },
  })
  const { signable: data, timestamp } = report.identities[1]
  const by = async ({ wif }) => ({
    ...(await computeSignature({ identity: { wif }, data })),
    timestamp,
  })
  const [good, stranger] = [
    await by(BOB),
    await by({ wif: '5KN7MzqK5wt2TP1fQCYyHBtDrXdJuXbUzm4A9rKAteGu3Qi5CVR' }),
  ]
  for (const [signatures, code] of [
    [[good, stranger], 'ISCC_NO_SLOT'],
    [[await by(ALICE)], 'ISCC_NO_SLOT'],
    [[{ ...stranger, address: BOB.address }], 'ISCC_INVALID_SIGNATURE'],
    [[{ ...good, signature: 'none' }], 'ISCC_INVALID_SIGNATURE'],
    [[{ ...good, timestamp: report.time }], 'ISCC_INVALID_SIGNATURE'],
    [[{ ...good, timestamp: 'today' }], 'ISCC_INVALID_ARGUMENT'],
    [[], 'ISCC_INVALID_ARGUMENT'],
  ]) {
    await t.throwsAsync(sign({ src, dst: join(folder, 'signed'), signatures }), { code })
  }
  t.deepEqual(fs.readdirSync(folder), ['a.txt', 'sealed-a.txt'])
})
