// The commands of the asset index. Like iscc-search, they exit 1 if they fail.

import { type Command, Option } from 'commander'

import { gather, integerFrom } from '../arguments/flag-values.js'
import {
  type AddFlags,
  type NewIndexFlags,
  type PruneFlags,
  type RebuildFlags,
  type RemoveFlags,
  type SearchFlags,
  type ServeFlags,
  Status,
  type TargetFlags,
} from '../assets/flags.js'
import { warn } from '../output/streams.js'
import { afterFlags } from './help-text.js'
import { withReading } from './reading.js'

const DRY_RUN_HELP = 'show what would be removed, but change nothing'
const SERVE_VARIABLES = `A public server is set up with these environment variables:
  ISCC_SEARCH_API_SECRET       the main API key, which allows every request
  ISCC_SEARCH_READ_SECRET      a second API key, which allows only searching
                               and reading
  ISCC_SEARCH_RATE_LIMIT       how many requests a client may make per minute;
                               0 means no limit
  ISCC_SEARCH_TRUSTED_PROXIES  the addresses of the proxies whose
                               X-Forwarded-For header is believed
  ISCC_SEARCH_ALLOWED_HOSTS    the host names that a server on 127.0.0.1 accepts
                               from a proxy
  ISCC_SEARCH_MAX_REQUESTS     how many requests each queue can hold
  ISCC_SEARCH_MAX_JOB_SECONDS  how long the work for one request may take
  ISCC_SEARCH_MAX_UPLOAD_MB    the size limit for one upload, in MiB
  ISCC_SEARCH_MAX_TEMP_MB      the size limit for all uploads on disk, in MiB
  ISCC_SEARCH_MIN_RATE_KB      the slowest transfer rate that a client may have,
                               in KiB per second
  ISCC_SEARCH_GRACE_SECONDS    how far a client may fall behind that rate

All settings and their defaults are listed in docs/server.md in the package.`

async function run<Module>(
  loading: Promise<Module>,
  work: (module: Module) => Promise<Status | void>,
): Promise<void> {
  try {
    process.exitCode = (await work(await loading)) ?? Status.OK
  } catch (error) {
    warn(`iscc: ${(error as Error).message}`)
    process.exitCode = Status.FAILED
  }
}

function withJson(command: Command): Command {
  return command.option('--json', 'print JSON (the default when the output is not a terminal)')
}

function onIndex(command: Command): Command {
  return withJson(command)
    .option(
      '-i, --index <name>',
      'the name of the index to use (default: the active index, or "default" with --uri)',
    )
    .option(
      '--uri <uri>',
      'use the indexes in this folder, or on the server or OpenSearch cluster at this URL, instead of those that "iscc index list" shows',
    )
}

export function addAssetCommands(program: Command): void {
  withReading(onIndex(program.command('add')))
    .summary('add files to an index, so that they can be searched')
    .description(
      'Add files to an index, so that "iscc search" can find them. An entry in an index is called an asset, and files with identical bytes share one asset. A file that has not changed since it was added is not read again. An edited file becomes a new asset, and "iscc prune" removes the old one.',
    )
    .argument(
      '<files...>',
      'the files, folders or glob patterns to add: media files, *.iscc.json files from "iscc code --sidecar", or the output of "iscc export"; - reads an export from standard input',
    )
    .option(
      '-b, --batch-size <count>',
      'how many assets to write to the index at a time',
      integerFrom(1, 10_000),
      1000,
    )
    .option(
      '-s, --simprint-bits <bits>',
      'shorten the simprints (the similarity hashes of text passages) to 64, 128, 192 or 256 bits (default: keep their length)',
    )
    .option('--granular', 'also index each passage of a text, so that a search can find excerpts')
    .option('--no-thumbnails', 'do not store thumbnails of pictures and videos')
    .option('--rehash', 'read every file again, even if its codes are cached from an earlier run')
    .option('-v, --verbose', 'print the name, ID and warnings of each file to standard error')
    .addHelpText(
      ...afterFlags(
        ['iscc add ~/Pictures', 'iscc add --granular --uri ./library ~/Books'],
        'Exit status: 0 if assets were added, 1 if there was an error, 2 if no file was\nfound, 3 if --simprint-bits is invalid, 4 if nothing was added.',
      ),
    )
    .action((files: string[], flags: AddFlags) =>
      run(import('../commands/add/add.js'), ({ add }) => add(files, flags)),
    )

  withReading(onIndex(program.command('search')))
    .summary('search an index for copies of a file')
    .description(
      'Search an index for the assets that are similar to a file or an ISCC. Fill the index with "iscc add" first.',
    )
    .addHelpText(
      ...afterFlags(
        ['iscc search photo.jpg', 'iscc search --limit 10 ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264'],
        'Exit status: 0 if the search ran, even without a match; 1 if it failed.',
      ),
    )
    .argument(
      '<queries...>',
      'what to search for: files, folders, glob patterns, ISCCs, or the IDs of assets in the index',
    )
    .option(
      '-l, --limit <count>',
      'show at most this many matches for each query',
      integerFrom(1, 10_000),
      3,
    )
    .addOption(
      new Option(
        '--rank <kind>',
        'how to score matches: "content" finds copies and ignores titles; "units" combines all units, as iscc-search does (default: content for a file, units for a code)',
      ).choices(['content', 'units']),
    )
    .option(
      '--granular',
      'also search for each passage of a text, among the assets that were added with --granular',
    )
    .action((queries: string[], flags: SearchFlags) =>
      run(import('../commands/search.js'), ({ search }) => search(queries, flags)),
    )

  onIndex(program.command('get'))
    .summary('show one asset of an index')
    .description('Show the codes and the metadata of one asset in an index.')
    .addHelpText(...afterFlags(['iscc get ISCC:MAIGG6O2A2VCIMAB']))
    .argument('<id>', 'the ISCC-ID of the asset, as "iscc list" and "iscc search" show it')
    .action((id: string, flags: TargetFlags) =>
      run(import('../commands/get.js'), ({ get }) => get(id, flags)),
    )

  onIndex(program.command('list'))
    .summary('list the assets of an index')
    .description('List the assets of an index, with their IDs and the paths of their files.')
    .addHelpText(...afterFlags(['iscc list --index photos']))
    .action((flags: TargetFlags) => run(import('../commands/list.js'), ({ list }) => list(flags)))

  onIndex(program.command('remove'))
    .summary('remove assets or files from an index')
    .description(
      'Remove assets or files from an index. An asset that stands for several identical files stays until the last of them is removed. No file on the disk is changed or deleted.',
    )
    .addHelpText(
      ...afterFlags([
        'iscc remove --dry-run ~/Pictures/drafts',
        'iscc remove ISCC:MAIGG6O2A2VCIMAB',
      ]),
    )
    .argument(
      '<targets...>',
      'the IDs of assets, or the paths of files and folders, which need not exist any more',
    )
    .option('-n, --dry-run', DRY_RUN_HELP)
    .action((targets: string[], flags: RemoveFlags) =>
      run(import('../commands/remove.js'), ({ remove }) => remove(targets, flags)),
    )

  onIndex(program.command('prune'))
    .summary('remove the assets whose files no longer exist')
    .description(
      'Remove the assets whose files no longer exist, and the old versions of files that were edited and added again. If a whole folder is missing or empty, its assets are kept, because the folder may be on an unplugged drive.',
    )
    .addHelpText(
      ...afterFlags(['iscc prune --dry-run', 'iscc prune --force ~/Pictures/deleted-album']),
    )
    .argument(
      '[folders...]',
      'check only the files in these folders (default: all files in the index)',
    )
    .option('-n, --dry-run', DRY_RUN_HELP)
    .option('--force', 'also remove the assets of folders that are missing or empty')
    .action((folders: string[], flags: PruneFlags) =>
      run(import('../commands/prune.js'), ({ prune }) => prune(folders, flags)),
    )

  onIndex(program.command('export'))
    .summary('print all assets of an index as JSON')
    .description(
      'Print every asset of an index as one line of JSON. "iscc add" reads this format, so you can use it to back up an index or to move it.',
    )
    .addHelpText(
      ...afterFlags(['iscc export > assets.jsonl', 'iscc add assets.jsonl --uri ./backup']),
    )
    .action((flags: TargetFlags) =>
      run(import('../commands/export.js'), ({ exportAll }) => exportAll(flags)),
    )

  addIndexCommands(
    program
      .command('index')
      .summary('create, list, select and remove indexes')
      .description(
        'Manage your indexes. Commands such as "iscc add" and "iscc search" use the active index, which at first is the one named "default".',
      )
      .addHelpText(...afterFlags(['iscc index add photos', 'iscc index use photos'])),
  )

  program
    .command('serve')
    .summary('serve the indexes as a web page and a REST API')
    .description(
      'Start an HTTP server for the indexes. It has a web page for searching by file, a REST API that is compatible with iscc-search, and the API reference at /docs.',
    )
    .helpOption('--help', 'show this help')
    .option(
      '-h, --host <host>',
      'the address to listen on (default: ISCC_SEARCH_HOST, or else 127.0.0.1)',
    )
    .option(
      '-p, --port <port>',
      'the port to listen on; 0 picks a free one (default: ISCC_SEARCH_PORT, or else 8000)',
      integerFrom(0, 65_535),
    )
    .option(
      '-w, --workers <count>',
      'the number of server processes; more than one needs a cluster or another server as the store (default: ISCC_SEARCH_WORKERS, or else 1)',
      integerFrom(1, 256),
    )
    .option(
      '--uri <uri>',
      'where the indexes are stored: a folder, or the URL of another server or an OpenSearch cluster (default: ISCC_SEARCH_INDEX_URI, or else your data folder)',
    )
    .option(
      '--c2pa-index <name>',
      'look up C2PA soft bindings in this index (default: ISCC_SEARCH_C2PA_INDEX)',
    )
    .option('--json', "print the server's URL as a JSON object")
    .addHelpText(
      ...afterFlags(['iscc serve', 'iscc serve --port 8080 --uri ./library'], SERVE_VARIABLES),
    )
    .action((flags: ServeFlags) => run(import('../commands/serve.js'), ({ serve }) => serve(flags)))
}

function addIndexCommands(index: Command): void {
  const load = (): Promise<typeof import('../commands/indexes.js')> =>
    import('../commands/indexes.js')
  withJson(index.command('add'))
    .summary('create an index, or connect to an existing one')
    .description('Add an index to your list of indexes, and create it if it does not exist yet.')
    .addHelpText(
      ...afterFlags([
        'iscc index add photos',
        'iscc index add shared --remote http://127.0.0.1:8000',
      ]),
    )
    .argument('<name>', 'a name of up to 32 lower-case letters and digits, starting with a letter')
    .option('--local', 'store the index on this machine (the default)')
    .option(
      '--path <folder>',
      'store the index in this folder (default: ISCC_SEARCH_INDEX_URI, or else your data folder)',
    )
    .option('--remote <url>', 'store the index on the server or OpenSearch cluster at this URL')
    .option(
      '--api-key <key>',
      'the API key of the --remote server, which is saved for later commands (default: ISCC_SEARCH_API_KEY)',
    )
    .action((name: string, flags: NewIndexFlags) =>
      run(load(), ({ addIndex }) => addIndex(name, flags)),
    )
  withJson(index.command('list'))
    .summary('list your indexes')
    .description('List your indexes and where they are stored. A * marks the active index.')
    .addHelpText(...afterFlags(['iscc index list']))
    .action((flags: TargetFlags) => run(load(), ({ listIndexes }) => listIndexes(flags)))
  withJson(index.command('use'))
    .summary('select the active index')
    .description('Select the active index, which the other commands use unless you give --index.')
    .argument('<name>', 'the name of the index')
    .addHelpText(...afterFlags(['iscc index use photos']))
    .action((name: string, flags: TargetFlags) =>
      run(load(), ({ useIndex }) => useIndex(name, flags)),
    )
  withJson(index.command('remove'))
    .summary('remove an index from your list')
    .description(
      'Remove an index from your list of indexes. Its assets are kept unless you give --delete-data.',
    )
    .argument('<name>', 'the name of the index')
    .addHelpText(...afterFlags(['iscc index remove photos --delete-data']))
    .option(
      '--delete-data',
      'also delete the index and all its assets; works only for a local index',
    )
    .action((name: string, flags: { deleteData?: true; json?: true }) =>
      run(load(), ({ removeIndex }) => removeIndex(name, flags)),
    )
  onIndex(index.command('rebuild'))
    .summary('check a local index and rebuild its search tables')
    .description(
      'Check a local index, and rebuild its search tables from the stored assets. All tables are always rebuilt. The flags --all, --unit-type and --simprint-type only select the types that the report lists, and one of them is required.',
    )
    .addHelpText(...afterFlags(['iscc index rebuild --all']))
    .option('--all', 'list every type of unit and simprint in the report')
    .option(
      '--unit-type <type>',
      'list this type of unit, such as CONTENT_TEXT_V0; may be repeated',
      gather,
    )
    .option('--simprint-type <type>', 'list this type of simprint; may be repeated', gather)
    .action((flags: RebuildFlags) => run(load(), ({ rebuildIndex }) => rebuildIndex(flags)))
}
