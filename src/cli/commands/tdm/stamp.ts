// `iscc tdm set` and `iscc tdm remove`

import { invalid } from '../../../common/errors.js'
import { portableName } from '../../../common/file-names.js'
import { stampInput, type StampResult, valuesOf } from '../../../tdm/index.js'
import { type FileJob, prepareOutput, withOutputs } from '../../arguments/file-jobs.js'
import { keepingEvidence } from '../../output/evidence.js'
import { Exit } from '../../output/exit.js'
import { progressOn } from '../../output/file-progress.js'
import { ProgressBar } from '../../output/progress.js'
import { oneLine } from '../../output/show.js'
import { errorFields, failureText, jsonLine, StandardOutput, warn } from '../../output/streams.js'
import { workOnFiles } from '../../running/batch.js'
import { documentsOf } from './documents.js'
import type { StampFlags } from './flags.js'
import { policyUrl, rememberPolicy } from './last-policy.js'

export async function stamp(args: string[], flags: StampFlags): Promise<Exit> {
  const { reservation, policy, dryRun, json, password, force, pdfaSchema, repair } = flags
  if (reservation === 0 && policy)
    throw invalid(
      '--policy cannot be used with --reservation 0, because a policy applies only to reserved rights',
    )
  const values =
    reservation === undefined ? {} : valuesOf({ reservation, policy: policy && policyUrl(policy) })
  const jobs = withOutputs(documentsOf(args), args, flags.output)
  const work = async (
    job: FileJob,
    signal: AbortSignal,
  ): Promise<StampResult & { output?: string | undefined }> => {
    const { path, output } = job
    const change = (): Promise<StampResult> =>
      stampInput(path, values, { output, password, force, dryRun, pdfaSchema, repair, signal })
    if (dryRun) return { ...(await change()), output }
    const target = await prepareOutput(job)
    return { ...(await keepingEvidence(target, force, change)), output }
  }

  const [output, bar] = [new StandardOutput(), new ProgressBar(true)]
  const counts = { changed: 0, unchanged: 0, failed: 0 }
  // A closed pipe does not end this loop, since the files matter and not the report.
  for await (const done of workOnFiles(jobs, work, progressOn(bar, jobs))) {
    const path = portableName(done.path)
    const status = done.error ? 'failed' : done.result.changed ? 'changed' : 'unchanged'
    counts[status]++
    if (done.error) {
      warn(`iscc: ${failureText(path, done.error)}`)
      if (json) await output.write(jsonLine({ path, status, error: errorFields(done.error) }))
      continue
    }
    const label = dryRun && status === 'changed' ? 'would change' : status
    await output.write(
      json
        ? jsonLine({ path, status, ...done.result, dryRun })
        : `${label.padEnd(dryRun ? 12 : 9)}  ${oneLine(path)}\n`,
    )
    for (const warning of done.result.warnings) warn(`iscc: ${path}: ${warning}`)
  }
  bar.end()
  await output.end()

  const { changed, unchanged, failed } = counts
  warn(
    `${changed} ${dryRun ? 'would change' : 'changed'}, ${unchanged} unchanged, ${failed} failed`,
  )
  if (changed > 0 && !dryRun)
    warn(
      'Each changed file has a new ISCC. Any earlier code, declaration or seal must be made again.',
    )
  if (values.policy && !dryRun && changed + unchanged > 0) await rememberPolicy(values.policy)
  return failed > 0 ? Exit.TROUBLE : Exit.OK
}
