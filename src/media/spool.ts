// A stream is read to its end first, since most formats cannot be decoded from front to back.

import { appendFile } from 'node:fs/promises'
import { join } from 'node:path'

import { withScratchFolder } from '../common/leftovers.js'
import type { Operation } from '../jobs/operation.js'
import { drain } from '../jobs/streams.js'
import { type Input, refuse, type Stream } from './source.js'

/** What is past this goes to a temporary file, so that a film costs no memory. */
const MAX_HELD_BYTES = 16 * 1024 * 1024

/** `work` gets the stream's bytes, or the path of a file that has them until it ends. */
export function withSpooled<T>(
  stream: Stream,
  maxBytes: number,
  operation: Operation,
  work: (input: Input) => Promise<T>,
): Promise<T> {
  return withFileOnDemand(async (pathOfFile) => {
    const held: Buffer[] = []
    let [size, written, path]: [number, number, string | undefined] = [0, 0, undefined]
    const flush = async (): Promise<string> => {
      path ??= await pathOfFile()
      await appendFile(path, Buffer.concat(held.splice(0)))
      written = size
      return path
    }
    const write = async (chunk: Uint8Array): Promise<void> => {
      if ((size += chunk.length) > maxBytes)
        throw refuse('ISCC_TOO_LARGE', stream, `the stream exceeds the limit of ${maxBytes} bytes`)
      // A copy, since a stream may fill the same buffer again.
      held.push(Buffer.from(chunk))
      if (size - written > MAX_HELD_BYTES) await flush()
    }
    await drain(stream, { write }, operation)
    return work(path ? await flush() : Buffer.concat(held.splice(0)))
  })
}

/** A short stream needs no temporary folder, which a server may lack. */
async function withFileOnDemand<T>(work: (path: () => Promise<string>) => Promise<T>): Promise<T> {
  let [release, removed] = [(): void => {}, Promise.resolve()]
  const released = new Promise<void>((resolve) => (release = resolve))
  const path = (): Promise<string> =>
    new Promise((resolve, reject) => {
      removed = withScratchFolder((folder) => (resolve(join(folder, 'stream')), released)).catch(
        reject,
      )
    })
  try {
    return await work(path)
  } finally {
    release()
    await removed
  }
}
