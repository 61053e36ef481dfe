// A progress bar on stderr, shown on a terminal only.

import type { Progress } from '../../jobs/operation.js'
import { endBy } from '../running/signals.js'
import { beforeWriting } from './streams.js'

const BAR_WIDTH = 24
/** Work that ends sooner shows no bar. */
const DELAY_MS = 200
const CLEAR_LINE = '\r\x1b[K'

export class ProgressBar {
  readonly isEnabled: boolean
  readonly #start = performance.now()
  readonly #total = { files: 0, bytes: 0 }
  #bytesDone = 0
  #filesDone = 0
  #isShown = false
  #timer: NodeJS.Timeout | undefined

  constructor(isWanted: boolean) {
    this.isEnabled = isWanted && process.stderr.isTTY && process.env['TERM'] !== 'dumb'
    beforeWriting(() => this.clear())
  }

  /** The `onProgress` option for one call. The bar shows the sum of all calls. */
  track(): ((progress: Progress) => void) | undefined {
    if (!this.isEnabled) return undefined
    let counted = 0
    return ({ bytes }) => {
      this.#bytesDone += bytes - counted
      counted = bytes
      this.#draw()
    }
  }

  expect(files: number, bytes: number): void {
    this.#total.files += files
    this.#total.bytes += bytes
  }

  fileDone(): void {
    this.#filesDone++
  }

  /** For work that reports seldom. `end` stops it. */
  keepDrawing(): void {
    this.#timer = setInterval(() => this.#draw(), DELAY_MS).unref()
  }

  end(): void {
    clearInterval(this.#timer)
    this.clear()
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE)
    this.#isShown = false
  }

  #interrupt(): void {
    this.clear()
    endBy('SIGINT')
  }

  #draw(): void {
    const bytes = this.#bytesDone
    const elapsed = performance.now() - this.#start
    if (elapsed < DELAY_MS || (bytes === 0 && !this.#timer)) return
    const { files, bytes: total } = this.#total
    const fields = [
      total > 0 ? `${bar(bytes / total)}  ${size(bytes)} of ${size(total)}` : size(bytes),
      `${size((1000 * bytes) / elapsed)}/s`,
      files > 1 ? `${this.#filesDone}/${files} files` : '',
    ]
    // A line that wrapped could not be cleared.
    const width = (process.stderr.columns || 80) - 1
    process.stderr.write(CLEAR_LINE + fields.join('  ').trimEnd().slice(0, width) + '\r')
    if (process.listenerCount('SIGINT') === 0) process.once('SIGINT', () => this.#interrupt())
    this.#isShown = true
  }
}

function bar(share: number): string {
  const done = Math.min(1, share)
  const cells = '█'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')
  return `${cells} ${String(Math.floor(100 * done)).padStart(3)}%`
}

export function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`
}
