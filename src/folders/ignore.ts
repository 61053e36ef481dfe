// The patterns of `.isccignore`, as iscc-sum reads them with Python's pathspec.
//
// They decide which files count in a tree's checksum, so they follow pathspec where it differs from
// git: a pattern is relative to the top folder, wherever its file lies.

export interface IgnoreRule {
  /** False for a pattern that begins with `!`. */
  ignores: boolean
  /** One for each part between slashes. */
  parts: Part[]
}

/** `**`, or the tests for the characters of one name. */
type Part = typeof ANY | Token[]
/** `*`, or the test for one character. */
type Token = typeof ANY | ((character: string) => boolean)

const ANY = Symbol('any number')
const anyCharacter = (): boolean => true
const TOKEN = /\\.|\[[!^]?(?:\][^\]]*|[^\]]+)\]|./gsu

export function parseIgnoreRule(line: string): IgnoreRule | undefined {
  const text = line.endsWith('\\ ') ? line : line.trimEnd()
  if (text === '' || text === '/' || text.startsWith('#')) return undefined
  const ignores = !text.startsWith('!')
  const names = text.slice(ignores ? 0 : 1).split('/')
  const isFolder = names.length > 1 && names.at(-1) === ''
  if (isFolder) names.pop()
  if (names[0] === '') names.shift()
  else if (names.length === 1) names.unshift('**')
  if (names.length === 0 && !isFolder) return undefined
  if (!names.some((name) => name !== '**')) names.push('*')

  // A trailing `**` or slash stands for at least one more name, which may be empty.
  const needsMore = isFolder || names.at(-1) === '**'
  const parts = names.map(parsePart)
  if (!parts.every((part) => part !== undefined)) return undefined
  return { ignores, parts: [...parts, ...(needsMore ? [[ANY] as Token[]] : []), ANY] }
}

/** Undefined for an unclosed `[` or a last `\`, which match nothing. */
function parsePart(name: string): Part | undefined {
  if (name === '**') return ANY
  if (name === '*') return [anyCharacter, ANY]
  const tokens: string[] = name.match(TOKEN) ?? []
  return tokens.includes('[') || tokens.includes('\\') ? undefined : tokens.map(parseToken)
}

function parseToken(token: string): Token {
  if (token === '*') return ANY
  if (token === '?') return anyCharacter
  if (!token.startsWith('[')) {
    const literal = token.replace(/^\\/, '')
    return (character) => character === literal
  }
  const isNegated = /^\[[!^]/.test(token)
  const ranges = [...token.slice(isNegated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gsu)]
  return (character) =>
    isNegated !== ranges.some(([, low = '', high = low]) => low <= character && character <= high)
}

/** `path` is the names from the top folder down. As in iscc-sum, it is also tried with a slash. */
export function isIgnored(rules: readonly IgnoreRule[], path: readonly string[]): boolean {
  if (rules.length === 0) return false
  const names = path.map((name) => [...name])
  return [names, [...names, []]].some(
    (form) => rules.findLast(({ parts }) => matches(parts, form, matchesName))?.ignores,
  )
}

function matchesName(tokens: Token[], name: string[]): boolean {
  return matches(tokens, name, (test, character) => test(character))
}

/** Only the latest wildcard is ever retried, so no pattern takes exponential time. */
function matches<Test, Item>(
  pattern: readonly (Test | typeof ANY)[],
  items: readonly Item[],
  passes: (test: Test, item: Item) => boolean,
): boolean {
  let [step, index, retryStep, retryIndex] = [0, 0, -1, 0]
  while (index < items.length) {
    const test = pattern[step]
    if (test === ANY) {
      retryStep = ++step
      retryIndex = index
    } else if (test !== undefined && passes(test, items[index] as Item)) {
      step++
      index++
    } else if (retryStep >= 0) {
      step = retryStep
      index = ++retryIndex
    } else {
      return false
    }
  }
  return pattern.slice(step).every((test) => test === ANY)
}
