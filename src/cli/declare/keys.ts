// `iscc declare keygen`, and the key that `sign` uses.

import type { KeyObject } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'

import { dataFolder } from '../../common/data-folder.js'
import { createIdentity } from '../../declare/identity.js'
import { needsPassphrase, readPrivateKey } from '../../declare/keys.js'
import { replaceFile } from '../output-file.js'
import { jsonLine } from '../output.js'
import { table } from '../show.js'
import type { KeygenFlags } from './flags.js'
import { fromFile, print } from './inputs.js'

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
  const taken = [output, credentialPath].find(existsSync)
  if (taken) throw new Error(`${taken} exists, and is never replaced: give another --output`)
  const passphrase = encrypt && (await askPassphrase(true))
  const { privateKey, did, credential } = await createIdentity({ name })
  const pem = privateKey.export({
    type: 'pkcs8',
    format: 'pem',
    ...(passphrase && { cipher: 'aes-256-cbc', passphrase }),
  })
  mkdirSync(dirname(output), { recursive: true })
  writeFileSync(output, pem, { flag: 'wx', mode: 0o600, flush: true })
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
    throw new Error('there is no key yet: run "iscc declare keygen", or give --key')
  const bytes = fromFile(path, (content) => content)
  const passphrase = needsPassphrase(bytes) ? await askPassphrase(false) : undefined
  try {
    return readPrivateKey(bytes, passphrase)
  } catch (cause) {
    throw new Error(`${path}: ${(cause as Error).message}`, { cause })
  }
}

async function askPassphrase(isNew: boolean): Promise<string> {
  const given = process.env['ISCC_KIT_PASSPHRASE']
  if (given) return given
  if (!process.stdin.isTTY)
    throw new Error(
      'the key needs a passphrase: set ISCC_KIT_PASSPHRASE, or run this on a terminal',
    )
  // What is typed is echoed to nowhere.
  const terminal = createInterface({
    input: process.stdin,
    output: new Writable({ write: (_, __, done) => done() }),
    terminal: true,
  })
  terminal.on('SIGINT', () => (terminal.close(), process.kill(process.pid, 'SIGINT')))
  const lines = terminal[Symbol.asyncIterator]()
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt)
    const { value = '' } = (await lines.next()) as { value?: string }
    process.stderr.write('\n')
    return value
  }
  try {
    const passphrase = await ask('Passphrase: ')
    if (passphrase === '') throw new Error('the passphrase is empty')
    if (isNew && (await ask('Once more: ')) !== passphrase)
      throw new Error('the two passphrases differ')
    return passphrase
  } finally {
    terminal.close()
  }
}
