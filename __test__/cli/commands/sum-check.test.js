import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import fc from 'fast-check'

import { folderWith, iscc, jsonLines, noise, onLinux, SEEDED } from '../../support/environment.js'

const FILES = { 'd/plain.txt': 'one', 'd/café € (1).txt': 'two', 'd/sub/x': 'three' }

const utf16 = (text) => Buffer.from(text, 'utf16le')
const utf32 = (text) =>
  Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)
const crlf = (text) => text.replaceAll('\n', '\r\n')

const SAVED_AS = {
  CRLF: crlf,
  CR: (text) => text.replaceAll('\n', '\r'),
  'UTF-8 with a BOM': (text) => `\ufeff${crlf(text)}`,
  'UTF-16 of PowerShell': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16 without a BOM': utf16,
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-32': (text) => utf32(`\ufeff${text}`),
  'UTF-32BE': (text) => utf32(`\ufeff${text}`).swap32(),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  'blank lines and spaces': (text) => `\n${text.replaceAll('\n', ' \n \t\n')}`,
  'aligned columns': (text) => text.replaceAll(' *d', ' \t *d'),
  backslashes: (text) => text.replaceAll('/sub/', '\\sub\\'),
  'no last newline': (text) => text.trimEnd(),
}

for (const [name, save] of Object.entries(SAVED_AS)) {
  test(`a list and an ignore file saved with ${name} are read as clean ones`, async (t) => {
    const ignore = 'sub\ncafé €*\n.isccignore\n'
    const cwd = folderWith(t, FILES)
    const sum = async (...args) => (await iscc(['sum', ...args], { cwd })).stdout
    const list =
      (await sum('d', '--units')) +
      (await sum('--tree', '--tag', '--narrow', 'd')).replace('ISCC:KUA', 'iscc:kua')
    writeFileSync(join(cwd, 'list'), save(list))
    t.deepEqual(await iscc(['sum', '-c', '--strict', 'list'], { cwd }), {
      stdout: 'd/café € (1).txt: OK\nd/plain.txt: OK\nd/sub/x: OK\nd/: OK\n',
      stderr: '',
      status: 0,
    })
    writeFileSync(join(cwd, 'd/.isccignore'), save(ignore))
    t.regex(await sum('d'), /^ISCC:\w+ \*d\/plain.txt\n$/)
  })
}

onLinux('any file name survives a list', async (t) => {
  const bytes = fc.array(fc.constantFrom(...Buffer.from('an \\\n\r*)=é'), 0xff, 0x80), {
    minLength: 1,
    maxLength: 8,
  })
  const names = new Set(
    fc
      .sample(bytes, { ...SEEDED, numRuns: 300 })
      .map((name) => Buffer.from(name).toString('latin1')),
  )
  const cwd = folderWith(t)
  for (const name of names) writeFileSync(Buffer.from(`${cwd}/${name}`, 'latin1'), name)
  for (const flags of [[], ['--tag'], ['--zero']]) {
    const { stdout } = await iscc(['sum', '.', ...flags], { cwd, encoding: 'latin1' })
    const checked = await iscc(['sum', '-c', '--strict', '--json', '-'], {
      cwd,
      input: Buffer.from(stdout, 'latin1'),
    })
    t.like(checked, { stderr: '', status: 0 })
    t.is(jsonLines(checked.stdout).length, names.size)
  }
})

test('--json gives a verdict for each line', async (t) => {
  const cwd = folderWith(t, { a: 'one', b: 'two' })
  const [a, b] = jsonLines((await iscc(['sum', '--json', 'a', 'b'], { cwd })).stdout).map(
    (sum) => sum.iscc,
  )
  const { stdout, status } = await iscc(['sum', '-c', '--json', '-'], {
    cwd,
    input: `${a} *a\n${a} *b\n${a} *c\n`,
  })
  t.is(status, 1)
  t.like(jsonLines(stdout), [
    { path: 'a', status: 'ok', expected: a, actual: a },
    { path: 'b', status: 'failed', expected: a, actual: b },
    { path: 'c', status: 'error', error: { code: 'ENOENT' } },
  ])
})

test('a list that is missing or checks nothing is named', async (t) => {
  const cwd = folderWith(t, { empty: '' })
  t.like(await iscc(['sum', '-c', 'missing'], { cwd }), {
    stderr: 'iscc-sum: missing: No such file or directory\n',
    status: 2,
  })
  const stderr = 'iscc-sum: empty: no ISCC checksum lines found\n'
  t.like(await iscc(['sum', '-c', 'empty'], { cwd }), { stderr, status: 0 })
  t.like(await iscc(['sum', '-c', '--strict', 'empty'], { cwd }), { stderr, status: 2 })
})

test('a name that starts with a backslash is not read as an absolute path', async (t) => {
  const cwd = folderWith(t, { file: 'content' })
  const { stdout: line } = await iscc(['sum', join(cwd, 'file')])
  const { stdout, status } = await iscc(['sum', '-c', '-'], { input: line.replaceAll('/', '\\') })
  t.regex(stdout, /No such file/)
  t.is(status, 1)
})

test('fuzzed lists end in a summary, never in a crash or a pass', async (t) => {
  const piece = fc.constantFrom(
    'ISCC:AAAA *',
    'ISCC-SUM (',
    ') = ISCC:AAAA',
    '\n',
    '\r',
    '\0',
    '\\',
    ' ',
    'x/',
    'x',
    '\ufeff',
  )
  const texts = fc
    .sample(fc.array(piece, { maxLength: 12 }), { ...SEEDED, numRuns: 600 })
    .map((pieces) => pieces.join(''))
  const starts = ['', 'fffe', 'feff', 'fffe0000', '0000feff', 'efbbbf']
  const binary = starts.flatMap((start) =>
    [0, 1, 2, 3, 5000].map((size) =>
      Buffer.concat([Buffer.from(start, 'hex'), noise(start, size)]),
    ),
  )
  const long = [
    `ISCC-SUM (${') = ISCC:A'.repeat(1e5)}!`,
    `${' '.repeat(1e6)}x`,
    `ISCC:A *x${'/'.repeat(1e6)}x`,
  ]
  const lists = [...texts, ...binary, ...long]
  const cwd = folderWith(t, { ...lists })
  const { stdout, stderr, status } = await iscc(['sum', '-c', ...[...lists.keys()].map(String)], {
    cwd,
  })
  t.is(status, 1)
  t.notRegex(stdout, /: OK$/m)
  t.regex(stderr, /^(iscc-sum: \d+: no ISCC checksum lines found\n)+(iscc-sum: WARNING: .*\n){2}$/)
})
