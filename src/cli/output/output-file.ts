// Results in a file, which is replaced only once they are complete.

import { accessSync, constants, realpathSync, type Stats, statSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'

import { type Draft, native } from '../../addon/index.js'
import { decodeName, encodeName, systemName } from '../../common/file-names.js'
import { checkMayReplace } from '../../folders/overwriting.js'
import { translated } from '../../jobs/failures.js'
import { causeOf, type Output } from './streams.js'

const PART_LENGTH = 1024 * 1024

/** Gathers in memory, since a temporary file could turn up in a folder that is being listed. */
export class OutputFile implements Output {
  readonly isOpen = true
  readonly #name: string
  readonly #parts: Buffer[] = []
  #pending = ''

  /** Fails at once if the file cannot or may not be written, before any work is spent on it. */
  constructor(name: string, inputs?: (string | undefined)[]) {
    this.#name = name
    if (isWindowsNull(name)) return
    checkMayReplace(name, inputs)
    try {
      const existing = statSync(systemName(name), { throwIfNoEntry: false })
      if (existing?.isDirectory()) throw new Error('Is a directory')
      if (existing) accessSync(systemName(name), constants.W_OK)
      if (!isStream(name, existing))
        accessSync(systemName(dirname(targetOf(name, existing))), constants.W_OK)
    } catch (error) {
      throw this.#failure(error)
    }
  }

  write(text: string): undefined {
    this.#pending += text
    if (this.#pending.length < PART_LENGTH) return
    this.#parts.push(encodeName(this.#pending))
    this.#pending = ''
  }

  async end(): Promise<void> {
    try {
      await replaceFile(this.#name, [...this.#parts, encodeName(this.#pending)])
    } catch (error) {
      throw this.#failure(error)
    }
  }

  #failure(cause: unknown): Error {
    return new Error(`${this.#name}: ${causeOf(cause as Error)}`, { cause })
  }
}

/** A device, a FIFO or an open descriptor is written to, and never replaced. */
function isStream(name: string, existing: Stats | undefined): boolean {
  return existing !== undefined && (!existing.isFile() || /^\/dev\/(std|fd\/)/.test(name))
}

/** Node would take it for a file in the working directory, which few programs could then remove. */
function isWindowsNull(name: string): boolean {
  return process.platform === 'win32' && name.toUpperCase() === 'NUL'
}

/** A link keeps pointing to its file. */
function targetOf(name: string, existing: Stats | undefined): string {
  return existing ? decodeName(realpathSync.native(systemName(name), 'buffer')) : name
}

/** Atomic and durable. The file keeps its mode; `mode` is for a new one. */
export async function replaceFile(name: string, content: Buffer[], mode = 0o666): Promise<void> {
  if (isWindowsNull(name)) return
  const existing = statSync(systemName(name), { throwIfNoEntry: false })
  if (isStream(name, existing)) return writeFile(systemName(name), content)
  let draft: Draft | undefined
  try {
    draft = await native.createDraft(systemName(name), mode)
    for (const part of content) await draft.append(part)
    await draft.commit()
  } catch (error) {
    await draft?.discard()
    throw translated(error)
  }
}
