// Fetches veraPDF from Maven Central, for the tests of PDF/A and PDF/UA.

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

import { CACHE, fetchArtifact } from './project.js'

export const VERAPDF = join(CACHE, 'greenfield-apps-1.28.2.jar')

/** @returns {boolean} */
export function hasVeraPdf() {
  return existsSync(VERAPDF)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await fetchArtifact('org.verapdf.apps:greenfield-apps:1.28.2', VERAPDF)
}
