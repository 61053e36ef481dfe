// Installs the Python references, for the differential tests and the benchmark.

import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

import { CACHE, exclusively, readIfPresent, replaceFile, run } from './project.js'

const REQUIREMENTS = [
  'faiss-cpu==1.16.1',
  'iscc-core==1.5.0',
  'iscc-lib==0.7.0',
  'iscc-sdk==0.9.7',
  'iscc-search==0.3.3',
  'iscc-sum==0.1.0',
  'iscc-usearch==0.8.1',
  'pathspec==1.1.1',
  'pikepdf==10.18.4',
  'pillow==13.0.0',
]
const FOLDER = join(CACHE, 'peers')
const STAMP = join(FOLDER, 'requirements.txt')
const IS_WINDOWS = process.platform === 'win32'

export const PEER_PYTHON = join(FOLDER, IS_WINDOWS ? 'Scripts/python.exe' : 'bin/python')

/** @returns {boolean} */
export function hasPeers() {
  return readIfPresent(STAMP) === REQUIREMENTS.join('\n')
}

/** @returns {Promise<void>} */
export function installPeers() {
  return exclusively('peers', () => {
    if (hasPeers()) return
    run(IS_WINDOWS ? 'python' : 'python3', ['-m', 'venv', '--clear', FOLDER])
    run(PEER_PYTHON, [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--disable-pip-version-check',
      ...REQUIREMENTS,
    ])
    replaceFile(STAMP, REQUIREMENTS.join('\n'))
  })
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await installPeers()
