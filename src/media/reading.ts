// One call's work on one file: its type, and what the addon reads from it.

import type { BigIntStats } from 'node:fs'
import { stat } from 'node:fs/promises'
import { basename } from 'node:path'
import { isUint8Array } from 'node:util/types'

import { type FileKind, native, type Refusal } from '../addon/index.js'
import { checkBytes, checkString } from '../common/arguments.js'
import { systemName } from '../common/file-names.js'
import { fileError } from '../jobs/failures.js'
import { Operation } from '../jobs/operation.js'
import { type FileCodeOptions, readSettings, type Settings } from './options.js'
import { type MediaSlots, SHARED_SLOTS } from './slots.js'
import { type Input, refuse, type Stream } from './source.js'
import { withSpooled } from './spool.js'

export interface Reading {
  /** What the caller named, for messages. */
  source: Input | Stream
  /** The same, or what a pipe or a stream has given. */
  input: Input
  filename: string | undefined
  settings: Settings
  operation: Operation
  slots: MediaSlots
}

const REFUSAL_CODES = {
  unsupported: 'ISCC_UNSUPPORTED_MEDIA',
  damaged: 'ISCC_DAMAGED_FILE',
  encrypted: 'ISCC_ENCRYPTED_FILE',
  tooLarge: 'ISCC_TOO_LARGE',
} as const

/** For work that reads the file once, and so takes a pipe as it is. */
export function readOnce<T>(
  source: Input | Stream,
  options: FileCodeOptions,
  work: (reading: Reading) => Promise<T>,
  slots = SHARED_SLOTS,
): Promise<T> {
  const settings = readSettings(options)
  const { signal, filename: given } = options
  const path = given === undefined ? source : checkString(given, 'filename')
  const filename = typeof path === 'string' ? basename(path).toWellFormed() : undefined
  return Operation.run({ signal }, (operation) => {
    const workOn = (input: Input): Promise<T> =>
      work({ source, input, filename, settings, operation, slots })
    if (typeof source === 'string' || isUint8Array(source)) return workOn(source)
    return withSpooled(source, settings.maxBytes, operation, workOn)
  })
}

/** For work that may read the file several times, and must meet the same bytes each time. */
export function read<T>(
  source: Input | Stream,
  options: FileCodeOptions,
  work: (reading: Reading) => Promise<T>,
  slots = SHARED_SLOTS,
): Promise<T> {
  return readOnce(
    source,
    options,
    async (reading) => {
      if (typeof source !== 'string') return work(reading)
      const { operation, settings } = reading
      const path = systemName(source)
      const before = await stat(path, { bigint: true })
      if (!before.isFile()) {
        const bytes = await operation.inSlot(slots.file, () =>
          native.readStream(operation.job, path, settings.maxBytes),
        )
        return work({ ...reading, input: unlessRefused(bytes, source) })
      }
      const result = await work(reading)
      if (isSameVersion(before, await stat(path, { bigint: true }))) return result
      throw refuse('ISCC_FILE_CHANGED', source, 'the file changed while it was read')
    },
    slots,
  )
}

function isSameVersion(a: BigIntStats, b: BigIntStats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeNs === b.mtimeNs
}

export function unlessRefused<T extends object>(answer: T | Refusal, source: Input | Stream): T {
  if (!('refusal' in answer)) return answer
  const { refusal, message } = answer
  if (typeof refusal === 'string') throw refuse(REFUSAL_CODES[refusal], source, message)
  throw fileError(refusal, typeof source === 'string' ? source : 'the data')
}

export function kindOfFile(
  path: string,
  options: FileCodeOptions,
  slots: MediaSlots,
): Promise<FileKind> {
  return readOnce(path, options, kindOf, slots)
}

export async function kindOf({
  source,
  input,
  filename = '',
  operation,
  slots,
}: Reading): Promise<FileKind> {
  const kind =
    typeof input === 'string'
      ? await operation.inSlot(slots.file, () =>
          new native.MediaFile(operation.job, systemName(input)).sniff(filename),
        )
      : native.sniffBytes(checkBytes(input, 'the data'), filename)
  return unlessRefused(kind, source)
}
