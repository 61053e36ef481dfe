// Works on many files at once, on all cores, and gives the results in order.

import { native } from '../../addon/index.js'
import type { Found } from '../../folders/walk.js'
import { endBy, STOP_SIGNALS } from './signals.js'

export type Done<Result> = { path: string } & (
  { result: Result; error?: undefined } | { error: Error }
)

/** Enough that a slow file does not leave the other cores idle. A file that waits holds no data. */
const FILES_AHEAD_PER_CORE = 32
const END_SIGNALS = [...STOP_SIGNALS, 'SIGHUP'] as const

/**
 * `onDone` is called as each file ends, in any order. If the process is told to end, or the reader
 * leaves, the work is aborted first, so that no ffmpeg and no temporary file is left.
 */
export async function* workOnFiles<File extends Found, Result>(
  files: Iterable<File>,
  work: (file: File, signal: AbortSignal) => Promise<Result>,
  onDone: (file: Found) => void = () => {},
): AsyncGenerator<Done<Result>> {
  const controller = new AbortController()
  const pending: Promise<Done<Result>>[] = []
  const stop = async (): Promise<void> => {
    controller.abort()
    await Promise.all(pending)
    for (const signal of END_SIGNALS) process.off(signal, end)
  }
  const end = (signal: NodeJS.Signals): void => void stop().then(() => endBy(signal))
  for (const signal of END_SIGNALS) process.on(signal, end)

  const run = async (file: File): Promise<Done<Result>> => {
    const { path, error } = file
    const outcome = error
      ? { error }
      : await work(file, controller.signal).then(
          (result) => ({ result }),
          (failure: Error) => ({ error: failure }),
        )
    onDone(file)
    return { path, ...outcome }
  }
  const upcoming = files[Symbol.iterator]()
  try {
    for (;;) {
      while (pending.length < FILES_AHEAD_PER_CORE * native.coreCount()) {
        const { done, value } = upcoming.next()
        if (done) break
        pending.push(run(value))
      }
      const next = await pending[0]
      // The signal is about to end the process.
      if (controller.signal.aborted) await new Promise(() => setInterval(() => {}, 1000))
      if (!next) return
      void pending.shift()
      yield next
    }
  } finally {
    await stop()
  }
}

/** If the process is told to end, `work` is aborted first, so that no ffmpeg and no temporary file is left. */
export async function untilSignalled<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController()
  const end = (name: NodeJS.Signals): void => controller.abort(name)
  for (const name of END_SIGNALS) process.on(name, end)
  try {
    return await work(controller.signal)
  } finally {
    for (const name of END_SIGNALS) process.off(name, end)
    if (controller.signal.aborted) endBy(controller.signal.reason as NodeJS.Signals)
  }
}
