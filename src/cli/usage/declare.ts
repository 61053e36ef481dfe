// `iscc declare` and `iscc timestamp`

import { type Command, Option } from 'commander'

import { gather, integerFrom } from '../arguments/flag-values.js'
import type {
  AuthorityFlags,
  KeygenFlags,
  SignFlags,
  SubmitFlags,
  VerifyFlags,
  VerifyTimestampFlags,
} from '../signing/flags.js'
import { afterFlags } from './help-text.js'
import { ENCRYPT, FORCE, passwordOption, PROXY, TSA } from './shared-flags.js'

const ROOTS =
  'a root certificate in this file, or with "system" one that Node trusts; may be repeated'
const INTERMEDIATES =
  'a file of intermediate certificates that help to reach a root; may be repeated'

function withNetwork(command: Command): Command {
  return command
    .option(
      '--timeout <seconds>',
      'how many seconds to wait for each server',
      integerFrom(1, 3600),
      15,
    )
    .option(...PROXY)
    .option('--json', 'print the result as a JSON object')
}

function withAuthority(command: Command): Command {
  return withNetwork(command)
    .option(...TSA)
    .option(
      '--tsa-roots <file>',
      `accept only an authority whose certificate leads to ${ROOTS}`,
      gather,
    )
    .addOption(
      new Option('--hash <name>', 'the hash algorithm for the timestamp')
        .choices(['sha256', 'sha384', 'sha512'])
        .default('sha256'),
    )
    .option('--no-nonce', 'do not send a nonce with the timestamp request')
    .option(...FORCE)
}

export function addDeclareCommands(program: Command): void {
  const declare = program
    .command('declare')
    .summary('sign, verify and submit rights declarations')
    .description(
      "Sign, verify and submit rights declarations. A declaration is a signed JSON document, in Liccium's format, that ties the ISCC of a work to its title, its rights and the person who declares them.",
    )
    .addHelpText(
      ...afterFlags([
        'iscc declare keygen',
        'iscc declare sign book.pdf',
        'iscc declare verify book.pdf',
      ]),
    )
  declare
    .command('keygen')
    .summary('create a key for signing declarations')
    .description(
      'Create a private key (P-256) for signing declarations, and a self-issued credential for it. The command prints your did:key, the public identifier by which others can trust your signatures. An existing key is never overwritten.',
    )
    .addHelpText(...afterFlags(["iscc declare keygen --name 'Example Press'"]))
    .option(
      '-o, --output <file>',
      'write the key to this file (default: key.pem in your data folder)',
    )
    .option('--name <text>', 'your name, to be shown in the credential')
    .option(...ENCRYPT)
    .option('--json', 'print the result as a JSON object')
    .action(async (flags: KeygenFlags) =>
      (await import('../commands/declare/keys.js')).keygen(flags),
    )

  withAuthority(declare.command('sign'))
    .summary('create a signed declaration for a file')
    .description(
      'Compute the ISCC of a file and sign a declaration for it. If the file has a text and data mining reservation, the declaration includes it. A registry also requires a timestamp, which --tsa adds.',
    )
    .addHelpText(
      ...afterFlags([
        'iscc declare sign book.pdf',
        'iscc declare sign book.pdf --tsa https://freetsa.org/tsr',
      ]),
    )
    .argument(
      '[file]',
      'the file to declare; without it, --metadata must contain the fields "iscc" and "name"',
    )
    .option(
      '-k, --key <file>',
      'sign with the private key in this PEM or JWK file (default: the key from "iscc declare keygen")',
    )
    .option(
      '--certificates <file>',
      "include the key's certificate and those of its issuers from this file; may be repeated",
      gather,
    )
    .option(
      '--declarer <did>',
      "the DID (decentralised identifier) of the person who declares (default: the key's did:key)",
    )
    .option(
      '--credential <file>',
      'include the credential in this JSON file; may be repeated (default: a self-issued credential)',
      gather,
    )
    .option('--name <text>', 'use this title instead of the one in the file')
    .option(
      '--metadata <file>',
      'a JSON file whose fields are added to the signed metadata, or replace those read from the file',
    )
    .option(
      '--registry <file>',
      "a JSON file with your preferences for AI use, which become the tdmaiRegistry block (default: derived from the file's reservation)",
    )
    .option('--no-registry', 'leave out the tdmaiRegistry block')
    .addOption(passwordOption())
    .option(
      '-o, --output <file>',
      'write the declaration to this file, or with - to standard output (default: <file>.declaration.json)',
    )
    .action(async (file: string | undefined, flags: SignFlags) =>
      (await import('../commands/declare/sign.js')).sign(file, flags),
    )

  withNetwork(declare.command('verify'))
    .summary('verify a declaration')
    .description(
      'Verify a declaration. The report shows whether it is unchanged, who signed it, whether you trust the signer, and when it was timestamped.',
    )
    .argument(
      '<declaration>',
      'the JSON file of the declaration, or a declared file that has <file>.declaration.json beside it',
    )
    .option('--file <file>', 'also check that this file is the declared one')
    .addOption(passwordOption())
    .option('--trust <did>', 'trust the signer with this DID; may be repeated', gather)
    .option('--roots <file>', `trust a signer whose certificate leads to ${ROOTS}`, gather)
    .option(
      '--tsa-roots <file>',
      'require a timestamp from an authority whose certificate leads to a root in this file, or "system"; may be repeated (default: check timestamps against --roots)',
      gather,
    )
    .option('--certificates <file>', INTERMEDIATES, gather)
    .option(
      '--resolve-did-web',
      'if the declarer is a did:web, download its DID document and trust the signer if the key is listed there',
    )
    .option(
      '--timestamped-text <file>',
      'check the timestamp against the JSON text in this file, for a declaration whose timestamp does not cover its signature',
    )
    .addHelpText(
      ...afterFlags(
        [
          'iscc declare verify book.pdf',
          'iscc declare verify book.pdf.declaration.json --file download.pdf',
        ],
        'Anyone can make a valid declaration. To require a signer whom you trust, give\n--trust, --roots or --resolve-did-web. Revoked certificates are not detected.',
        'Exit status: 0 if the declaration is valid and meets what the flags require,\n1 if it does not, 2 if there was an error.',
      ),
    )
    .action(async (file: string, flags: VerifyFlags) => {
      process.exitCode = await (await import('../commands/declare/verify.js')).verify(file, flags)
    })

  withNetwork(declare.command('submit'))
    .summary('send a declaration to a registry')
    .description(
      "Send a timestamped declaration to a registry. Put the registry's API key in the environment variable ISCC_KIT_DECLARE_API_KEY.",
    )
    .addHelpText(
      ...afterFlags([
        'iscc declare submit book.pdf.declaration.json \\\n    --endpoint https://registry.example',
      ]),
    )
    .argument('<declaration>', 'the JSON file that "iscc declare sign" wrote')
    .requiredOption('--endpoint <url>', 'the base URL of the registry (required)')
    .action(async (file: string, flags: SubmitFlags) =>
      (await import('../commands/declare/submit.js')).submit(file, flags),
    )

  const timestamp = program
    .command('timestamp')
    .summary('request and verify timestamps for files')
    .description(
      'Request and verify RFC 3161 timestamps. A timestamp is a statement, signed by a timestamp authority, that a file existed at a certain time.',
    )
    .addHelpText(
      ...afterFlags([
        'iscc timestamp request book.pdf --tsa https://freetsa.org/tsr',
        'iscc timestamp verify book.pdf --roots tsa-root.pem',
      ]),
    )
  withAuthority(timestamp.command('request'))
    .summary('get a timestamp for a file')
    .description(
      'Get a timestamp for a file from the authority that --tsa names. Only the hash of the file is sent.',
    )
    .argument('<file>', 'the file to timestamp')
    .addHelpText(...afterFlags(['iscc timestamp request book.pdf --tsa https://freetsa.org/tsr']))
    .option('-o, --output <file>', 'write the timestamp to this file (default: <file>.tsr)')
    .action(async (file: string, flags: AuthorityFlags) =>
      (await import('../commands/timestamp.js')).request(file, flags),
    )
  timestamp
    .command('verify')
    .summary('verify the timestamp of a file')
    .description(
      'Check that a timestamp belongs to a file, and that it comes from an authority that you trust. An authority is trusted only if its certificate leads to one of --roots.',
    )
    .argument('[file]', 'the file that was timestamped')
    .option('--digest <hex>', 'check against this hash instead of a file; needs --response')
    .option(
      '--response <file>',
      "the timestamp: the authority's response, or only the token from it (default: <file>.tsr)",
    )
    .option(
      '--request <file>',
      'also check that the timestamp has the nonce and policy of the request in this file',
    )
    .option('--roots <file>', `trust an authority whose certificate leads to ${ROOTS}`, gather)
    .option('--certificates <file>', INTERMEDIATES, gather)
    .option('--json', 'print the result as a JSON object')
    .addHelpText(
      ...afterFlags(
        ['iscc timestamp verify book.pdf --roots tsa-root.pem'],
        'Revoked certificates are not detected.',
        'Exit status: 0 if the timestamp is valid and trusted, 1 if it is not, 2 if there\nwas an error.',
      ),
    )
    .action(async (file: string | undefined, flags: VerifyTimestampFlags) => {
      process.exitCode = await (await import('../commands/timestamp.js')).verify(file, flags)
    })
}
