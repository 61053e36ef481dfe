// An index in one file.

import { type HammingIndex, native } from '../addon/index.js'
import { checkFlag, checkOptions, checkPath, type FilePath } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import { upload } from '../jobs/hand-over.js'
import { type KeyBits, readKeyWords } from './keys.js'
import { optionalPath, readSource, type Source } from './sources.js'
import { VectorIndex } from './vector-index.js'
import { readLength } from './vectors.js'

/** The options of `NphdIndex`. */
export interface NphdIndexOptions<Bits extends KeyBits = 64> {
  /** The bits of the longest vector: a multiple of 8, up to 256. Default 256. */
  maxDim?: number | undefined
  /** The length of the keys in bits. The default is 64. */
  keyBits?: Bits | undefined
}

/**
 * Vectors of mixed lengths, in memory. Their distance is NPHD: the share of bits that differ, within
 * the length of the shorter one.
 *
 * @example
 * const index = new NphdIndex()
 * index.add(1n, Buffer.from('ff00000000000000', 'hex'))
 * index.search(Buffer.from('fe00000000000000ffffffffffffffff', 'hex')).distances[0] // => 1 / 64
 */
export class NphdIndex<Bits extends KeyBits = 64> extends VectorIndex<Bits> {
  constructor(options?: NphdIndexOptions<Bits>) {
    const { maxDim = 256, keyBits } = checkOptions(options)
    refuseFixedShape(options)
    const bytes = readLength(maxDim, 'maxDim', 256)
    super(
      new native.HammingIndex({
        metric: 'nphd',
        dtype: 'b1',
        bytes,
        keyWords: readKeyWords(keyBits),
        multi: false,
      }),
    )
  }

  /** A new index from a file or its bytes, or null if there is no such file or it is not an index. A damaged one is an error. */
  static restore<Bits extends KeyBits = 64>(
    source: Source,
    options?: { view?: boolean | undefined } | boolean,
  ): NphdIndex<Bits> | null {
    try {
      return NphdIndex.#around(
        call(() => native.loadIndex(null, ...readSource(source), readView(options))),
      )
    } catch (error) {
      return nullIfAbsent(error)
    }
  }

  /** Runs `restore` off the event loop. */
  static async restoreAsync<Bits extends KeyBits = 64>(
    source: Source,
    options?: { view?: boolean | undefined } & AsyncOptions,
  ): Promise<NphdIndex<Bits> | null> {
    const [[path, bytes], view] = [readSource(source), readView(options)]
    const loading = callAsync(options, async (job, operation) =>
      native.loadIndex(job, path, await upload(bytes, operation), view),
    )
    return loading.then(NphdIndex.#around<Bits>, nullIfAbsent)
  }

  static #around<Bits extends KeyBits>(handle: HammingIndex): NphdIndex<Bits> {
    const index = new NphdIndex<Bits>()
    index.replaceHandle(handle)
    return index
  }

  /** The length of the longest vector that it takes, in bits. */
  get maxDim(): number {
    return 8 * this.settings.bytes
  }

  /** The length of the longest vector that it takes, in bytes. */
  get maxBytes(): number {
    return this.settings.bytes
  }

  /** Returns the bytes of its file. */
  save(): Buffer
  /** Replaces the file atomically and durably. */
  save(path: FilePath): void
  save(path?: FilePath): Buffer | undefined {
    return call(() => this.writer.saveTo(null, optionalPath(path))) ?? undefined
  }

  /** Runs `save` to a file off the event loop. */
  async saveAsync(path: FilePath, options?: AsyncOptions): Promise<void> {
    const checked = checkPath(path)
    await this.inTurn((handle) => callAsync(options, (job) => handle.saveTo(job, checked)))
  }

  /** Replaces its content and settings with those of a file. If that fails, it stays as it was. */
  load(source: Source): void {
    this.replaceHandle(call(() => native.loadIndex(null, ...readSource(source), false)))
  }

  /** As `load`, but the file is mapped rather than read, and the index is read-only. */
  view(source: Source): void {
    this.replaceHandle(call(() => native.loadIndex(null, ...readSource(source), true)))
  }

  /** An independent index with the same settings and content. It can be written to. */
  copy(): NphdIndex<Bits> {
    return NphdIndex.#around(call(() => this.handle.copy()))
  }

  /** Empties it, and frees its memory at once. A view lets go of its file. */
  reset(): void {
    this.replaceHandle(new native.HammingIndex(this.settings))
  }
}

export function refuseFixedShape(options: object | undefined): void {
  const fixed = ['ndim', 'metric', 'dtype'].find(
    (name) => (options as Record<string, unknown>)?.[name] !== undefined,
  )
  if (fixed) throw invalid(`an NPHD index takes no ${fixed}; its vectors are bits, up to maxDim`)
}

function readView(options: { view?: boolean | undefined } | boolean | undefined): boolean {
  return typeof options === 'boolean' ? options : checkFlag(checkOptions(options).view, 'view')
}

export function nullIfAbsent(error: unknown): null {
  if (
    ['ISCC_FOREIGN_FILE', 'ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')
  )
    return null
  throw error
}
