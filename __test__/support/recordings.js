import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'

import { needing } from './environment.js'

export const hasFfmpeg = !spawnSync('ffmpeg', ['-version']).error
export const withFfmpeg = needing('ffmpeg', hasFfmpeg)

export const TUNE = '-f lavfi -i aevalsrc=sin(t*(900+300*sin(3*t)))|sin(t*t*200):d=12'
export const FILM = '-f lavfi -i testsrc=d=4:s=160x120'

/** The bytes that ffmpeg writes to a pipe, or to the file `path`. */
export function make(options, path = '-', tags = {}) {
  const metadata = Object.entries(tags).flatMap((tag) => ['-metadata', tag.join('=')])
  const piped = execFileSync('ffmpeg', ['-v', 'error', ...options.split(' '), ...metadata, path], {
    maxBuffer: 2 ** 28,
  })
  return path === '-' ? piped : readFileSync(path)
}
