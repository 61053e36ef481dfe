import type { FilePath } from '../common/arguments.js'
import { IsccError, type IsccErrorCode } from '../common/errors.js'

/** A file, or its bytes. */
export type MediaSource = FilePath | Uint8Array

/** A checked source: a path, or bytes. */
export type Input = string | Uint8Array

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
