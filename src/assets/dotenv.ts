// The variables of a `.env` file, as python-dotenv reads them for iscc-search.

import { readFileSync, statSync } from 'node:fs'

import { IsccError } from '../common/errors.js'
import { decodeName } from '../common/file-names.js'
import { toUtf8 } from '../common/text-file.js'

const MAX_BYTES = 1024 * 1024
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([\w.]*)[^\S\n]*(=?)/y
/** A quoted value may have several lines. A comment needs a space before it. */
const VALUE = /[^\S\n]*(?:"((?:[^"\\]|\\.)*)"|'([^']*)')[^\S\n]*(?:#[^\n]*)?(?:\n|$)/sy
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' }

/** By their names in capitals. Only a fault in a line whose name has `prefix` is an error. */
export function readDotenv(path: string, prefix: string): Map<string, string> {
  const variables = new Map<string, string>()
  const stats = statSync(path, { throwIfNoEntry: false })
  // A Python environment is often a folder of this name.
  if (!stats?.isFile()) return variables
  if (stats.size > MAX_BYTES) throw new IsccError('ISCC_TOO_LARGE', `${path} exceeds 1 MiB`)
  const text = decodeName(toUtf8(readFileSync(path))).replace(/\r\n?/g, '\n')
  const expanded = (value: string): string =>
    value.replace(/\$\{(\w+)(?::-([^}\n]{0,1000}))?\}/g, (_, name: string, fallback = '') =>
      (process.env[name] ?? variables.get(name.toUpperCase()) ?? (fallback as string)).slice(
        0,
        4096,
      ),
    )

  for (let start = 0, end = 0; start < text.length; start = end) {
    NAME.lastIndex = start
    const [, written = '', equals] = NAME.exec(text) ?? []
    const name = written.toUpperCase()
    VALUE.lastIndex = NAME.lastIndex
    const [quoted, double, single] = (equals && VALUE.exec(text)) || []
    end = quoted ? VALUE.lastIndex : text.indexOf('\n', start) + 1 || text.length
    const bare = text.slice(NAME.lastIndex, end).replace(/\s#.*/s, '').trim()
    const value =
      single ??
      expanded(double?.replace(/\\(.)/g, (all, one: string) => ESCAPES[one] ?? all) ?? bare)

    const problem = !equals
      ? 'has no "="'
      : !quoted && /^["'“”„‘’]/.test(bare)
        ? 'has curly quotes, or quotes that do not enclose the whole value'
        : !value.isWellFormed() && 'is not in UTF-8 or UTF-16'
    if (!problem) variables.set(name, value)
    else if (name.startsWith(prefix)) {
      const line = text.slice(0, start).split('\n').length
      throw new IsccError('ISCC_INVALID_SETTING', `${path}, line ${line}: ${name} ${problem}`)
    }
  }
  return variables
}
