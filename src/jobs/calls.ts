// Calls into the addon's indexes and stores: their errors, and the asynchronous form.

import type { Job } from '../addon/index.js'
import { checkOptions, wrongType } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { translated } from './failures.js'
import { Operation } from './operation.js'
import { Slots } from './slots.js'
import { limitTableMemory } from './table-memory.js'

/** The options of the asynchronous methods of the Hamming structures. */
export interface AsyncOptions {
  /** The most threads to use, up to 1024. By default, or with 0, large jobs use all cores. */
  threads?: number | undefined
  /**
   * Stops the work. The call then rejects with the signal's reason and has changed nothing. If it
   * is too late to stop, the call resolves as usual.
   */
  signal?: AbortSignal | undefined
  /** Called about twenty times a second, and at the end. Returning `false` stops the call as `signal` does, with `ISCC_CANCELLED`. */
  onProgress?: ((done: number, total: number) => unknown) | undefined
}

/** More than the cores, since a write may wait for its disk. */
const SLOTS = new Slots((cores) => 2 * cores)

limitTableMemory()

/** Without a job, the addon returns no promise. */
export function call<T>(work: () => T | Promise<T>): T {
  try {
    return work() as T
  } catch (error) {
    throw translated(error)
  }
}

/** `work` begins once a slot is free. */
export async function callAsync<T>(
  options: AsyncOptions | undefined,
  work: (job: Job, operation: Operation) => T | Promise<T>,
): Promise<T> {
  const { threads, signal, onProgress } = checkOptions(options)
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw wrongType('onProgress', 'a function', onProgress)
  const report = (): unknown => onProgress?.(operation.job.bytesDone(), operation.job.bytesFound())
  const poll = (): void => {
    if (report() === false)
      throw new IsccError(
        'ISCC_CANCELLED',
        'the work was cancelled, because onProgress returned false',
      )
  }
  const operation = new Operation({
    threads: threads === 0 ? undefined : threads,
    signal,
    onProgress: onProgress && poll,
  })
  let result: T
  try {
    // Work that has ended is not undone, so a stop that comes too late for it is ignored.
    result = await operation.inSlot(SLOTS, async () => work(operation.job, operation))
  } catch (error) {
    operation.throwIfStopped()
    throw translated(error)
  } finally {
    operation.close()
  }
  try {
    report()
  } catch (error) {
    // A rejection would hide a write that was made, or a folder that is now open.
    process.emitWarning(`onProgress threw after the work had ended: ${String(error)}`)
  }
  return result
}
