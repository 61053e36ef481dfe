// Sees to it that no process and no temporary folder outlives its call, even at `process.exit`.

import { rmSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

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
  const forget = atExit(() => rmSync(folder, { recursive: true, force: true }))
  try {
    return await work(folder)
  } finally {
    await rm(folder, { recursive: true, force: true }).finally(forget)
  }
}
