import { Worker } from 'node:worker_threads'
import { once } from 'node:events'

import test from 'ava'
import fc from 'fast-check'
import * as kit from 'iscc-kit'

import { cases, SEEDED } from '../support/environment.js'

const { Code, IsccError, MainType } = kit
const DATA = 'ISCC:GAA2QFYO5AAOJLF5'
const INSTANCE = 'ISCC:IAA3BJIS7D2UNNPO'
const SUM = 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'
const TEXT = 'ISCC:EAAXYQRDLW3AFN3O'
const ID_V0 = 'ISCC:MMAHL2BT2U2HVNPW'

/** Each way to read a code, with a code that it takes. */
const READERS = [
  ...[kit.isccDecode, kit.isccDecompose, kit.isccNormalize, kit.isccExplain, kit.isccTypeId].map(
    (read) => [read, SUM],
  ),
  ...[kit.isccCompare, kit.isccNphCompare, kit.isccDistance, kit.isccSimilarity].map((compare) => [
    (iscc) => compare(iscc, SUM),
    SUM,
  ]),
  [(iscc) => new Code(iscc).uri, SUM],
  [(iscc) => kit.genIsccCodeV0([iscc, INSTANCE]), DATA],
  [(iscc) => kit.genMixedCodeV0([iscc, TEXT]).iscc, TEXT],
  [(iscc) => kit.encodeSeq([iscc]), DATA],
  [(iscc) => kit.genIsccIdV0(iscc, 1, 'wallet'), SUM],
  [kit.isccIdIncrV0, ID_V0],
  [(iscc) => kit.algSimhashFromIsccId(iscc, 'wallet'), ID_V0],
]

function pastedForms(iscc) {
  const code = new Code(iscc)
  const multibase = [code.mfBase16, code.mfBase32, code.mfBase32hex]
  const forms = [code.code, code.code.replace(/.{4}/g, '$&-'), ...multibase]
  return [
    ...forms,
    ...forms.map((form) => form.toLowerCase()),
    ...multibase.map((form) => form.toUpperCase()),
    code.mfBase58btc,
    code.mfBase64url,
  ].flatMap((form) => [form, `iscc:${form}`, `\ufeff ISCC: ${form}\u00a0\r\n`])
}

test('every reader takes a code as people paste it', (t) => {
  for (const [read, iscc] of READERS) {
    for (const pasted of pastedForms(iscc)) t.deepEqual(read(pasted), read(iscc), pasted)
  }
})

test('a hyphen in base64url is a digit', (t) => {
  const code = new Code(kit.encodeComponent(MainType.DATA, 0, 0, 64, Buffer.alloc(8, 0xfb)))
  t.true(code.mfBase64url.includes('-'))
  t.is(kit.isccNormalize(`ISCC:${code.mfBase64url}`), code.uri)
})

test('a malformed code is refused with its cause', (t) => {
  for (const [iscc, cause] of [
    ['', /it is empty/],
    ['ISBN:GAA2QFYO5AAOJLF5', /prefix is not "ISCC:"/],
    ['ISCC:GAA2QFYO5AAOJLF1', /"1" is not a base32 digit/],
    ['ISCC:GAA2QFYO5AAOJ', /announces 8 bytes, but 6 follow/],
    ['ISCC:GAA2QFYO5AAOJL', /14 base32 digits do not make whole bytes/],
    [`${SUM}AAA`, /announces 16 bytes, but 18 follow/],
    ['ISCC:GEA2QFYO5AAOJLF5', /DATA has no subtype 1/],
    ['ISCC:GAI2QFYO5AAOJLF5', /DATA has no version 1/],
    ['f3001a8170ee800e4acbd', /multicodec prefix/],
    [`z${'2'.repeat(1e6)}`, /exceeds 4096 characters/],
  ]) {
    const { message } = t.throws(() => kit.isccNormalize(iscc), {
      code: 'ISCC_INVALID_CODE',
      message: cause,
    })
    t.true(message.includes(iscc.slice(0, 40)) && message.length < 200)
  }
})

test('isccValidate demands the canonical form', (t) => {
  t.true(kit.isccValidate(SUM))
  for (const iscc of [
    ...pastedForms(SUM),
    `${DATA}${INSTANCE.slice(5)}`,
    `ISCC:${new Code(DATA).mfBase32.toUpperCase()}`,
  ]) {
    t.false(kit.isccValidate(iscc, { strict: false }), iscc)
    t.throws(() => kit.isccValidate(iscc), { code: 'ISCC_INVALID_CODE' })
  }
})

test('fuzzed codes are read or refused, and what is read is stable', (t) => {
  const edited = fc
    .tuple(
      fc.constantFrom(...[SUM, ID_V0, TEXT].flatMap(pastedForms)),
      fc.nat(40),
      fc.nat(3),
      fc.string({ maxLength: 3 }),
    )
    .map(([iscc, at, cut, insert]) => iscc.slice(0, at) + insert + iscc.slice(at + cut))
  const headed = fc
    .tuple(
      fc.array(fc.nat(9), { minLength: 4, maxLength: 4 }),
      fc.nat(10),
      fc.uint8Array({ minLength: 40, maxLength: 40 }),
    )
    .map(([fields, words, body]) =>
      kit.encodeBase32(Buffer.concat([kit.encodeHeader(...fields), body.subarray(0, 4 * words)])),
    )
  let accepted = 0
  const property = fc.property(fc.oneof(edited, headed, fc.string({ unit: 'binary' })), (iscc) => {
    for (const [read] of READERS) {
      try {
        read(iscc)
      } catch (error) {
        if (!(error instanceof IsccError)) throw error
        continue
      }
      if (read !== kit.isccNormalize) continue
      accepted++
      const canonical = read(iscc)
      t.true(kit.isccValidate(canonical) && read(canonical) === canonical, iscc)
    }
  })
  fc.assert(property, { ...SEEDED, numRuns: cases(8000) })
  t.true(accepted > cases(100))
})

test('fuzzed bytes are read as a sequence, a header or not at all', (t) => {
  const bytes = fc
    .array(fc.oneof(fc.constantFrom(0, 0x30, 0x40), fc.nat(255)), { maxLength: 14 })
    .map(Buffer.from)
  const roundTrips = [
    (input) => kit.encodeSeq(kit.decodeSeq(input)),
    (input) => {
      const { maintype, subtype, version, length, tail } = kit.decodeHeader(input)
      return Buffer.concat([kit.encodeHeader(maintype, subtype, version, length), tail])
    },
  ]
  const property = fc.property(bytes, fc.constantFrom(...roundTrips), (input, roundTrip) => {
    let output
    try {
      output = roundTrip(input)
    } catch (error) {
      return error instanceof IsccError
    }
    return t.deepEqual(output, input)
  })
  fc.assert(property, { ...SEEDED, numRuns: cases(5000) })
})

test('bases and varnibbles round-trip', (t) => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    for (const base of ['Base32', 'Base32hex', 'Base64']) {
      const [encode, decode] = ['encode', 'decode'].map((verb) => Reflect.get(kit, verb + base))
      t.deepEqual(decode(encode(bytes)), Buffer.from(bytes))
    }
  })
  fc.assert(property, SEEDED)
  for (let value = 0; value < 4680; value++) {
    t.deepEqual(kit.decodeVarnibble(`${kit.encodeVarnibble(value)}10`), { value, rest: '10' })
  }
})

test('a Code is an immutable value', (t) => {
  const code = new Code(SUM)
  code.hashBytes.fill(0)
  for (const source of [code, code.bytes, kit.isccDecode(SUM)]) t.is(new Code(source).uri, SUM)
  t.is(code.uint, BigInt(`0x${code.hex}`))
  t.is(code.hashUint, BigInt(`0b${code.hashBits}`))
  t.is(JSON.stringify({ code }), `{"code":"${SUM}"}`)
  t.is(
    new Code(DATA).distance(INSTANCE),
    kit.hammingDistance(...[DATA, INSTANCE].map((iscc) => kit.isccDecode(iscc).digest)),
  )
  t.false(code.equals(DATA))
  t.notDeepEqual(code, new Code(DATA))
})

test('units that make no ISCC-CODE are refused with the cause', (t) => {
  const semanticImage = kit.encodeComponent(MainType.SEMANTIC, 1, 0, 64, Buffer.alloc(8))
  for (const [codes, message] of [
    [[DATA], /needs a Data-Code and an Instance-Code/],
    [[DATA, DATA, INSTANCE], /second DATA unit/],
    [[SUM, DATA, INSTANCE], /main type is ISCC/],
    [['ISCC:GAAJHMJRMA', INSTANCE], /shorter than 64 bits/],
    [[semanticImage, TEXT, DATA, INSTANCE], /SubTypes/],
  ]) {
    t.throws(() => kit.genIsccCodeV0(codes), { code: 'ISCC_INVALID_CODE', message })
  }
})

test('two ISCC-IDv1 match only if they are equal', (t) => {
  const id = (options) => kit.genIsccIdV1({ timestamp: 5n, ...options }).iscc
  t.deepEqual(kit.isccCompare(id(), id()), { idMatch: true })
  for (const other of [id({ hubId: 1 }), id({ realmId: 1 }), SUM]) {
    t.deepEqual(kit.isccCompare(id(), other), { idMatch: false })
  }
  t.not(kit.genIsccIdV1().iscc, kit.genIsccIdV1().iscc)
})

test('the counter of an ISCC-IDv0 grows to four bytes', (t) => {
  const id = (uc) => kit.genIsccIdV0(SUM, 1, 'wallet', { uc }).iscc
  for (const uc of [127, 2 ** 14 - 1, 2 ** 21 - 1]) {
    t.is(`ISCC:${kit.isccIdIncrV0(id(uc))}`, id(uc + 1))
    t.true(kit.isccExplain(id(uc + 1)).endsWith(`-${uc + 1}`))
  }
  t.throws(() => kit.isccIdIncrV0(id(2 ** 28 - 1)), { code: 'ISCC_TOO_LARGE' })
})

test('Flake-Codes hold the time, and increase across worker threads', async (t) => {
  const start = Date.now()
  const codes = Array.from({ length: 5000 }, () => kit.genFlakeCodeV0().iscc)
  const source =
    "require('worker_threads').parentPort.postMessage(require('iscc-kit').genFlakeCodeV0())"
  const [{ iscc }] = await once(new Worker(source, { eval: true }), 'message')
  const values = [...codes, iscc, kit.genFlakeCodeV0().iscc].map((code) => new Code(code).hashUint)
  t.true(values.every((value, index) => index === 0 || value > values[index - 1]))
  t.true(Number(values[0] >> 16n) >= start && Number(values[0] >> 16n) <= Date.now())
  t.is(kit.isccTypeId(kit.genFlakeCodeV0(256).iscc), 'FLAKE-NONE-V0-256')
  t.throws(() => kit.genFlakeCodeV0(32), { code: 'ISCC_INVALID_BITS' })
})

test('isccCompare names units of different lengths, and what compares them', (t) => {
  t.throws(() => kit.isccCompare(SUM, 'ISCC:GAAJHMJRMA'), {
    code: 'ISCC_INCOMPARABLE',
    message:
      /DATA unit has 64 bits in "ISCC:KUA.* and 32 in "ISCC:GAAJHMJRMA"; .* use isccNphCompare/,
  })
})
