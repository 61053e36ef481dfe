// `npm run bench [pattern]`: prints Markdown tables, and exits 1 if a target is missed.

import { cpus } from 'node:os'

import { cpuFeatures } from 'iscc-kit'

import { besideIsccSearch } from './assets/beside.js'
import { measureCluster, measureFailover } from './assets/cluster.js'
import { measureProbing } from './assets/probing.js'
import { measureCandidates, measureRecall } from './assets/recall.js'
import { measureServing } from './assets/serving.js'
import { besidePdq } from './copies/found.js'
import { measureCopies } from './copies/speed.js'
import { besideJose } from './declare.js'
import { measureFootprint } from './footprint.js'
import { measureMedia } from './media.js'
import { measureDaemon, measureSeals } from './seal.js'
import { measureBitGraphs } from './search/bit-graphs.js'
import { measureEmbeddings } from './search/embeddings.js'
import { besideFaiss, besideMih } from './search/queries.js'
import { measureScale } from './search/scale.js'
import { measureCrowds } from './server/crowds.js'
import { measureMixedRun } from './server/mixed.js'
import { measureSpeed } from './speed.js'
import { measureTdm } from './tdm.js'
import { besideWebCrypto } from './uploads.js'

/** @typedef {{ cells: string[], holds: boolean }} Row */

/**
 * @param {string[]} headings
 * @param {AsyncIterable<Row>} rows
 * @returns {Promise<void>}
 */
async function printTable(headings, rows) {
  let head = `\n| ${headings.join(' | ')} |\n${'| --- '.repeat(headings.length)}|\n`
  for await (const { cells, holds } of rows) {
    console.log(`${head}| ${cells.join(' | ')}${holds ? '' : ' MISSED'} |`)
    head = ''
    if (!holds) process.exitCode = 1
  }
}

const filter = new RegExp(process.argv[2] ?? '', 'i')
const { kernel, threads } = cpuFeatures()
console.log(`${cpus()[0]?.model}, ${threads} cores, ${kernel} kernels, Node ${process.version}`)
await printTable(['Task', 'Threads', 'iscc-kit', 'Peer', 'Ratio', 'Target'], measureSpeed(filter))
await printTable(
  ['32 uploads at once', 'Calls a second', 'SHA-256', 'Ratio', 'Event-loop delay', 'Target'],
  besideWebCrypto(filter),
)
await printTable(['Measure', 'Result', 'Target'], measureFootprint(filter))
await printTable(['Task', 'iscc-kit', 'Peer', 'Ratio', 'Target'], measureMedia(filter))
await printTable(
  ['Top 10', 'Kernel', 'faiss', 'Scan alone', 'Settled', 'Tables a code', 'Target'],
  besideFaiss(filter),
)
await printTable(['`MultiIndex`', 'iscc-kit', 'mih-rs', 'Ratio', 'Target'], besideMih(filter))
await printTable(['Measure', 'Result', 'Target'], measureScale(filter))
await printTable(
  ['200,000 embeddings', 'Kernel', 'iscc-kit', 'Peer', 'Recall of each', 'Ratio', 'Target'],
  measureEmbeddings(filter),
)
await printTable(
  ['256-bit codes', 'Exact', 'Graph', 'Recall', 'Building the graph'],
  measureBitGraphs(filter),
)
await printTable(
  ['50,000 assets', 'iscc-kit', 'iscc-search', 'Ratio', 'Target'],
  besideIsccSearch(filter),
)
await printTable(['Measure', 'Result', 'Target'], measureServing(filter))
await printTable(
  ['Beside', 'A photo', 'A search', 'A PDF', 'Refused', 'Target'],
  measureCrowds(filter),
)
await printTable(['A mixed run', 'At its start', 'At its end', 'Target'], measureMixedRun(filter))
await printTable(
  ['Edit', 'iscc-kit', 'PDQ', 'Unrelated matches of each', 'Target'],
  besidePdq(filter),
)
await printTable(['Measure', 'Result', 'Target'], measureCopies(filter))
await printTable(
  [
    'Nodes',
    'Threshold',
    'Assets',
    'Added a second',
    'Bytes each',
    '256-bit units',
    'An ISCC-CODE',
    'Instance alone',
    'Target',
  ],
  measureCluster(filter),
)
await printTable(['Three nodes, one replica', 'Result', 'Target'], measureFailover(filter))
await printTable(
  ['Assets', 'Query', 'Scan', '`probe=31`', 'Times as fast', 'Target'],
  measureProbing(filter),
)
await printTable(
  ['Matches', '`probe`', 'Up to 31 bits', '32', '33 to 40', '41 to 51', '52 to 64', 'Target'],
  measureRecall(filter),
)
await printTable(
  ['Unrelated units', 'Share that `probe=31` reads, for each unit or view'],
  measureCandidates(filter),
)
await printTable(
  ['TDM', 'iscc-kit', 'pikepdf', 'exiftool', 'Times as fast as pikepdf', 'Target'],
  measureTdm(filter),
)
await printTable(
  ['Declaration', 'iscc-kit', 'jose', 'Time over jose', 'Target'],
  besideJose(filter),
)
await printTable(
  ['A video of 2 GiB', 'Time', 'Over the floor', 'Memory', 'Target'],
  measureSeals(filter),
)
await printTable(
  ['The daemon, with uploads of 1 MB', 'Requests a second', 'p99'],
  measureDaemon(filter),
)
