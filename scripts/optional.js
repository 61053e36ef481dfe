// `node scripts/optional.js`: fetches into .cache/ all the optional tools that some tests need.
// It also knows which of them, and which of the system's programs, are missing.

import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

import { C2PA } from './c2pa.js'
import { hasEpubcheck } from './epubcheck.js'
import { ffmpegOf, FFMPEGS } from './ffmpeg.js'
import { hasOpenSearch, javaHome } from './opensearch.js'
import { hasPeers } from './peers.js'
import { ROOT } from './project.js'
import { hasRuntimes } from './runtimes.js'
import { hasVeraPdf } from './verapdf.js'

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {string} script that fetches it, with its arguments
 * @property {string[]} programs that the script or the tool needs
 * @property {() => boolean} isPresent
 */

const JAVA = 'Java 21'

/** @type {Tool[]} */
export const TOOLS = [
  { name: 'the Python references', script: 'peers.js', programs: ['python3'], isPresent: hasPeers },
  {
    name: 'c2pa-python',
    script: 'c2pa.js',
    programs: ['python3'],
    isPresent: () => C2PA.isInstalled(),
  },
  {
    name: 'OpenSearch',
    script: 'opensearch.js fetch',
    programs: [JAVA, 'mvn', 'unzip'],
    isPresent: hasOpenSearch,
  },
  { name: 'veraPDF', script: 'verapdf.js', programs: [JAVA, 'mvn'], isPresent: hasVeraPdf },
  { name: 'epubcheck', script: 'epubcheck.js', programs: [JAVA, 'mvn'], isPresent: hasEpubcheck },
  { name: 'other runtimes', script: 'runtimes.js', programs: [], isPresent: hasRuntimes },
  {
    name: 'other versions of ffmpeg',
    script: 'ffmpeg.js',
    programs: ['micromamba'],
    isPresent: () => Object.keys(FFMPEGS).map(ffmpegOf).every(existsSync),
  },
]

/** Those that tests start from the PATH. */
export const PROGRAMS =
  'bash chromium curl exiftool ffmpeg fpcalc nginx openssl pdfsig python3 qpdf systemd-analyze unzip'.split(
    ' ',
  )

/**
 * @param {string} program
 * @returns {boolean}
 */
export function isInstalled(program) {
  if (program === JAVA) return javaHome() !== undefined
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : ['']
  return (process.env['PATH'] ?? '')
    .split(delimiter)
    .some((folder) => endings.some((ending) => existsSync(join(folder, program + ending))))
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { name, script } of TOOLS.filter((tool) => !tool.isPresent())) {
    console.error(`iscc-kit: fetching ${name}`)
    const args = `scripts/${script}`.split(' ')
    // One that fails does not keep the others from being fetched.
    if (spawnSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }).status !== 0) {
      process.exitCode = 2
    }
  }
}
