// What Windows does differently, where Linux can act it out. `npm run test:emulated` runs the rest under Wine.

import { once } from 'node:events'
import { request } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

import test from 'ava'
import { build } from 'esbuild'

import { folderWith, ROOT } from '../support/environment.js'
import { answerTo, serving, servingProcess } from '../support/serving.js'

/** A module of src/, as it is on that system. */
async function importOn(platform, path) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, 'src', path)],
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    define: { 'process.platform': JSON.stringify(platform) },
  })
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)
}

test("Windows' error numbers get the codes of Node", async (t) => {
  const { fileError } = await importOn('win32', 'jobs/failures.ts')
  const codes = { 39: 'ENOSPC', 112: 'ENOSPC', 19: 'EROFS', 32: 'EBUSY', 2: 'ENOENT', 23: 'EIO' }
  for (const [errno, code] of Object.entries(codes))
    t.like(fileError({ cause: 'write', errno: Number(errno), message: '' }, 'a'), { code })
})

test('a root keeps its slash', async (t) => {
  const trimmed = async (platform, paths) =>
    paths.map((await importOn(platform, 'common/file-names.ts')).withoutTrailingSlash)
  t.deepEqual(await trimmed('win32', ['C:/', 'C:\\\\', 'a\\/', '\\']), ['C:/', 'C:\\', 'a', '\\'])
  t.deepEqual(await trimmed('linux', ['C:/', 'a\\', 'a//', '//']), ['C:', 'a\\', 'a', '/'])
})

test('files on a share without inode numbers are told apart', async (t) => {
  const { isSameInode } = await importOn('win32', 'folders/walk.ts')
  const file = { dev: 1n, ino: 0n, size: 5n, mtimeNs: 7n }
  t.true(isSameInode({ ...file }, file))
  t.false(isSameInode({ ...file, mtimeNs: 8n }, file))
})

test('workers finish their requests where any signal would end them at once', async (t) => {
  const folder = folderWith(t, {
    'abrupt.cjs': `
      const { prototype } = require('node:child_process').ChildProcess
      const { kill } = prototype
      prototype.kill = function () { return kill.call(this, 'SIGKILL') }`,
  })
  const { url, child, ended, call } = await servingProcess(
    t,
    ['--workers', '2', '--uri', (await serving(t)).url],
    { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, 'abrupt.cjs'))}` },
  )
  const sent = request(`${url}/indexes`, { method: 'POST', headers: { expect: '100-continue' } })
  await once(sent, 'continue')
  const answer = answerTo(sent)
  child.kill('SIGINT')
  const isUp = () =>
    call('GET /healthz').then(
      ({ status }) => status === 200,
      () => false,
    )
  while (await isUp()) await sleep(10)
  sent.end('{"name":"books"}')
  t.like(await answer, { status: 201 })
  t.like(await ended, { status: 0 })
})
