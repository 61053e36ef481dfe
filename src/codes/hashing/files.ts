// Many files on all cores, with their results in order.

import { native } from '../../addon/index.js'
import { checkPath, type FilePath, wrongType } from '../../common/arguments.js'
import { fileError } from '../../jobs/failures.js'
import { type AsyncOptions, checkAsyncOptions, Operation } from '../../jobs/operation.js'
import { destroyStream } from '../../jobs/streams.js'
import { readOptions, readSumFormat, type SumOptions } from '../options.js'
import { RECORD_SIZE, type SumCodeResult, sumResult } from './results.js'

/** What `sumFiles` yields for one file: its sum, or the error that reading it gave. */
export type FileSum<Path extends FilePath = FilePath> =
  | ({
      /** The path as you passed it. */
      path: Path
      /** Absent, since the file was read. */
      error?: undefined
    } & SumCodeResult)
  | {
      /** The path as you passed it. */
      path: Path
      /** Why the file could not be read. */
      error: Error & {
        /** The code of the error, such as `ENOENT`. */
        code?: string
      }
    }

export type Hashed<Item> =
  { item: Item; record: Buffer; error?: undefined } | { item: Item; error: Error }

/** The files that may be started before the consumer has taken their results. */
const READ_AHEAD = 1024

/**
 * Yields the ISCC-SUM of each file, in order, and works on all cores. A file that fails yields an
 * `error`, and the others are still hashed. `paths` is read only as far as needed, and leaving the
 * loop stops the work.
 *
 * @example
 * const outcomes = []
 * for await (const file of sumFiles(['LICENSE', 'missing'])) {
 *   outcomes.push(file.error ? file.error.code : file.iscc)
 * }
 * outcomes // => [ 'ISCC:KUAA2W6HMGCEJAO6QPFTUL6PQKNWC', 'ENOENT' ]
 */
export function sumFiles<Path extends FilePath>(
  paths: Iterable<Path> | AsyncIterable<Path>,
  options?: (SumOptions & AsyncOptions) | number,
): AsyncGenerator<FileSum<Path>, void, undefined> {
  const format = readSumFormat(options)
  const asyncOptions = readOptions(options)
  checkAsyncOptions(asyncOptions)
  const source: unknown = paths
  if (!(
    typeof source === 'object' &&
    source &&
    (Symbol.iterator in source || Symbol.asyncIterator in source)
  )) {
    throw wrongType('paths', 'an array or another iterable of paths', paths)
  }
  return (async function* () {
    for await (const hashed of hashFiles(paths, checkPath, asyncOptions)) {
      const path = hashed.item
      yield hashed.error
        ? { path, error: hashed.error }
        : { path, ...sumResult(hashed.record, format) }
    }
  })()
}

/** Hashes the file of each item. What `pathOf` throws is that item's error. */
export async function* hashFiles<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  pathOf: (item: Item) => string | Buffer,
  options: AsyncOptions,
): AsyncGenerator<Hashed<Item>, void, undefined> {
  const operation = new Operation(options)
  const queue = new native.FileQueue(operation.job)
  const feeder = new Feeder(items, (item) => {
    operation.throwIfStopped()
    const entry = locate(item, pathOf)
    // An item without a file keeps its place in the queue under a name that cannot exist.
    queue.add(entry.path)
    return entry
  })
  try {
    while (await operation.unlessStopped(feeder.hasStarted())) {
      const { records, failures } = await queue.take()
      const failureAt = new Map(failures.map((failure) => [failure.index, failure]))
      for (const [index, { item, path, error }] of feeder
        .take(records.length / RECORD_SIZE)
        .entries()) {
        operation.throwIfStopped()
        const failure = failureAt.get(index)
        yield failure
          ? { item, error: error ?? fileError(failure, path.toString()) }
          : { item, record: records.subarray(index * RECORD_SIZE, (index + 1) * RECORD_SIZE) }
      }
    }
    operation.complete()
  } finally {
    if (!feeder.isOver) destroyStream(items)
    feeder.close()
    operation.close()
    await queue.close()
  }
}

function locate<Item>(
  item: Item,
  pathOf: (item: Item) => string | Buffer,
): { item: Item; path: string | Buffer; error?: Error } {
  try {
    return { item, path: pathOf(item) }
  } catch (error) {
    return { item, path: '', error: error as Error }
  }
}

/** Starts items as they come, so that a slow source holds up no result that is ready. */
class Feeder<Item, Entry> {
  readonly #started: Entry[] = []
  readonly #ended: Promise<void>
  isOver = false
  /** The feeder waits only when the list is full and the consumer only when it is empty. */
  #wake: (() => void) | undefined

  constructor(items: Iterable<Item> | AsyncIterable<Item>, start: (item: Item) => Entry) {
    this.#ended = this.#feed(items, start).finally(() => this.close())
    // The source's error is thrown by `hasStarted`, after the results that came before it.
    this.#ended.catch(() => {})
  }

  /** Waits for an item that is started and not yet taken. False at the end. */
  async hasStarted(): Promise<boolean> {
    while (this.#started.length === 0 && !this.isOver) await this.#change()
    if (this.#started.length === 0) await this.#ended
    return this.#started.length > 0
  }

  take(count: number): Entry[] {
    this.#wake?.()
    return this.#started.splice(0, count)
  }

  close(): void {
    this.isOver = true
    this.#wake?.()
  }

  async #feed(
    items: Iterable<Item> | AsyncIterable<Item>,
    start: (item: Item) => Entry,
  ): Promise<void> {
    for await (const item of items) {
      if (this.isOver) return
      this.#started.push(start(item))
      this.#wake?.()
      while (this.#started.length >= READ_AHEAD && !this.isOver) await this.#change()
      if (this.isOver) return
    }
  }

  #change(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve))
  }
}
