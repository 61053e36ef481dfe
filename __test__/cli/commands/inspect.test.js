import test from 'ava'
import { cpuFeatures, genIsccCodeV0, genDataCodeV0, genInstanceCodeV0 } from 'iscc-kit'

import { folderWith, iscc, jsonLines } from '../../support/environment.js'

const SUM = 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'
const DATA = 'ISCC:GAAXL2XYM5BQIAZ3'

test('explain shows a code and its units', async (t) => {
  t.deepEqual(await iscc(['explain', SUM.toLowerCase(), DATA]), {
    stdout: [
      `${SUM}  ISCC-SUM-V0-DI-a8170ee800e4acbdb0a512f8f546b5ee`,
      '  ISCC:GAA2QFYO5AAOJLF5  DATA-NONE-V0-64-a8170ee800e4acbd',
      '  ISCC:IAA3BJIS7D2UNNPO  INSTANCE-NONE-V0-64-b0a512f8f546b5ee',
      `${DATA}  DATA-NONE-V0-64-75eaf8674304033b\n`,
    ].join('\n'),
    stderr: '',
    status: 0,
  })
})

test('explain reports a bad code and goes on', async (t) => {
  const { stdout, stderr, status } = await iscc(['explain', '--json', 'ISCC:1', SUM])
  t.is(status, 2)
  t.regex(stderr, /^iscc: invalid ISCC "ISCC:1"/)
  t.like(jsonLines(stdout), [
    { input: 'ISCC:1', error: { code: 'ISCC_INVALID_CODE' } },
    {
      iscc: SUM,
      typeId: 'ISCC-SUM-V0-DI',
      units: [{ typeId: 'DATA-NONE-V0-64' }, { iscc: 'ISCC:IAA3BJIS7D2UNNPO' }],
    },
  ])
})

test('compare shows each shared unit, over the bits that both have', async (t) => {
  const units = [genDataCodeV0, genInstanceCodeV0].map(
    (generate) => generate(Buffer.of(1), 128).iscc,
  )
  const [a, b] = [true, false].map((wide) => genIsccCodeV0(units, { wide }).iscc)
  t.deepEqual(JSON.parse((await iscc(['compare', '--json', a, b])).stdout), {
    a,
    b,
    dataDist: 0,
    instanceMatch: true,
    bits: { data: 64, instance: 64 },
  })
  t.like(await iscc(['compare', SUM, DATA]), {
    stdout: 'DATA      distance 39 of 64 bits, 39% similar\n',
    status: 0,
  })
  t.regex((await iscc(['compare', SUM, a])).stdout, /INSTANCE {2}no match \(64 bits\)/)
  t.like(await iscc(['compare', DATA, units[1]]), { stdout: '', status: 1 })
  t.like(await iscc(['compare', DATA, 'nonsense']), { stdout: '', status: 2 })
})

test('selftest names the kernels', async (t) => {
  const env = { ISCC_KIT_SIMD: 'portable' }
  t.regex((await iscc(['selftest'], { env })).stdout, /passed \(portable kernels/)
  t.deepEqual(JSON.parse((await iscc(['selftest', '--json'])).stdout), {
    passed: true,
    ...cpuFeatures(),
  })
  t.like(await iscc(['selftest'], { env: { ISCC_KIT_SIMD: 'fast' } }), {
    stderr: 'iscc: ISCC_KIT_SIMD must be avx512, avx2, neon or portable, got "fast"\n',
    status: 2,
  })
})

test('help and version succeed, and an unknown command is trouble', async (t) => {
  for (const args of [['--help'], ['--version'], ['sum', '-h'], ['sum', '--version']]) {
    const { stdout, status } = await iscc(args)
    t.true(status === 0 && stdout !== '')
  }
  t.like(await iscc(['frobnicate']), { stdout: '', status: 2 })
})

test('a common mistake is answered with its cause, in the terms of the command line', async (t) => {
  const cwd = folderWith(t, { 'book.txt': 'A book' })
  const mistakes = [
    ['explain book.txt', /^iscc: invalid ISCC "book.txt": .*use "iscc code"\n$/],
    ['compare book book.txt', /^iscc: invalid ISCC "book": .*no file of that name either\n$/],
    ['declare verify book.txt', /^iscc: book.txt is not a declaration, .*"iscc declare sign"\n$/],
    ['timestamp request book.txt --tsa example', /^iscc: --tsa must be an http or https URL\n$/],
    ['tdm policy --uid a:b --email bob', /^iscc: --email must be an email address/],
    ['tdm policy --uid here --url there', /^iscc: --uid must be a URI.*; --url must be a URI/],
    ['seal verify book.txt -c none.json', /^iscc: none.json: No such file or directory\n$/],
  ]
  for (const [line, message] of mistakes) {
    const { stderr, status } = await iscc(line.split(' '), { cwd })
    t.regex(stderr, message)
    t.is(status, 2, line)
  }
})
