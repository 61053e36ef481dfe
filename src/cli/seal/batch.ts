// One action on each of many files.

import { SIDECAR_SUFFIX } from '../../seal/files.js'
import type { Settings } from '../../seal/config.js'
import { Session } from '../../seal/session.js'
import { workOnFiles } from '../batch.js'
import { Exit } from '../exit.js'
import { type FileJob, filesOf } from '../file-jobs.js'
import { progressOn } from '../file-progress.js'
import { portableName } from '../names.js'
import { errorFields, failureText, jsonLine, StandardOutput, warn } from '../output.js'
import { ProgressBar } from '../progress.js'
import { oneLine, table } from '../show.js'

export interface Outcome {
  result: object
  /** The same for people. */
  rows: string[][]
  isNegative?: boolean
}

/** Of folders and globs, it leaves out sidecars and what `isLeftOut` names. */
export function sealFilesOf(
  args: string[],
  isLeftOut = (_name: string): boolean => false,
): FileJob[] {
  const files = filesOf(args, (name) => !name.endsWith(SIDECAR_SUFFIX) && !isLeftOut(name))
  if (files.length === 0) throw new Error('found no file')
  return files
}

export async function actOnEach(
  jobs: FileJob[],
  settings: Settings,
  { json }: { json?: true },
  act: (session: Session, job: FileJob) => Promise<Outcome>,
): Promise<Exit> {
  for (const warning of settings.warnings) warn(`iscc: in the configuration, ${warning}`)
  const work = (job: FileJob, signal: AbortSignal): Promise<Outcome> =>
    Session.runWith(settings, { signal }, (session) => act(session, job))
  const [output, bar] = [new StandardOutput(), new ProgressBar(true)]
  let status: Exit = Exit.OK
  for await (const done of workOnFiles(jobs, work, progressOn(bar, jobs))) {
    const path = portableName(done.path)
    if (done.error) {
      status = Exit.TROUBLE
      warn(
        `iscc: ${failureText('path' in done.error ? String(done.error.path) : path, done.error)}`,
      )
      if (json) await output.write(jsonLine({ path, error: errorFields(done.error) }))
      continue
    }
    const { result, rows, isNegative } = done.result
    if (isNegative && status === Exit.OK) status = Exit.NEGATIVE
    await output.write(
      json
        ? jsonLine({ path, ...result })
        : `${oneLine(path)}\n${table(rows.map((row) => ['', ...row]))}`,
    )
  }
  bar.end()
  await output.end()
  return status
}
