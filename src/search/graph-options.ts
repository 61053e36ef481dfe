// The options of an index's graphs.

import type { IndexGraph } from '../addon/index.js'
import { checkFlag, checkInteger } from '../common/arguments.js'

/** Each defaults to what the folder was last saved with. Without a graph, the numbers are ignored. */
export interface GraphOptions {
  /** Search through an HNSW graph of each shard, which is faster but can miss a neighbour. A new folder has none. */
  graph?: boolean | undefined
  /** The number of neighbours of a node, from 2 to 512. It starts at 16. Graphs that exist keep theirs. */
  connectivity?: number | undefined
  /** The number of candidates that a new vector picks its neighbours from, up to 65,536. It starts at 128. */
  expansionAdd?: number | undefined
  /** The number of candidates that a search considers, up to 65,536. It starts at 64. */
  expansionSearch?: number | undefined
}

const DEFAULTS: IndexGraph = { connectivity: 16, expansionAdd: 128, expansionSearch: 64 }

/** The settings to use, given those that the folder has `saved`. */
export function readGraph(options: GraphOptions, saved?: IndexGraph): IndexGraph | undefined {
  if (!checkFlag(options.graph, 'graph', saved !== undefined)) return undefined
  const given = (name: keyof IndexGraph): unknown => options[name] ?? (saved ?? DEFAULTS)[name]
  return {
    connectivity: checkInteger(given('connectivity'), 'connectivity', 2, 512),
    expansionAdd: checkExpansion(given('expansionAdd'), 'expansionAdd'),
    expansionSearch: checkExpansion(given('expansionSearch'), 'expansionSearch'),
  }
}

export function checkExpansion(value: unknown, name: string): number {
  return checkInteger(value, name, 1, 2 ** 16)
}
