import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'

import test from 'ava'
import { codeIscc } from 'iscc-kit/media'

import {
  CLI,
  execute,
  folderWith,
  iscc,
  jsonLines,
  needing,
  onLinux,
} from '../../support/environment.js'
import { hasFfmpeg, make, TUNE } from '../../support/recordings.js'
import { DOCUMENTS } from '../../support/sample-documents.js'

const PHOTO = readFileSync('samples/lighthouse.jpg')
const FILES = {
  'a.jpg': PHOTO,
  'texts/b.txt': 'Some words',
  'texts/deep/c.pdf': DOCUMENTS['xmp.pdf'],
}
const withShell = needing('ffmpeg and Linux', hasFfmpeg && process.platform === 'linux')

async function pathsCoded(cwd, ...args) {
  return jsonLines((await iscc(['code', '--json', ...args], { cwd })).stdout).map(
    ({ path }) => path,
  )
}

test('code takes files, folders and globs, in order', async (t) => {
  const cwd = folderWith(t, { ...FILES, 'a[1].txt': 'literal', 'texts/b.txt.iscc.json': '{}' })
  t.deepEqual(await pathsCoded(cwd, 'texts/', 'a.jpg'), [
    'texts/b.txt',
    'texts/deep/c.pdf',
    'a.jpg',
  ])
  t.deepEqual(await pathsCoded(cwd, '**/*.{pdf,jpg}', 'texts/b*', 'a[1].txt'), [
    'a.jpg',
    'texts/deep/c.pdf',
    'texts/b.txt',
    'a[1].txt',
  ])
  t.like(await iscc(['code', '*.png'], { cwd }), {
    stderr: 'iscc: *.png: No file matches this pattern\n',
    status: 2,
  })
  const names = Array.from({ length: 300 }, (_, index) => `${1000 + index}`)
  const many = folderWith(
    t,
    Object.fromEntries(names.map((name, index) => [name, index % 50 ? name : PHOTO])),
  )
  t.deepEqual(await pathsCoded(many, '*'), names)
})

test('its flags are the options of codeIscc', async (t) => {
  const cwd = folderWith(t, FILES)
  const args = ['--name', 'Given', '--description', 'Told', '--bits', '128', '--granular']
  const { stdout } = await iscc(['code', '--json', ...args, 'texts/b.txt'], { cwd })
  const options = { name: 'Given', description: 'Told', bits: 128, granular: true, addUnits: true }
  const expected = await codeIscc(join(cwd, 'texts/b.txt'), options)
  t.is(expected.features.length, 1)
  t.deepEqual(JSON.parse(stdout), { path: 'texts/b.txt', ...expected })
  t.regex((await iscc(['code', '--no-content', 'a.jpg'], { cwd })).stdout, /ISCC +ISCC:KUA/)
  for (const [flag, message] of [
    ['--bits=100', /^iscc: bits must.*\n$/],
    ['--trim=no', /^iscc: trim must.*\n$/],
    ['--max-pixels=9', /'a.jpg'.*limit of 9/],
  ]) {
    const { stderr, status } = await iscc(['code', flag, 'a.jpg', 'texts'], { cwd })
    t.regex(stderr, message)
    t.is(status, 2)
  }
})

test('a sidecar holds the result, and is not coded in its turn', async (t) => {
  const cwd = folderWith(t, {
    'a.jpg': PHOTO,
    'a.jpg.iscc.json': 'old',
    'b.txt': 'words',
    'b.txt.iscc.json/x': '',
  })
  const { stdout, stderr, status } = await iscc(
    ['code', '--sidecar', 'b.txt', 'a.jpg', 'a.jpg.iscc.json'],
    { cwd },
  )
  const expected = await codeIscc(join(cwd, 'a.jpg'), { addUnits: true })
  t.deepEqual(JSON.parse(readFileSync(join(cwd, 'a.jpg.iscc.json'))), {
    ...expected,
    formatVersion: 1,
  })
  t.deepEqual([stdout, status], [`${expected.iscc}  a.jpg.iscc.json\n`, 2])
  t.regex(stderr, /^iscc: b.txt.iscc.json: Is a directory\n/)
  t.is(readdirSync(cwd).length, 4)
})

test('a bad file is named, and the batch goes on', async (t) => {
  const cwd = folderWith(t, {
    'cut.jpg': PHOTO.subarray(0, 5000),
    'data.bin': Buffer.of(0, 1, 2),
    ...FILES,
  })
  const { stdout, stderr, status } = await iscc(
    ['code', '--json', 'cut.jpg', 'missing', 'data.bin', 'a.jpg'],
    { cwd },
  )
  t.deepEqual(
    jsonLines(stdout).map(({ error, mediatype }) => error?.code ?? mediatype),
    ['ISCC_DAMAGED_FILE', 'ENOENT', 'application/octet-stream', 'image/jpeg'],
  )
  t.deepEqual(stderr.split('\n'), [
    'iscc: cannot compute the ISCC of \'cut.jpg\': the JPEG is cut short; to use the part that can be decoded, set the option "lenient" (--lenient in iscc code, compare, add and search)',
    'iscc: missing: No such file or directory',
    'iscc: data.bin: content cannot be extracted from files of the type application/octet-stream, so the code is an ISCC-SUM, which covers only the bytes',
    'iscc: 2 of 4 files failed',
    '',
  ])
  t.is(status, 2)
  const compared = await iscc(['compare', '--lenient', 'cut.jpg', 'a.jpg'], { cwd })
  t.is(compared.status, 0)
  t.regex(compared.stderr, /cut short; the code was computed from the part/)
})

withShell('a name that is not UTF-8 is coded, and gets its sidecar', async (t) => {
  const cwd = folderWith(t)
  const pathOf = (name) => Buffer.concat([Buffer.from(`${cwd}/`), Buffer.from(name, 'latin1')])
  const files = { 'é.jpg': PHOTO, 'é.pdf': DOCUMENTS['xmp.pdf'], 'é.wav': make(`${TUNE} -f wav`) }
  for (const [name, content] of Object.entries(files)) writeFileSync(pathOf(name), content)
  t.like(await iscc(['code', '--sidecar', '.'], { cwd }), { stderr: '', status: 0 })
  for (const name of Object.keys(files)) t.true(existsSync(pathOf(`${name}.iscc.json`)), name)
})

withShell('a signal ends ffmpeg, and leaves no temporary file', async (t) => {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    const scratch = folderWith(t)
    const cwd = folderWith(t, {
      stalled: '#!/bin/sh\necho $$ > "$(dirname "$0")/started"\nexec sleep 600',
      'a.wav': make(`${TUNE} -f wav`),
    })
    chmodSync(join(cwd, 'stalled'), 0o755)
    execFileSync('mkfifo', [join(cwd, 'started')])
    const child = spawn(process.execPath, [CLI, 'code', '--ffmpeg', './stalled', 'a.wav'], {
      cwd,
      env: { ...process.env, TMPDIR: scratch },
    })
    const pid = Number(await readFile(join(cwd, 'started'), 'utf8'))
    t.is(readdirSync(scratch).length, 1)
    child.kill(signal)
    t.deepEqual(await once(child, 'close'), [null, signal])
    t.deepEqual([readdirSync(scratch), existsSync(`/proc/${pid}`)], [[], false])
  }
})

onLinux('on a terminal, a bar shows and is taken away', async (t) => {
  const cwd = folderWith(t, { 'a.txt': 'words' })
  execFileSync('mkfifo', [join(cwd, 'slow')])
  const command = `(sleep 1.5; echo words > slow) & "${process.execPath}" "${CLI}" code --json a.txt slow`
  const { stdout } = await execute('script', ['-qec', command, '/dev/null'], {
    cwd,
    env: { TERM: 'xterm' },
  })
  t.regex(stdout, /█.* 1\/2 files/)
  t.regex(stdout.split('\x1b[K').at(-1), /^(\{"path":"slow".*\}\r\n)?$/)
})

test('compare takes files and codes, and says how near each unit is', async (t) => {
  const cwd = folderWith(t, { ...FILES, copy: Buffer.concat([PHOTO, Buffer.from('more')]) })
  const compare = async (...args) =>
    JSON.parse((await iscc(['compare', '--json', ...args], { cwd })).stdout)
  t.like(await compare('a.jpg', 'copy'), {
    metaDist: 0,
    contentDist: 0,
    instanceMatch: false,
    bits: { content: 256 },
  })
  const code = (await codeIscc(PHOTO)).iscc
  writeFileSync(join(cwd, code.slice(5)), 'a file with the name of a code')
  t.like(await compare(code.slice(5), 'a.jpg'), {
    contentDist: 0,
    instanceMatch: true,
    bits: { content: 64 },
  })
  t.deepEqual(Object.keys((await compare('a.jpg', 'texts/b.txt')).bits), [
    'meta',
    'data',
    'instance',
  ])
  t.like(await iscc(['compare', 'a.jpg', 'b.jpg'], { cwd }), {
    stderr: 'iscc: b.jpg: No such file or directory\n',
    status: 2,
  })
})
