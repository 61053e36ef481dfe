// Sees to it that no process and no temporary folder outlives its call, even at `process.exit`.

import { rmSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

/** Windows removes no folder that is in use, as it is for a moment after its ffmpeg was killed. */
const REMOVAL = { recursive: true, force: true, maxRetries: 5 }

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

interface ScratchOptions {
  parent?: string | undefined
  /** Makes the error if there can be no such folder. */
  explain?: (cause: NodeJS.ErrnoException) => Error
}

export async function withScratchFolder<T>(
  work: (folder: string) => Promise<T>,
  { parent = tmpdir(), explain = (cause) => cause }: ScratchOptions = {},
): Promise<T> {
  const folder = await mkdtemp(join(resolve(parent), 'iscc-kit-')).catch((cause: Error) => {
    throw explain(cause)
  })
  const forget = atExit(() => rmSync(folder, REMOVAL))
  try {
    return await work(folder)
  } finally {
    await rm(folder, REMOVAL).finally(forget)
  }
}
