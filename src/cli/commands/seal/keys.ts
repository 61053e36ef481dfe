// `iscc seal keygen`, and the key that the other commands sign with.

import { existsSync } from 'node:fs'
import { join } from 'node:path'

import { dataFolder } from '../../../common/data-folder.js'
import { toUtf8 } from '../../../common/text-file.js'
import { createKey, isEncrypted, readKey, type Settings } from '../../../seal/index.js'
import { fromFile } from '../../arguments/input-file.js'
import { table } from '../../output/show.js'
import { jsonLine, print } from '../../output/streams.js'
import { askPassphrase, checkIsFree, saveKey } from '../../signing/key-file.js'
import type { KeygenFlags, SignFlags } from './flags.js'
import { settingsOf } from './settings.js'

export function defaultKeyPath(): string {
  return join(dataFolder(), 'seal-key.wif')
}

export async function keygen({
  output = defaultKeyPath(),
  encrypt,
  json,
}: KeygenFlags): Promise<void> {
  checkIsFree(output)
  const { wif, address } = await createKey({ passphrase: encrypt && (await askPassphrase(true)) })
  saveKey(output, `${wif}\n`)
  await print(
    json
      ? jsonLine({ key: output, address })
      : table([
          ['Key', output],
          ['Address', address],
        ]),
  )
}

/** Settings whose default identity is the user's key, if there is one, and always signs. */
export async function signingSettings(flags: SignFlags): Promise<Settings> {
  const settings = settingsOf(flags)
  const path =
    flags.key ?? (settings.defaultIdentity ? undefined : [defaultKeyPath()].find(existsSync))
  settings.signAlways(path === undefined ? undefined : await keyIn(path), flags.role)
  return settings
}

export async function keyIn(
  path: string,
): Promise<{ wif: string; passphrase: string | undefined }> {
  // The message for a missing file would show it.
  if (/^[56KL]\w{48,60}$/.test(path) && !existsSync(path))
    throw new Error('--key takes the name of a key file, not the key itself')
  const wif = fromFile(path, (bytes) => toUtf8(bytes).toString().trim())
  if (wif.includes('-----BEGIN'))
    throw new Error(
      `${path} is a PEM file, as used for declarations; a seal needs a key from "iscc seal keygen"`,
    )
  const passphrase = isEncrypted(wif) ? await askPassphrase(false) : undefined
  await readKey(wif, `the key in ${path}`, passphrase)
  return { wif, passphrase }
}
