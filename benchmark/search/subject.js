// The runner for iscc-kit, with the tasks of the runners for faiss and mih-rs. `settle BYTES` searches
// until the index has built its tables, if it is going to. `tables BYTES` gives their size.

import { readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'

import { MultiIndex, NphdIndex } from 'iscc-kit/search'

import { QUERY_COUNT, split } from './inputs.js'

const SETTLING_MS = 8000

/** @type {{ codes: Buffer, queries: Buffer[], index?: NphdIndex, list?: MultiIndex } | undefined} */
let loaded

/**
 * @param {Buffer} a
 * @param {Buffer} b
 * @returns {number}
 */
function differingBits(a, b) {
  return (a.readBigUInt64LE() ^ b.readBigUInt64LE()).toString(2).replaceAll('0', '').length
}

for await (const line of createInterface({ input: process.stdin })) {
  const [task = '', path = '', threadCount] = line.split('\t')
  const [kind, number, threads] = [
    task.split(' ')[0],
    Number(task.split(' ')[1]),
    Number(threadCount),
  ]
  const isList = kind === 'range' || kind === 'top'
  const bytes = isList ? 8 : number
  if (!loaded) {
    const file = readFileSync(path)
    const codes = file.subarray(0, -QUERY_COUNT * bytes)
    loaded = { codes, queries: split(file.subarray(codes.length), bytes) }
    if (isList) loaded.list = MultiIndex.from(codes)
    else (loaded.index = new NphdIndex({ maxDim: 8 * bytes })).addBatch(null, codes)
  }
  const { codes, queries, index, list } = loaded
  const start = performance.now()
  /** @param {() => unknown} show */
  const answer = (show) => console.log(`${(performance.now() - start) / 1000}\t${show()}`)

  if (list && kind === 'range') {
    const found = queries.map((query) => list.range(query, number, { threads }))
    answer(() => found.flat())
  } else if (list) {
    const found = queries.map((query) => ({ query, ids: list.topK(query, number, { threads }) }))
    answer(() =>
      found.flatMap(({ query, ids }) =>
        ids.map((id) => differingBits(query, codes.subarray(8 * id))),
      ),
    )
  } else if (index && kind === 'settle') {
    while (index.tableMemory === 0 && performance.now() < start + SETTLING_MS) {
      for (const query of queries) index.search(query, { threads })
      await setTimeout(1)
    }
    answer(() => '')
  } else if (index && kind === 'tables') {
    answer(() => index.tableMemory)
  } else if (index) {
    const found =
      kind === 'batch'
        ? index.searchBatch(queries, { threads })
        : queries.map((query) => index.search(query, { threads }))
    answer(() =>
      found.flatMap(({ distances }) =>
        Array.from(distances, (distance) => Math.round(8 * bytes * distance)),
      ),
    )
  }
}
