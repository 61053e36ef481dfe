// The PDFs of ../shared, and the tools that judge them.

import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'

import { hasPeers } from '../../scripts/peers.js'
import { hasVeraPdf, VERAPDF } from '../../scripts/verapdf.js'
import { execute, needing, SHARED } from './environment.js'

export const FOLDER = join(SHARED, 'pdf')
const hasTools = ['qpdf', 'pdfsig', 'exiftool', 'java'].every(
  (tool) => !spawnSync(tool, ['-v']).error,
)
export const judged = needing(
  '../shared, qpdf, pdfsig, exiftool, node scripts/peers.js and node scripts/verapdf.js',
  fs.existsSync(FOLDER) && hasTools && hasPeers() && hasVeraPdf(),
  test.serial,
)

export function manifest() {
  const [names, ...rows] = fs
    .readFileSync(join(FOLDER, 'MANIFEST.tsv'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'))
  return rows.map((row) =>
    Object.fromEntries(names.map((name, column) => [name, row[column] ?? ''])),
  )
}

/** Returns a function that gives the profiles that one of the files has passed. */
export async function veraPdf(paths) {
  const { stdout } = await execute('java', [
    '-cp',
    VERAPDF,
    'org.verapdf.apps.GreenfieldCliWrapper',
    '--format',
    'text',
    ...paths,
  ])
  return (path) => {
    const lines = stdout.split('\n').filter((line) => line.includes(` ${path} `))
    if (lines.length === 0) throw new Error(`veraPDF has no verdict on ${path}`)
    return lines.filter((line) => line.startsWith('PASS')).map((line) => line.split(' ').at(-1))
  }
}
