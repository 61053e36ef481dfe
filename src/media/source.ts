import { isUint8Array } from 'node:util/types'

import type { Operation } from '../codes/hashing/operation.js'
import { ownTurn } from '../codes/hashing/slots.js'
import {
  checkBytes,
  checkPath,
  detachedBuffer,
  type FilePath,
  wrongType,
} from '../common/arguments.js'
import { IsccError, type IsccErrorCode } from '../common/errors.js'

/** A file, or its bytes. */
export type MediaSource = FilePath | Uint8Array

/** A checked source: a path, or bytes. */
export type Input = string | Uint8Array

const SLICE_SIZE = 4 * 1024 * 1024

export function checkSource(source: unknown): Input {
  if (isUint8Array(source)) return checkBytes(source, 'the data')
  if (typeof source === 'string' || source instanceof URL) return checkPath(source)
  throw wrongType('source', 'a path, a file URL or a Uint8Array', source)
}

/** Hands `bytes` over in slices, a turn of the event loop each. `take` must copy before it returns. */
export async function handOver(
  bytes: Uint8Array,
  operation: Operation,
  take: (slice: Uint8Array) => unknown,
): Promise<void> {
  const size = bytes.length
  for (let start = 0; start < size; start += SLICE_SIZE) {
    await operation.unlessStopped(ownTurn())
    if (bytes.length < size) throw detachedBuffer('the data')
    await take(bytes.subarray(start, Math.min(size, start + SLICE_SIZE)))
  }
}

export function refuse(code: IsccErrorCode, input: Input, cause: string): IsccError {
  return new IsccError(code, `${preambleFor(input)}${cause}`)
}

/** What `refuse` was given. */
export function causeOf({ message }: IsccError, input: Input): string {
  return message.slice(preambleFor(input).length)
}

function preambleFor(input: Input): string {
  return `cannot code ${typeof input === 'string' ? `'${input}'` : 'the data'}: `
}
