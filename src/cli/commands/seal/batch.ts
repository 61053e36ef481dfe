// One action on each of many files.

import { portableName } from '../../../common/file-names.js'
import { Session, type Settings } from '../../../seal/index.js'
import { type FileJob, filesOf } from '../../arguments/file-jobs.js'
import { Exit } from '../../output/exit.js'
import { progressOn } from '../../output/file-progress.js'
import { ProgressBar } from '../../output/progress.js'
import { oneLine, table } from '../../output/show.js'
import { errorFields, failureText, jsonLine, StandardOutput, warn } from '../../output/streams.js'
import { workOnFiles } from '../../running/batch.js'

export interface Outcome {
  result: { status?: string; output?: string }
  /** The same for people. */
  rows: string[][]
  isNegative?: boolean
}

/** The names are the system's own, so they need not be UTF-8. */
class CommandSession extends Session {
  protected override async pathOf(value: unknown): Promise<string> {
    return value as string
  }
}

/** A seal would harm what is hidden, such as `.git`, and would copy a key. */
const LEFT_OUT = /(^|[\\/])\.(?!\.[\\/])|\.(seal|wif)$/

/** Of folders and globs, it also leaves out what `isLeftOut` names. */
export function sealFilesOf(
  args: string[],
  isLeftOut = (_name: string): boolean => false,
): FileJob[] {
  const files = filesOf(args, (name) => !LEFT_OUT.test(name) && !isLeftOut(name))
  if (files.length === 0)
    throw new Error(
      'found no file to work on; in folders, hidden files, keys and .seal files are skipped',
    )
  return files
}

export async function actOnEach(
  jobs: FileJob[],
  settings: Settings,
  { json }: { json?: true },
  act: (session: Session, job: FileJob) => Promise<Outcome>,
): Promise<Exit> {
  for (const warning of settings.warnings) warn(`iscc: in the configuration, ${warning}`)
  const work = (job: FileJob, signal: AbortSignal): Promise<Outcome & { notes: string[] }> =>
    new CommandSession(settings, { signal }).run(async (session) => ({
      ...(await act(session, job)),
      notes: session.notes,
    }))
  const counts = new Map<string, number>()
  const [output, bar] = [new StandardOutput(), new ProgressBar(true)]
  let status: Exit = Exit.OK
  for await (const done of workOnFiles(jobs, work, progressOn(bar, jobs))) {
    const path = portableName(done.path)
    const verdict = done.error ? 'failed' : (done.result.result.status ?? 'written')
    counts.set(verdict, 1 + (counts.get(verdict) ?? 0))
    if (done.error) {
      status = Exit.TROUBLE
      warn(
        `iscc: ${failureText('path' in done.error ? String(done.error.path) : path, done.error)}`,
      )
      if (json) await output.write(jsonLine({ path, error: errorFields(done.error) }))
      continue
    }
    const { result, rows, isNegative, notes } = done.result
    if (isNegative && status === Exit.OK) status = Exit.NEGATIVE
    await output.write(
      json
        ? jsonLine({ path, ...result })
        : `${oneLine(path)}\n${table(rows.map((row) => ['', ...row]))}`,
    )
    for (const note of notes) warn(`iscc: ${path}: ${note}`)
  }
  bar.end()
  await output.end()
  if (jobs.length > 1) warn([...counts].map(([verdict, count]) => `${count} ${verdict}`).join(', '))
  return status
}
