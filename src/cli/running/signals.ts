// The ways in which the process is told to stop, and how it then ends.

/** Windows sends no SIGTERM. It has Ctrl+Break, which service managers send too. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  process.platform === 'win32' ? 'SIGBREAK' : 'SIGTERM',
]

/** Ends the process as the signal would have, once nothing listens for it any more. */
export function endBy(signal: NodeJS.Signals): void {
  // Windows cannot send one. `kill` would throw, or give the status 1, which is a verdict.
  if (process.platform === 'win32')
    process.exit(128 + process.getBuiltinModule('node:os').constants.signals[signal])
  process.kill(process.pid, signal)
}
