// Runs calls in the format of codes.json. As a program, it reads them from stdin, so that a test can
// choose the kernel.

import { createHash } from 'node:crypto'
import { json } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'

import * as kit from 'iscc-kit'

function revive(value) {
  if (Array.isArray(value)) return value.map(revive)
  if (value === null || typeof value !== 'object') return value
  if ('$hex' in value) return Buffer.from(value.$hex, 'hex')
  if ('$bigint' in value) return BigInt(value.$bigint)
  if ('$shake' in value) {
    const { seed, size, period = size } = value.$shake
    const bytes = createHash('shake256', { outputLength: period }).update(seed).digest()
    return period === size ? bytes : Buffer.alloc(size, bytes)
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item)]))
}

/** The calls whose outcome is not the expected one. */
export function mismatches(calls, functions = kit) {
  return calls.flatMap(({ fn, args, expect, throws }) => {
    let actual
    try {
      actual = functions[fn](...revive(args))
      if (!throws && isDeepStrictEqual(actual, revive(expect))) return []
    } catch (error) {
      if (throws && error instanceof kit.IsccError) return []
      actual = String(error)
    }
    return [{ fn, args, expect: throws ? 'an IsccError' : expect, actual }]
  })
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const calls = await json(process.stdin)
  const { kernel } = kit.cpuFeatures()
  console.log(JSON.stringify({ kernel, ran: calls.length, mismatches: mismatches(calls) }))
}
