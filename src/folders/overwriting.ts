// The one guard on outputs: none replaces a private key, or a file that its command reads.

import { readFileSync } from 'node:fs'

import { nodeCrypto } from '../common/builtins.js'
import { invalid } from '../common/errors.js'
import { portableName, systemName } from '../common/file-names.js'
import { pemBlocks } from '../common/pem.js'
import { toUtf8 } from '../common/text-file.js'
import { isSameInode, statIfPresent } from './walk.js'

/** Far above a key with its chain of certificates. */
const MAX_KEY_FILE_BYTES = 128 * 1024
/** Plain, or encrypted as BIP 38 says. */
const WIF = /^(5[HJK]\w{49}|[KL]\w{51}|6P\w{56})$/
/** A seal's configuration with a key in it, or a private JWK. */
const KEY_IN_JSON = /^[{[](?:.*"wif"\s*:\s*"\w{51}|(?=.*"kty"\s*:).*"d"\s*:\s*")/s
/** How PKCS #12 begins, and PKCS #8 that is encrypted with a password. */
const ENCRYPTED_DER = /^30(?:82....020103.{4,8}06092a864886f70d0107|.{4,14}06092a864886f70d01050d)/

export function checkMayReplace(output: string, inputs: (string | undefined)[] = []): void {
  const existing = statIfPresent(output)
  if (!existing?.isFile()) return
  const input = inputs.find(
    (path) => path !== undefined && isSameInode(statIfPresent(path), existing),
  )
  if (input !== undefined)
    throw invalid(
      `the output would replace ${portableName(input)}, which this command reads; choose another output`,
    )
  if (existing.size <= MAX_KEY_FILE_BYTES && holdsKey(output))
    throw invalid(
      `the output would replace ${portableName(output)}, which holds a private key; choose another output`,
    )
}

/** By its content, since a key may have any name. */
function holdsKey(path: string): boolean {
  let bytes: Buffer
  try {
    bytes = readFileSync(systemName(path))
  } catch {
    // It may be write-only, and whoever writes it reports any other cause.
    return false
  }
  const text = toUtf8(bytes).toString().trim()
  const isPem = (): boolean => pemBlocks(text).some(({ label }) => label.endsWith('PRIVATE KEY'))
  return (
    WIF.test(text) ||
    KEY_IN_JSON.test(text) ||
    (text.includes('-----BEGIN') && isPem()) ||
    isDerKey(bytes)
  )
}

function isDerKey(key: Buffer): boolean {
  if (key[0] !== 0x30) return false
  const isOfType = (type: 'pkcs8' | 'sec1' | 'pkcs1'): boolean => {
    try {
      return Boolean(nodeCrypto().createPrivateKey({ key, format: 'der', type }))
    } catch {
      return false
    }
  }
  return (
    ENCRYPTED_DER.test(key.toString('hex', 0, 32)) ||
    (['pkcs8', 'sec1', 'pkcs1'] as const).some(isOfType)
  )
}
