// A view of all keys or vectors of an index, which reads them only when asked.

import type { HammingIndex, IndexSnapshot } from '../addon/index.js'
import { checkInteger } from '../common/arguments.js'
import { call } from '../jobs/calls.js'

const PAGE_SIZE = 4096
const MAX_INDEX = Number.MAX_SAFE_INTEGER

/** A list that always shows the index as it is now. An iteration sees the index as it was when it began. Writes may change the order. */
export interface LiveSequence<Item> extends Iterable<Item> {
  /** The number of items. */
  readonly length: number
  /** Returns the item at a position. A negative position counts from the end. */
  at(index: number): Item | undefined
  /** Returns the items from `start` up to `end`, as `slice` of an array does. */
  slice(start?: number, end?: number): Item[]
  /** Returns all items as an array. */
  toArray(): Item[]
}

export function liveSequence<Item>(
  handle: () => HammingIndex,
  read: (snapshot: IndexSnapshot, start: number, count: number) => Item[],
): LiveSequence<Item> {
  const size = (): number => call(() => handle().stats().size)
  const place = (index: number, name: string): number =>
    checkInteger(index, name, -MAX_INDEX, MAX_INDEX) + (index < 0 ? size() : 0)

  function* pages(start: number, count: number): Generator<Item> {
    const snapshot = call(() => handle().snapshot())
    try {
      for (let done = 0; done < count; done += PAGE_SIZE) {
        const page = call(() => read(snapshot, start + done, Math.min(PAGE_SIZE, count - done)))
        if (page.length === 0) return
        yield* page
      }
    } finally {
      snapshot.release()
    }
  }

  return {
    get length() {
      return size()
    },
    at(index) {
      const start = place(index, 'index')
      return start < 0 ? undefined : [...pages(start, 1)][0]
    },
    slice(start = 0, end = size()) {
      const first = Math.max(0, place(start, 'start'))
      return [...pages(first, place(Math.min(end, MAX_INDEX), 'end') - first)]
    },
    toArray: () => [...pages(0, Infinity)],
    [Symbol.iterator]: () => pages(0, Infinity),
  }
}
