// Sees to it that no process and no temporary folder outlives its call, even at `process.exit`.

import { rmSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

import { IsccError } from '../../common/errors.js'

const pending = new Set<() => void>()

function cleanUp(): void {
  for (const task of [...pending].toReversed()) task()
}

/** Returns a function that calls it off. */
export function atExit(task: () => void): () => void {
  if (pending.size === 0) process.on('exit', cleanUp)
  pending.add(task)
  return () => {
    pending.delete(task)
    if (pending.size === 0) process.off('exit', cleanUp)
  }
}

export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(resolve(tmpdir()), 'iscc-kit-')).catch(
    (cause: NodeJS.ErrnoException) => {
      const message = `ffmpeg needs a temporary folder, but none can be made in '${tmpdir()}' (${cause.code})`
      throw new IsccError('ISCC_FFMPEG_UNAVAILABLE', message, { cause })
    },
  )
  const forget = atExit(() => rmSync(folder, { recursive: true, force: true }))
  try {
    return await work(folder)
  } finally {
    await rm(folder, { recursive: true, force: true }).finally(forget)
  }
}
