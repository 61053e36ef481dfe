// The runner for iscc-kit, through its public API.

import { readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'

import * as kit from 'iscc-kit'

const SMALL_CALLS = 100_000
const WIDE = { bits: 256, wide: true }

/** @typedef {{ path: string, bytes: Buffer, text: string, threads: number }} Input */

/** @type {Record<string, (input: Input) => string | Promise<string>>} */
const TASKS = {
  sum: ({ path, threads }) => kit.genSumCodeV0(path, { ...WIDE, threads }).iscc,
  data: ({ bytes, threads }) => kit.genDataCodeV0(bytes, { bits: 256, threads }).iscc,
  text: ({ text, threads }) => kit.genTextCodeV0(text, { bits: 256, threads }).iscc,
  instance: ({ bytes, threads }) => kit.genInstanceCodeV0(bytes, { threads }).datahash,
  smallData: ({ bytes }) => repeated(() => kit.genDataCodeV0(bytes).iscc),
  smallInstance: ({ bytes }) => repeated(() => kit.genInstanceCodeV0(bytes).iscc),
  async files({ text, threads }) {
    const codes = []
    for await (const file of kit.sumFiles(text.split('\n'), { ...WIDE, threads })) {
      if (file.error) throw file.error
      codes.push(file.iscc)
    }
    return codes.join()
  },
}

/**
 * @param {() => string} call
 * @returns {string}
 */
function repeated(call) {
  for (let count = 1; count < SMALL_CALLS; count++) call()
  return call()
}

let loaded = { path: '', bytes: Buffer.alloc(0) }
for await (const line of createInterface({ input: process.stdin })) {
  const [task = '', path = '', threads] = line.split('\t')
  if (task !== 'sum' && loaded.path !== path) loaded = { path, bytes: readFileSync(path) }
  const text = ['text', 'files'].includes(task) ? loaded.bytes.toString() : ''
  const start = performance.now()
  const result = await TASKS[task]?.({ path, bytes: loaded.bytes, text, threads: Number(threads) })
  const seconds = (performance.now() - start) / 1000 / (task.startsWith('small') ? SMALL_CALLS : 1)
  console.log(`${seconds}\t${result}`)
}
