// Remembers what was computed from files, for as long as they do not change.

import { mkdirSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'

import { type Cache, native } from '../addon/index.js'
import { systemName } from '../common/file-names.js'

/** Differs between any two releases, so that no entry outlives the code that made it. */
declare const BUILD_ID: string

const FILE_NAME = 'iscc-cache-v1.sqlite'
/** An interrupted run loses no more work than this, and other processes wait no longer to write. */
const FLUSH_DELAY_MS = 100
/** A file system's clock ticks every few milliseconds, or like that of FAT every two seconds. */
const [FINE_TICK_MS, COARSE_TICK_MS] = [20, 2100]

export interface Computed {
  value: Buffer
  /** False if it rests on more than the file, such as on a missing ffmpeg. */
  isLasting: boolean
}

export class FileCache {
  readonly #cache: Cache | undefined
  readonly #rehash: boolean
  #flushTimer: NodeJS.Timeout | undefined

  /** Without a folder, or if it cannot be written, nothing is remembered. */
  constructor(folder: string | undefined, rehash = false) {
    this.#rehash = rehash
    try {
      if (folder === undefined) return
      // It holds thumbnails, which are as private as their files.
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      this.#cache = new native.Cache(join(folder, FILE_NAME))
    } catch {
      this.#cache = undefined
    }
  }

  /** `purpose` names what is computed, with all the options that it depends on. */
  async ofFile(
    path: string,
    purpose: string,
    compute: () => Promise<Computed>,
  ): Promise<{ value: Buffer; wasKnown: boolean }> {
    const stats = this.#cache && statSync(systemName(path), { bigint: true })
    if (!stats?.isFile()) return { value: (await compute()).value, wasKnown: false }
    const key = `${purpose}\0${resolve(path)}`
    const stamp = [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join()
    const known = this.get(key, stamp)
    if (known) return { value: known, wasKnown: true }
    // A second write within one tick would leave the times as they are.
    const tick = stats.ctimeNs % 10_000_000n === 0n ? COARSE_TICK_MS : FINE_TICK_MS
    const isSettled = Math.abs(Date.now() - Number(stats.ctimeMs)) > tick
    const { value, isLasting } = await compute()
    if (isSettled && isLasting) this.put(key, value, stamp)
    return { value, wasKnown: false }
  }

  get(key: string, stamp = ''): Buffer | undefined {
    if (this.#rehash) return undefined
    this.#flushSoon()
    return this.#cache?.get(key, BUILD_ID + stamp) ?? undefined
  }

  put(key: string, value: Buffer, stamp = ''): void {
    this.#flushSoon()
    this.#cache?.put(key, BUILD_ID + stamp, value)
  }

  close(): void {
    clearTimeout(this.#flushTimer)
    this.#cache?.close()
  }

  #flushSoon(): void {
    this.#flushTimer ??= setTimeout(() => {
      this.#flushTimer = undefined
      this.#cache?.flush()
    }, FLUSH_DELAY_MS).unref()
  }
}

/** For a `purpose`. Another ffmpeg may decode a recording a little differently. */
export function ffmpegSetting(): string {
  return process.env['ISCC_KIT_FFMPEG'] ?? ''
}
