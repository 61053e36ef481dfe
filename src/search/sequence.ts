// A view of all keys or vectors of an index, which reads them only when asked.

import { checkInteger } from '../common/arguments.js'

const PAGE_SIZE = 4096
const MAX_INDEX = Number.MAX_SAFE_INTEGER

/** It shows the index as it is at each moment. Writes may change the order. */
export interface LiveSequence<Item> extends Iterable<Item> {
  readonly length: number
  /** A negative index counts from the end. */
  at(index: number): Item | undefined
  slice(start?: number, end?: number): Item[]
  toArray(): Item[]
}

export function liveSequence<Item>(
  size: () => number,
  read: (start: number, count: number) => Item[],
): LiveSequence<Item> {
  const place = (index: number, name: string): number =>
    checkInteger(index, name, -MAX_INDEX, MAX_INDEX) + (index < 0 ? size() : 0)
  return {
    get length() {
      return size()
    },
    at(index) {
      const start = place(index, 'index')
      return start < 0 ? undefined : read(start, 1)[0]
    },
    slice(start = 0, end = size()) {
      const first = Math.max(0, place(start, 'start'))
      return read(first, Math.max(0, place(Math.min(end, MAX_INDEX), 'end') - first))
    },
    toArray: () => read(0, size()),
    *[Symbol.iterator]() {
      for (let start = 0; start < size(); start += PAGE_SIZE) yield* read(start, PAGE_SIZE)
    },
  }
}
