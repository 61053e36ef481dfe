import { runInNewContext } from 'node:vm'

import test from 'ava'
import fc from 'fast-check'
import * as kit from 'iscc-kit'

import { SEEDED } from '../support/environment.js'

const BYTES = Buffer.from('some bytes')
const CONTENT = kit.genTextCodeV0('text', 256).iscc

/** Each call that takes `bits`. */
const GENERATORS = [
  (options) => kit.genMetaCodeV0('name', options),
  (options) => kit.genTextCodeV0('text', options),
  (options) => kit.genTextCodeV0Async('text', options),
  (options) => kit.genImageCodeV0(new Uint8Array(1024), options),
  (options) => kit.genAudioCodeV0([1, 2], options),
  (options) => kit.genVideoCodeV0([new Uint8Array(380)], options),
  (options) => kit.genMixedCodeV0([CONTENT, CONTENT], options),
  (options) => kit.genDataCodeV0(BYTES, options),
  (options) => kit.genDataCodeV0Async(BYTES, options),
  (options) => kit.genInstanceCodeV0(BYTES, options),
  (options) => kit.genInstanceCodeV0Async(BYTES, options),
  (options) => kit.genSumCodeV0('LICENSE', options),
  (options) => kit.genSumCodeV0Async(BYTES, options),
  (options) => kit.createSumStream(options).end().resume().result,
  (options) => kit.sumFiles(['LICENSE'], options).next(),
  (options) => new kit.DataHasher().finalize(options),
  (options) => new kit.InstanceHasher().finalize(options),
  (options) => new kit.SumHasher().finalize(options),
]

test('bits may be bare, and bad bits are refused everywhere', async (t) => {
  for (const generate of GENERATORS) {
    t.deepEqual(await generate(128), await generate({ bits: 128 }))
    t.deepEqual(await generate(), await generate({ bits: 64 }))
    for (const bits of [0, -64, 64.5, 48, 288, 2 ** 32 + 64, NaN, Infinity]) {
      const expected = { code: 'ISCC_INVALID_BITS', message: new RegExp(`got ${bits}$`) }
      await t.throwsAsync(async () => generate(bits), expected)
      await t.throwsAsync(async () => generate({ bits }), expected)
    }
    for (const options of ['64', { bits: '64' }, { bits: 64n }, { bits: null }, null, true]) {
      await t.throwsAsync(async () => generate(options), { instanceOf: TypeError })
    }
  }
})

test('no arguments crash a function or reach it unchecked', async (t) => {
  const leaves = fc.constantFrom(
    undefined,
    null,
    true,
    0,
    1,
    2,
    5,
    64,
    -1,
    0.5,
    NaN,
    2 ** 32,
    1n,
    Symbol('s'),
    () => {},
    '',
    'text',
    '\ud800',
    '\0',
    CONTENT,
    'ISCC:MMAHL2BT2U2HVNPW',
    {},
    new Map(),
    BYTES,
    new Uint8Array(0),
    new Uint8Array(1024),
    new Float64Array(380),
    new BigInt64Array(2),
    new ArrayBuffer(8),
  )
  const keys = fc.constantFrom(
    ...'bits threads wide meta description extra lsb uc signal onProgress timestamp avgChunkSize digest'.split(
      ' ',
    ),
  )
  const value = fc.oneof(
    { weight: 3, arbitrary: leaves },
    fc.array(leaves, { maxLength: 3 }),
    fc.dictionary(keys, leaves, { maxKeys: 2 }),
  )
  const samples = fc.sample(fc.array(value, { maxLength: 6 }), { ...SEEDED, numRuns: 1200 })
  for (const [name, call] of Object.entries(kit)) {
    if (typeof call !== 'function' || ['IsccError', 'conformanceSelftest'].includes(name)) continue
    for (const args of samples) {
      try {
        const result = await (/^[A-Z]/.test(name) ? new call(...args) : call(...args))
        if (name === 'createSumStream') result.destroy()
      } catch (error) {
        const isOurs = error instanceof TypeError && / must be .*, got /.test(error.message)
        if (!(isOurs || error instanceof kit.IsccError || error.code === 'ENOENT')) {
          t.fail(`${name}(${fc.stringify(args).slice(0, 200)}): ${error.stack}`)
        }
      }
    }
  }
  t.pass()
})

test('a lone surrogate is refused by name', async (t) => {
  for (const call of [
    kit.genTextCodeV0,
    kit.genTextCodeV0Async,
    kit.genMetaCodeV0,
    kit.softHashTextV0,
    kit.softHashMetaV0,
    kit.textClean,
    kit.textCollapse,
    kit.textRemoveNewlines,
    kit.jsonCanonical,
    kit.genSumCodeV0,
    (text) => kit.textTrim(text, 9),
    (text) => kit.slidingWindow(text, 2),
    (description) => kit.genMetaCodeV0('name', { description }),
  ]) {
    await t.throwsAsync(async () => call('😀a\ude00'), {
      code: 'ISCC_INVALID_TEXT',
      message: /lone surrogate, U\+DE00 at index 3/,
    })
  }
})

test('an empty name is refused', (t) => {
  t.throws(() => kit.genMetaCodeV0(' \u200b\n'), {
    code: 'ISCC_EMPTY_NAME',
    message: /name .* is empty/,
  })
})

test('number lists may be typed arrays, and are never wrapped or rounded', (t) => {
  t.deepEqual(kit.genAudioCodeV0(Float64Array.of(-5, 9)), kit.genAudioCodeV0([-5, 9]))
  t.deepEqual(kit.algMinhash256(Uint16Array.of(5, 9)), kit.algMinhash256([5, 9]))
  for (const [call, message] of [
    [() => kit.genAudioCodeV0(Uint32Array.of(1, 2 ** 31)), /cv\[1\] must be an integer/],
    [() => kit.algMinhash([-1]), /features\[0\]/],
    [() => kit.genImageCodeV0(new Float32Array(1024).fill(0.5)), /pixels\[0\]/],
    [() => kit.genImageCodeV0(new Uint8Array(1023)), /1024 values, got 1023/],
    [() => kit.genVideoCodeV0([new Uint8Array(380), [1]]), /frameSigs\[1\] must have 380/],
    [() => kit.genVideoCodeV0([]), /must not be empty/],
    [() => kit.algSimhash([BYTES, Buffer.of(1)]), /digests\[1\]/],
    [() => kit.genDataCodeV0(BYTES, { threads: 0 }), /threads must be an integer from 1/],
  ]) {
    t.throws(call, { code: 'ISCC_INVALID_ARGUMENT', message })
  }
})

test('bytes may be any Uint8Array, but not a transferred one', (t) => {
  const shared = new Uint8Array(new SharedArrayBuffer(20), 3, BYTES.length)
  shared.set(BYTES)
  const foreign = runInNewContext('Uint8Array').from(BYTES)
  for (const bytes of [shared, foreign])
    t.deepEqual(kit.genDataCodeV0(bytes), kit.genDataCodeV0(BYTES))
  const gone = new Uint8Array(100)
  structuredClone(gone.buffer, { transfer: [gone.buffer] })
  t.throws(() => kit.genDataCodeV0(gone), { code: 'ISCC_BUFFER_DETACHED' })
})
