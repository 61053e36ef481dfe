// The last line of `npm test`: how many tests were skipped, and what would let them run.

import { existsSync } from 'node:fs'
import { join } from 'node:path'

import { isInstalled, PROGRAMS, TOOLS } from './optional.js'
import { ROOT } from './project.js'

const SHARED = '../shared'

/**
 * A test names all that it needs, so this looks for which of that is missing.
 * @param {string[]} reasons one for each skipped test, as it was given to `needing`
 * @param {(name: string) => boolean} [has] whether a program, a tool or the folder is there
 * @returns {string}
 */
export function adviceOnSkipped(reasons, has = isThere) {
  const [programs, tools, others] = [new Set(), new Set(), new Set()]
  for (const reason of new Set(reasons)) {
    const words = reason.toLowerCase().split(/[ ,:]+/)
    const toFetch = TOOLS.filter(
      ({ name, script }) => (reason.includes(name) || reason.includes(script)) && !has(name),
    )
    const toInstall = [
      ...PROGRAMS.filter((program) => words.includes(program)),
      ...toFetch.flatMap((tool) => tool.programs),
    ].filter((program) => !has(program))
    for (const program of toInstall) programs.add(program)
    for (const { name } of toFetch) tools.add(name)
    if (words.includes(SHARED) && !has(SHARED)) others.add(`the test data in ${SHARED}`)
    else if (toInstall.length + toFetch.length === 0) others.add(reason)
  }
  const steps = [
    programs.size > 0 && `install ${listed(programs)}`,
    tools.size > 0 && `fetch ${listed(tools)} with "node scripts/optional.js"`,
  ].filter(Boolean)
  const isOne = reasons.length === 1
  const they = isOne ? 'It needs' : 'They need'
  return [
    isOne ? '1 test was skipped.' : `${reasons.length} tests were skipped.`,
    steps.length > 0 && `To run ${isOne ? 'it' : 'them'}, ${steps.join(', then ')}.`,
    others.size > 0 && `${steps.length > 0 ? 'You also need' : they} ${listed(others)}.`,
  ]
    .filter(Boolean)
    .join(' ')
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function isThere(name) {
  if (name === SHARED) return existsSync(join(ROOT, SHARED))
  return TOOLS.find((tool) => tool.name === name)?.isPresent() ?? isInstalled(name)
}

/**
 * @param {Set<string>} names
 * @returns {string}
 */
function listed(names) {
  return new Intl.ListFormat('en-GB').format([...names].toSorted((a, b) => a.localeCompare(b)))
}
