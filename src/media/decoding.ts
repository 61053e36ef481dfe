// A file's turn on a core, and the time that it may take there.

import { stat } from 'node:fs/promises'

import { type MediaFile, native, type Refusal } from '../addon/index.js'
import { checkBytes } from '../common/arguments.js'
import { systemName } from '../common/file-names.js'
import { handOver } from '../jobs/hand-over.js'
import { type Reading, unlessRefused } from './reading.js'
import { refuse } from './source.js'

/** The default `timeout` in seconds, for any file and for each MiB. A still video of an hour may have few. */
const ALLOWANCES = { still: [30, 10], recording: [300, 300] } as const
const MIB = 1024 * 1024
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** The time counts from when a core is free, so a long queue does not use it up. */
export async function inDecoderSlot<T>(
  reading: Reading,
  kind: keyof typeof ALLOWANCES,
  work: () => Promise<T>,
): Promise<T> {
  const { source, settings, operation, slots } = reading
  const [base, forEachMib] = ALLOWANCES[kind]
  const timeout =
    settings.timeout ?? 1000 * Math.ceil(base + (forEachMib * (await sizeOf(reading))) / MIB)
  return operation.inSlot(slots.decoder, async () => {
    const cause = `reading the content took longer than ${timeout / 1000} s; to allow more time, raise the option "timeout" (--timeout)`
    const stop = (): void => operation.stop(refuse('ISCC_TIMEOUT', source, cause))
    const timer = timeout <= LONGEST_TIMER_MS ? setTimeout(stop, timeout) : undefined
    try {
      return await work()
    } finally {
      clearTimeout(timer)
    }
  })
}

/** A pipe has none, and may be as slow as it likes. */
async function sizeOf({ input }: Reading): Promise<number> {
  if (typeof input !== 'string') return input.length
  const stats = await stat(systemName(input)).catch(() => undefined)
  return stats?.isFile() ? stats.size : Infinity
}

/** Hands the file to the addon, once a core is free for it. */
export function decodeFile<T extends object>(
  reading: Reading,
  decode: (file: MediaFile) => Promise<T | Refusal>,
): Promise<T> {
  const { source, input, operation } = reading
  return inDecoderSlot(reading, 'still', async () => {
    const isPath = typeof input === 'string'
    const file = new native.MediaFile(
      operation.job,
      isPath ? systemName(input) : checkSize(input, reading),
    )
    try {
      if (!isPath) await handOver(input, operation, (slice) => file.stage(slice))
      return unlessRefused(await decode(file), source)
    } finally {
      file.release()
    }
  })
}

/** The size of bytes that are about to be copied. They may have been transferred in the meantime. */
export function checkSize(bytes: Uint8Array, { source, settings: { maxBytes } }: Reading): number {
  if (checkBytes(bytes, 'the data').length <= maxBytes) return bytes.length
  throw refuse('ISCC_TOO_LARGE', source, `the file exceeds the limit of ${maxBytes} bytes`)
}
