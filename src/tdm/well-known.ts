// The rules of `/.well-known/tdmrep.json`.

import { invalid } from '../common/errors.js'
import { isObject } from '../common/json.js'
import { jsonOf } from './validate.js'

/** The first rule for a URL. */
export function ruleFor(url: URL, wellKnown: unknown): Record<string, unknown> | undefined {
  const rules = jsonOf(wellKnown)
  if (!Array.isArray(rules)) throw invalid('tdmrep.json is not a list of rules')
  const path = normalized(url.pathname + url.search)
    .replaceAll('*', '%2A')
    .replaceAll('$', '%24')
  return rules
    .filter(isObject)
    .find(
      ({ location }) => typeof location === 'string' && matches(normalized(location.trim()), path),
    )
}

/** As RFC 9309 compares paths: escaped where they must be, and nowhere else. */
function normalized(path: string): string {
  return path
    .toWellFormed()
    .replace(/[^!-~]+|["'<>`{}]/g, (text) => (text === "'" ? '%27' : encodeURIComponent(text)))
    .replace(/%[\da-f]{2}/gi, (escape) => {
      const character = String.fromCharCode(Number.parseInt(escape.slice(1), 16))
      return /[\w.~-]/.test(character) ? character : escape.toUpperCase()
    })
}

/**
 * A prefix, in which `*` is any text, and a last `$` the end. It needs no backtracking.
 * `path` has both characters escaped, as a pattern must to mean them literally.
 */
function matches(pattern: string, path: string): boolean {
  if (pattern === '') return false
  const [first = '', ...others] = (pattern.endsWith('$') ? pattern.slice(0, -1) : `${pattern}*`)
    .replaceAll('$', '%24')
    .split('*')
  const last = others.pop()
  if (last === undefined) return path === first
  let at = path.startsWith(first) ? first.length : Infinity
  for (const part of others) {
    const found = at > path.length ? -1 : path.indexOf(part, at)
    if (found < 0) return false
    at = found + part.length
  }
  return path.length - last.length >= at && path.endsWith(last)
}
