// The loop of a worker thread, which reads one file after another.

import { readFileSync, statSync } from 'node:fs'
import { parentPort } from 'node:worker_threads'

import type { Refusal } from '../../addon/index.js'
import type { Reply, Request } from './messages.js'

export const MAX_KEPT_MEMORY = 256 * 1024 * 1024

export class Unreadable extends Error {
  readonly refusal: 'damaged' | 'encrypted' | 'tooLarge'

  constructor(refusal: Unreadable['refusal'], cause: string) {
    super(cause)
    this.refusal = refusal
  }
}

interface Reader<Task, Content> {
  /** For the message, if it fails in a way that it does not name. */
  name: string
  read(bytes: Uint8Array, request: Request<Task>): Promise<Content | Refusal>
  /** Whether it holds too much memory to be kept. */
  isSpent(): Promise<boolean> | boolean
}

export function serve<Task, Content>(reader: Reader<Task, Content>): void {
  parentPort?.on('message', async (request: Request<Task>) => {
    let reply: Reply<Content>
    try {
      reply = {
        answer: await reader.read(bytesOf(request), request),
        isSpent: await reader.isSpent(),
      }
    } catch (error) {
      reply = {
        answer: refusalOf(error as Error, reader.name),
        isSpent: !(error instanceof Unreadable),
      }
    }
    // oxlint-disable-next-line unicorn/require-post-message-target-origin -- this is no window
    parentPort?.postMessage(reply)
  })
}

function bytesOf({ file, settings: { maxBytes } }: Request<unknown>): Uint8Array {
  if ('bytes' in file) return file.bytes
  const path = typeof file.path === 'string' ? file.path : Buffer.from(file.path)
  if (statSync(path).size <= maxBytes) return readFileSync(path)
  throw new Unreadable('tooLarge', `the file exceeds the limit of ${maxBytes} bytes`)
}

function refusalOf(error: Error, name: string): Reply<never>['answer'] {
  if (error instanceof Unreadable) return { refusal: error.refusal, message: error.message }
  if (error instanceof Error && 'syscall' in error)
    return { systemError: { ...error, message: error.message } }
  return {
    refusal: 'damaged',
    message: `${name} failed on the file, or ran out of memory (${error.message})`,
  }
}
