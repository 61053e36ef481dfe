// `iscc add`

import { recordOf } from '../../../assets/index.js'
import { portableName } from '../../../common/file-names.js'
import type { FileCache } from '../../../copies/index.js'
import { statIfPresent } from '../../../folders/walk.js'
import { restoreArguments, STDIN } from '../../arguments/names.js'
import { type AddFlags, Status } from '../../assets/flags.js'
import { withTarget } from '../../assets/target.js'
import { progressOn } from '../../output/file-progress.js'
import { ProgressBar } from '../../output/progress.js'
import { counted, show } from '../../output/show.js'
import { failureText, warn } from '../../output/streams.js'
import { codeUnlessKnown, openCache } from '../../running/cached-codes.js'
import { Batch, type Item, type Outcome } from './batch.js'
import {
  type Described,
  entryOfFile,
  entryOfRecord,
  isRecord,
  withSimprintsCut,
} from './entries.js'
import { type Inputs, inputsOf } from './inputs.js'
import { jsonValuesIn } from './json-values.js'
import { StoredFiles } from './stored-files.js'

/** About what a simprint takes in JSON. */
const BYTES_OF_CHUNK = 100

export async function add(args: string[], flags: AddFlags): Promise<Status> {
  if (!/^(64|128|192|256)$/.test(flags.simprintBits ?? '64')) {
    warn('iscc: --simprint-bits must be 64, 128, 192 or 256')
    return Status.BAD_BITS
  }
  const inputs = inputsOf(restoreArguments(args))
  const files = [...inputs.records, ...inputs.media]
  const tally = new Tally(flags)
  for (const { path, error } of inputs.failures) tally.fail({ origin: path, isLine: false }, error)
  if (!files.some(({ path }) => path === STDIN || statIfPresent(path))) {
    for (const { path } of files) warn(`iscc: ${portableName(path)}: No such file or directory`)
    warn('iscc: found no file to add')
    return Status.NO_FILES
  }

  const name = await withTarget({ ...flags, adds: true }, async (indexes, index) => {
    const cache = openCache(flags.rehash)
    const stored = new StoredFiles(indexes, index, cache, flags.uri)
    const batch = new Batch(stored, flags.batchSize, (item, outcome) => tally.count(item, outcome))
    const offer: Offer = async (place, bytes, describe) => {
      let item: Item
      try {
        item = { ...place, ...describe() }
        // What the cache has was made here, and the index checks it if it is written.
        if (!place.wasSkipped) recordOf(item.entry)
        if (flags.simprintBits)
          item.entry = withSimprintsCut(item.entry, Number(flags.simprintBits))
      } catch (error) {
        return tally.fail(place, error as Error)
      }
      await batch.add(item, bytes)
    }
    try {
      for (const file of inputs.records) await offerRecords(file, offer)
      await offerMedia(inputs.media, flags, cache, offer)
      await batch.flush()
    } catch (error) {
      if (tally.added > 0)
        warn(
          `iscc: stopped after adding ${counted(tally.added, 'asset')}; it is safe to run the command again`,
        )
      throw error
    } finally {
      cache.close()
    }
    return index
  })

  const { added, created, updated, errors, skipped } = tally
  const text = [
    `Added ${counted(created, 'new asset')} to '${name}'.`,
    updated > 0 && `${counted(updated, 'asset')} ${updated === 1 ? 'was' : 'were'} in it already.`,
    skipped > 0 && `The codes of ${counted(skipped, 'unchanged file')} came from the cache.`,
    errors > 0 && `There ${errors === 1 ? 'was' : 'were'} ${counted(errors, 'error')}.`,
  ]
  await show(
    flags,
    {
      files_scanned: files.length,
      assets_added: added,
      created,
      updated,
      errors,
      ...(skipped > 0 && { skipped }),
    },
    `${text.filter(Boolean).join(' ')}\n`,
  )
  if (added + errors === 0) warn('iscc: found no media file or JSON record to add')
  if (added === 0) return Status.NOTHING_ADDED
  return tally.hasLostLines ? Status.FAILED : Status.OK
}

type Place = Pick<Item, 'origin' | 'isLine' | 'wasSkipped'>

/** What `describe` throws counts against that entry alone. */
type Offer = (place: Place, bytes: number, describe: () => Described) => Promise<void>

async function offerRecords(
  { path, mayBeForeign }: Inputs['records'][number],
  offer: Offer,
): Promise<void> {
  const isJsonFile = /\.json$/i.test(path)
  for await (const found of jsonValuesIn(path)) {
    // A record that is alone in its file stands for that file.
    const isAlone = isJsonFile && found.isAlone
    const origin = `${path === STDIN ? 'stdin' : path}${found.line && !isAlone ? `, line ${found.line}` : ''}`
    const { error, value, bytes } = found
    const records: unknown[] = Array.isArray(value) ? value : [value]
    for (const [index, record] of records.entries()) {
      if (mayBeForeign && !error && !isRecord(record)) continue
      const isFile = isAlone && record === value
      await offer(
        { origin: record === value ? origin : `${origin}, entry ${index}`, isLine: !isFile },
        bytes / records.length,
        () => {
          if (error) throw error
          return entryOfRecord(record, isFile ? path : undefined)
        },
      )
    }
  }
}

async function offerMedia(
  files: Inputs['media'],
  { granular, thumbnails, lenient, timeout, verbose }: AddFlags,
  cache: FileCache,
  offer: Offer,
): Promise<void> {
  if (files.length === 0) return
  const bar = new ProgressBar(true)
  try {
    for await (const coded of codeUnlessKnown(
      files,
      cache,
      { thumbnail: thumbnails, granular: granular === true, lenient, timeout },
      progressOn(bar, files),
    )) {
      const {
        warnings = [],
        features,
        thumbnail = '',
        wasKnown = false,
      } = coded.error ? {} : coded.result
      if (verbose)
        for (const warning of warnings) warn(`iscc: ${portableName(coded.path)}: ${warning}`)
      await offer(
        { origin: coded.path, isLine: false, wasSkipped: wasKnown },
        thumbnail.length + BYTES_OF_CHUNK * (features?.[0]?.simprints.length ?? 0),
        () => {
          if (coded.error) throw coded.error
          return entryOfFile(coded.path, coded.result)
        },
      )
    }
  } finally {
    bar.end()
  }
}

class Tally {
  created = 0
  updated = 0
  errors = 0
  /** The files whose codes came from the cache. */
  skipped = 0
  /** An export must arrive whole, while a bad file in a folder is only reported. */
  hasLostLines = false
  readonly #isVerbose: boolean

  constructor({ verbose }: AddFlags) {
    this.#isVerbose = verbose === true
  }

  get added(): number {
    return this.created + this.updated
  }

  count(place: Place, outcome: Outcome): void {
    if (outcome instanceof Error) return this.fail(place, outcome)
    this[outcome.status]++
    if (place.wasSkipped) this.skipped++
    if (outcome.isUnlisted)
      warn(
        `iscc: ${portableName(place.origin)}: this path was not recorded, because the asset with the same bytes already lists too many paths`,
      )
    if (this.#isVerbose) warn(`${outcome.isccId}  ${outcome.status}  ${portableName(place.origin)}`)
  }

  fail({ origin, isLine }: Place, error: Error): void {
    this.errors++
    this.hasLostLines ||= isLine
    warn(`iscc: ${failureText(portableName(origin), error)}`)
  }
}
