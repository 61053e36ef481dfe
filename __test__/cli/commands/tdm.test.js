import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { readTdm } from 'iscc-kit/tdm'

import { folderWith, iscc, jsonLines, ROOT } from '../../support/environment.js'
import { pdf } from '../../support/pdf.js'

const policy = 'https://example.com/policy.json'

function user(t, files) {
  const [cwd, data] = [folderWith(t, files), folderWith(t)]
  return {
    cwd,
    data,
    tdm: (line) => iscc(['tdm', ...line.split(' ')], { cwd, env: { ISCC_KIT_DATA_DIR: data } }),
  }
}

test('a folder is stamped, audited and cleared, and a bad file does not stop that', async (t) => {
  const { cwd, tdm } = user(t, {
    'in/a.pdf': pdf(),
    'in/bad.pdf': 'text',
    'in/notes.txt': '',
    'in/._a.pdf': '',
    'in/more/B.PDF': pdf(),
  })
  t.like(await tdm('set in/a.pdf --dry-run'), {
    stdout: 'would change  in/a.pdf\n',
    stderr: '1 would change, 0 unchanged, 0 failed\n',
    status: 0,
  })
  t.deepEqual(fs.readFileSync(join(cwd, 'in/a.pdf')), pdf())
  t.like(await tdm('check --require in/a.pdf'), { status: 1 })
  await tdm(`set in/a.pdf --policy ${policy}`)
  const { stdout, stderr, status } = await tdm('set in ./in/more/* --policy last')
  t.deepEqual([stdout, status], ['unchanged  in/a.pdf\nchanged    in/more/B.PDF\n', 2])
  t.regex(
    stderr,
    /^iscc: cannot change 'in\/bad.pdf': .*\n1 changed, 1 unchanged, 1 failed\n.*has a new ISCC/,
  )
  await tdm('set in/a.pdf')
  t.is(
    (await tdm('check in')).stdout.replace(/ +/g, ' '),
    `Rights Policy File\nreserved - in/a.pdf\nfailed - in/bad.pdf\nreserved ${policy} in/more/B.PDF\n`,
  )
  t.like(jsonLines((await tdm('remove --json in')).stdout), [
    { status: 'changed' },
    { status: 'failed', error: { code: 'ISCC_UNSUPPORTED_MEDIA' } },
    { changed: true },
  ])
  t.deepEqual(jsonLines((await tdm('check --json in/more')).stdout), [
    { path: 'in/more/B.PDF', reservation: null, policy: null },
  ])
})

test('an output is a file or a tree, and never another source', async (t) => {
  const { cwd, tdm } = user(t, { 'in/a.pdf': pdf(), 'in/more/a.pdf': pdf() })
  for (const line of [
    'set in -o out',
    'set in/**/*.pdf -o globbed',
    'set in/a.pdf -o one.pdf',
    'remove in/a.pdf -o same/',
  ])
    t.like(await tdm(line), { status: 0 })
  const paths = ['out/more/a.pdf', 'globbed/more/a.pdf', 'one.pdf', 'same/a.pdf', 'in/a.pdf']
  t.deepEqual(
    await Promise.all(paths.map(async (path) => (await readTdm(join(cwd, path))).reservation)),
    [1, 1, 1, null, null],
  )
  for (const line of ['set in/a.pdf in/more/a.pdf -o flat', 'set in -o in/more']) {
    t.regex(
      (await tdm(line)).stderr,
      /the output .* would overwrite .*\n1 changed, 0 unchanged, 1 failed/,
    )
  }
})

test('a name stays text in CSV', async (t) => {
  const { tdm } = user(t, { '=1+1.pdf': pdf(), 'a,"b"\n.pdf': pdf() })
  t.is(
    (await tdm('check --csv *.pdf')).stdout,
    `path,reservation,policy,error\r\n'=1+1.pdf,,,\r\n"a,""b""\n.pdf",,,\r\n`,
  )
})

test('the last policy is read from a file of version 1, and wrong flags change nothing', async (t) => {
  const { cwd, data, tdm } = user(t, { 'a.pdf': pdf(), 'empty/a.txt': '' })
  for (const [line, cause] of [
    ['a.pdf --policy last', /no policy URL/],
    ['a.pdf --policy nowhere', /http or https/],
    ['a.pdf --policy ', /http or https/],
    [`a.pdf --reservation 0 --policy ${policy}`, /reserved/],
    ['empty', /found no PDF/],
  ]) {
    const { status, stderr } = await tdm(`set ${line}`)
    t.is(status, 2)
    t.regex(stderr, cause)
  }
  t.deepEqual(fs.readFileSync(join(cwd, 'a.pdf')), pdf())
  fs.copyFileSync(join(ROOT, '__test__/tdm/tdm-v1.json'), join(data, 'tdm.json'))
  await tdm('set a.pdf --policy last')
  t.deepEqual(await readTdm(join(cwd, 'a.pdf')), { reservation: 1, policy })
})
