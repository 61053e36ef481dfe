// `iscc seal`

import type { Command } from 'commander'

import { LIMIT_RANGES } from '../../net/server-limits.js'
import { gather, integerFrom } from '../arguments/flag-values.js'
import type {
  CommonFlags,
  CreateFlags,
  DaemonFlags,
  KeygenFlags,
  OutputFlags,
  ScriptFlags,
  SignFlags,
  VerifyFlags,
} from '../commands/seal/flags.js'
import { afterFlags } from './help-text.js'
import { ENCRYPT, FORCE, PROXY, TSA } from './shared-flags.js'

const CONFIG = [
  '-c, --config <file>',
  'read settings from this JSON file (default: the file that ISCC_KIT_SEAL_CONFIG names)',
] as const
const FILES = ['<files...>', 'the files, folders or glob patterns to work on'] as const
const KEY = [
  '-k, --key <file>',
  'sign with the private key (WIF) in this file (default: the key in the configuration, or else the one from "iscc seal keygen")',
] as const
const OUTPUT = [
  '-o, --output <path>',
  'write the result to this file, or several results into this folder',
] as const
const ROOTS = [
  '--tsa-roots <file>',
  'accept only timestamps that lead to a root certificate in this file, or with "system" to one that Node trusts; may be repeated',
  gather,
] as const

function withAuthority(command: Command): Command {
  return command
    .option(...TSA)
    .option(...ROOTS)
    .option(...PROXY)
}

export function addSealCommands(program: Command): void {
  const seal = program
    .command('seal')
    .summary('seal files, so that any later change can be detected')
    .description(
      'A seal puts an identifier, signatures and optionally a timestamp into a file. The file still opens as before, and anyone can check offline that it has not changed. The flags --action and --data are for scripts that were written for KeeeX Fusion.',
    )
    .addHelpText(
      ...afterFlags([
        'iscc seal keygen',
        'iscc seal create book.pdf',
        'iscc seal verify book.sealed.pdf',
        'iscc seal -a verify -d \'{"src": "book.sealed.pdf"}\'',
      ]),
    )
    .option(...CONFIG)
    .option(
      '-a, --action <name>',
      'run this KeeeX Fusion action: keeex, verify, sign, computeSignature, restore, status or daemon',
    )
    .option(
      '-d, --data <json>',
      'the JSON argument of the action; @file reads it from a file and - from standard input, which keeps a key out of the process list',
    )
    .allowExcessArguments()
    .action(async (flags: ScriptFlags, command: Command) => {
      if (command.args.length > 0)
        command.error(
          `error: unknown command; the commands of "iscc seal" are ${command.commands.map((known) => known.name()).join(', ')}`,
        )
      if (flags.action === undefined) command.help({ error: true })
      process.exitCode = await (await import('../commands/seal/script.js')).script(flags)
    })
  // So that `iscc seal -c FILE verify` and `iscc seal verify -c FILE` are the same.
  seal.hook('preAction', (_, command) => {
    if (command.getOptionValue('config') === undefined)
      command.setOptionValue('config', seal.getOptionValue('config'))
  })
  const add = (name: string, summary: string): Command =>
    seal
      .command(name)
      .summary(summary)
      .allowExcessArguments(false)
      .option('--json', 'print each result as one line of JSON')

  withAuthority(
    add('create', 'seal files')
      .description(
        'Seal files and sign them with your key. Each sealed copy is written beside its original as <name>.sealed.<extension>, unless you give --output or --in-place. Seal a file last, because any later change makes the seal invalid.',
      )
      .addHelpText(
        ...afterFlags([
          'iscc seal create book.pdf --role author',
          'iscc seal create catalogue -o sealed --tsa https://freetsa.org/tsr',
        ]),
      ),
  )
    .argument(...FILES)
    .option(...OUTPUT)
    .option(...FORCE)
    .option('--in-place', 'replace each file with its sealed version')
    .option(...KEY)
    .option('--role <text>', 'the role in which you sign, such as "author"')
    .option('--no-sign', 'do not sign with your own key')
    .option(
      '--signer <address[:role]>',
      'add an empty slot, which the owner of this address fills later with "iscc seal sign"; may be repeated',
      gather,
    )
    .option('--name <text>', 'record this name for the content in the seal')
    .option('--property <key=value>', 'record this property in the seal; may be repeated', gather)
    .option(
      '--timestamp',
      'get a timestamp from the authorities in the configuration; not needed with --tsa',
    )
    .option(
      '--sidecar',
      'write the seal to a separate file, <output>.seal, even if it could go into the file itself',
    )
    .option(...CONFIG)
    .action(async (files: string[], flags: CreateFlags) => {
      process.exitCode = await (await import('../commands/seal/write.js')).create(files, flags)
    })

  add('verify', 'verify sealed files')
    .description(
      'Check that files have not changed since they were sealed, and show who signed them and when. Anyone can make a valid seal, so look at the addresses of the signers, or give --signer.',
    )
    .addHelpText(
      ...afterFlags(
        ['iscc seal verify book.sealed.pdf'],
        'Exit status: 0 if every file is VALID and meets what the flags require, 1 if\none does not, 2 if there was an error.',
      ),
    )
    .argument(...FILES)
    .option(
      '--signer <address>',
      'also require a signature from this address; may be repeated',
      gather,
    )
    .option(
      '--strict',
      'also exit with status 1 if there is a warning, such as a broken earlier seal inside the file',
    )
    .option(...ROOTS)
    .option(...CONFIG)

    .action(async (files: string[], flags: VerifyFlags) => {
      process.exitCode = await (await import('../commands/seal/verify.js')).verify(files, flags)
    })

  add('sign', 'add your signature to sealed files')
    .description(
      'Add your signature to sealed files. Each seal must have an empty slot for your address, made with "iscc seal create --signer". The files are changed in place unless you give --output.',
    )
    .addHelpText(...afterFlags(['iscc seal sign contract.sealed.pdf']))
    .argument(...FILES)
    .option(...OUTPUT)
    .option(...FORCE)
    .option(...KEY)
    .option(...CONFIG)
    .action(async (files: string[], flags: SignFlags) => {
      process.exitCode = await (await import('../commands/seal/write.js')).sign(files, flags)
    })

  add('restore', 'get the original back from a sealed file')
    .description(
      'Remove the seal from files, which gives back the originals byte for byte. If a file was sealed several times, only the latest seal is removed. Give either --output or --in-place.',
    )
    .addHelpText(...afterFlags(['iscc seal restore book.sealed.pdf -o original.pdf']))
    .argument(...FILES)
    .option(...OUTPUT)
    .option(...FORCE)
    .option('--in-place', 'replace each sealed file with its original')
    .option(...CONFIG)
    .action(async (files: string[], flags: OutputFlags) => {
      process.exitCode = await (await import('../commands/seal/write.js')).restore(files, flags)
    })

  add('keygen', 'create a key for signing seals')
    .description(
      'Create a private key for signing seals, and print its address: the public identifier by which others recognise your signatures. An existing key is never overwritten.',
    )
    .addHelpText(...afterFlags(['iscc seal keygen --encrypt']))
    .option(
      '-o, --output <file>',
      'write the key to this file (default: seal-key.wif in your data folder)',
    )
    .option(...ENCRYPT)
    .action(async (flags: KeygenFlags) => (await import('../commands/seal/keys.js')).keygen(flags))

  withAuthority(
    add('status', 'check the configuration and its timestamp authorities')
      .description(
        'Check the configuration, and test each timestamp authority by asking it to timestamp a random value.',
      )
      .addHelpText(...afterFlags(['iscc seal status --config seal.json'])),
  )
    .option(...CONFIG)
    .action(async (flags: CommonFlags) => {
      process.exitCode = await (await import('../commands/seal/status.js')).status(flags)
    })

  withAuthority(
    add('daemon', 'seal and verify files over HTTP')
      .description(
        'Start an HTTP server that seals, signs, verifies and restores files. Each KeeeX Fusion action is a route, such as POST /verify.',
      )
      .addHelpText(
        ...afterFlags(
          ['iscc seal daemon --port 8080 --key daemon.wif'],
          'ISCC_KIT_SEAL_API_KEY sets the API key that clients must send in X-API-Key.\nISCC_KIT_SEAL_READ_KEY sets a second key, which allows only verifying uploads\nand reading /metrics.',
        ),
      ),
  )
    .option(
      '--port <number>',
      'the port to listen on (default: any free port)',
      integerFrom(0, 65_535),
    )
    .option(
      '--host <address>',
      'the address to listen on; one that other machines can reach needs an API key (default: 127.0.0.1)',
    )
    .option(
      '-k, --key <file>',
      'sign with the private key (WIF) in this file when a request names no signer (default: the key in the configuration)',
    )
    .option(
      '--allow <folder>',
      'let requests read and write the files in this folder; may be repeated (default: uploads only)',
      gather,
    )
    .option(
      '--temp-directory <folder>',
      "keep uploads in this folder while they are processed (default: the system's temporary folder)",
    )
    .option(
      '--threads <count>',
      'run at most this many short actions at once, and as many long ones (default: the number of cores)',
      integerFrom(1, 1024),
    )
    .option(
      '--max-upload-mb <count>',
      'the size limit for one upload, in MiB (default: 16384)',
      integerFrom(1, 2 ** 30),
    )
    .option(
      '--max-temp-mb <count>',
      'the size limit for all uploads on disk, in MiB (default: twice --max-upload-mb, and at least 16384)',
      integerFrom(...LIMIT_RANGES.maxTempMb),
    )
    .option(
      '--max-requests <count>',
      'how many running and waiting requests each queue can hold (default: 256)',
      integerFrom(...LIMIT_RANGES.maxRequests),
    )
    .option(
      '--max-job-seconds <count>',
      'stop an action after this many seconds (default: 3600)',
      integerFrom(...LIMIT_RANGES.maxJobSeconds),
    )
    .option(
      '--min-rate-kb <count>',
      'the slowest transfer rate that a client may have, in KiB per second (default: 1)',
      integerFrom(...LIMIT_RANGES.minRateKb),
    )
    .option(
      '--grace-seconds <count>',
      'disconnect a client that falls this many seconds behind --min-rate-kb (default: 30)',
      integerFrom(...LIMIT_RANGES.graceSeconds),
    )
    .option(
      '--rate-limit <count>',
      'how many requests a client may make per minute; 0 means no limit (default: no limit on a loopback address or with the main API key, otherwise 6000)',
      integerFrom(...LIMIT_RANGES.rateLimit),
    )
    .option(
      '--trusted-proxies <list>',
      'believe the X-Forwarded-For header of these proxies, given as a comma-separated list of addresses or networks',
    )
    .option(...CONFIG)

    .action(async (flags: DaemonFlags) =>
      (await import('../commands/seal/daemon.js')).daemon(flags),
    )
}
