// Where Windows differs. Like FAT and most shares, Wine 8 replaces no file that is open.

import { deepStrictEqual, match, ok, strictEqual } from 'node:assert'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'

import { CLI } from './machines.js'

function write({ cwd }, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true })
    fs.writeFileSync(join(cwd, name), content)
  }
}

function book({ cwd }) {
  return fs.readFileSync(join(cwd, 'samples/book.pdf'))
}

/** What the body of an async function returns there. */
async function evaluate(installed, body) {
  const code = `(async () => {${body}})().then((result) => console.log(JSON.stringify(result)))`
  return JSON.parse(await installed.node(['-e', code]))
}

function pathsIn(lines) {
  return lines.match(/.+/g).map((line) => JSON.parse(line).path)
}

export const ON_WINDOWS = {
  async 'a file is changed in place, and keeps its ACL'(installed) {
    write(installed, { 'private/a.pdf': book(installed) })
    const path = join(installed.cwd, 'private/a.pdf')
    // Wine keeps an ACL as the mode of the host's file. Only the bits of others survive that exactly.
    fs.chmodSync(path, 0o600)
    match(await installed.iscc(['tdm', 'set', 'private\\a.pdf']), /changed +private\/a.pdf/)
    await installed.iscc(['tdm', 'check', 'private'])
    strictEqual(fs.statSync(path).mode & 0o007, 0)
    await installed.iscc(['tdm', 'set', 'samples/book.pdf', '-o', 'public.pdf'])
    ok(fs.statSync(join(installed.cwd, 'public.pdf')).mode & 0o004)
    deepStrictEqual(fs.readdirSync(dirname(path)), ['a.pdf'])
  },

  async 'saving over a file that a view maps says so, and works once the view lets go'(installed) {
    fs.mkdirSync(join(installed.cwd, 'mapped'))
    const { failure, sizes } = await evaluate(
      installed,
      `const { NphdIndex } = require('iscc-kit/search')
      const [index, path] = [new NphdIndex(), 'mapped/index']
      index.add(1n, Buffer.alloc(8))
      index.save(path)
      const view = NphdIndex.restore(path, { view: true })
      index.add(2n, Buffer.alloc(8))
      const failure = await index.saveAsync(path).catch((error) => error.message)
      const before = NphdIndex.restore(path).size
      view.reset()
      index.save(path)
      return { failure, sizes: [before, NphdIndex.restore(path).size] }`,
    )
    match(failure, /^EBUSY: .*mapped by a view.*'mapped\/index'/)
    deepStrictEqual(sizes, [1, 2])
    deepStrictEqual(fs.readdirSync(join(installed.cwd, 'mapped')), ['index'])
  },

  async 'an index that was used can be compacted and deleted'(installed) {
    const left = await evaluate(
      installed,
      `const { openIndexes, ShardedIndex } = require('iscc-kit/search')
      const index = new ShardedIndex('shards', { ndim: 64, shardSize: 50_000 })
      const keys = Array.from({ length: 20_000 }, (_, key) => BigInt(key))
      index.addBatch(keys, Buffer.alloc(8 * keys.length, 'some codes'))
      index.save()
      index.removeBatch(keys.filter((key) => key % 2n))
      index.compact()
      index.close()
      const [store, units] = [await openIndexes('store'), [require('iscc-kit').genTextCodeV0('a text').iscc, 'ISCC:GAAQQICFKJYKY4KU']]
      await store.createIndex('books')
      await store.addAssets('books', [{ units }])
      await store.searchAssets('books', { units })
      await store.deleteIndex('books')
      return [new ShardedIndex('shards').size, await store.listIndexes()]`,
    )
    deepStrictEqual(left, [10_000, []])
  },

  async 'folders, drives and patterns may be named as its shells do'(installed) {
    write(installed, { 'photos/a.txt': 'a', 'photos/B.TXT': 'b' })
    const both = ['photos/B.TXT', 'photos/a.txt']
    for (const command of ['sum', 'code'])
      for (const name of ['photos\\', 'photos\\*.txt'])
        deepStrictEqual(pathsIn(await installed.iscc([command, '--json', name])), both)
    const list = await installed.iscc(['sum', 'photos'])
    match(await installed.iscc(['sum', '--check', '-'], { input: list }), /OK\n.*OK\n/)
  },

  async 'a file may have the name of a device, and NUL alone is the device'(installed) {
    write(installed, { 'names/aux.txt': 'same', 'names/nul': 'same', 'names/plain': 'same' })
    const codes = (await installed.iscc(['sum', 'names', '--json'])).match(/ISCC:\w+/g)
    deepStrictEqual(codes, Array(3).fill(codes[2]))
    strictEqual(await installed.iscc(['sum', 'names', '-o', 'NUL']), '')
    ok(!fs.existsSync(join(installed.cwd, 'NUL')))
  },

  async 'names that differ only in case are one file'(installed) {
    write(installed, { 'one/Book.pdf': book(installed), 'two/book.pdf': book(installed) })
    const args = [CLI, 'tdm', 'set', 'one/Book.pdf', 'two/book.pdf', '-o', 'both/']
    const { status, stdout, stderr } = await installed.start(args).ended
    strictEqual(status, 2)
    match(stdout + stderr, /two\/book.pdf.*one\/Book.pdf/)

    write(installed, { 'listed/a': 'a', 'listed/sums': 'an earlier list' })
    await installed.iscc(['sum', 'listed', '-o', 'listed/SUMS'])
    await installed.iscc(['sum', '--check', 'listed/sums'])
  },

  async 'errors have the codes of Node'(installed) {
    const codes = await evaluate(
      installed,
      `const sum = (path) => require('iscc-kit').genSumCodeV0Async(path).catch(({ code }) => code)
      return Promise.all(['samples', 'missing', 'Q:/a', 'a*b'].map(sum))`,
    )
    deepStrictEqual(codes, ['EISDIR', 'ENOENT', 'ENOENT', 'ENOENT'])
  },

  async 'a batch that is interrupted does not end with the status of a verdict'(installed) {
    for (const [signal, status] of Object.entries({ SIGINT: 130, SIGHUP: 129, SIGBREAK: 149 })) {
      write(installed, {
        'interrupt.cjs': `process.on('newListener', (name) =>
          name === '${signal}' && setImmediate(() => process.emit(name, name)))`,
      })
      await installed.node(['-r', './interrupt.cjs', CLI, 'code', 'samples'], { status })
    }
  },

  async "the seal's daemon answers alike for a missing drive and a forbidden file"(installed) {
    const statuses = await evaluate(
      installed,
      `const config = { allowedPaths: [require('path').resolve('samples/copies')] }
      const daemon = await require('iscc-kit/server').createSealDaemon({ config, logLevel: 'silent' })
      const verify = async (src) =>
        (await daemon.inject({ method: 'POST', url: '/verify', payload: { src } })).statusCode
      const inside = config.allowedPaths[0].toUpperCase() + '/download.pdf'
      return Promise.all(['Q:/a.pdf', require('path').resolve('samples/book.pdf'), inside].map(verify))`,
    )
    deepStrictEqual(statuses, [403, 403, 200])
  },
}
