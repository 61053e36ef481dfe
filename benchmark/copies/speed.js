// The time of a picture's search, of grouping, and of a second run.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'

import { codeIscc } from 'iscc-kit/media'
import { openIndexes, searchFile } from 'iscc-kit/search'

import { installPeers } from '../../scripts/peers.js'
import { CACHE, DIST } from '../../scripts/project.js'
import { batches, figure, ingest, timed } from '../assets/inputs.js'
import { photos } from '../media-inputs.js'
import { costOf, median, row } from '../runner.js'
import { editedCopies, originals, pictures } from './inputs.js'

const ASSETS = 1_000_000

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* measureCopies(filter) {
  if (filter.test('copies: search with views')) yield* searches()
  for (const command of filter.test('copies: second run') ? ['add', 'dupes'] : []) {
    const folder = await editedCopies()
    const runs = [1, 2, 3].map(() => twice([command, folder]))
    const share = median(runs.map(([first, second]) => second.seconds / first.seconds))
    const [first, second] = [0, 1].map((run) =>
      figure(median(runs.map((both) => both[run]?.seconds ?? NaN))),
    )
    yield row(
      `A second \`iscc ${command}\` of 660 small photos`,
      `${second} s after ${first} s, ${Math.round(100 * share)}%`,
      '20%',
      share <= 0.2,
    )
  }
  for (const [count, crowd] of /** @type {const} */ ([
    [10_000, 0],
    [5000, 5000],
    [100_000, 5000],
  ])) {
    if (filter.test(`copies: grouping ${count}.`)) yield grouping(count, crowd)
  }
}

/** @returns {AsyncGenerator<import('../run.js').Row>} */
async function* searches() {
  await installPeers()
  const indexes = await openIndexes('memory://')
  await indexes.createIndex('bench')
  await ingest(indexes, batches(ASSETS))
  const sets = {
    'a small photo': originals().slice(0, 21),
    '12 megapixels': Array(21).fill(join(photos(), '0.jpg')),
  }
  for (const [name, paths] of Object.entries(sets)) {
    const extra = []
    for (const bytes of paths.map((path) => readFileSync(path))) {
      const [decoding, { units }] = await timed(() =>
        codeIscc(bytes, { bits: 256, addUnits: true }),
      )
      await indexes.addAssets('bench', [{ units }])
      await indexes.loadIndex('bench')
      const [whole, { globalMatches }] = await timed(() => searchFile(indexes, 'bench', bytes))
      if (globalMatches[0]?.score !== 1) throw new Error('a picture has not found itself')
      extra.push(whole - decoding)
    }
    const time = median(extra)
    yield row(
      `A search among 1M assets beyond decoding, ${name}`,
      `${figure(time)} ms`,
      '100 ms',
      time <= 100,
    )
  }
  await indexes.close()
}

/**
 * @param {number} count
 * @param {number} crowd
 * @returns {import('../run.js').Row}
 */
function grouping(count, crowd) {
  const [, { seconds, bytes, output }] = twice(['dupes', pictures(count, crowd)])
  const copies = Math.max(0, crowd - 1) + (count - crowd) / 100
  if (!output.includes(`Found ${copies.toLocaleString('en')} copies`))
    throw new Error('the groups are wrong')
  const name = `Grouping ${count.toLocaleString('en')} coded pictures${crowd ? `, ${crowd.toLocaleString('en')} of them copies of one` : ''}`
  const target = count === 100_000 ? '30 s, 500 MB' : ''
  return row(
    name,
    `${figure(seconds)} s, ${figure(bytes / 1e6)} MB`,
    target,
    seconds < 30 && bytes < 500e6,
  )
}

/**
 * The costs of a command with a new data folder, and of the same again.
 * @param {string[]} args
 * @returns {[ReturnType<typeof costOf>, ReturnType<typeof costOf>]}
 */
function twice(args) {
  const folder = mkdtempSync(join(CACHE, 'copies-'))
  const cost = () =>
    costOf([process.execPath, join(DIST, 'iscc.cjs'), ...args], { ISCC_KIT_DATA_DIR: folder })
  try {
    return [cost(), cost()]
  } finally {
    rmSync(folder, { recursive: true })
  }
}
