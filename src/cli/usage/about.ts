// The commands that tell of this installation.

import type { Command } from 'commander'

import { jsonLine } from '../output/streams.js'
import { afterFlags } from './help-text.js'

declare const PACKAGE_VERSION: string

export function addAboutCommands(program: Command): void {
  program
    .command('selftest')
    .summary('check that this machine computes correct codes')
    .description(
      "Check that this machine computes correct codes. It runs the standard's test vectors, and compares the code that is optimised for this processor with the iscc-lib library.",
    )
    .addHelpText(
      ...afterFlags(['iscc selftest'], 'Exit status: 0 if all checks pass, 1 if one fails.'),
    )
    .option('--json', 'print the result as a JSON object')
    .action(async (flags: { json?: true }) => {
      process.exitCode = await (await import('../commands/selftest.js')).selftest(flags)
    })

  program
    .command('version')
    .summary('print the name and version of this program')
    .description('Print the name and version of this program.')
    .addHelpText(...afterFlags(['iscc version --json']))
    .option('--json', 'print the result as a JSON object')
    .action(({ json }: { json?: true }) => {
      process.stdout.write(
        json ? jsonLine({ version: PACKAGE_VERSION }) : `iscc-kit ${PACKAGE_VERSION}\n`,
      )
    })
}
