// The files of private keys, and their passphrases.

import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'

import { endBy } from '../running/signals.js'

export function checkIsFree(...paths: string[]): void {
  const taken = paths.find(existsSync)
  if (taken)
    throw new Error(
      `${taken} already exists and will not be overwritten; to create another key, choose a new file with --output`,
    )
}

/** Only its owner can read it. */
export function saveKey(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, content, { flag: 'wx', mode: 0o600, flush: true })
}

export async function askPassphrase(isNew: boolean): Promise<string> {
  const given = process.env['ISCC_KIT_PASSPHRASE']
  if (given) return given
  if (!process.stdin.isTTY)
    throw new Error(
      'the key needs a passphrase; set ISCC_KIT_PASSPHRASE, or run the command in a terminal to be asked for it',
    )
  // What is typed is echoed to nowhere.
  const terminal = createInterface({
    input: process.stdin,
    output: new Writable({ write: (_, __, done) => done() }),
    terminal: true,
  })
  terminal.on('SIGINT', () => (terminal.close(), endBy('SIGINT')))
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
    if (isNew && (await ask('Repeat the passphrase: ')) !== passphrase)
      throw new Error('the two passphrases differ')
    return passphrase
  } finally {
    terminal.close()
  }
}
