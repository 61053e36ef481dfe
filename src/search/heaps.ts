// Priority queues for small whole distances. Their items are any JavaScript values, so they are no
// work for the addon.

import { checkInteger } from '../common/arguments.js'
import { invalid } from '../common/errors.js'

const MAX_DISTANCES = 2 ** 20
const MAX_LENGTH = Number.MAX_SAFE_INTEGER

/** A list of items for each distance. */
abstract class DistanceLists<Item> {
  /** @internal */
  protected lists: Item[][] = []
  /** @internal */
  protected length = 0

  /** Codes of n bits need n + 1 distances. */
  constructor(distances?: number) {
    if (distances !== undefined) this.lists = emptyLists(distances)
  }

  /** The number of items. */
  get size(): number {
    return this.length
  }

  /** Whether it holds no items. */
  get isEmpty(): boolean {
    return this.length === 0
  }

  /** Sets the number of distances, and empties the heap. */
  setDistances(distances: number): void {
    this.lists = emptyLists(distances)
    this.length = 0
  }

  /** Removes all items. */
  clear(): void {
    for (const list of this.lists) list.length = 0
    this.length = 0
  }

  /** The nearest first, and equally near ones in the order in which they came. */
  *[Symbol.iterator](): Generator<[distance: number, item: Item], undefined> {
    for (const [distance, list] of this.lists.entries()) {
      for (const item of list) yield [distance, item]
    }
  }

  /** Replaces each item with what `change` returns for it, in the order of iteration. */
  update(change: (item: Item, distance: number) => Item): void {
    this.lists = this.lists.map((list, distance) => list.map((item) => change(item, distance)))
  }

  /** @internal */
  protected listAt(distance: number): Item[] {
    if (this.lists.length === 0) throw invalid('the heap has no distances yet; call setDistances')
    return this.lists[checkInteger(distance, 'distance', 0, this.lists.length - 1)] as Item[]
  }

  /** @internal */
  protected copyTo<Copy extends DistanceLists<Item>>(copy: Copy): Copy {
    copy.lists = this.lists.map((list) => [...list])
    copy.length = this.length
    return copy
  }
}

function emptyLists<Item>(distances: number): Item[][] {
  return Array.from({ length: checkInteger(distances, 'distances', 1, MAX_DISTANCES) }, () => [])
}

/**
 * A queue that gives the nearest item first.
 *
 * @example
 * const heap = new HammingHeap(65)
 * heap.push(9, 'far')
 * heap.push(2, 'near')
 * heap.pop() // => [2, 'near']
 */
export class HammingHeap<Item = unknown> extends DistanceLists<Item> {
  /** No item is nearer than this. */
  #lowest = 0

  /** Adds an item at a distance. */
  push(distance: number, item: Item): void {
    this.listAt(distance).push(item)
    if (this.length++ === 0 || distance < this.#lowest) this.#lowest = distance
  }

  /** Removes and returns the nearest item. Among equally near items, it takes the one that came last. */
  pop(): [distance: number, item: Item] | undefined {
    const distance = this.best()
    if (distance === undefined) return undefined
    this.length--
    return [distance, this.listAt(distance).pop() as Item]
  }

  /** The smallest distance that it holds. */
  best(): number | undefined {
    if (this.length === 0) return undefined
    while (this.lists[this.#lowest]?.length === 0) this.#lowest++
    return this.#lowest
  }

  /** Returns a copy of the heap, which shares the items themselves. */
  clone(): HammingHeap<Item> {
    return this.copyTo(new HammingHeap<Item>())
  }
}

/**
 * Keeps only the nearest items, up to its capacity.
 *
 * @example
 * const heap = new FixedHammingHeap(65, { capacity: 1 })
 * heap.push(2, 'near') // => true
 * heap.push(9, 'far') // => false
 */
export class FixedHammingHeap<Item = unknown> extends DistanceLists<Item> {
  #capacity = 0
  /** No item is farther than this. */
  #highest = 0

  constructor(distances?: number, options?: { capacity?: number | undefined }) {
    super(distances)
    if (options?.capacity !== undefined) this.setCapacity(options.capacity)
  }

  /** The most items that the heap keeps. It is zero until it is set. */
  get capacity(): number {
    return this.#capacity
  }

  /** Whether it holds as many items as its capacity allows. */
  get atCap(): boolean {
    return this.#capacity > 0 && this.length === this.#capacity
  }

  /** Drops the farthest items that no longer fit. */
  setCapacity(capacity: number): void {
    this.#capacity = checkInteger(capacity, 'capacity', 1, MAX_LENGTH)
    this.setLen(capacity)
  }

  /** Drops the farthest items until at most `length` remain. */
  setLen(length: number): void {
    checkInteger(length, 'length', 0, MAX_LENGTH)
    for (; this.length > length; this.length--) this.listAt(this.#farthest()).pop()
  }

  /** Returns whether the item was kept. When the heap is full, it must be nearer than `worst()`. */
  push(distance: number, item: Item): boolean {
    const list = this.listAt(distance)
    if (this.#capacity === 0) throw invalid('the heap has no capacity yet; call setCapacity')
    if (this.atCap && distance >= this.#farthest()) return false
    if (this.atCap) this.setLen(this.#capacity - 1)
    list.push(item)
    if (this.length++ === 0 || distance > this.#highest) this.#highest = distance
    return true
  }

  /** The same as `push`. */
  pushAtCap(distance: number, item: Item): boolean {
    return this.push(distance, item)
  }

  /** The largest distance that it holds if it is full, and else the largest that is possible. */
  worst(): number {
    return this.atCap ? this.#farthest() : Math.max(0, this.lists.length - 1)
  }

  /** Writes the nearest items to the start of `buffer`, as many as fit, and returns those. */
  fillSlice(buffer: Item[]): Item[] {
    let filled = 0
    for (const [, item] of this) {
      if (filled === buffer.length) break
      buffer[filled++] = item
    }
    return buffer.slice(0, filled)
  }

  /** Returns a copy of the heap, which shares the items themselves. */
  clone(): FixedHammingHeap<Item> {
    const copy = this.copyTo(new FixedHammingHeap<Item>())
    copy.#capacity = this.#capacity
    copy.#highest = this.#highest
    return copy
  }

  #farthest(): number {
    while (this.lists[this.#highest]?.length === 0) this.#highest--
    return this.#highest
  }
}
