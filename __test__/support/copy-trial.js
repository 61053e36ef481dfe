// How many edited copies find their original. The tests and the benchmark share it.

import { basename, join } from 'node:path'

import { codeIscc } from 'iscc-kit/media'
import { openIndexes, searchFile } from 'iscc-kit/search'

/** The edits of edited_copies.py, and the least share that must be found. */
export const TARGETS = {
  'half size': 0.97,
  gray: 0.97,
  '30% brighter': 0.97,
  watermarked: 0.97,
  mirrored: 0.97,
  turned: 0.97,
  '10% cropped': 0.9,
  '10% cut from the bottom': 0.85,
  'in a window': 0.8,
  '20% cropped': 0.6,
}

/**
 * Makes the index `works`.
 * @param {import('iscc-kit/search').Indexes} indexes
 * @param {[name: string, file: string | Buffer][]} files
 */
export async function indexOf(indexes, files) {
  await indexes.createIndex('works')
  const entries = files.map(async ([name, file]) => {
    const { units } = await codeIscc(file, { bits: 256, addUnits: true, filename: name })
    return { units, metadata: { name } }
  })
  await indexes.addAssets('works', await Promise.all(entries))
}

/**
 * @param {string[]} originals
 * @param {string} copies the output of edited_copies.py
 */
export async function foundShares(originals, copies) {
  const indexes = await openIndexes('memory://')
  const rows = []
  const names = originals.map((path) => basename(path))
  await indexOf(
    indexes,
    originals.map((path) => [basename(path), path]),
  )
  for (const edit of Object.keys(TARGETS)) {
    const found = await Promise.all(
      names.map(async (_, at) => {
        const copy = join(copies, edit, `${String(at).padStart(4, '0')}.jpg`)
        // Each copy has the name of another picture.
        const filename = names[(at + 1) % names.length]
        const { globalMatches } = await searchFile(indexes, 'works', copy, { filename })
        return globalMatches.map(({ metadata }) => metadata?.['name'])
      }),
    )
    const share = found.filter(([best], at) => best === names[at]).length / names.length
    const unrelated = found.flatMap((all, at) => all.filter((name) => name !== names[at])).length
    rows.push({ edit, share, unrelated })
  }
  await indexes.close()
  return rows
}
