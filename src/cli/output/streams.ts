// Results on stdout and messages on stderr.

import { encodeName } from '../../common/file-names.js'

/** Where a command's results go. */
export interface Output {
  /** False once the reader has gone, as `head` does. */
  readonly isOpen: boolean
  /** Resolves when there is room for more. */
  write(text: string): Promise<void> | undefined
  end(): Promise<void>
}

const BUFFER_LENGTH = 64 * 1024

let clearStatusLine = (): void => {}
let flushResults = (): unknown => undefined

/** Registers how to take a progress bar off the terminal before a line is written there. */
export function beforeWriting(clear: () => void): void {
  clearStatusLine = clear
}

// Messages have nowhere else to go.
process.stderr.on('error', () => {})

export function warn(message: string): void {
  flushResults()
  clearStatusLine()
  process.stderr.write(encodeName(`${harmless(message, process.stderr)}\n`))
}

/** The `onWarning` of a folder's listing. */
export function warnOfRules(path: string, message: string): void {
  warn(`iscc: ${path} ${message}`)
}

/** A file's name must not drive the terminal that shows it. */
function harmless(text: string, stream: NodeJS.WriteStream): string {
  return stream.isTTY ? text.replace(/[^\P{Cc}\n\t\0]/gu, '?') : text
}

/** Writes in batches, and at the latest when the event loop turns. */
export class StandardOutput implements Output {
  isOpen = true
  #pending = ''
  #lastWrite: Promise<void> = Promise.resolve()
  #failure: Error | undefined

  constructor() {
    // Each write's callback gets the error too.
    process.stdout.on('error', () => {})
    flushResults = () => this.#flush()
  }

  write(text: string): Promise<void> | undefined {
    if (this.#pending === '') setImmediate(() => this.#flush())
    this.#pending += text
    const isFull = this.#pending.length + process.stdout.writableLength >= BUFFER_LENGTH
    return isFull ? this.#flush() : undefined
  }

  async end(): Promise<void> {
    await this.#flush()
    if (this.#failure) throw new Error(`cannot write the output: ${this.#failure.message}`)
  }

  #flush(): Promise<void> {
    const text = this.#pending
    this.#pending = ''
    if (text === '' || !this.isOpen) return this.#lastWrite
    // Even a pipe may lead to the terminal, as through `tee`.
    clearStatusLine()
    this.#lastWrite = new Promise((resolve) => {
      process.stdout.write(encodeName(harmless(text, process.stdout)), (error) => {
        if (error && this.isOpen) {
          this.isOpen = false
          // On Windows, Node may report a closed pipe as EOF.
          const { code } = error as NodeJS.ErrnoException
          if (code !== 'EPIPE' && code !== 'EOF') this.#failure = error
        }
        resolve()
      })
    })
    return this.#lastWrite
  }
}

export function jsonLine(value: object): string {
  return `${JSON.stringify(value)}\n`
}

/** An error as `--json` shows it. */
export function errorFields(error: Error & { code?: unknown }): { code: unknown; message: string } {
  return { code: error.code, message: error.message }
}

/** The cause of a failed file operation as Unix tools word it: "No such file or directory". */
export function causeOf(error: Error): string {
  const cause = /^E[A-Z]+: ([^,]+),/.exec(error.message)?.[1]
  return cause ? cause.charAt(0).toUpperCase() + cause.slice(1) : error.message
}

/** Why a file failed, with its name. Only a system error needs rewording for that. */
export function failureText(path: string, error: Error): string {
  const isNamed = !('syscall' in error) && error.message.includes(path)
  return isNamed ? error.message : `${path}: ${causeOf(error)}`
}

export async function print(text: string): Promise<void> {
  const output = new StandardOutput()
  await output.write(text)
  await output.end()
}
