#!/usr/bin/env node
// The `iscc` command. Each subcommand is loaded only when it runs.

import { Command, CommanderError } from 'commander'

import { Exit } from './output/exit.js'
import { failureText, warn } from './output/streams.js'
import { addAboutCommands } from './usage/about.js'
import { addAssetCommands } from './usage/assets.js'
import { addCodeCommands } from './usage/codes.js'
import { addDeclareCommands } from './usage/declare.js'
import { afterFlags } from './usage/help-text.js'
import { addSealCommands } from './usage/seal.js'
import { addTdmCommands } from './usage/tdm.js'

declare const PACKAGE_VERSION: string

const program = new Command('iscc')
  .description(
    "An ISCC (International Standard Content Code, ISO 24138) is a fingerprint of a file's content: similar files get similar codes. This program computes the codes, finds copies with them, and reserves, declares and seals the rights to files.",
  )
  .version(PACKAGE_VERSION, '-V, --version', 'print the version number')
  .helpOption('-h, --help', 'show this help')
  .helpCommand('help [command]', 'show the help of a command')
  .addHelpText(
    ...afterFlags(
      [
        'iscc dupes ~/Pictures     # finds the copies in a folder',
        'iscc code photo.jpg       # computes the ISCC of a file',
        'iscc add ~/Pictures       # adds a folder to an index',
        'iscc search photo.jpg     # finds the copies of a file in that index',
      ],
      'Run "iscc <command> --help" to see the flags and examples of a command.',
    ),
  )
  .enablePositionalOptions()
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride()

addCodeCommands(program)
addAssetCommands(program)
addTdmCommands(program)
addDeclareCommands(program)
addSealCommands(program)
addAboutCommands(program)

program.parseAsync().catch((error: NodeJS.ErrnoException) => {
  const isUsage = error instanceof CommanderError
  if (!isUsage) warn(`iscc: ${error.path ? failureText(error.path, error) : error.message}`)
  process.exitCode = isUsage && error.exitCode === 0 ? Exit.OK : Exit.TROUBLE
})
