import type { Transform } from 'node:stream'

import { nodeStream } from '../../common/builtins.js'
import { type AsyncOptions, Operation } from '../../jobs/operation.js'
import { readOptions, readSumFormat, type SumOptions } from '../options.js'
import { type SumCodeResult, sumResult, Units } from './results.js'
import { ByteSink } from './sink.js'

/** The stream that `createSumStream` returns. It passes its bytes on unchanged. */
export interface SumStream extends Transform {
  /** Resolves once all bytes have passed, and rejects if the stream is destroyed before that. */
  readonly result: Promise<SumCodeResult>
}

/**
 * Creates a stream that passes its bytes on and computes their ISCC-SUM, without blocking the event
 * loop. It applies backpressure, so something must read from it.
 *
 * @example
 * const sum = createSumStream()
 * sum.end('hello').resume()
 * const { iscc } = await sum.result
 * iscc // => 'ISCC:KUAGSPUDF7GJWQVD5KHRMPNTQ2BJE'
 */
export function createSumStream(options?: (SumOptions & AsyncOptions) | number): SumStream {
  const format = readSumFormat(options)
  const operation = new Operation(readOptions(options))
  const sink = new ByteSink(operation, Units.BOTH)
  let lastStep: Promise<unknown> = Promise.resolve()
  let settle: (result: SumCodeResult) => void

  const result = operation.unlessStopped(
    new Promise<SumCodeResult>((resolve) => (settle = resolve)),
  )
  const fail = (error: unknown): void => operation.stop(error)
  // Callbacks run outside the promises, so that what a listener throws is not a rejection.
  const stream = new (nodeStream().Transform)({
    transform(chunk: Buffer, _encoding, done) {
      lastStep = sink.write(chunk).then(() => process.nextTick(done, null, chunk), fail)
    },
    flush(done) {
      const end = async (): Promise<void> => {
        const record = await sink.end()
        operation.complete()
        operation.close()
        settle(sumResult(record, format))
      }
      lastStep = end().then(() => process.nextTick(done), fail)
    },
    destroy(error, done) {
      operation.stop(error ?? prematureClose())
      operation.close()
      void lastStep.finally(() => sink.close())
      done(error)
    },
  })
  // This also keeps a failure from being unhandled for callers who watch only the stream.
  result.catch((error: unknown) => stream.destroy(error as Error))
  return Object.assign(stream, { result })
}

function prematureClose(): Error {
  const error = new Error('the stream was closed before its end')
  return Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' })
}
