// `iscc code`

import { readSumFormat } from '../../../codes/index.js'
import { invalid } from '../../../common/errors.js'
import { portableName } from '../../../common/file-names.js'
import { type Found, SIDECAR_SUFFIX } from '../../../folders/walk.js'
import {
  bindInput,
  checkMetaOptions,
  codeInput,
  type FileCodeResult,
  readSettings,
  type SoftBinding,
} from '../../../media/index.js'
import { restoreArguments, STDIN } from '../../arguments/names.js'
import { targetsOf } from '../../arguments/targets.js'
import { Exit } from '../../output/exit.js'
import { progressOn } from '../../output/file-progress.js'
import { OutputFile } from '../../output/output-file.js'
import { ProgressBar } from '../../output/progress.js'
import { errorFields, failureText, jsonLine, StandardOutput, warn } from '../../output/streams.js'
import { type Done, workOnFiles } from '../../running/batch.js'
import type { CodeFlags } from './flags.js'
import { bindingSummary, summary } from './summary.js'

type Result = FileCodeResult | SoftBinding

const SIDECAR_VERSION = 1

export async function code(
  args: string[],
  { json, sidecar, softBinding, ...flags }: CodeFlags,
): Promise<Exit> {
  const options = { ...flags, addUnits: true }
  // A wrong flag is said once, rather than for each file.
  for (const check of [readSumFormat, readSettings, checkMetaOptions]) check(options)
  // A shell's `*` names the sidecars of an earlier run too.
  const names = restoreArguments(args).filter((name) => !(sidecar && name.endsWith(SIDECAR_SUFFIX)))
  if (sidecar && names.includes(STDIN))
    throw invalid(
      '--sidecar cannot be used with standard input, because it writes each result beside its file',
    )
  const output = new StandardOutput()
  const bar = new ProgressBar(true)
  const counts = { coded: 0, failed: 0 }

  const compute = softBinding ? bindInput : codeInput
  const coding = workOnFiles(
    withStdin(names),
    ({ path }, signal): Promise<Result> =>
      compute(path === STDIN ? process.stdin : path, { ...options, signal }),
    progressOn(bar, targetsOf(names.filter((name) => name !== STDIN))),
  )
  for await (const found of coding) {
    const coded = sidecar ? await withSidecar(found) : found
    const path = portableName(coded.path)
    if (coded.error) {
      counts.failed++
      warn(`iscc: ${failureText(path, coded.error)}`)
      if (json) await output.write(jsonLine({ path, error: errorFields(coded.error) }))
    } else {
      const { result } = coded
      const gap = counts.coded++ > 0 ? '\n' : ''
      if (json) await output.write(jsonLine({ path, ...asJson(result) }))
      else if ('assertion' in result) await output.write(gap + bindingSummary(path, result))
      else if (sidecar) await output.write(`${result.iscc}  ${path}${SIDECAR_SUFFIX}\n`)
      else await output.write(gap + summary(path, result))
      for (const warning of result.warnings ?? []) warn(`iscc: ${path}: ${warning}`)
    }
    if (!output.isOpen) break
  }
  bar.end()
  await output.end()
  const total = counts.coded + counts.failed
  if (total === 0) warn('iscc: found no file to compute a code for')
  if (total > 1 && counts.failed > 0) warn(`iscc: ${counts.failed} of ${total} files failed`)
  return counts.failed > 0 ? Exit.TROUBLE : Exit.OK
}

function asJson(result: Result): object {
  return 'assertion' in result ? { ...result, value: result.value.toString('base64') } : result
}

function* withStdin(names: string[]): Generator<Found> {
  const place = names.indexOf(STDIN)
  if (place < 0) return yield* targetsOf(names)
  yield* targetsOf(names.slice(0, place))
  yield { path: STDIN }
  yield* targetsOf(names.slice(place).filter((name) => name !== STDIN))
}

async function withSidecar(coded: Done<Result>): Promise<Done<Result>> {
  if (coded.error) return coded
  try {
    await writeSidecar(coded.path + SIDECAR_SUFFIX, coded.result)
    return coded
  } catch (error) {
    return { path: coded.path, error: error as Error }
  }
}

function writeSidecar(path: string, result: Result): Promise<void> {
  const file = new OutputFile(path)
  file.write(`${JSON.stringify({ ...result, formatVersion: SIDECAR_VERSION }, undefined, 2)}\n`)
  return file.end()
}
