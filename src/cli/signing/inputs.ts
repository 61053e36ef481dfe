// What the flags of these commands name.

import { isObject, parseJsonBytes } from '../../common/json.js'
import type { NetworkOptions } from '../../net/request.js'
import { checkUrl } from '../../net/urls.js'
import { certificatesAt } from '../../trust/certificates.js'
import type { TimestampOptions } from '../../trust/timestamp/request.js'
import { fromFile } from '../arguments/input-file.js'
import type { AuthorityFlags, NetworkFlags } from './flags.js'

export function objectIn(path: string): Record<string, unknown> {
  return fromFile(path, (bytes) => {
    const json = parseJsonBytes(bytes)
    if (isObject(json)) return json
    throw new Error('the file must contain a JSON object')
  })
}

export function certificatesOf(paths: string[] | undefined): Buffer[] | undefined {
  return paths?.flatMap(certificatesAt)
}

export function networkOf({ timeout, proxy }: NetworkFlags): NetworkOptions {
  return { timeout: 1000 * timeout, proxy }
}

export function authorityOf(flags: AuthorityFlags): TimestampOptions | undefined {
  const { tsa: urls, tsaRoots, hash, nonce } = flags
  for (const url of urls ?? []) checkUrl(url, '--tsa')
  return urls && { urls, roots: certificatesOf(tsaRoots), hash, nonce, ...networkOf(flags) }
}
