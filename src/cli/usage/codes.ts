// The commands that compute and compare codes.

import { type Command, Option } from 'commander'

import { gather, integerFrom, share } from '../arguments/flag-values.js'
import type { CodeFlags } from '../commands/code/flags.js'
import type { CompareFlags } from '../commands/compare.js'
import type { DupesFlags } from '../commands/dupes/flags.js'
import type { SumFlags } from '../commands/sum/flags.js'
import { afterFlags } from './help-text.js'
import { withReading } from './reading.js'
import { passwordOption } from './shared-flags.js'

declare const PACKAGE_VERSION: string

export function addCodeCommands(program: Command): void {
  withReading(program.command('code'))
    .summary('compute the ISCC of images, documents, audio and video')
    .description(
      'Compute the ISCC of each file. An ISCC has up to four parts, called units: Meta for the title, Content for what the file shows or says, Data for similar bytes, and Instance for identical bytes. Audio and video files need ffmpeg.',
    )
    .argument('<files...>', 'the files, folders or glob patterns to read; - reads standard input')
    .option('--json', 'print each result as one line of JSON')
    .option('--sidecar', 'save each result beside its file, as <file>.iscc.json')
    .addOption(
      new Option(
        '--soft-binding',
        'print the soft binding for C2PA Content Credentials instead of the ISCC',
      ).conflicts([
        'sidecar',
        'name',
        'description',
        'meta',
        'bits',
        'granular',
        'content',
        'wide',
        'trim',
      ]),
    )
    .option('--name <text>', 'use this title instead of the one in the file')
    .option('--description <text>', 'use this description instead of the one in the file')
    .option(
      '--meta <json>',
      'include this structured metadata in the Meta unit, as JSON or as a data: URL',
    )
    .option(
      '--bits <count>',
      'the length of each unit in bits, from 64 to 256 in steps of 32',
      integerFrom(64, 256),
      64,
    )
    .option('--granular', 'also compute a simprint (a similarity hash) for each passage of a text')
    .option(
      '--no-content',
      'do not decode the file; compute only the ISCC-SUM, which has the Data and Instance units',
    )
    .option(
      '--wide',
      'keep 128 bits of each unit in an ISCC-SUM instead of 64; needs --bits 128 or more',
    )
    .option(
      '--encoding <name>',
      'the encoding of text files that are not Unicode, such as windows-1252 (default: the one that the file declares, or else a guess)',
    )
    .option(
      '--trim <kind>',
      'how to trim the plain border of an image: "tolerant" allows small differences in its colour, and "exact" allows none (default: tolerant)',
    )
    .addOption(passwordOption())
    .option(
      '--ffmpeg <program>',
      'the ffmpeg program to run (default: ISCC_KIT_FFMPEG, or else ffmpeg from the PATH)',
    )
    .option(
      '--max-pixels <count>',
      'refuse images with more pixels than this (default: 128 million)',
      integerFrom(1, 2 ** 32),
    )
    .option(
      '--max-bytes <count>',
      'refuse a file if more than this many bytes of it must be read into memory or unpacked (default: 1 GiB)',
      integerFrom(1, 2 ** 40),
    )
    .option(
      '--max-xml-depth <count>',
      'refuse XML and RTF that is nested more deeply than this (default: 1000)',
      integerFrom(1, 65_000),
    )
    .addHelpText(
      ...afterFlags(
        ['iscc code photo.jpg', 'iscc code --json --bits 256 ~/Books'],
        'Exit status: 0 if every file got a code, 2 if there was an error.',
      ),
    )
    .action(async (files: string[], flags: CodeFlags) => {
      process.exitCode = await (await import('../commands/code/code.js')).code(files, flags)
    })

  program
    .command('sum')
    .summary('print or check the ISCC checksums of files')
    .description(
      'Print or check ISCC checksums. They work like those of sha256sum, but files with similar bytes get similar checksums. The flags and the output are those of the iscc-sum program.',
    )
    .argument(
      '[files...]',
      'the files or folders to read, or with --check the checksum lists; - or no file reads standard input',
    )
    .version(
      `iscc-sum, version ${PACKAGE_VERSION} (iscc-kit)`,
      '--version',
      'print the version number',
    )
    .option('--tag', 'print lines in BSD style: ISCC-SUM (name) = checksum')
    .option(
      '-o, --output <file>',
      'write the checksums to this file (UTF-8, LF line ends) instead of standard output',
    )
    .option('-z, --zero', 'end each line with NUL instead of a newline')
    .option(
      '--narrow',
      'compute the shorter checksum of ISO 24138:2024, with 2×64 bits instead of 2×128',
    )
    .option('--units', 'also print the 256-bit Data-Code and Instance-Code')
    .option('-t, --tree', 'compute one checksum for all the files in a folder')
    .option('--similar', 'group the files whose bytes are similar')
    .option(
      '--threshold <bits>',
      'with --similar: group files whose Data-Codes differ in at most this many bits',
      integerFrom(0, Infinity),
      12,
    )
    .option('-c, --check', 'read checksum lists, and check the files that they name')
    .option('-q, --quiet', 'with --check: do not print OK for the files that match')
    .option('--status', 'with --check: print nothing, and only set the exit status')
    .option('-w, --warn', 'with --check: warn about each malformed line')
    .option('--strict', 'with --check: stop with exit status 2 at the first malformed line')
    .option('--json', 'print each result as one line of JSON')
    .option(
      '--threads <count>',
      'use at most this many threads (default: one per core)',
      integerFrom(1, 1024),
    )
    .addHelpText(
      ...afterFlags(
        ['iscc sum photos -o sums.txt', 'iscc sum --check sums.txt'],
        'Exit status: 0 on success, 1 if a file fails --check, 2 if there was an error.',
      ),
    )
    .action(async (files: string[], flags: SumFlags) => {
      process.exitCode = await (await import('../commands/sum/sum.js')).sum(files, flags)
    })

  program
    .command('explain')
    .summary('show what an ISCC is made of')
    .description('Show the type and the hash of each ISCC, and the units that it is made of.')
    .addHelpText(
      ...afterFlags(
        ['iscc explain ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'],
        'Exit status: 0 if every code is valid, 2 if one is not.',
      ),
    )
    .argument(
      '<codes...>',
      'the ISCCs to explain, in upper or lower case, or in a multibase encoding',
    )
    .option('--json', 'print each result as one line of JSON')
    .action(async (codes: string[], flags: { json?: true }) => {
      process.exitCode = await (await import('../commands/explain.js')).explain(codes, flags)
    })

  withReading(program.command('compare'))
    .summary('show how similar two files or codes are')
    .description(
      'Show how similar two files or ISCCs are. Each unit that both have is compared separately. Unrelated content is about 50% similar.',
    )
    .argument('<a>', 'the first file or ISCC')
    .argument('<b>', 'the second file or ISCC')
    .option('--json', 'print the result as a JSON object')
    .addHelpText(
      ...afterFlags(
        ['iscc compare photo.jpg photo-small.webp'],
        'Exit status: 0 if the two were compared, 1 if they have no type of unit in\ncommon, 2 if there was an error.',
      ),
    )
    .action(async (a: string, b: string, flags: CompareFlags) => {
      process.exitCode = await (await import('../commands/compare.js')).compare(a, b, flags)
    })

  program
    .command('dupes')
    .summary('find duplicate and similar files in folders')
    .description(
      'Find the pictures, documents, audio and video files that are identical or show the same work, and list them in groups. This needs no index, and no file is changed or deleted.',
    )
    .argument('<files...>', 'the files, folders or glob patterns to compare')
    .option(
      '-r, --reference <folder>',
      'list only the files that already have a copy in this folder; may be repeated',
      gather,
    )
    .option('--html <file>', 'also write an HTML report with thumbnails to this file')
    .option(
      '--threshold <share>',
      'how similar two files must be to count as copies, from 0.7 to 1 or from 70% to 100% (default: 0.8)',
      share,
    )
    .option('--rehash', 'read every file again, even if its codes are cached from an earlier run')
    .option('--json', 'print each group as one line of JSON')
    .addHelpText(
      ...afterFlags(
        [
          'iscc dupes ~/Pictures --html report.html',
          'iscc dupes ~/Downloads --reference ~/Pictures',
        ],
        'Exit status: 0 if every file could be read, whether or not there are copies;\n2 if there was an error.',
      ),
    )
    .action(async (files: string[], flags: DupesFlags) => {
      process.exitCode = await (await import('../commands/dupes/dupes.js')).dupes(files, flags)
    })
}
