// Living with an index: adding again, listing, removing and pruning.

import * as fs from 'node:fs'
import { join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

import test from 'ava'

import { id } from '../../support/asset-model.js'
import { execute, folderWith, onLinux, ROOT } from '../../support/environment.js'
import { mirrored, png, scene } from '../../support/pictures.js'
import { serving } from '../../support/serving.js'
import { user } from '../../support/user.js'

/** A file's times are trusted only once they are a tick old. */
async function settledUser(t, files) {
  const made = user(t, files)
  await sleep(50)
  const listed = async (more = '') =>
    (await made.run(`list${more}`)).lines.map(({ paths }) =>
      paths.map((path) => relative(made.cwd, path)).join(' '),
    )
  return { ...made, listed, at: (path) => join(made.cwd, path) }
}

test('search ranks a file by content and a code by units, unless told otherwise', async (t) => {
  const { run } = user(t, {
    'in/a.png': png(scene(1)),
    'in/b.png': png(scene(2)),
    'a.png': png(mirrored(scene(2))),
  })
  await run('add in')
  const names = async (line) =>
    (await run(line)).json.global_matches.map(({ metadata, view }) => [metadata.name, view])
  t.deepEqual(await names('search a.png'), [['b', 'mirrored']])
  t.deepEqual(await names('search a.png --rank units'), [['a', undefined]])
  const { iscc } = (await run('code --json a.png')).json
  t.deepEqual(
    [await names(`search ${iscc}`), await names(`search ${iscc} --rank content`)],
    [[['a', undefined]], []],
  )
  t.is((await run('search a.png --rank best')).status, 2)
})

test('add skips a file until it changes, even if it keeps its size and its time', async (t) => {
  const { run, at } = await settledUser(t, { 'in/a.txt': 'first words', 'in/b.png': png(scene(1)) })
  t.like((await run('add in')).json, { created: 2, skipped: undefined })
  const exported = (await run('export')).stdout
  t.like(await run('add in'), { status: 0, json: { assets_added: 2, updated: 2, skipped: 2 } })
  t.is((await run('export')).stdout, exported)
  for (const flag of ['--rehash', '--granular', '--no-thumbnails'])
    t.like((await run(`add in ${flag}`)).json, { updated: 2, skipped: undefined }, flag)
  t.like((await run('add in --uri elsewhere')).json, { created: 2, skipped: 2 })

  await execute('cp', ['-p', at('in/a.txt'), at('times')])
  fs.writeFileSync(at('in/a.txt'), 'other words')
  await execute('touch', ['-r', at('times'), at('in/a.txt')])
  t.like((await run('add in')).json, { created: 1, skipped: 1 })
  await run('remove in/b.png')
  t.like((await run('add in/b.png')).json, { created: 1, skipped: 1 })
})

test('a cache that is damaged, unusable or from another release only costs time', async (t) => {
  const { cwd, data, env, run } = await settledUser(t, { 'in/a.txt': 'some words' })
  const file = join(data, 'cache/iscc-cache-v1.sqlite')
  await run('add in')
  t.is(fs.statSync(join(data, 'cache')).mode & 0o077, 0)
  const intact = fs.readFileSync(file)
  for (const bytes of [
    'no database',
    intact.subarray(0, 20_000),
    Buffer.from(intact.toString('latin1').replace('text/plain', 'text/wrong'), 'latin1'),
  ]) {
    fs.writeFileSync(file, bytes)
    t.like(await run('add in'), { status: 0, stderr: '', json: { updated: 1, skipped: undefined } })
    t.like((await run('add in')).json, { skipped: 1 })
  }

  const release = folderWith(t)
  fs.cpSync(join(ROOT, 'dist'), join(release, 'dist'), { recursive: true })
  fs.symlinkSync(join(ROOT, 'node_modules'), join(release, 'node_modules'), 'junction')
  const buildId = fs.readFileSync(join(ROOT, 'dist/.bundle-inputs'), 'utf8').slice(0, 16)
  for (const name of fs
    .readdirSync(join(release, 'dist'))
    .filter((other) => other.endsWith('.cjs'))) {
    const path = join(release, 'dist', name)
    fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replaceAll(buildId, 'another'))
  }
  const { stdout } = await execute(
    process.execPath,
    [join(release, 'dist/iscc.cjs'), 'add', 'in'],
    { cwd, env },
  )
  t.like(JSON.parse(stdout), { updated: 1, skipped: undefined })

  fs.rmSync(join(data, 'cache'), { recursive: true })
  fs.writeFileSync(join(data, 'cache'), '')
  t.like(await run('add in'), { status: 0, stderr: '', json: { updated: 1 } })
})

test('thumbnails are stored unless they are turned off, and a later add brings them', async (t) => {
  const { run } = user(t, { 'a.png': png(scene(1)) })
  await run('add a.png --no-thumbnails')
  t.is((await run('export')).json.metadata.thumbnail, undefined)
  t.like((await run('add a.png')).json, { updated: 1 })
  t.regex((await run('export')).json.metadata.thumbnail, /^data:image\/jpeg;base64,/)
  t.is((await run('list')).json.metadata.thumbnail, undefined)
})

for (const place of ['a folder', 'a server']) {
  test(`in ${place}, an asset has all its paths, and goes with the last`, async (t) => {
    const files = {
      'in/a': 'same',
      'in/b': 'same',
      'in/deep/c': 'same',
      'in/deeper': 'other',
      late: 'same',
      moved: 'other',
    }
    const { run, listed, at, uri } = await settledUser(t, files)
    const store = ` --uri ${place === 'a server' ? (await serving(t)).url : 'store'}`
    t.like((await run(`add in -b 3${store}`)).json, { created: 2, updated: 2 })
    await run(`add late${store}`)
    t.deepEqual(await listed(store), ['in/a in/b in/deep/c late', 'in/deeper'])
    const [match] = (await run(`search late${store}`)).json.global_matches
    t.deepEqual(match.metadata.sources, ['in/a', 'in/b', 'in/deep/c', 'late'].map(uri))

    fs.rmSync(at('in/a'))
    t.like((await run(`remove -n in${store}`)).json, {
      dry_run: true,
      removed: [{ paths: [at('in/deeper')] }],
    })
    t.like((await run(`remove in/a in/deep/${store}`)).json, {
      removed: { length: 0 },
      unlisted: [{ paths: [at('in/a'), at('in/deep/c')] }],
    })
    t.deepEqual(await listed(store), ['in/b late', 'in/deeper'])
    t.regex(
      (await run(`remove in/deep/c${store}`)).stderr,
      /not in the index, but .*b has the same bytes/,
    )
    fs.rmSync(at('in/deeper'))
    const partly = await run(`remove none ${id(1)} moved ${match.iscc_id.toLowerCase()}${store}`)
    t.like(partly, { status: 1, json: { removed: { length: 2 } } })
    t.regex(
      partly.stderr,
      /not found in index\n.*none: the index 'default' has no asset from this path\n$/,
    )
    t.deepEqual([await listed(store), fs.readFileSync(at('moved'), 'utf8')], [[], 'other'])
  })
}

test('prune removes what is gone, and keeps what may be on an unplugged drive', async (t) => {
  const files = {
    'in/kept': '1',
    'in/gone': '2',
    'in/copy': '1',
    'in/edited': '3',
    'in/changed': '4',
    'mount/a': '5',
    'media/usb/deep/b': '6',
    'media/other/c': '7',
  }
  const { run, listed, at } = await settledUser(t, files)
  await run('add in mount media')
  await run('add -', {
    input: JSON.stringify({ iscc_id: id(1), metadata: { source: 'https://example.com/a' } }),
  })
  for (const path of ['in/gone', 'in/copy', 'mount/a', 'media/usb'])
    fs.rmSync(at(path), { recursive: true })
  fs.writeFileSync(at('mount/.DS_Store'), '')
  fs.writeFileSync(at('in/edited'), '8')
  fs.writeFileSync(at('in/changed'), '9')
  await run('add in/edited')
  const before = await listed()

  const dry = await run('prune --dry-run')
  t.deepEqual(await listed(), before)
  const { json, status, stderr } = await run('prune')
  t.deepEqual([status, json], [0, { ...dry.json, dry_run: false }])
  t.deepEqual(
    json.kept,
    ['mount', 'media/usb/deep'].map((folder) => ({ folder: at(folder), files: 1 })),
  )
  t.regex(stderr, /kept 2 paths .* unplugged:\n.*mount\n.*deep\n.*iscc prune --force/)
  t.deepEqual(await listed(), [
    '',
    'in/changed',
    'in/kept',
    'mount/a',
    'media/other/c',
    'media/usb/deep/b',
    'in/edited',
  ])
  t.like((await run('prune --force media')).json, {
    removed: [{ paths: [at('media/usb/deep/b')] }],
    kept: { length: 0 },
  })
  t.is((await listed()).length, 6)
})

test('a file that was added through a link too is one file to remove and prune', async (t) => {
  const { run, listed, at } = await settledUser(t, { 'in/a': '1' })
  fs.symlinkSync(at('in'), at('link'), 'junction')
  await run('add in link')
  fs.writeFileSync(at('in/a'), '2')
  await run('add in')
  for (const line of ['prune typo', 'remove ']) t.like(await run(line), { status: 1, stdout: '' })
  await run('prune')
  t.deepEqual(await listed(), ['in/a'])
  await run('remove link')
  t.deepEqual(await listed(), [])
})

onLinux('a file whose name is not UTF-8 is listed, and not pruned', async (t) => {
  const { run, listed, cwd } = await settledUser(t, { 'in/a': '1' })
  fs.writeFileSync(Buffer.concat([Buffer.from(`${cwd}/in/b`), Buffer.of(0xe9)]), '2')
  await run('add in')
  t.like((await run('prune')).json, { removed: { length: 0 } })
  t.deepEqual(await listed(), ['in/a', 'in/b\udce9'])
})

test('adding a file again gives its asset the units that it lacked', async (t) => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 60"><path d="M9 9L80 20 30 55z"/></svg>'
  const { run, uri } = user(t, { 'a.svg': svg })
  // As a release that could not read it has stored it.
  const { iscc, units } = (await run('code --json --bits 256 --no-content a.svg')).json
  const earlier = { iscc_code: iscc, units, metadata: { source: uri('a.svg'), note: 'kept' } }
  await run('add -', { input: JSON.stringify(earlier) })
  const before = (await run('export')).json
  t.like((await run('add a.svg')).json, { created: 0, updated: 1 })
  const [now, { lines }] = [(await run('code --json --bits 256 a.svg')).json, await run('export')]
  t.deepEqual([before.units.length, now.units.length, lines.length], [2, 4, 1])
  t.like(lines[0], {
    iscc_id: before.iscc_id,
    iscc_code: now.iscc,
    units: now.units,
    metadata: { note: 'kept' },
  })
})
