import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

import { folderWith, iscc, jsonLines } from './environment.js'

/** A user with these files, and no index yet. */
export function user(t, files) {
  const [cwd, data] = [folderWith(t, files), join(folderWith(t), 'data')]
  const env = { ISCC_KIT_DATA_DIR: data }
  const text = (line, options) =>
    iscc(line.split(' '), { cwd, ...options, env: { ...env, ...options?.env } })
  const run = async (line, options) => {
    const result = await text(line, options)
    // Nothing but JSON is ever on stdout.
    const lines = result.stdout ? jsonLines(result.stdout) : []
    return { ...result, lines, json: lines[0] }
  }
  return { cwd, data, env, run, text, uri: (path) => pathToFileURL(join(cwd, path)).href }
}
