// The options of an index in a folder, and its opening.

import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'

import {
  type FolderSettings,
  type HammingIndex,
  type IndexGraph,
  type IndexSettings,
  native,
} from '../addon/index.js'
import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkOptions,
  checkPath,
  type FilePath,
  listOfChoices,
} from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import { type GraphOptions, readGraph } from './graph-options.js'
import { type KeyBits, readKeyWords } from './keys.js'
import {
  BIT_METRICS,
  type BitMetric,
  dimensionsOf,
  type Dtype,
  DTYPES,
  FLOAT_METRICS,
  type FloatMetric,
} from './metrics.js'
import { refuseFixedShape } from './nphd-index.js'
import { readLength } from './vectors.js'

interface FolderOptions<Bits extends KeyBits> extends GraphOptions {
  /** The length of the keys in bits. It defaults to that of the folder, and to 64 for a new one. */
  keyBits?: Bits | undefined
  /** The active shard is sealed at about this many bytes. Default: that of the folder, and 1 GiB for a new one. */
  shardSize?: number | undefined
  /** Keep a Bloom filter of the keys, which spares look-ups among many shards. Default true. */
  bloomFilter?: boolean | undefined
  /** Open what was last saved, without the lock. Writes are errors. */
  readOnly?: boolean | undefined
}

/** The options of `ShardedIndex`. */
export interface ShardedIndexOptions<
  Bits extends KeyBits = 64,
  Metric extends BitMetric | FloatMetric = 'hamming',
> extends FolderOptions<Bits> {
  /** The length of every vector: up to 65,536 floats, or a multiple of 8 up to 4096 bits. Required for a new folder. */
  ndim?: number | undefined
  /** Whether a key may have several vectors. Nothing can then be replaced or removed. */
  multi?: boolean | undefined
  /** The distance, which also decides between bits and floats. Default: that of the folder, and `hamming` for a new one. */
  metric?: Metric | undefined
  /** How values are stored. Default: that of the folder, and for a new one `f32` for floats and `b1` for bits. */
  dtype?: Dtype | undefined
}

/** The options of `ShardedNphdIndex`. */
export interface ShardedNphdIndexOptions<Bits extends KeyBits = 64> extends FolderOptions<Bits> {
  /** The bits of the longest vector: a multiple of 8, up to 256. Required for a new folder. */
  maxDim?: number | undefined
}

type AnyOptions = ShardedIndexOptions<KeyBits, BitMetric | FloatMetric> &
  ShardedNphdIndexOptions<KeyBits>

/** The path comes first, or among the options. */
export type Location<Options> = FilePath | (Options & { path: FilePath })

/** A folder that is open. A constructor takes it in place of a path. */
export class OpenFolder {
  readonly path: string
  readonly handle: HammingIndex

  constructor(path: string, handle: HammingIndex) {
    this.path = path
    this.handle = handle
  }
}

interface Opening {
  path: string
  isNphd: boolean
  options: AnyOptions
  folder: FolderSettings
}

export function openFolder(
  isNphd: boolean,
  location: Location<AnyOptions> | OpenFolder,
  options?: AnyOptions,
): OpenFolder {
  if (location instanceof OpenFolder) return location
  const opening = readOpening(isNphd, location, options)
  const handle = call(() => native.openIndex(null, opening.path, opening.folder))
  try {
    call(() => handle.openGraphs(null, graphOnceChecked(opening, handle)))
  } catch (error) {
    handle.release()
    throw error
  }
  return new OpenFolder(opening.path, handle)
}

export async function openFolderAsync(
  isNphd: boolean,
  path: FilePath,
  options?: AnyOptions & AsyncOptions,
): Promise<OpenFolder> {
  const opening = readOpening(isNphd, path, options)
  let opened: HammingIndex | undefined
  try {
    const handle = await callAsync(options, async (job) => {
      opened = await native.openIndex(job, opening.path, opening.folder)
      await opened.openGraphs(job, graphOnceChecked(opening, opened))
      return opened
    })
    return new OpenFolder(opening.path, handle)
  } catch (error) {
    opened?.release()
    throw error
  }
}

function readOpening(
  isNphd: boolean,
  location: Location<AnyOptions>,
  given: AnyOptions | undefined,
): Opening {
  const isPath = typeof location !== 'object' || location === null || location instanceof URL
  const options = checkOptions<AnyOptions>(isPath ? given : location)
  if (isNphd) refuseFixedShape(options)
  if (isNphd && options.multi) throw invalid('only a ShardedIndex takes the option multi')
  // The working folder may change before the next save.
  const path = resolve(checkPath(isPath ? location : location.path))
  // Checked now, so that a refused call makes no folder.
  readGraph(options)
  const settings = readSettings(isNphd, options, existsSync(join(path, 'manifest')))
  const { shardSize } = options
  const folder = {
    ...(settings && { settings }),
    ...(shardSize !== undefined && { shardSize: checkInteger(shardSize, 'shardSize', 1, 2 ** 35) }),
    bloomFilter: checkFlag(options.bloomFilter, 'bloomFilter', true),
    readOnly: checkFlag(options.readOnly, 'readOnly'),
  }
  return { path, isNphd, options, folder }
}

/** Those of a new folder, if the options say enough. One that `exists` has its own metric. */
function readSettings(
  isNphd: boolean,
  options: AnyOptions,
  exists: boolean,
): IndexSettings | undefined {
  const keyWords = readKeyWords(options.keyBits)
  const multi = checkFlag(options.multi, 'multi')
  if (isNphd) {
    if (options.maxDim === undefined) return undefined
    const bytes = readLength(options.maxDim, 'maxDim', 256)
    return { metric: 'nphd', dtype: 'b1', bytes, keyWords, multi }
  }
  const metric = checkChoice(options.metric ?? 'hamming', 'metric', [
    ...BIT_METRICS,
    ...FLOAT_METRICS,
  ])
  const takesFloats = FLOAT_METRICS.includes(metric as FloatMetric)
  const dtype = checkChoice(options.dtype ?? (takesFloats ? 'f32' : 'b1'), 'dtype', DTYPES)
  if (exists && options.metric === undefined) {
    if (options.ndim !== undefined) checkFloatCount(options.ndim)
    return undefined
  }
  if (takesFloats === (dtype === 'b1')) {
    const fitting = takesFloats ? BIT_METRICS : FLOAT_METRICS
    throw invalid(
      `dtype "${dtype}" does not go with the metric "${metric}". It needs ${listOfChoices(fitting)}`,
    )
  }
  if (options.ndim === undefined) return undefined
  const bytes = takesFloats
    ? 4 * checkFloatCount(options.ndim)
    : readLength(options.ndim, 'ndim', 4096)
  return { metric, dtype, bytes, keyWords, multi }
}

function checkFloatCount(ndim: unknown): number {
  return checkInteger(ndim, 'ndim', 1, 2 ** 16)
}

/** Refuses options that contradict the folder, before any graph is built for them. */
function graphOnceChecked(opening: Opening, handle: HammingIndex): IndexGraph | undefined {
  const { settings, graph } = handle.stats()
  const conflict = conflictOf(opening, settings)
  if (conflict) throw invalid(`the index in '${opening.path}' has ${conflict}`)
  return readGraph(opening.options, graph)
}

function conflictOf({ isNphd, options }: Opening, found: IndexSettings): string | undefined {
  if (isNphd !== (found.metric === 'nphd'))
    return `another metric: it is a ${isNphd ? 'ShardedIndex' : 'ShardedNphdIndex'}`
  const pairs = [
    ['metric', found.metric, options.metric?.toLowerCase()],
    ['dtype', found.dtype, options.dtype?.toLowerCase()],
    [isNphd ? 'maxDim' : 'ndim', dimensionsOf(found), isNphd ? options.maxDim : options.ndim],
  ] as const
  const [name, has, stated] = pairs.find(([, ours, theirs]) => (theirs ?? ours) !== ours) ?? []
  if (name) return `${name} ${has}, not ${stated}`
  const keyBits = 64 * found.keyWords
  if ((options.keyBits ?? keyBits) !== keyBits) return `keys of ${keyBits} bits`
  return (options.multi ?? found.multi) === found.multi ? undefined : `multi set to ${found.multi}`
}
