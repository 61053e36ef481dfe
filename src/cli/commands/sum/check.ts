// `iscc sum --check`

import { createReadStream, statSync } from 'node:fs'

import { type Hashed, sumResult } from '../../../codes/index.js'
import { systemName, withoutTrailingSlash } from '../../../common/file-names.js'
import { asWindows1252, linesOf } from '../../../common/text-file.js'
import { type Found, statIfPresent } from '../../../folders/walk.js'
import { STDIN } from '../../arguments/names.js'
import { Exit } from '../../output/exit.js'
import { causeOf, errorFields } from '../../output/streams.js'
import { isFiller, onOneLine, parseLine } from './line.js'
import { NOT_QUEUED, type Run } from './run.js'

/** A line of a list. One that is malformed has no `iscc`. */
interface Claim extends Found {
  line: number
  iscc?: string
}

/** Some four million lines, in UTF-16. */
const MAX_LIST_BYTES = 1024 ** 3
/** A wide code has 60 characters. */
const NARROW_LENGTH = 34

export async function check(lists: string[], run: Run): Promise<void> {
  const { flags } = run
  let [failed, malformed] = [0, 0]
  for (const list of lists) {
    const content = await readList(list).catch((error: Error) =>
      run.fail(`${list}: ${causeOf(error)}`),
    )
    if (content === undefined) continue
    let checked = 0
    for await (const hashed of run.hashEach(claimsIn(content, list))) {
      const { iscc, line } = hashed.item
      if (iscc !== undefined) {
        checked++
        if (!(await verify(hashed, iscc, run))) failed++
        continue
      }
      malformed++
      if (flags.warn || (flags.strict && !flags.status)) {
        run.warn(`${list}: ${line}: improperly formatted ISCC checksum line`)
      }
      if (flags.strict) {
        run.status = Exit.TROUBLE
        return
      }
    }
    if (checked === 0 && !flags.status) run.warn(`${list}: no ISCC checksum lines found`)
    if (checked === 0 && flags.strict) run.status = Exit.TROUBLE
  }
  if (failed > 0 && run.status === Exit.OK) run.status = Exit.NEGATIVE
  if (flags.status) return
  if (malformed > 0) run.warn(`WARNING: ${malformed} line(s) improperly formatted`)
  if (failed > 0) run.warn(`WARNING: ${failed} computed checksum(s) did NOT match`)
}

async function readList(list: string): Promise<Buffer> {
  const tooLarge = new Error('the checksum list is larger than the limit of 1 GiB')
  if (list !== STDIN && statSync(systemName(list)).size > MAX_LIST_BYTES) throw tooLarge
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of list === STDIN ? process.stdin : createReadStream(systemName(list))) {
    size += (chunk as Buffer).length
    if (size > MAX_LIST_BYTES) throw tooLarge
    chunks.push(chunk as Buffer)
  }
  return Buffer.concat(chunks)
}

function* claimsIn(content: Buffer, list: string): Generator<Claim> {
  let line = 0
  for (const text of linesOf(content)) {
    line++
    if (isFiller(text)) continue
    const checksum = parseLine(text)
    if (checksum === undefined) {
      yield { line, path: '', error: NOT_QUEUED }
      continue
    }
    const path = intendedPath(checksum.path)
    const claim: Claim = { line, iscc: checksum.iscc, path }
    if (path.endsWith('/')) claim.error = NOT_QUEUED
    if (path === STDIN && list === STDIN)
      claim.error = new Error(
        'standard input cannot be checked, because the checksum list is read from it',
      )
    yield claim
  }
}

/** A list may have gained spaces, ANSI or backslashes. A file of the exact name always wins. */
function intendedPath(path: string): string {
  // A leading backslash stays, since the root of a Windows drive is not this machine's root.
  const repaired = asWindows1252(path)
    .trimEnd()
    .replaceAll(/(?!^)\\/g, '/')
  if (repaired === path) return path
  const candidates = [path, path.trimEnd(), repaired]
  return candidates.find((candidate) => statIfPresent(candidate)) ?? path
}

/** Prints the verdict on one line of a list, and returns whether it holds. */
async function verify(hashed: Hashed<Claim>, expected: string, run: Run): Promise<boolean> {
  const { path } = hashed.item
  const { json, quiet, status } = run.flags
  let record: Buffer
  try {
    if (hashed.error && hashed.error !== NOT_QUEUED) throw hashed.error
    record = hashed.error ? await hashFolder(path, run) : hashed.record
  } catch (thrown) {
    const error = thrown as Error
    if (status) return false
    if (json) await run.printJson({ path, status: 'error', expected, error: errorFields(error) })
    else
      await run.output.write(
        `iscc-sum: ${onOneLine(withoutTrailingSlash(path))}: ${causeOf(error)}\n`,
      )
    return false
  }
  const wide = expected.length > NARROW_LENGTH
  const actual = sumResult(record, { bits: 256, wide, addUnits: false }).iscc
  const holds = actual === expected
  if (status || (holds && quiet)) return holds
  if (json) await run.printJson({ path, status: holds ? 'ok' : 'failed', expected, actual })
  else await run.output.write(`${onOneLine(path)}: ${holds ? 'OK' : 'FAILED'}\n`)
  return holds
}

async function hashFolder(path: string, run: Run): Promise<Buffer> {
  return (await run.hashTree(withoutTrailingSlash(path))).record
}
