import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { pathToFileURL } from 'node:url'

import test from 'ava'
import { genSumCodeV0, sumFiles } from 'iscc-kit'

import {
  collect,
  folderWith,
  isOpen,
  MIB,
  noise,
  onLinux,
  sparseFile,
} from '../support/environment.js'

test('results keep their order around large and failing files', async (t) => {
  const folder = folderWith(t, { large: noise(1, 9 * MIB), small: noise(2, 5000), empty: '' })
  const paths = Array.from({ length: 3000 }, (_, index) =>
    join(folder, index % 500 === 0 ? 'large' : ['small', 'empty', 'missing'][index % 3]),
  )
  const options = { bits: 128, wide: true, addUnits: true }
  const expected = paths.map((path) => ({
    path,
    ...(path.endsWith('missing') ? { error: 'ENOENT' } : genSumCodeV0(path, options)),
  }))
  for (const threads of [undefined, 1, 7]) {
    const results = await collect(sumFiles(paths, { ...options, threads }))
    t.deepEqual(
      results.map((result) => (result.error ? { ...result, error: result.error.code } : result)),
      expected,
    )
  }
})

test('an entry that is no path fails alone', async (t) => {
  const url = pathToFileURL('LICENSE')
  const [number, nul, good] = await collect(sumFiles(new Set([5, 'a\0b', url])))
  t.true(number.error instanceof TypeError)
  t.is(nul.error.code, 'ISCC_INVALID_ARGUMENT')
  t.deepEqual(good, { path: url, ...genSumCodeV0('LICENSE') })
  t.deepEqual(await collect(sumFiles([])), [])
  t.throws(() => sumFiles('LICENSE'), { instanceOf: TypeError })
})

test('a result does not wait for the next path', async (t) => {
  let proceed
  async function* paths() {
    yield 'LICENSE'
    await new Promise((resolve) => (proceed = resolve))
    yield 'package.json'
    throw new Error('the listing failed')
  }
  const results = sumFiles(paths())
  t.is((await results.next()).value.path, 'LICENSE')
  proceed()
  t.is((await results.next()).value.path, 'package.json')
  await t.throwsAsync(results.next(), { message: 'the listing failed' })
})

onLinux('leaving the loop stops the work and the endless source', async (t) => {
  const huge = sparseFile(t, 2 ** 40)
  let [taken, isClosed] = [0, false]
  function* paths() {
    try {
      yield 'LICENSE'
      for (; ; taken++) yield huge
    } finally {
      isClosed = true
    }
  }
  for await (const { path } of sumFiles(paths())) {
    t.is(path, 'LICENSE')
    break
  }
  t.false(isOpen(huge))
  t.true(isClosed && taken < 2000)
})

test('leaving the loop destroys an idle stream of paths', async (t) => {
  const paths = new PassThrough({ objectMode: true })
  paths.write('LICENSE')
  const results = sumFiles(paths)
  await results.next()
  await results.return()
  t.true(paths.destroyed)
})
