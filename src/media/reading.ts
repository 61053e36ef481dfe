// One call's work on one file: its type, and what the addon reads from it.

import type { BigIntStats } from 'node:fs'
import { stat } from 'node:fs/promises'
import { basename } from 'node:path'

import { type FileKind, type MediaFile, native, type Refusal } from '../addon/index.js'
import { handOver } from '../codes/hashing/hand-over.js'
import { Operation } from '../codes/hashing/operation.js'
import { fileError } from '../codes/hashing/results.js'
import { FILE_SLOTS, Slots } from '../codes/hashing/slots.js'
import { checkBytes, checkString } from '../common/arguments.js'
import { systemName } from '../common/file-names.js'
import { type FileCodeOptions, readSettings, type Settings } from './options.js'
import { type Input, refuse } from './source.js'

export interface Reading {
  /** What the caller named, for messages. */
  source: Input
  /** The same, or the bytes of a pipe. */
  input: Input
  filename: string | undefined
  settings: Settings
  operation: Operation
}

const REFUSAL_CODES = {
  unsupported: 'ISCC_UNSUPPORTED_MEDIA',
  damaged: 'ISCC_DAMAGED_FILE',
  encrypted: 'ISCC_ENCRYPTED_FILE',
  tooLarge: 'ISCC_TOO_LARGE',
} as const

/** What is decoded is large, so no more files are held than can be worked on. */
export const DECODER_SLOTS = new Slots((cores) => cores)

/** For work that reads the file once, and so takes a pipe as it is. */
export function readOnce<T>(
  source: Input,
  options: FileCodeOptions,
  work: (reading: Reading) => Promise<T>,
): Promise<T> {
  const settings = readSettings(options)
  const { signal, filename: given } = options
  const path = given === undefined ? source : checkString(given, 'filename')
  const filename = typeof path === 'string' ? basename(path).toWellFormed() : undefined
  return Operation.run({ signal }, (operation) =>
    work({ source, input: source, filename, settings, operation }),
  )
}

/** For work that may read the file several times, and must meet the same bytes each time. */
export function read<T>(
  source: Input,
  options: FileCodeOptions,
  work: (reading: Reading) => Promise<T>,
): Promise<T> {
  return readOnce(source, options, async (reading) => {
    if (typeof source !== 'string') return work(reading)
    const { operation, settings } = reading
    const path = systemName(source)
    const before = await stat(path, { bigint: true })
    if (!before.isFile()) {
      const bytes = await operation.inSlot(FILE_SLOTS, () =>
        native.readStream(operation.job, path, settings.maxBytes),
      )
      return work({ ...reading, input: unlessRefused(bytes, source) })
    }
    const result = await work(reading)
    if (isSameVersion(before, await stat(path, { bigint: true }))) return result
    throw refuse('ISCC_FILE_CHANGED', source, 'it changed while it was read')
  })
}

function isSameVersion(a: BigIntStats, b: BigIntStats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeNs === b.mtimeNs
}

export function unlessRefused<T extends object>(answer: T | Refusal, source: Input): T {
  if (!('refusal' in answer)) return answer
  const { refusal, message } = answer
  if (typeof refusal === 'string') throw refuse(REFUSAL_CODES[refusal], source, message)
  throw fileError(refusal, typeof source === 'string' ? source : 'the data')
}

export async function kindOf({
  source,
  input,
  filename = '',
  operation,
}: Reading): Promise<FileKind> {
  const kind =
    typeof input === 'string'
      ? await operation.inSlot(FILE_SLOTS, () =>
          new native.MediaFile(operation.job, systemName(input)).sniff(filename),
        )
      : native.sniffBytes(checkBytes(input, 'the data'), filename)
  return unlessRefused(kind, source)
}

/** Hands the file to the addon, once a core is free for it. */
export function decodeFile<T extends object>(
  reading: Reading,
  decode: (file: MediaFile) => Promise<T | Refusal>,
): Promise<T> {
  const { source, input, operation } = reading
  return operation.inSlot(DECODER_SLOTS, async () => {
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
  throw refuse('ISCC_TOO_LARGE', source, `it exceeds the limit of ${maxBytes} bytes`)
}
