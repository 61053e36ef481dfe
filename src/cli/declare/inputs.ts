// The small files that these commands read. Each error names its file.

import { readFileSync, statSync } from 'node:fs'

import { isObject, parseJsonBytes } from '../../common/json.js'
import type { NetworkOptions } from '../../declare/network.js'
import { MAX_BODY_BYTES } from '../../declare/sign.js'
import type { TimestampOptions } from '../../declare/timestamp/request.js'
import { certificatesIn } from '../../declare/x509/certificates.js'
import { failureText, StandardOutput } from '../output.js'
import type { AuthorityFlags, NetworkFlags } from './flags.js'

export function fromFile<T>(path: string, read: (bytes: Buffer) => T): T {
  try {
    if (statSync(path).size > MAX_BODY_BYTES) throw new Error('it exceeds 64 MiB')
    return read(readFileSync(path))
  } catch (cause) {
    throw new Error(failureText(path, cause as Error), { cause })
  }
}

export function objectIn(path: string): Record<string, unknown> {
  return fromFile(path, (bytes) => {
    const json = parseJsonBytes(bytes)
    if (isObject(json)) return json
    throw new Error('it must hold a JSON object')
  })
}

/** `system` stands for the roots that Node trusts for TLS. */
export function certificatesOf(paths: string[] | undefined): (string | Buffer)[] | undefined {
  return paths?.flatMap((path): (string | Buffer)[] =>
    path === 'system'
      ? [...process.getBuiltinModule('node:tls').rootCertificates]
      : fromFile(path, (bytes) => certificatesIn(bytes, 'it').map(({ x509 }) => x509.raw)),
  )
}

export function networkOf({ timeout, proxy }: NetworkFlags): NetworkOptions {
  return { timeout: 1000 * timeout, proxy }
}

export function authorityOf(flags: AuthorityFlags): TimestampOptions | undefined {
  const { tsa: urls, tsaRoots, hash, nonce } = flags
  return urls && { urls, roots: certificatesOf(tsaRoots), hash, nonce, ...networkOf(flags) }
}

export async function print(text: string): Promise<void> {
  const output = new StandardOutput()
  await output.write(text)
  await output.end()
}
