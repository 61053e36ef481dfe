// `iscc sum`, with the flags, output and exit status of iscc-sum 0.1.0.

import { portableName } from '../../../common/file-names.js'
import { restoreArguments, STDIN } from '../../arguments/names.js'
import { Exit } from '../../output/exit.js'
import { type Output, StandardOutput, warn } from '../../output/streams.js'
import { check } from './check.js'
import type { SumFlags } from './flags.js'
import { Run } from './run.js'
import { similar } from './similar.js'
import { isFolder, wouldLoseInput } from './targets.js'

export async function sum(names: string[], flags: SumFlags): Promise<Exit> {
  try {
    const files = await filesMeantBy(names)
    const misuse = misuseOf(files, flags)
    if (misuse) throw new Error(misuse)
    const run = new Run(flags, await openOutput(flags.output))
    if (flags.check) await check(files, run)
    else if (flags.similar) await similar(files, run)
    else if (flags.tree) await printTree(files[0] as string, run)
    else await printFiles(files.length > 0 ? files : [STDIN], run)
    await run.end()
    return run.status
  } catch (error) {
    warn(`iscc-sum: ${(error as Error).message}`)
    return Exit.TROUBLE
  }
}

async function filesMeantBy(names: string[]): Promise<string[]> {
  if (process.platform !== 'win32') return restoreArguments(names)
  const { expanded } = await import('../../../folders/targets.js')
  return names.flatMap((name) => (/[*?]/.test(name) ? expanded(name) : name))
}

async function openOutput(file: string | undefined): Promise<Output> {
  if (file === undefined) return new StandardOutput()
  const { OutputFile } = await import('../../output/output-file.js')
  return new OutputFile(file)
}

function misuseOf(files: string[], flags: SumFlags): string | undefined {
  const [first = ''] = files
  if (flags.check) {
    if (flags.output !== undefined) return '-o/--output cannot be used with -c/--check'
    if (flags.similar) return '--similar cannot be used with -c/--check'
    if (flags.tree) return '--tree cannot be used with -c/--check'
    return files.length === 0 ? 'no checksum file specified' : undefined
  }
  if (flags.tree) {
    if (flags.similar) return '--tree cannot be used with --similar'
    if (files.length !== 1) return '--tree requires exactly one directory argument'
    return isFolder(first) ? undefined : `--tree requires a directory, not a file: '${first}'`
  }
  if (flags.similar && files.length < 2 && !isFolder(first)) {
    return '--similar requires at least 2 files to compare'
  }
  if (flags.output !== undefined && wouldLoseInput(flags.output, files)) {
    return `the output would replace an input that is not a checksum list: '${flags.output}'`
  }
  return undefined
}

async function printFiles(files: string[], run: Run): Promise<void> {
  for await (const { path, record } of run.hashArguments(files)) {
    await run.print(path, record)
    if (!run.output.isOpen) break
  }
}

async function printTree(folder: string, run: Run): Promise<void> {
  const { record, files } = await run.hashTree(folder)
  if (files === 0) throw new Error(`${folder}: no files found`)
  await run.print(portableName(folder).replace(/\/*$/, '/'), record)
}
