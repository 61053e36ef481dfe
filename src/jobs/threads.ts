import { checkInteger } from '../common/arguments.js'

/** The option that limits how many threads a call uses. */
export interface ThreadOptions {
  /** The most threads to use, 1 to 1024. Default: all cores, where the input is large enough. */
  threads?: number | undefined
}

const MAX_THREADS = 1024

/** Zero tells the addon to take the cores that are free. */
export function checkThreads(threads: unknown): number {
  return threads === undefined ? 0 : checkInteger(threads, 'threads', 1, MAX_THREADS)
}
