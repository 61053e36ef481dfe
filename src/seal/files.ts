// A file and its sidecar on disk.

import { readFile, realpath, rm, stat } from 'node:fs/promises'
import { basename } from 'node:path'

import { type Draft, type Job, native, type OpenFile } from '../addon/index.js'
import { IsccError } from '../common/errors.js'
import { systemName } from '../common/file-names.js'
import { MARK, MAX_ENVELOPE_LENGTH } from './envelope.js'
import { type Content, MAX_LAYERS } from './layers.js'
import { View } from './view.js'

export interface Input extends Content {
  file: OpenFile
  /** Its extension tells kinds of text apart. */
  name: string
  /** Absent for an upload. */
  path?: string
}

export interface Output {
  readonly name: string
  /** Offers the start of the result early, to be written while the rest is worked out. */
  begin(start: View): void
  /** Returns what the action's result says of the sidecar. */
  finish(content: Content): Promise<SidecarFields>
  /** Leaves nothing behind, unless it was finished. */
  close(): Promise<void>
}

/**
 * Where the seal is, if it is not in the file.
 *
 * @inline
 */
export interface SidecarFields {
  /** The `.seal` file that was written, which must stay beside the file. */
  sidecarPath?: string
  /** Over HTTP with `"dst": "-"`: the text to save in that file. */
  sidecar?: string
}

export const SIDECAR_SUFFIX = '.seal'
const MAX_SIDECAR_BYTES = MAX_LAYERS * (MAX_ENVELOPE_LENGTH + 1)

export async function openInput(path: string): Promise<Input> {
  const sidecar = await readSidecar(path)
  const file = await native.openFile(systemName(path))
  return { file, view: new View(file), sidecar, name: basename(path), path }
}

async function readSidecar(path: string): Promise<string | undefined> {
  const name = path + SIDECAR_SUFFIX
  const stats = await stat(systemName(name)).catch((error: NodeJS.ErrnoException) => {
    if (!['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(error.code ?? '')) throw error
  })
  if (!stats) return undefined
  if (stats.isFile() && stats.size <= MAX_SIDECAR_BYTES) return readFile(systemName(name), 'latin1')
  throw foreign(name)
}

export function foreign(name: string): IsccError {
  return new IsccError(
    'ISCC_FOREIGN_FILE',
    `'${name}' has the name that the sidecar needs, but is not a seal; move or rename that file`,
  )
}

/** A file and its sidecar are both whole before either takes its place. */
export class FileOutput implements Output {
  readonly name: string
  readonly #path: string
  readonly #input: Input
  readonly #job: Job
  readonly #drafts: Draft[] = []
  #begun: { size: number; draft: Promise<Draft> } | undefined

  constructor(path: string, input: Input, job: Job) {
    this.name = basename(path)
    this.#path = path
    this.#input = input
    this.#job = job
  }

  begin(start: View): void {
    const draft = this.#draft(this.#path).then(
      async (made) => (await start.copyTo(made, this.#job), made),
    )
    // `finish` reports the failure.
    draft.catch(() => {})
    this.#begun = { size: start.size, draft }
  }

  async finish({ view, sidecar }: Content): Promise<SidecarFields> {
    const [input, sidecarPath] = [this.#input, this.#path + SIDECAR_SUFFIX]
    const earlier = await readSidecar(this.#path)
    if (earlier !== undefined && !earlier.includes(MARK)) throw foreign(sidecarPath)
    if (this.#begun || view !== input.view || !(await isSameFile(input.path, this.#path))) {
      const draft = await (this.#begun?.draft ?? this.#draft(this.#path))
      await view.slice(this.#begun?.size ?? 0).copyTo(draft, this.#job)
    }
    if (sidecar !== undefined)
      await (await this.#draft(sidecarPath)).append(Buffer.from(sidecar, 'latin1'))

    await input.file.checkUnchanged()
    if (input.path !== undefined && (await readSidecar(input.path)) !== input.sidecar)
      throw new IsccError(
        'ISCC_FILE_CHANGED',
        `another program changed the sidecar of '${input.path}' during the operation; try again`,
      )
    // Windows replaces no file that is open.
    input.file.close()
    for (const draft of this.#drafts) await draft.commit()
    // It was that of the file that has just been replaced.
    if (sidecar === undefined && earlier !== undefined) await rm(systemName(sidecarPath))
    return sidecar === undefined ? {} : { sidecarPath }
  }

  async close(): Promise<void> {
    await this.#begun?.draft.catch(() => {})
    for (const draft of this.#drafts) await draft.discard()
  }

  async #draft(path: string): Promise<Draft> {
    // As `cp` does, but its owner can still sign it.
    const source = this.#input.path
    const mode =
      source === undefined ? 0o666 : ((await stat(systemName(source))).mode & 0o777) | 0o600
    const draft = await native.createDraft(
      systemName(path),
      path === this.#path ? mode : mode & 0o666,
    )
    this.#drafts.push(draft)
    return draft
  }
}

async function isSameFile(a: string | undefined, b: string): Promise<boolean> {
  if (a === undefined) return false
  const [first, second] = await Promise.all(
    [a, b].map((path) => realpath(systemName(path), 'hex').catch(() => {})),
  )
  return first !== undefined && first === second
}
