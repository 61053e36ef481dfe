// What becomes of a damaged file of which a part could be decoded.

import type { Findings } from '../addon/index.js'
import type { Reading } from './reading.js'
import { refuse } from './source.js'

/** The warning for it with `lenient`, and without that an error that names the option. */
export function tolerated(damage: string | undefined, { source, settings }: Reading): string[] {
  if (damage === undefined) return []
  if (settings.lenient)
    return [`${damage}; the code was computed from the part that could be decoded`]
  const remedy =
    'to use the part that can be decoded, set the option "lenient" (--lenient in iscc code, compare, add and search)'
  throw refuse('ISCC_DAMAGED_FILE', source, `${damage}; ${remedy}`)
}

export function warningsIn({ warnings, damage }: Findings, reading: Reading): string[] {
  return [...tolerated(damage, reading), ...warnings]
}
