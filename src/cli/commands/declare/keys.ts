// `iscc declare keygen`, and the key that `sign` uses.

import type { KeyObject } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'

import { dataFolder } from '../../../common/data-folder.js'
import { createIdentity, needsPassphrase, readPrivateKey } from '../../../declare/index.js'
import { fromFile } from '../../arguments/input-file.js'
import { replaceFile } from '../../output/output-file.js'
import { table } from '../../output/show.js'
import { jsonLine, print } from '../../output/streams.js'
import type { KeygenFlags } from '../../signing/flags.js'
import { askPassphrase, checkIsFree, saveKey } from '../../signing/key-file.js'

export function defaultKeyPath(): string {
  return join(dataFolder(), 'key.pem')
}

export function credentialPathOf(keyPath: string): string {
  return `${keyPath.replace(/\.pem$/i, '')}.credential.json`
}

export async function keygen({
  output = defaultKeyPath(),
  name,
  encrypt,
  json,
}: KeygenFlags): Promise<void> {
  const credentialPath = credentialPathOf(output)
  checkIsFree(output, credentialPath)
  const passphrase = encrypt && (await askPassphrase(true))
  const { privateKey, did, credential } = await createIdentity({ name })
  const pem = privateKey.export({
    type: 'pkcs8',
    format: 'pem',
    ...(passphrase && { cipher: 'aes-256-cbc', passphrase }),
  })
  saveKey(output, pem)
  await replaceFile(credentialPath, [Buffer.from(`${JSON.stringify(credential, undefined, 2)}\n`)])
  const rows = [
    ['Key', output],
    ['DID', did],
    ['Credential', credentialPath],
  ]
  await print(json ? jsonLine({ key: output, did, credential: credentialPath }) : table(rows))
}

export async function keyIn(path: string): Promise<KeyObject> {
  if (path === defaultKeyPath() && !existsSync(path))
    throw new Error(
      'there is no key yet; create one with "iscc declare keygen", or name a key file with --key',
    )
  const bytes = fromFile(path, (content) => content)
  const passphrase = needsPassphrase(bytes) ? await askPassphrase(false) : undefined
  try {
    return readPrivateKey(bytes, passphrase)
  } catch (cause) {
    throw new Error(`${path}: ${(cause as Error).message}`, { cause })
  }
}
