// Installs the Python references, for the differential tests and the benchmark.

import { fileURLToPath } from 'node:url'

import { PythonTools } from './python.js'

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
const PEERS = new PythonTools('peers', REQUIREMENTS)

export const PEER_PYTHON = PEERS.python

/** @returns {boolean} */
export function hasPeers() {
  return PEERS.isInstalled()
}

/** @returns {Promise<void>} */
export function installPeers() {
  return PEERS.install()
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await installPeers()
