import { createHash } from 'node:crypto'

import test from 'ava'
import fc from 'fast-check'
import * as kit from 'iscc-kit'

import { cases, SEEDED } from '../support/environment.js'

const withMeta = (meta) => kit.genMetaCodeV0('Momo', { meta })

test('meta gives one code as an object, JSON text or a data URL', (t) => {
  const expected = withMeta({ b: 'é ', a: 1 })
  t.deepEqual(withMeta('\ufeff{\r\n "a": 1.0, "b": "\\u00e9 "}\r\n'), expected)
  t.deepEqual(withMeta(expected.meta), expected)
  for (const url of [
    'data:application/json,%7B"a":1,"b":"%C3%a9%20"}',
    expected.meta.replace('data:', 'DATA:').replaceAll('=', '%3D'),
  ]) {
    t.deepEqual(withMeta(url), { ...expected, meta: url })
  }
})

test('empty meta counts as none', (t) => {
  for (const meta of [{}, '', '{ }', null]) t.deepEqual(withMeta(meta), kit.genMetaCodeV0('Momo'))
})

test('meta is refused one byte past its limit', (t) => {
  const ofSize = (size) => ({ a: 'x'.repeat(size - '{"a":""}'.length) })
  t.deepEqual(withMeta(withMeta(ofSize(kit.META_TRIM_META)).meta), withMeta(ofSize(128_000)))
  t.throws(() => withMeta(ofSize(128_001)), { code: 'ISCC_TOO_LARGE', message: /128001 bytes/ })
})

test('malformed meta is refused with its cause', (t) => {
  const circular = {}
  circular.self = circular
  for (const [meta, code, message] of [
    ['{"a":', 'ISCC_INVALID_JSON', /meta is not valid JSON/],
    ['{"a":1e999}', 'ISCC_INVALID_JSON', /Infinity/],
    ['data:text/plain', 'ISCC_INVALID_JSON', /no comma/],
    ['data:;base64,a*b', 'ISCC_INVALID_JSON', /"\*" is not a base64 digit/],
    ['{"a":"\\ud800"}', 'ISCC_INVALID_TEXT', /lone surrogate/],
    [circular, 'ISCC_TOO_LARGE', /circular/],
    ['['.repeat(5000) + ']'.repeat(5000), 'ISCC_TOO_LARGE', /nested deeper than 512/],
  ]) {
    t.throws(() => withMeta(meta), { code, message })
  }
  for (const meta of [5, new Map(), { a: new Set() }, { a: 1n }, { a: [undefined] }]) {
    t.throws(() => withMeta(meta), { instanceOf: TypeError })
  }
})

test('fuzzed data URLs are read or refused', (t) => {
  const parts = fc.constantFrom(';base64', ',', '%', '%41', '=', 'QQ', 'é', ' ', ';a=b')
  const property = fc.property(fc.array(parts), (pieces) => {
    const url = `data:${pieces.join('')}`
    try {
      t.is(withMeta(url).meta, url)
    } catch (error) {
      t.is(error.code, 'ISCC_INVALID_JSON')
    }
  })
  fc.assert(property, { ...SEEDED, numRuns: cases(1000) })
})

test('canonical JSON keeps the value and forgets the order', (t) => {
  const property = fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (value) => {
    const reversed = Object.fromEntries(Object.entries(value).toReversed())
    t.deepEqual(JSON.parse(kit.jsonCanonical(value)), JSON.parse(JSON.stringify(value)))
    t.deepEqual(kit.jsonCanonical(reversed), kit.jsonCanonical(value))
  })
  fc.assert(property, SEEDED)
  t.is(
    String(kit.jsonCanonical({ 10: -0, 9: new Date(0), x: undefined })),
    '{"10":0,"9":"1970-01-01T00:00:00.000Z"}',
  )
})

test('ipfsHash is SHA3-224, up to 1 MiB', (t) => {
  const bytes = Buffer.alloc(1024 * 1024, 'abc')
  t.is(kit.ipfsHash(bytes), `f0155171c${createHash('sha3-224').update(bytes).digest('hex')}`)
  t.throws(() => kit.ipfsHash(Buffer.alloc(bytes.length + 1)), { code: 'ISCC_TOO_LARGE' })
})
