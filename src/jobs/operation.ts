// One asynchronous call: its native job, its abort signal and its progress reports.

import { type Job, native } from '../addon/index.js'
import { wrongType } from '../common/arguments.js'
import { onAbort } from './aborts.js'
import type { Slots } from './slots.js'
import { checkThreads, type ThreadOptions } from './threads.js'

/** How far the hashing has come. */
export interface Progress {
  /** The bytes that are hashed so far. */
  bytes: number
  /** The number of bytes in all. Absent if it is not known, as for a stream or a list of files. */
  totalBytes?: number
}

/** The options that every asynchronous hashing function takes. */
export interface AsyncOptions extends ThreadOptions {
  /** Stops the work. The call then fails with the signal's reason. */
  signal?: AbortSignal | undefined
  /** Called about twenty times a second, and at the end. If it throws, the call fails. */
  onProgress?: ((progress: Progress) => void) | undefined
}

const PROGRESS_INTERVAL_MS = 50

export function checkAsyncOptions({ signal, onProgress, threads }: AsyncOptions): void {
  checkThreads(threads)
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw wrongType('signal', 'an AbortSignal', signal)
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw wrongType('onProgress', 'a function', onProgress)
  }
}

export class Operation {
  readonly job: Job
  totalBytes: number | undefined
  /** Whether the total is the size of the file that the job opens. */
  measuresFile = false
  readonly #stopListening: (() => void) | undefined
  readonly #onProgress: AsyncOptions['onProgress']
  readonly #timer: NodeJS.Timeout | undefined
  readonly #waiters = new Set<(reason: unknown) => void>()
  #stopped: { reason: unknown } | undefined

  /** Runs `work` to its end, even when stopped, so that its files are closed by then. */
  static async run<T>(
    options: AsyncOptions,
    work: (operation: Operation) => Promise<T>,
  ): Promise<T> {
    const operation = new Operation(options)
    try {
      const result = await work(operation)
      operation.complete()
      return result
    } catch (error) {
      operation.throwIfStopped()
      throw error
    } finally {
      operation.close()
    }
  }

  constructor(options: AsyncOptions) {
    checkAsyncOptions(options)
    const { signal, onProgress } = options
    this.job = new native.Job(checkThreads(options.threads))
    this.#onProgress = onProgress
    if (onProgress) this.#timer = setInterval(() => this.#report(), PROGRESS_INTERVAL_MS).unref()
    this.#stopListening = onAbort(signal, (reason) => this.stop(reason))
  }

  stop(reason: unknown): void {
    if (this.#stopped) return
    this.#stopped = { reason }
    this.job.cancel()
    clearInterval(this.#timer)
    for (const reject of this.#waiters) reject(reason)
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason
  }

  /** Makes the last progress report. */
  complete(): void {
    this.#report()
    this.throwIfStopped()
  }

  close(): void {
    clearInterval(this.#timer)
    this.job.cancel()
    this.#stopListening?.()
  }

  /** Unlike `Promise.race`, this leaves nothing behind, however often it is called. */
  unlessStopped<T>(pending: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiters.add(reject)
      void Promise.resolve(pending)
        .then(resolve, reject)
        .then(() => this.#waiters.delete(reject))
      this.throwIfStopped()
    })
  }

  /** Waits for a slot, which the caller must release. */
  enter(slots: Slots): Promise<void> {
    return new Promise((resolve, reject) => {
      this.throwIfStopped()
      const leave = (reason: unknown): void => {
        giveUp()
        reject(reason)
      }
      this.#waiters.add(leave)
      const giveUp = slots.request(() => {
        this.#waiters.delete(leave)
        resolve()
      })
    })
  }

  async inSlot<T>(slots: Slots, work: () => Promise<T>): Promise<T> {
    await this.enter(slots)
    try {
      return await work()
    } finally {
      slots.release()
    }
  }

  #report(): void {
    const onProgress = this.#onProgress
    if (onProgress === undefined || this.#stopped) return
    const bytes = this.job.bytesDone()
    const total = this.measuresFile ? this.job.bytesFound() || undefined : this.totalBytes
    try {
      onProgress(total === undefined ? { bytes } : { bytes, totalBytes: Math.max(total, bytes) })
    } catch (error) {
      this.stop(error)
    }
  }
}
