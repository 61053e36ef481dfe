// `iscc tdm`

import { type Command, Option } from 'commander'

import { integerFrom } from '../arguments/flag-values.js'
import type { CheckFlags, PolicyFlags, StampFlags } from '../commands/tdm/flags.js'
import { afterFlags } from './help-text.js'
import { passwordOption } from './shared-flags.js'

const STAMP_NOTES = [
  "This command changes a file's bytes, and therefore its ISCC. Run it before you\ncompute the code of the file, declare it or seal it.",
  'Exit status: 0 if no file failed, 2 if there was an error.',
]

function onFiles(command: Command): Command {
  return command
    .argument('<files...>', 'PDF and EPUB files, or folders and glob patterns that contain them')
    .addOption(passwordOption())
    .option('--json', 'print each result as one line of JSON')
}

function stamping(command: Command, examples: string[]): Command {
  return onFiles(command)
    .option(
      '-o, --output <path>',
      'write the result to this file, or into this folder (default: change the files in place)',
    )
    .option('-n, --dry-run', 'show what would change, but write nothing')
    .option(
      '--force',
      'also change PDFs whose signature forbids changes, and do not keep a copy of a file that has a timestamped seal',
    )
    .option('--repair', 'repair broken metadata, keeping as much of it as can be read')
    .addHelpText(...afterFlags(examples, ...STAMP_NOTES))
    .action(async (files: string[], flags: StampFlags) => {
      process.exitCode = await (await import('../commands/tdm/stamp.js')).stamp(files, flags)
    })
}

export function addTdmCommands(program: Command): void {
  const tdm = program
    .command('tdm')
    .summary('reserve text and data mining rights in PDF and EPUB files')
    .description(
      "Reserve text and data mining (TDM) rights in PDF and EPUB files. The reservation is written into each file's metadata, following the W3C TDM Reservation Protocol. It can link to a policy, which tells miners how to get a licence.",
    )
    .addHelpText(...afterFlags(['iscc tdm set book.pdf', 'iscc tdm check book.pdf']))

  stamping(
    tdm
      .command('set')
      .summary('write a reservation into files')
      .description('Write into each file whether its text and data mining rights are reserved.'),
    ['iscc tdm set book.pdf', 'iscc tdm set catalogue --policy https://example.com/policy.json'],
  )
    .option(
      '--reservation <0|1>',
      '1 reserves the rights, and 0 states that they are not reserved',
      integerFrom(0, 1),
      1,
    )
    .option(
      '--policy <url>',
      'link to the licensing policy at this URL; "last" reuses the URL that you last set (default: no policy, and an existing link is removed)',
    )
    .option(
      '--pdfa-schema',
      'add the PDF/A extension schema for the reservation to every PDF (default: only to PDF/A-1, -2 and -3 files, which require it)',
    )
    .option('--no-pdfa-schema', 'never add the PDF/A extension schema')

  onFiles(
    tdm
      .command('check')
      .summary('show the reservations in files')
      .description(
        'Show whether each file reserves its text and data mining rights, and which policy it links to. No file is changed.',
      ),
  )
    .addHelpText(
      ...afterFlags(
        ['iscc tdm check book.pdf', 'iscc tdm check catalogue --csv > audit.csv'],
        'Exit status: 0 on success, 1 if --require is not met, 2 if there was an error.',
      ),
    )
    .addOption(new Option('--csv', 'print the results as CSV').conflicts('json'))
    .option('--require', 'exit with status 1 unless every file has its rights reserved')
    .action(async (files: string[], flags: CheckFlags) => {
      process.exitCode = await (await import('../commands/tdm/check.js')).check(files, flags)
    })

  stamping(
    tdm
      .command('remove')
      .summary('remove the reservation from files')
      .description('Remove the reservation and the link to the policy from each file.'),
    ['iscc tdm remove book.pdf'],
  )

  tdm
    .command('policy')
    .summary('create a policy that offers a licence for mining')
    .description(
      'Create a policy: a JSON document in the ODRL format that tells miners whom to ask for a licence, and on what terms. Publish it on your website, then give its URL to "iscc tdm set --policy".',
    )
    .addHelpText(
      ...afterFlags([
        "iscc tdm policy --uid https://example.com/policy.json \\\n    --holder 'Example Press' --email rights@example.com -o policy.json",
      ]),
    )
    .requiredOption(
      '--uid <uri>',
      'the identifier of the policy, usually the URL at which you will publish it (required)',
    )
    .option('--holder <name>', 'the name of the rights holder')
    .option('--holder-uid <uri>', 'a URI that identifies the rights holder')
    .option('--nickname <text>', 'a short name for the rights holder')
    .option('--email <address>', 'the email address for licence requests')
    .option('--url <url>', 'a web page with information about licences')
    .option('--telephone <number>', "the rights holder's telephone number")
    .option('--street <text>', "the street of the rights holder's address")
    .option('--postal-code <text>', 'the postal code of that address')
    .option('--locality <text>', 'the town or city of that address')
    .option('--country <text>', 'the country of that address')
    .option('--target <uri>', 'a URI for the content that the policy covers')
    .addOption(
      new Option(
        '--duty <duty...>',
        'what a miner must do to be allowed to mine (default: obtainConsent)',
      ).choices(['obtainConsent', 'compensate', 'none']),
    )
    .addOption(
      new Option(
        '--purpose <purpose>',
        'permit mining only for this purpose (default: any purpose)',
      ).choices(['research', 'non-research']),
    )
    .option('-o, --output <file>', 'write the policy to this file instead of standard output')
    .option('--json', 'has no effect, because a policy is always JSON')
    .action(async (flags: PolicyFlags) =>
      (await import('../commands/tdm/policy.js')).writePolicy(flags),
    )

  tdm
    .command('check-url')
    .summary('check that a URL serves a valid policy')
    .description('Download the policy at a URL, and check that it is valid.')
    .argument('<url>', 'the URL of the policy, or "last" for the URL that you last set')
    .option(
      '--timeout <seconds>',
      'how many seconds to wait for the server',
      integerFrom(1, 3600),
      10,
    )
    .option('--json', 'print the result as a JSON object')
    .addHelpText(
      ...afterFlags(
        ['iscc tdm check-url https://example.com/policy.json'],
        'Exit status: 0 if the policy is valid, 1 if it is invalid or cannot be\ndownloaded, 2 for any other error.',
      ),
    )
    .action(async (url: string, flags: { timeout: number; json?: true }) => {
      process.exitCode = await (await import('../commands/tdm/policy.js')).checkUrl(url, flags)
    })
}
