import { checkSource, type FilePath } from '../common/arguments.js'
import { IsccError, type IsccErrorCode } from '../common/errors.js'

/** A file, its bytes, or a stream of them. */
export type MediaSource =
  FilePath | Uint8Array | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>

/** A path, or bytes. */
export type Input = string | Uint8Array
export type Stream = Exclude<MediaSource, FilePath | Uint8Array>

export function checkMediaSource(source: unknown): Input | Stream {
  const { getReader, [Symbol.asyncIterator]: iterate } = Object(source) as Partial<ReadableStream>
  return typeof (getReader ?? iterate) === 'function' ? (source as Stream) : checkSource(source)
}

export function refuse(code: IsccErrorCode, input: Input | Stream, cause: string): IsccError {
  return new IsccError(code, `${preambleFor(input)}${cause}`)
}

/** What `refuse` was given. */
export function causeOf({ message }: IsccError, input: Input | Stream): string {
  return message.slice(preambleFor(input).length)
}

function preambleFor(input: Input | Stream): string {
  return `cannot compute the ISCC of ${typeof input === 'string' ? `'${input}'` : 'the data'}: `
}
