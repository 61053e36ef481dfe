// Lets a server finish its requests before it ends.

import cluster, { type Worker } from 'node:cluster'

import { STOP_SIGNALS } from './signals.js'

const STOP_MESSAGE = 'stop'

/** A second signal ends the process at once. A worker may get both the terminal's and its primary's word. */
export function stopSignal(statusAtSecond: number): Promise<string> {
  return new Promise((resolve) => {
    const stop = (signal: string): void => {
      // An exit, unlike the signal itself, removes temporary files.
      if (cluster.isPrimary)
        for (const name of STOP_SIGNALS) process.once(name, () => process.exit(statusAtSecond))
      resolve(signal)
    }
    for (const name of STOP_SIGNALS) process.on(name, stop)
    if (cluster.isWorker) process.on('message', (text) => text === STOP_MESSAGE && stop(text))
  })
}

/** Call it right after the fork. It returns the function that stops the worker. */
export function stopperOf(worker: Worker): () => void {
  let isListening = false
  worker.once('listening', () => (isListening = true))
  return () => {
    // On Windows any signal ends it at once. Before it listens, though, it could miss a message.
    if (isListening) worker.send(STOP_MESSAGE, () => {})
    else worker.process.kill()
  }
}
