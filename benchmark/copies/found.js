// How many edited copies are found, beside Meta's PDQ.

import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

import { foundShares, TARGETS } from '../../__test__/support/copy-trial.js'
import { ROOT } from '../../scripts/project.js'
import { editedCopies, originals, PDQ, PHOTOS } from './inputs.js'

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('../run.js').Row>}
 */
export async function* besidePdq(filter) {
  if (!filter.test('copies beside pdq')) return
  const copies = await editedCopies()
  const peer = JSON.parse(
    execFileSync(PDQ.python, [join(ROOT, 'benchmark/peer/pdq.py'), PHOTOS, copies], {
      encoding: 'utf8',
    }),
  )
  const percent = (/** @type {number} */ share) => `${(100 * share).toFixed(1).replace('.0', '')}%`
  for (const { edit, share, unrelated } of await foundShares(originals(), copies)) {
    const target = /** @type {Record<string, number>} */ (TARGETS)[edit] ?? 1
    yield {
      cells: [
        edit,
        percent(share),
        percent(peer[edit].share),
        `${unrelated} and ${peer[edit].unrelated}`,
        percent(target),
      ],
      holds: share >= target && unrelated === 0,
    }
  }
}
