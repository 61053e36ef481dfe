import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

import test from 'ava'
import { cpuFeatures, genTextCodeV0, textClean, textCollapse } from 'iscc-kit'

import { execute, needing, ROOT, script, SHARED } from '../support/environment.js'
import { mismatches } from '../support/vectors.js'

const SHARED_VECTORS = join(SHARED, 'vectors/codes.json')
const withShared = needing('../shared', existsSync(SHARED_VECTORS))

function officialVectors() {
  const host = /host: (.*)/.exec(execFileSync('rustc', ['-vV'], { encoding: 'utf8' }))[1]
  const query = ['metadata', '--format-version=1', '--locked', `--filter-platform=${host}`]
  const { packages } = JSON.parse(execFileSync('cargo', query, { cwd: ROOT, maxBuffer: 2 ** 28 }))
  const crate = dirname(packages.find(({ name }) => name === 'iscc-lib').manifest_path)
  const { _metadata, ...suites } = JSON.parse(readFileSync(join(crate, 'tests/data.json')))
  const asBytes = (value) =>
    /^(stream|bytes):/.test(value) ? { $hex: value.split(':')[1] } : value
  return Object.entries(suites).flatMap(([name, cases]) =>
    Object.values(cases).map(({ inputs, outputs }) => {
      const fn = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
      const [first, description, meta, bits] = inputs
      const args =
        fn === 'genMetaCodeV0' ? [first, { description, meta, bits }] : inputs.map(asBytes)
      return { fn, args, expect: asBytes(outputs) }
    }),
  )
}

async function passesOn(t, kernel, calls) {
  const { stdout, stderr } = await execute(process.execPath, ['__test__/support/vectors.js'], {
    input: JSON.stringify(calls),
    env: { ISCC_KIT_SIMD: kernel },
  })
  t.is(stderr, '')
  t.true(calls.length >= 50)
  t.deepEqual(JSON.parse(stdout), { kernel, ran: calls.length, mismatches: [] })
}

for (const kernel of cpuFeatures().supported) {
  withShared(`the iscc-core vectors pass on ${kernel}`, (t) =>
    passesOn(t, kernel, JSON.parse(readFileSync(SHARED_VECTORS))),
  )
  test(`the official vectors pass on ${kernel}`, (t) => passesOn(t, kernel, officialVectors()))
  test(`the self-test passes on ${kernel}`, async (t) => {
    const env = { ISCC_KIT_SIMD: kernel.toUpperCase() }
    t.is((await script('console.log(kit.conformanceSelftest())', { env })).stdout, 'true\n')
  })
}

test('the vector runner notices a wrong result and a missing error', (t) => {
  const call = { fn: 'textCollapse', args: ['A'] }
  t.is(
    mismatches([
      { ...call, expect: 'A' },
      { ...call, throws: true },
    ]).length,
    2,
  )
})

test('a misspelt kernel is refused by name', async (t) => {
  const { stderr, status } = await script('', { env: { ISCC_KIT_SIMD: 'avx3' } })
  t.is(status, 1)
  t.regex(stderr, /ISCC_KIT_SIMD must be .*"avx3"/)
})

// An update of a Unicode crate that changes these changes users' codes.
test('characters newer than Unicode 14 follow the pinned tables', (t) => {
  t.is(textCollapse('🩷'), '🩷', 'Unicode 15 is known')
  t.is(textCollapse('\u{1fae9}\u{a7cb}'), '\u{1fae9}ɤ', 'Unicode 16 is known')
  t.is(textCollapse('a\u{1faea}b'), 'ab', 'Unicode 17 counts as unassigned')
  t.is(textClean('🩷\u{1faea}'), '🩷')
  t.deepEqual(genTextCodeV0('I 🩷 content codes'), {
    iscc: 'ISCC:EAA5ERQNHHA3Q7H4',
    characters: 14,
  })
})
