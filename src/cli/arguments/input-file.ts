// The small files that a command reads whole. Each error names its file.

import { readFileSync, statSync } from 'node:fs'

import { failureText } from '../output/streams.js'

const MAX_BYTES = 64 * 1024 * 1024

export function fromFile<T>(path: string, read: (bytes: Buffer) => T): T {
  try {
    if (statSync(path).size > MAX_BYTES)
      throw new Error('the file is larger than the limit of 64 MiB')
    return read(readFileSync(path))
  } catch (cause) {
    throw new Error(failureText(path, cause as Error), { cause })
  }
}
