import test from 'ava'

import { cases, ROOT, script } from '../support/environment.js'

/** Keeps each kind of asynchronous work running. */
const BUSY = `
  const load = process.getBuiltinModule('module').createRequire(${JSON.stringify(ROOT)})
  const [root, media, search, seal, tdm] = ['', '/media', '/search', '/seal', '/tdm'].map((name) => load('iscc-kit' + name))
  const [bytes, index] = [Buffer.alloc(8e6, 'some text '), new search.NphdIndex()]
  index.add(1n, bytes.subarray(0, 8))
  const work = [
    () => root.genSumCodeV0Async(process.execPath),
    () => root.genSumCodeV0Async(bytes),
    () => root.sumFiles(Array(99).fill('README.md')).next(),
    () => media.codeIscc('samples/lighthouse.jpg'),
    () => media.codeIscc('samples/book.pdf'),
    () => index.searchAsync(bytes.subarray(0, 8)),
    () => search.openIndexes('memory://').then((indexes) => indexes.createIndex('a')),
    () => seal.verify({ src: '__test__/seal/formats/v1/a.png' }),
    () => tdm.readTdm('samples/book.pdf'),
  ]
  for (const call of work) (async () => { for (;;) await call() })()
`

function inWorkers(code, ending) {
  return `
    import { once } from 'node:events'
    import { setTimeout } from 'node:timers/promises'
    import { Worker } from 'node:worker_threads'
    const start = async (wait) => {
      const worker = new Worker(${JSON.stringify(`${code}; require('worker_threads').parentPort.postMessage(result)`)}, { eval: true, execArgv: [] })
      const exit = once(worker, 'exit')
      const [result] = await once(worker, 'message')
      await setTimeout(wait)
      return { worker, exit, result }
    }
    ${ending}`
}

const ended = (code) => script(code, { timeout: 120_000, killSignal: 'SIGKILL' })
const QUIET = { status: 0, stderr: '' }

test.serial('several workers load the addon at once, and get the same codes', async (t) => {
  const code = `const result = require('iscc-kit').genSumCodeV0('README.md').iscc`
  const ending = `
    const all = await Promise.all(Array.from({ length: 8 }, () => start(0)))
    console.log(all.filter(({ result }) => result === kit.genSumCodeV0('README.md').iscc).length)`
  t.like(await ended(inWorkers(code, ending)), { ...QUIET, stdout: '8\n' })
})

test.serial('a worker can be ended, or can end itself, in the middle of its work', async (t) => {
  const code = `${BUSY}; const result = require('worker_threads').parentPort.on('message', () => process.exit()) && 0`
  const ending = `
    for (let round = 0; round < ${cases(5)}; round++) {
      await Promise.all([0, 1, 2].map(async (count) => {
        const { worker, exit } = await start(round * round * 20 + count)
        if (count === 0) worker.postMessage('end')
        else worker.terminate()
        await exit
      }))
    }
    console.log((await kit.genSumCodeV0Async(Buffer.alloc(9))).filesize)`
  t.like(await ended(inWorkers(code, ending)), { ...QUIET, stdout: '9\n' })
})

test.serial(
  'the process can end in the middle of its work, and of that of its workers',
  async (t) => {
    for (const wait of [0, 5, 50, 400]) {
      const ending = `await start(0); { ${BUSY} } await setTimeout(${wait}); process.exit()`
      t.like(await ended(inWorkers(`${BUSY}; const result = 0`, ending)), QUIET)
    }
  },
)
