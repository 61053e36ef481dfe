import { homedir } from 'node:os'
import { isAbsolute, join, resolve } from 'node:path'

/** Holds the default store, and what the command remembers. */
export function dataFolder(): string {
  const { ISCC_KIT_DATA_DIR, LOCALAPPDATA, XDG_DATA_HOME = '' } = process.env
  if (ISCC_KIT_DATA_DIR) return resolve(ISCC_KIT_DATA_DIR)
  if (process.platform === 'win32') return join(LOCALAPPDATA ?? homedir(), 'iscc-kit')
  if (isAbsolute(XDG_DATA_HOME)) return join(XDG_DATA_HOME, 'iscc-kit')
  const base = process.platform === 'darwin' ? 'Library/Application Support' : '.local/share'
  return join(homedir(), base, 'iscc-kit')
}
