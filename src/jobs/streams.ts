// Reads Node streams, web streams and async iterables into a sink.

import type { Readable } from 'node:stream'
import { isArrayBuffer } from 'node:util/types'

import { checkBytes, wrongType } from '../common/arguments.js'
import { nodeStream } from '../common/builtins.js'
import { IsccError } from '../common/errors.js'
import type { Operation } from './operation.js'

type Source = AsyncIterable<unknown> | ReadableStream

interface Sink {
  write(chunk: Uint8Array): unknown
}

interface ChunkReader {
  read(): Promise<{ done?: boolean | undefined; value?: unknown }>
  /** Frees the source, even while a read waits. */
  cancel(reason: unknown): Promise<unknown>
  release?(): void
}

/** The streams and iterators that a call has taken. */
const claimed = new WeakSet<object>()

export async function drain(source: Source, sink: Sink, operation: Operation): Promise<void> {
  const reader = openReader(source)
  try {
    for (;;) {
      operation.throwIfStopped()
      const { done, value } = await operation.unlessStopped(reader.read())
      if (done) return
      // On Node 20, the web stream of a file handle gives ArrayBuffers.
      const chunk = isArrayBuffer(value) ? new Uint8Array(value) : value
      await sink.write(checkBytes(chunk, 'a chunk of the stream'))
    }
  } catch (error) {
    // Not awaited: a stalled source may never answer. The first error is the one to report.
    reader.cancel(error).catch(() => {})
    throw error
  } finally {
    reader.release?.()
  }
}

/** Destroys `source` if it is a Node stream, whose iterator cannot end while it waits. */
export function destroyStream(source: object): void {
  // An error that it still emits, as when its file fails to open, would end the process.
  if (isNodeStream(source)) source.on('error', () => {}).destroy()
}

function isNodeStream(source: object): source is Readable {
  const { on, destroy } = source as Partial<Readable>
  return typeof on === 'function' && typeof destroy === 'function'
}

function openReader(source: Source): ChunkReader {
  if (typeof (source as Partial<ReadableStream> | null)?.getReader === 'function') {
    const stream = source as ReadableStream
    claim(stream, stream.locked || nodeStream().Readable.isDisturbed(stream as never))
    const reader = stream.getReader()
    return {
      read: () => reader.read(),
      cancel: (reason) => reader.cancel(reason),
      release: () => reader.releaseLock(),
    }
  }
  if (typeof source?.[Symbol.asyncIterator] !== 'function') {
    throw wrongType('the data', 'a Uint8Array, a stream or an async iterable of bytes', source)
  }
  // A paused stream may have been read and then given its bytes back, to sniff its type.
  if (isNodeStream(source)) {
    claim(
      source,
      source.readableEnded || (source.readableDidRead && source.readableFlowing === true),
    )
  }
  const iterator = source[Symbol.asyncIterator]()
  if (!isNodeStream(source)) claim(iterator, false)
  return {
    read: () => iterator.next(),
    cancel: async () => {
      destroyStream(source)
      await iterator.return?.()
    },
  }
}

/** What is left of a used stream would get a wrong code, and that without any sign. */
function claim(source: object, isUsed: boolean): void {
  if (isUsed || claimed.has(source)) {
    throw new IsccError(
      'ISCC_STREAM_USED',
      'the stream has already been read, or is being read elsewhere; to hash a stream while you also use its bytes, use createSumStream',
    )
  }
  claimed.add(source)
}
