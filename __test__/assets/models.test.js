import { readFileSync } from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import fc from 'fast-check'
import { encodeBase32, genIsccCodeV0, isccDecompose, IsccError } from 'iscc-kit'
import * as search from 'iscc-kit/search'
import { SearchOptions } from 'iscc-kit/server'

import { unit } from '../support/asset-model.js'
import { cases, ROOT, SEEDED } from '../support/environment.js'

const { IsccCode, IsccID, IsccItem, IsccUnit, newIsccId, splitIsccSequence } = search
const ID = 'ISCC:MAIGG6O2A2VCIMAB'
const CODE = 'ISCC:KECYCMZIOY36XXGZ7S6QJQ2AEEXPOVEHZYPK6GMSFLU3WF54UPZMTPY'
const UNITS = [
  'ISCC:AAAYCMZIOY36XXGZ',
  'ISCC:EEA7ZPIEYNACCLXX',
  'ISCC:GAAVJB6OD2XRTERK',
  'ISCC:IAA6TOYXXSR7FSN7',
]

test('an ID has its realm, its body and its integer', (t) => {
  const id = new IsccID(ID.slice(5).toLowerCase())
  t.deepEqual(
    [String(id), id.digest.toString('hex'), id.realmId, id.toBigInt(), id.isccType, id.bits],
    [ID, '60106379da06aa243001', 0, 7168000004096012289n, 'ID_REALM_0_V1', 64],
  )
  t.deepEqual(id.fields, { maintype: 6, subtype: 0, version: 1, length: 0, body: id.body })
  t.is(IsccID.fromBody(id.body, 1).isccType, 'ID_REALM_1_V1')
  t.true(Math.abs(Number(IsccID.random().toBigInt() >> 12n) / 1000 - Date.now()) < 60_000)
  for (const Model of [IsccID, IsccUnit, IsccCode])
    t.throws(() => new Model(5), { instanceOf: TypeError })
  t.throws(() => IsccID.fromInt(2n ** 64n, 0), { code: 'ISCC_INVALID_ARGUMENT' })
})

test('a code and an item give their units', (t) => {
  const code = new IsccCode(CODE)
  t.deepEqual([code.isccType, code.bits, code.units.map(String)], ['ISCC_IMAGE_V0', 256, UNITS])
  const item = new IsccItem(ID, code.digest)
  t.deepEqual(item.dict, { isccId: ID, isccCode: CODE, units: UNITS })
  t.deepEqual(JSON.parse(item.json), { iscc_id: ID, iscc_code: CODE, units: UNITS })
  item.unitsData.fill(0)
  t.deepEqual(new IsccCode(item.unitsData).units.map(String), UNITS)
  t.deepEqual(new IsccItem(item.idData, CODE, [UNITS[0]]).dict, { isccId: ID, units: [UNITS[0]] })
  t.throws(() => new IsccItem(ID), { message: /isccCode or units/ })
  const digests = [newIsccId(), code.digest, code.units[0].digest]
  t.deepEqual(splitIsccSequence(Buffer.concat(digests)), digests)
  t.throws(() => splitIsccSequence(Buffer.concat(digests).subarray(0, -1)), {
    code: 'ISCC_INVALID_ARGUMENT',
  })
})

test('units are composed and split as the codec does it', (t) => {
  const anyUnit = (...types) =>
    fc
      .tuple(fc.constantFrom(...types), fc.nat(), fc.constantFrom(32, 64, 64, 128, 256))
      .map((parts) => unit(...parts))
  const lists = fc.tuple(
    fc.array(anyUnit(0, 0x10, 0x11, 0x20, 0x21, 0x30), { maxLength: 3 }),
    anyUnit(0x30),
    anyUnit(0x40),
  )
  const outcomes = new Set()
  fc.assert(
    fc.property(lists, (parts) => {
      const units = parts.flat().toReversed()
      let expected
      try {
        expected = genIsccCodeV0(units, { wide: true }).iscc
        t.deepEqual(
          new IsccCode(expected).units.map(String),
          isccDecompose(expected).map((text) => `ISCC:${text}`),
        )
      } catch (error) {
        if (expected) throw error
      }
      t.is(new IsccItem(ID, null, units).isccCode, expected)
      outcomes.add(expected?.slice(5, 7))
    }),
    { ...SEEDED, numRuns: cases(2000) },
  )
  t.true(outcomes.size >= 6)
})

test('any text or bytes are read or refused with a reason', (t) => {
  const bytes = fc.uint8Array({ maxLength: 40 })
  const sized = fc
    .tuple(fc.nat(0x77), fc.nat(0x17), fc.constantFrom(4, 8, 16, 32))
    .map(([a, b, size]) => Buffer.of(a, b, ...Buffer.alloc(size, 7)))
  let read = 0
  fc.assert(
    fc.property(fc.oneof(fc.string(), bytes, sized, sized.map(encodeBase32)), (input) => {
      for (const Model of [IsccID, IsccUnit, IsccCode]) {
        try {
          const value = new Model(input)
          t.deepEqual(new Model(String(value)).digest, value.digest)
          t.notRegex(value.isccType, /undefined/)
          read++
        } catch (error) {
          if (!(error instanceof IsccError)) throw error
        }
      }
    }),
    { ...SEEDED, numRuns: cases(20_000) },
  )
  t.true(read > cases(100))
})

test('the examples of the typings give what they say', async (t) => {
  const typings = ['search', 'server']
    .map((name) => readFileSync(join(ROOT, `dist/${name}.d.ts`), 'utf8'))
    .join('')
  const names = { ...search, SearchOptions }
  const documented =
    /@example((?:(?!\*\/).)*)\*\/\nexport declare \w+ (?:Iscc\w+|\w+Iscc\w+|openIndexes|SearchOptions)\b/gs
  const examples = [...typings.matchAll(documented)].map(([, text]) => text.replace(/^ \* ?/gm, ''))
  t.is(examples.length, 8)
  for (const example of examples) {
    const checked = example.replace(/^(.+)\s\/\/ => (.+)$/gm, ';t.deepEqual(($1), $2);')
    await new (async () => {}).constructor('t', ...Object.keys(names), checked)(
      t,
      ...Object.values(names),
    )
  }
})
