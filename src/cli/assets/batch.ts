// Gathers entries, and writes them so that a file that is there already gets no second asset.

import { statSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'

import { MainType } from '../../codes/codec/types.js'
import { hasCode } from '../../common/errors.js'
import { nibblesOf, textOf } from '../../search/assets/digests.js'
import { typeOf, unitsIn } from '../../search/assets/entry.js'
import type { Indexes } from '../../search/assets/indexes.js'
import { isNoAsset } from '../../search/assets/refusals.js'
import type { AddResult, Entry, GlobalMatch, Metadata } from '../../search/assets/types.js'
import type { Described } from './entries.js'

const MAX_BYTES = 16 * 1024 * 1024
/** Files take long to code, and an interruption should not cost much of that. */
const MAX_AGE_MS = 5000
const LOOKUPS_AT_ONCE = 8

export interface Item extends Described {
  /** Where it is from, for messages. */
  origin: string
  isLine: boolean
}

export class Batch {
  readonly #indexes: Indexes
  readonly #name: string
  readonly #size: number
  readonly #report: (item: Item, outcome: AddResult | Error) => void
  #items: Item[] = []
  /** Of the items without an ID. */
  readonly #instances = new Set<string>()
  #bytes = 0
  #start = 0

  constructor(
    indexes: Indexes,
    name: string,
    size: number,
    report: (item: Item, outcome: AddResult | Error) => void,
  ) {
    this.#indexes = indexes
    this.#name = name
    this.#size = size
    this.#report = report
  }

  async add(item: Item, bytes: number): Promise<void> {
    const instance = item.entry.isccId ? undefined : instanceOf(item.entry)
    // A copy can find its original only once that is stored.
    if (this.#bytes + bytes > MAX_BYTES || (instance && this.#instances.has(instance)))
      await this.flush()
    if (instance) this.#instances.add(instance)
    if (this.#items.push(item) === 1) this.#start = performance.now()
    this.#bytes += bytes
    if (this.#items.length >= this.#size || performance.now() - this.#start > MAX_AGE_MS)
      await this.flush()
  }

  async flush(): Promise<void> {
    const items = this.#items
    this.#items = []
    this.#bytes = 0
    this.#instances.clear()
    const withoutId = (): Item[] => items.filter(({ entry }) => !entry.isccId)
    await forSeveralAtOnce(withoutId(), async (item) => (item.entry = await this.#asStored(item)))
    if (items.length > 0) await this.#write(items)
    await forSeveralAtOnce(withoutId(), ({ entry }) => this.#dropTwins(entry))
  }

  async #withSameBytes(entry: Entry): Promise<GlobalMatch[]> {
    const instance = instanceOf(entry)
    if (instance === undefined) return []
    return (await this.#indexes.searchAssets(this.#name, { units: [instance] })).globalMatches
  }

  /** Another process may have added the same file meanwhile. Whichever is later sees both, and the lowest ID stays. */
  async #dropTwins(entry: Entry): Promise<void> {
    const twins = (await this.#withSameBytes(entry)).filter((match) =>
      hasSameMetadata(match, entry),
    )
    for (const { isccId } of twins.slice(1)) {
      await this.#indexes.deleteAsset(this.#name, isccId).catch((error: unknown) => {
        if (!isNoAsset(error)) throw error
      })
    }
  }

  /** One entry that does not fit the index rejects its batch, so halves are tried until it is found. */
  async #write(items: Item[]): Promise<void> {
    try {
      const results = await this.#indexes.addAssets(
        this.#name,
        items.map(({ entry }) => entry),
      )
      results.forEach((result, index) => this.#report(items[index] as Item, result))
    } catch (error) {
      const codes = ['ISCC_INVALID_ARGUMENT', 'ISCC_TOO_LARGE', 'ISCC_ALREADY_EXISTS'] as const
      if (!codes.some((code) => hasCode(error, code))) throw error
      if (items.length === 1) return this.#report(items[0] as Item, error as Error)
      await this.#write(items.slice(0, items.length >> 1))
      await this.#write(items.slice(items.length >> 1))
    }
  }

  /** An update of the asset with the same bytes, if there is one. What that has is kept. */
  async #asStored({ entry, isOfFile }: Item): Promise<Entry> {
    const matches = await this.#withSameBytes(entry)
    const match =
      matches.find((other) => hasSameMetadata(other, entry)) ?? (isOfFile ? matches[0] : undefined)
    if (match === undefined) return entry
    const stored = await this.#indexes
      .getAsset(this.#name, match.isccId)
      .catch((error: unknown) => {
        if (!isNoAsset(error)) throw error
      })
    if (stored === undefined) return entry
    const own = entry.metadata as Metadata | undefined
    const metadata = own && { ...own, ...stored.metadata }
    if (metadata && hasMoved(metadata)) metadata['source'] = own?.['source']
    const hasMore = covers(entry, stored) && !covers(stored, entry)
    return {
      ...stored,
      ...(hasMore && { isccCode: entry.isccCode, units: entry.units }),
      ...(metadata && { metadata }),
      simprints: entry.simprints,
    }
  }
}

function instanceOf(entry: Entry): string | undefined {
  // One of under 64 bits could be another file's by chance.
  const unit = unitsIn(entry).find(
    (digest) => nibblesOf(digest)[0] === MainType.INSTANCE && digest.length >= 10,
  )
  return unit && textOf(unit)
}

/** Whether `entry` has each type of unit that `other` has, and no shorter. */
function covers(entry: Entry, other: Entry): boolean {
  const units = unitsIn(entry)
  return unitsIn(other).every((wanted) =>
    units.some((unit) => typeOf(unit) === typeOf(wanted) && unit.length >= wanted.length),
  )
}

function hasSameMetadata(match: GlobalMatch, entry: Entry): boolean {
  return isDeepStrictEqual(match.metadata ?? {}, entry.metadata ?? {})
}

/** Whether no file is at its source any more, or one of another size. */
function hasMoved({ source, filesize }: Metadata): boolean {
  try {
    const size = statSync(new URL(String(source)), { throwIfNoEntry: false })?.size
    return size === undefined || size !== (filesize ?? size)
  } catch {
    return false
  }
}

async function forSeveralAtOnce(
  items: Item[],
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const upcoming = items.values()
  const take = async (): Promise<void> => {
    for (const item of upcoming) await work(item)
  }
  await Promise.all(Array.from({ length: LOOKUPS_AT_ONCE }, take))
}
