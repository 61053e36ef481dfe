import type { Command } from 'commander'

import { integerFrom } from '../arguments/flag-values.js'

/** The flags of the commands that read the content of files. `timeout` comes in milliseconds. */
export function withReading(command: Command): Command {
  return command
    .option(
      '--lenient',
      'accept a damaged file: use the part that can be decoded, and print a warning',
    )
    .option(
      '--timeout <seconds>',
      'give up on a file after this many seconds (default: 30, plus 10 per MiB; for audio and video 300, plus 300 per MiB)',
      (text) => 1000 * integerFrom(1, 2 ** 31)(text),
    )
}
