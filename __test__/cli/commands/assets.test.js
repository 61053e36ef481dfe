import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { openIndexes } from 'iscc-kit/search'

import { asset, chunks, id, simprint } from '../../support/asset-model.js'
import { CLI, execute, iscc, noise, onLinux, ROOT } from '../../support/environment.js'
import { serving } from '../../support/serving.js'
import { user } from '../../support/user.js'

const [PHOTO, COPY] = ['lighthouse.jpg', 'lighthouse-small.webp'].map((name) =>
  fs.readFileSync(join(ROOT, 'samples', name)),
)
const CODE = 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'

test('add a folder, then search for a photo; a file that is added again is the same asset', async (t) => {
  const { cwd, run, uri } = user(t, {
    'Pictures/a.jpg': PHOTO,
    'Pictures/copies/a.jpg': PHOTO,
    'Pictures/broken.jpg': PHOTO.subarray(0, 300),
    'Pictures/album.json': '{"title":"no record"}',
    'Pictures/notes.txt': 'some notes',
    'photo.webp': COPY,
  })
  const added = await run('add Pictures')
  t.like(added, {
    status: 0,
    json: { files_scanned: 5, assets_added: 3, created: 2, updated: 1, errors: 1 },
  })
  t.regex(added.stderr, /^iscc: cannot compute the ISCC of 'Pictures\/broken.jpg'.*\n$/)
  const [match] = (await run('search photo.webp')).json.global_matches
  t.like(match, {
    types: { CONTENT_IMAGE_V0: 252 / 256 },
    metadata: { name: 'Lighthouse at dusk', source: uri('Pictures/a.jpg') },
  })

  fs.renameSync(join(cwd, 'Pictures/a.jpg'), join(cwd, 'moved.jpg'))
  t.like((await run('add ./moved.jpg Pictures/*.txt')).json, { created: 0, updated: 2 })
  const { json } = await run(`get ${match.iscc_id.slice(5).toLowerCase()}`)
  const sources = [uri('moved.jpg'), uri('Pictures/copies/a.jpg')]
  t.like(json, { iscc_id: match.iscc_id, metadata: { source: sources[0], sources } })
  const several = await run(
    `search --json ${json.iscc_code} missing.jpg ${match.iscc_id} Pictures/copies`,
  )
  t.like(several, {
    status: 1,
    lines: [
      { global_matches: [{ score: 1 }] },
      { error: { code: 'ENOENT' } },
      { query: { units: json.units } },
      { path: 'Pictures/copies/a.jpg' },
    ],
  })
})

test('a store in the folder is left out, and adds that race make no duplicate', async (t) => {
  const files = Object.fromEntries(
    Array.from({ length: 60 }, (_, number) => [`${number}.bin`, noise(number, 99)]),
  )
  const { run } = user(t, { ...files, 'old.jsonl': `{"iscc_id":"${id(1)}"}\n` })
  t.regex((await run('export --uri data')).stderr, /no store at/)
  t.regex((await run('add . --uri localhost:8000')).stderr, /needs a scheme/)
  await run('add 0.bin --uri data')
  await Promise.all([1, 2, 3].map(() => run('add . --uri data')))
  const { lines } = await run('export --uri data')
  t.deepEqual([lines.length, lines[0]], [61, { iscc_id: id(1) }])
  t.is((await run('search . --uri data')).lines.length, 61)
})

test('a file that is edited is a new asset, whatever its sidecar says', async (t) => {
  const { cwd, run, uri } = user(t, { 'in/a.jpg': PHOTO })
  await run('add in')
  await run('code --json --sidecar in')
  fs.copyFileSync(join(cwd, 'in/a.jpg'), join(cwd, 'in/old.jpg'))
  fs.writeFileSync(join(cwd, 'in/a.jpg'), COPY)
  t.like((await run('add in')).json, { created: 1 })
  t.deepEqual(
    (await run('export')).lines.map(({ metadata }) => metadata.source),
    [uri('in/old.jpg'), uri('in/a.jpg')],
  )
})

test('a sidecar and its file are one asset, and passages are found', async (t) => {
  const words = (seed) => noise(seed, 6000).toString('hex').replace(/.{6}/g, '$& ')
  const { run, uri } = user(t, { 'texts/book.txt': words(1) + words(2), 'part.txt': words(2) })
  await run('code --json --sidecar texts')
  t.like((await run('add texts')).json, { files_scanned: 1, created: 1 })
  t.like((await run('add --granular -s 128 texts/book.txt')).json, { created: 0, updated: 1 })
  t.like((await run('add texts')).json, { created: 0, updated: 1 })
  t.is((await run('export')).json.units[0].length, 60)
  const [match] = (await run('search --granular part.txt')).json.chunk_matches
  t.true(match.score > 0.8)
  t.is(match.source, uri('texts/book.txt'))
})

test('the records of iscc-search are read, from relative paths and however they are saved', async (t) => {
  const features = [
    {
      maintype: 'content',
      subtype: 'text',
      version: 0,
      simprints: [simprint(1), simprint(2)],
      offsets: [5, 9],
      sizes: [4],
    },
  ]
  const text = (number) =>
    JSON.stringify(
      { iscc_id: id(number), iscc: CODE, name: ' Bücher ', features },
      undefined,
      number % 2 ? 2 : 0,
    )
  const { run, uri } = user(t, {
    'in/1.iscc.json': text(1),
    'in/1.iscc.utf8': 'its text',
    'in/deep/2.iscc.json': `\ufeff${text(2)}\r\n\r\n`,
    'in/3.iscc.json': Buffer.from(`\ufeff\r\n${text(3).replaceAll('\n', '\r\n')}`, 'utf16le'),
    'in/ansi.iscc.json': Buffer.from(text(5), 'latin1'),
    'in/cut.iscc.json': text(7).slice(0, 50),
    'in/empty.iscc.json': '',
    'in/realm.iscc.json': JSON.stringify({ iscc_id: id(1, 1), iscc: CODE }),
    'in/other.json': text(4),
    'plain/4.json': text(4),
  })
  const { status, json, stderr } = await run('add in -s 64')
  t.deepEqual(
    [status, json],
    [0, { files_scanned: 7, assets_added: 3, created: 3, updated: 0, errors: 4 }],
  )
  t.regex(
    stderr,
    /ansi.iscc.json: .*not in UTF-8.*\n.*cut.iscc.json: .*not JSON.*\n.*empty.iscc.json: .*it is empty\n.*realm.iscc.json: Realm ID/,
  )
  t.deepEqual(
    (await run('export')).lines,
    ['1', 'deep/2', '3'].map((name, place) => ({
      iscc_id: id(place + 1),
      iscc_code: CODE,
      simprints: { CONTENT_TEXT_V0: [{ simprint: simprint(1, 64), offset: 5, size: 4 }] },
      metadata: { name: 'Bücher', source: uri(`in/${name}.iscc.utf8`) },
    })),
  )
  t.like(await run(`get ${id(1)}`), { json: { units: null } })
  t.notRegex((await run(`search ${CODE} -l 2`)).stdout, /null/)
  for (const [line, expected] of [
    ['add plain -s 256', 4],
    ['add plain -s 65', 3],
    ['add none.json', 2],
    ['add *.none', 2],
    ['add plain -s 64', 0],
    [`get ${id(9)}`, 1],
    ['search ISCC:1', 1],
    ['add plain --index typo', 1],
  ]) {
    t.is((await run(line)).status, expected, line)
  }
})

test('an export moves an index whole, through a pipe or a file', async (t) => {
  const { cwd, data, run } = user(t)
  const indexes = await openIndexes(data)
  await indexes.createIndex('books')
  const metadata = { name: '😀'.repeat(50), large: 2n ** 70n }
  await indexes.addAssets(
    'books',
    Array.from({ length: 1500 }, (_, number) =>
      asset(number, { metadata, simprints: { A: chunks(simprint(number)) } }),
    ),
  )
  await indexes.close()
  const { stdout } = await run('export --index books')
  const { url } = await serving(t)
  fs.writeFileSync(
    join(cwd, 'from-powershell'),
    `\ufeff${stdout.replaceAll('\n', '\r\n')}`,
    'utf16le',
  )
  for (const [source, target] of [
    ['-', `--uri ${url}`],
    ['from-powershell', '--uri copy -i other'],
  ]) {
    t.like(await run(`add ${source} ${target}`, { input: stdout }), {
      status: 0,
      json: { created: 1500 },
    })
    t.true((await run(`export ${target}`)).stdout === stdout)
  }
  const two = stdout.split('\n', 2)
  for (const text of [two.join('\r'), `[\n${two.join(',\n')}\n]`]) {
    fs.writeFileSync(join(cwd, 'saved.jsonl'), text)
    t.like(await run('add saved.jsonl --uri copy'), { status: 0, json: { assets_added: 2 } })
  }
  const cut = await run('add -', { input: stdout.slice(0, -20) })
  t.like(cut, { status: 1, json: { created: 1499, errors: 1 } })
  t.regex(cut.stderr, /stdin, line 1500: the text is not JSON/)
  t.regex(
    (await run('add -', { input: `{"format_version":2,"iscc_id":"${id(1)}"}` })).stderr,
    /newer version of iscc-kit/,
  )
})

test('indexes are added, chosen, rebuilt and removed', async (t) => {
  const { cwd, data, run } = user(t, { 'a.jpg': PHOTO, 'store/mine.txt': 'kept' })
  const { url, call } = await serving(t, { apiSecret: 'hush' })
  t.deepEqual((await run('index list')).json, [
    { name: 'default', type: 'local', location: data, active: true },
  ])
  t.like(await run(`index add far --remote ${url}`), { status: 1 })
  t.like(await run(`index add far --remote ${url}`, { env: { ISCC_SEARCH_API_KEY: 'hush' } }), {
    status: 0,
  })
  await run('index add near --local --path store')
  for (const line of [
    'index add near',
    'index add ../x',
    'index use none',
    'index rebuild',
    'index rebuild --all -i far',
  ]) {
    t.like(await run(line), { status: 1, stdout: '' }, line)
  }
  await run('index use near')
  await Promise.all([run('add a.jpg'), run('add a.jpg --index far')])
  const listed = await run('index list')
  t.like(listed.json, [
    { name: 'default', active: false },
    { name: 'far', location: url },
    { location: join(cwd, 'store'), active: true, assets: 1 },
  ])
  t.notRegex(listed.stdout, /hush/)
  t.is(fs.statSync(join(data, 'config.json')).mode & 0o077, 0)
  t.deepEqual((await run('index rebuild --unit-type DATA_NONE_V0')).json, {
    unit_types: ['DATA_NONE_V0'],
    simprint_types: [],
  })

  t.like((await run('index remove near --delete-data')).json, {
    data_deleted: true,
    active_index: 'default',
  })
  t.deepEqual(fs.readdirSync(join(cwd, 'store')), ['.iscc-lock', 'mine.txt'])
  t.like((await run('index remove far --delete-data')).json, { data_deleted: false })
  t.like((await call('GET /indexes/far', undefined, { 'x-api-key': 'hush' })).body, { assets: 1 })
})

test('a config.json of version 1 is read, and a broken one is named and kept', async (t) => {
  const { data, run } = user(t)
  fs.cpSync(join(ROOT, '__test__/assets/formats/v1/config.json'), join(data, 'config.json'))
  t.like((await run('index list')).json, [
    { name: 'books', active: true },
    { name: 'default' },
    { name: 'registry', type: 'remote' },
  ])
  for (const [text, cause] of [
    ['{"api_key": hush}', /not JSON/],
    ['{"indexes":{"a":{}}}', /"a" must have the type/],
    ['{"format_version":2}', /newer version/],
    ['{"active_index":"A","indexes":{}}', /not listed in/],
  ]) {
    fs.writeFileSync(join(data, 'config.json'), text)
    const { status, stderr } = await run('index add other')
    t.regex(stderr, cause)
    t.regex(stderr, /^iscc: .*config\.json: (?!.*hush)/)
    t.deepEqual([status, fs.readFileSync(join(data, 'config.json'), 'utf8')], [1, text])
  }
})

onLinux('a terminal gets a table, in which metadata stays text', async (t) => {
  const { cwd, env, run } = user(t)
  await run('add -', {
    input: JSON.stringify({
      iscc_id: id(1),
      iscc_code: CODE,
      metadata: { name: 'A\n\x1b[2Jbook' },
    }),
  })
  const { stdout } = await execute(
    'script',
    ['-qec', `"${process.execPath}" "${CLI}" search ${CODE}`, '/dev/null'],
    { cwd, env },
  )
  t.deepEqual(stdout.split('\r\n'), [
    CODE,
    '  Score  Data  Instance  ID                     Asset',
    `  100%   100%  100%      ${id(1)}  A [2Jbook`,
    '',
  ])
})

test('version', async (t) => {
  const { version } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json')))
  t.is((await iscc(['version'])).stdout, `iscc-kit ${version}\n`)
  t.deepEqual(JSON.parse((await iscc(['version', '--json'])).stdout), { version })
})
