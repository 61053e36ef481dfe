import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'

import test from 'ava'
import { genSumCodeV0Async } from 'iscc-kit'

import { workspace } from './support/doc-examples.js'
import { execute, folderWith, MIB, noise, onLinux, ROOT } from './support/environment.js'

test('the upload server stores a file under its checksum, and nothing of one that breaks off', async (t) => {
  const [folder, body] = [folderWith(t), noise(1, 5 * MIB)]
  const child = spawn(process.execPath, [
    join(ROOT, 'examples/upload-server/server.js'),
    folder,
    '0',
  ])
  t.teardown(() => child.kill())
  const [url] = await once(createInterface(child.stdout), 'line')
  const sent = request(url, { method: 'PUT', headers: { 'content-length': MIB } }).on(
    'error',
    () => {},
  )
  sent.write('start')
  while (fs.readdirSync(folder).length === 0) await setTimeout(10)
  sent.destroy()
  while (fs.readdirSync(folder).length > 0) await setTimeout(10)

  const result = await (await fetch(url, { method: 'PUT', body })).json()
  t.deepEqual(result, await genSumCodeV0Async(body))
  t.true(fs.readFileSync(join(folder, result.datahash)).equals(body))
  t.is((await fetch(url)).status, 405)
})

/** Its window runs the preload script and the page's script, and chooses a file. */
const STAND_IN = `
  const { readFileSync } = require('node:fs')
  const handlers = {}
  exports.app = { on() {}, whenReady: async () => {}, exit: process.exit, commandLine: { getSwitchValue: () => process.env.CODE } }
  exports.ipcMain = { handle: (name, handler) => (handlers[name] = handler) }
  exports.ipcRenderer = { invoke: async (name, ...args) => structuredClone(await handlers[name]({}, ...args)) }
  exports.webUtils = { getPathForFile: (file) => file.name }
  exports.contextBridge = { exposeInMainWorld: (name, value) => (globalThis[name] = value) }
  exports.BrowserWindow = class {
    constructor({ webPreferences }) { require(webPreferences.preload) }
    async loadFile(page) {
      const element = { addEventListener(name, listener) { this[name] = listener } }
      const script = readFileSync(/src="(.*?)"/.exec(readFileSync(page, 'utf8'))[1], 'utf8')
      new Function('window', 'document', script)(globalThis, { ...element, querySelector: () => element })
      await element.change({ target: { files: [{ name: 'book.pdf' }] } })
      console.log(element.textContent)
    }
  }`

onLinux("the Electron app shows a file's ISCC, with a stand-in for Electron", async (t) => {
  const cwd = workspace(t)
  fs.cpSync(join(ROOT, 'examples/electron'), cwd, {
    recursive: true,
    filter: (path) => !/electron.(node_modules|out)$/.test(path),
  })
  fs.mkdirSync(join(cwd, 'node_modules/electron'))
  fs.writeFileSync(join(cwd, 'node_modules/electron/index.js'), STAND_IN)
  for (const [CODE, status, expected] of [
    ['', 0, /"name": "The Keeper"/],
    ['photo.jpg', 0, /"name":"Lighthouse at dusk"/],
    ['none', 1, /"error":"ENOENT/],
  ]) {
    const result = await execute(process.execPath, ['main.js'], { cwd, env: { CODE } })
    t.is(result.status, status, result.stderr)
    t.regex(result.stdout, expected)
  }
})
