// Turns the addon's failures into errors.

import { getSystemErrorMap } from 'node:util'

import type { Failure } from '../addon/index.js'
import { IsccError, type IsccErrorCode } from '../common/errors.js'

/** Windows' error numbers for files, by the names that Node has for them. */
const WINDOWS_NUMBERS: Record<string, number[]> = {
  EACCES: [740, 1920],
  EBUSY: [32, 33, 231, 1224],
  EEXIST: [80, 183],
  EFBIG: [223],
  EINVAL: [87],
  EISDIR: [336],
  ELOOP: [1921],
  EMFILE: [4],
  ENAMETOOLONG: [111, 206],
  ENOENT: [2, 3, 15, 53, 67, 123, 161, 267],
  ENOMEM: [8, 14],
  ENOSPC: [39, 82, 112, 1295],
  ENOTEMPTY: [145],
  ENOTSUP: [50],
  EPERM: [5, 1314],
  EPIPE: [109, 232, 233],
  EROFS: [19],
  EXDEV: [17],
}
const IN_USE = 'it is still open in a program or mapped by a view of an index'

/** An error as `node:fs` would give it. */
export function fileError({ cause: syscall, errno, message }: Failure, path: string): Error {
  if (syscall === 'shrank') {
    return new IsccError('ISCC_FILE_SHRANK', `'${path}' shrank while it was read`)
  }
  const known = systemError(errno ?? 0)
  const [code, description] = known?.[1] ?? ['EIO', message]
  const isInUse = process.platform === 'win32' && code === 'EBUSY' && String(syscall) === 'rename'
  const error = new Error(`${code}: ${isInUse ? IN_USE : description}, ${syscall} '${path}'`)
  return Object.assign(error, { errno: known?.[0], code, syscall, path })
}

let systemErrors: Map<number, [string, string]> | undefined

function systemError(errno: number): [number, [string, string]] | undefined {
  systemErrors ??= getSystemErrorMap()
  if (process.platform === 'win32') {
    return [...systemErrors].find(([, [code]]) => WINDOWS_NUMBERS[code]?.includes(errno))
  }
  const entry = systemErrors.get(-errno)
  return entry && [-errno, entry]
}

/** The error for a `Refusal` of the addon. Any other is returned as it is. */
export function translated(error: unknown): unknown {
  const [code, errno, cause, path = '', ...message] =
    error instanceof Error ? error.message.split('\x1f') : []
  if (message.length === 0) return error
  if (code !== 'system') return new IsccError(code as IsccErrorCode, message.join(''))
  return fileError(
    { index: 0, cause: cause as 'open', errno: Number(errno), message: message.join('') },
    path,
  )
}
