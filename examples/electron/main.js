// iscc-kit runs in the main process, where it blocks nothing. The window is sandboxed.
// With `--code=<file>`, the app prints that file's ISCC and ends.

import { join } from 'node:path'

import { app, BrowserWindow, ipcMain } from 'electron'
import { codeIscc } from 'iscc-kit/media'

/**
 * An error loses its fields on the way to a window, so it goes as a value.
 * @param {string} path
 * @returns {Promise<import('iscc-kit/media').FileCodeResult | { error: string }>}
 */
function identify(path) {
  return codeIscc(path, { addUnits: true }).catch((error) => ({ error: error.message }))
}

ipcMain.handle('identify', (_, path) => identify(path))
app.on('window-all-closed', () => app.quit())

void app.whenReady().then(async () => {
  const path = app.commandLine.getSwitchValue('code')
  if (path) {
    const result = await identify(path)
    return process.stdout.write(`${JSON.stringify(result)}\n`, () =>
      app.exit('error' in result ? 1 : 0),
    )
  }
  const webPreferences = { preload: join(import.meta.dirname, 'preload.cjs') }
  return new BrowserWindow({ width: 720, height: 420, webPreferences }).loadFile('index.html')
})
