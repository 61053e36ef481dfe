// One action with its settings and its files. The daemon gives files of its own for `-`.

import { resolve } from 'node:path'

import { checkOptions, checkPath, type FilePath } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { foldedName } from '../common/file-names.js'
import { checkMayReplace } from '../folders/overwriting.js'
import { translated } from '../jobs/failures.js'
import { type AsyncOptions, Operation } from '../jobs/operation.js'
import { FILE_SLOTS } from '../jobs/slots.js'
import { type SealConfig, Settings } from './config.js'
import { FileOutput, type Input, openInput, type Output, SIDECAR_SUFFIX } from './files.js'

/** The options that the actions on seals take after their argument. */
export interface SealOptions extends AsyncOptions {
  /**
   * The configuration, as an object or as the path of a JSON file. Environment variables override a
   * file, but not an object. By default, only the variables are read.
   */
  config?: SealConfig | FilePath | undefined
}

/** The end of the last action that writes each path, so that two signers do not undo each other. */
const lastWriters = new Map<string, Promise<void>>()

export class Session {
  readonly settings: Settings
  readonly operation: Operation
  readonly signal: AbortSignal | undefined
  /** What a person should know, for which Fusion's results have no place. */
  readonly notes: string[] = []
  readonly #cleanUps: (() => unknown)[] = []

  static async run<T>(
    options: SealOptions | undefined,
    action: (session: Session) => Promise<T>,
  ): Promise<T> {
    return new Session(Settings.read(checkOptions(options).config), options ?? {}).run(action)
  }

  constructor(settings: Settings, options: AsyncOptions) {
    this.settings = settings
    this.operation = new Operation(options)
    this.signal = options.signal
  }

  async run<T>(action: (session: Session) => Promise<T>): Promise<T> {
    try {
      return await this.operation.inSlot(FILE_SLOTS, () => this.perform(action))
    } finally {
      await this.close()
    }
  }

  /** A stop that comes after the files are in place is ignored. */
  async perform<T>(action: (session: this) => Promise<T>): Promise<T> {
    try {
      return await action(this)
    } catch (error) {
      this.operation.throwIfStopped()
      throw translated(error)
    }
  }

  async input(src: unknown): Promise<Input> {
    const input = await this.open(src)
    this.#cleanUps.push(() => input.file.close())
    this.operation.totalBytes = input.view.size
    return input
  }

  async inputAndOutput(src: unknown, dst: unknown): Promise<[Input, Output]> {
    const path = await this.pathOf(dst, 'dst')
    const key = foldedName(resolve(path))
    const earlier = lastWriters.get(key)
    const ended = new Promise<void>((end) => this.#cleanUps.push(end))
    lastWriters.set(key, ended)
    void ended.then(() => lastWriters.get(key) === ended && lastWriters.delete(key))
    await earlier
    const input = await this.input(src)
    checkMayReplace(path, [...this.settings.files, input.path && input.path + SIDECAR_SUFFIX])
    const output = new FileOutput(path, input, this.operation.job)
    this.#cleanUps.push(() => output.close())
    return [input, output]
  }

  async close(): Promise<void> {
    this.operation.job.cancel()
    this.operation.close()
    for (const cleanUp of this.#cleanUps.splice(0).toReversed()) await cleanUp()
  }

  protected async open(src: unknown): Promise<Input> {
    return openInput(await this.pathOf(src, 'src'))
  }

  protected async pathOf(value: unknown, name: string): Promise<string> {
    if (value === undefined || value === '') throw invalid(`${name} is missing`)
    if (value === '-')
      throw invalid(`${name} can be "-" only in a request to the daemon; give the path of a file`)
    return checkPath(value, name)
  }
}
