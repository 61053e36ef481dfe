import { isUint8Array } from 'node:util/types'

import { checkBytes, checkPath, type FilePath, wrongType } from '../common/arguments.js'
import { IsccError, type IsccErrorCode } from '../common/errors.js'

/** A file, or its bytes. */
export type MediaSource = FilePath | Uint8Array

/** A checked source: a path, or bytes. */
export type Input = string | Uint8Array

export function checkSource(source: unknown): Input {
  if (isUint8Array(source)) return checkBytes(source, 'the data')
  if (typeof source === 'string' || source instanceof URL) return checkPath(source)
  throw wrongType('source', 'a path, a file URL or a Uint8Array', source)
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
