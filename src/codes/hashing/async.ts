// The Data-Code, the Instance-Code and their sum, off the event loop.

import { isUint8Array } from 'node:util/types'

import { checkBytes, checkPath, type FilePath } from '../../common/arguments.js'
import { type AsyncOptions, checkAsyncOptions, Operation } from '../../jobs/operation.js'
import { FILE_SLOTS } from '../../jobs/slots.js'
import { drain } from '../../jobs/streams.js'
import type { IsccResult } from '../../units/types.js'
import {
  type HashOptions,
  readBits,
  readOptions,
  readSumFormat,
  type SumOptions,
} from '../options.js'
import {
  dataResult,
  type InstanceCodeResult,
  instanceResult,
  recordOf,
  type SumCodeResult,
  sumResult,
  Units,
} from './results.js'
import { ByteSink } from './sink.js'
import { hashSmall, MAX_SMALL_SIZE } from './small.js'

/** Bytes, a Node or web stream, or any async iterable of bytes. */
export type ByteSource = Uint8Array | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>

/**
 * Computes a Data-Code like `genDataCodeV0`, without blocking the event loop. It also takes
 * streams.
 *
 * @example
 * await genDataCodeV0Async(Buffer.from('hello'), { signal: AbortSignal.timeout(5000) })
 * // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export async function genDataCodeV0Async(
  data: ByteSource,
  options?: (HashOptions & AsyncOptions) | number,
): Promise<IsccResult> {
  const bits = readBits(options)
  return dataResult(await hashSource(data, Units.DATA, readOptions(options)), bits)
}

/**
 * Computes an Instance-Code like `genInstanceCodeV0`, without blocking the event loop. It also
 * takes streams.
 *
 * @example
 * (await genInstanceCodeV0Async(Buffer.from('hello'))).filesize // => 5
 */
export async function genInstanceCodeV0Async(
  data: ByteSource,
  options?: (HashOptions & AsyncOptions) | number,
): Promise<InstanceCodeResult> {
  const bits = readBits(options)
  return instanceResult(await hashSource(data, Units.INSTANCE, readOptions(options)), bits)
}

/**
 * Computes the ISCC-SUM of a file, bytes or a stream, without blocking the event loop. A stream is
 * read to its end, or destroyed if the work is aborted or fails. A stream that was read before is
 * refused.
 *
 * @example
 * (await genSumCodeV0Async('LICENSE')).iscc // => 'ISCC:KUAA2W6HMGCEJAO6QPFTUL6PQKNWC'
 * (await genSumCodeV0Async(new Blob(['hello']).stream())).iscc
 * // => 'ISCC:KUAGSPUDF7GJWQVD5KHRMPNTQ2BJE'
 */
export async function genSumCodeV0Async(
  source: FilePath | ByteSource,
  options?: (SumOptions & AsyncOptions) | number,
): Promise<SumCodeResult> {
  const format = readSumFormat(options)
  const record =
    typeof source === 'string' || source instanceof URL
      ? hashFile(checkPath(source), readOptions(options))
      : hashSource(source, Units.BOTH, readOptions(options))
  return sumResult(await record, format)
}

function hashFile(path: string, options: AsyncOptions): Promise<Buffer> {
  return Operation.run(options, async (operation) => {
    operation.measuresFile = true
    return recordOf(await operation.inSlot(FILE_SLOTS, () => operation.job.hashFile(path)), path)
  })
}

function hashSource(source: ByteSource, units: Units, options: AsyncOptions): Promise<Buffer> {
  if (isUint8Array(source) && source.length <= MAX_SMALL_SIZE && !options.onProgress) {
    checkAsyncOptions(options)
    return hashSmall(checkBytes(source, 'the data'), units, options.signal)
  }
  return Operation.run(options, (operation) => hashSourceIn(operation, source, units))
}

export async function hashSourceIn(
  operation: Operation,
  source: ByteSource,
  units: Units,
): Promise<Buffer> {
  const sink = new ByteSink(operation, units)
  try {
    if (isUint8Array(source)) {
      operation.totalBytes = checkBytes(source, 'the data').length
      return await sink.end(source)
    }
    await drain(source, sink, operation)
    return await sink.end()
  } finally {
    sink.close()
  }
}
