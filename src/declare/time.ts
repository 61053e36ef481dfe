// The timestamp of one of a declaration's tokens.

import { hasCode } from '../common/errors.js'
import { isObject } from '../common/json.js'
import { refused } from '../trust/timestamp/parse.js'
import {
  inspectTimestamp,
  type TimestampInfo,
  type VerifyTimestampOptions,
} from '../trust/timestamp/verify.js'

/**
 * The verdict on a declaration's timestamp. If the timestamp is intact, its details are included.
 */
export type DeclaredTime =
  | {
      /** There is no timestamp. */
      status: 'not timestamped'
    }
  | {
      /** The timestamp fails a check. */
      status: 'invalid'
      /** Which check it fails. */
      reason: string
    }
  | ({
      /** The timestamp is intact, but its authority does not lead to a root that you trust. */
      status: 'untrusted'
      /** Why the authority is not trusted. */
      reason: string
    } & TimestampInfo)
  | ({
      /** The timestamp is intact, and its authority leads to a root that you trust. */
      status: 'trusted'
    } & TimestampInfo)

/** `field` is `{tsq, tsr}`, or in the older form the response alone. */
export function declaredTime(field: unknown, options: VerifyTimestampOptions): DeclaredTime {
  if (field === undefined || field === null) return { status: 'not timestamped' }
  try {
    const { tsq, tsr } = isObject(field) ? field : { tsq: undefined, tsr: field }
    const request = tsq === undefined ? undefined : bytesOf(tsq, 'tsq')
    const { info, distrust } = inspectTimestamp(bytesOf(tsr, 'tsr'), { ...options, request })
    return distrust
      ? { status: 'untrusted', reason: distrust, ...info }
      : { status: 'trusted', ...info }
  } catch (error) {
    if (!hasCode(error, 'ISCC_INVALID_TIMESTAMP') && !hasCode(error, 'ISCC_TOO_LARGE')) throw error
    return { status: 'invalid', reason: error.message }
  }
}

function bytesOf(text: unknown, name: string): Buffer {
  if (typeof text === 'string' && !/[^A-Za-z\d+/=\s]/.test(text)) return Buffer.from(text, 'base64')
  throw refused(`${name} is not base64`)
}
