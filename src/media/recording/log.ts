// Reads what ffmpeg logs: the streams of its input, and its errors.

export interface Streams {
  /** In whole seconds. */
  duration?: number
  /** Of the first video that is not a cover. */
  width?: number
  height?: number
}

/** Every line then begins with its level. */
export const LOG_OPTIONS = ['-hide_banner', '-nostats', '-v', 'level+info']

const LINE = /^(?:\[([^\]]*?) @ \w+\] )*\[(\w+)\] (.*)/
const TIME = /(\d+):(\d+):([\d.]+)/
/** What ffmpeg only logs of a damaged file, before it exits with 0. */
const DAMAGE =
  /partial file|ended prematurely|Truncating packet|CRC mismatch|Packet mismatch|first byte of an EBML/
const MAX_ERRORS = 100
const MAX_LINE_LENGTH = 16 * 1024

export class Log {
  readonly streams: Streams = {}
  readonly errors: string[] = []
  /** Of the first output. */
  frames = 0
  #pending = ''
  #isPastInput = false
  #streamCount = 0
  #seconds: { stated?: number; decoded?: number; isEstimated?: true } = {}
  #warnings: { isShorterThanStated?: true; hasCorruptPacket?: true } = {}

  add(text: string): void {
    const lines = (this.#pending + text).split(/[\r\n]/)
    this.#pending = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH)
    for (const line of lines) this.#read(line)
  }

  /** What shows that the file is damaged, although ffmpeg has read it to its end. */
  damage(isStrict: boolean): string | undefined {
    const { stated = 0, decoded = 0, isEstimated } = this.#seconds
    // Among several streams, the length may be that of one which is not decoded.
    const isKnown = this.#streamCount === 1 && this.streams.width === undefined && !isEstimated
    if (isKnown && decoded > 0 && decoded < 0.98 * stated - 0.5) {
      return `it is cut short: it has ${decoded} of its ${stated} seconds`
    }
    if (this.#warnings.isShorterThanStated) return 'the MP3 is cut short'
    if (isStrict && this.#warnings.hasCorruptPacket) return 'a packet is cut short or corrupt'
    return this.errors.find((error) => DAMAGE.test(error))
  }

  #read(line: string): void {
    const [, component, level, message = ''] = LINE.exec(line) ?? []
    if (level === 'info') {
      this.#isPastInput ||= /^(Output #|Stream mapping)/.test(message)
      if (this.#isPastInput) this.#readTotals(message)
      else this.#describe(message)
    } else if (level === 'warning') {
      if (message.startsWith('filesize and duration do not'))
        this.#warnings.isShorterThanStated = true
      if (message.startsWith('Packet corrupt')) this.#warnings.hasCorruptPacket = true
      if (message.startsWith('Estimating duration')) this.#seconds.isEstimated = true
    } else if (level && this.errors.length < MAX_ERRORS) {
      this.errors.push(component ? `[${component}] ${message}` : message)
    }
  }

  /** Tags are indented further, so none can pass for one of these lines. */
  #describe(message: string): void {
    if (/^ {2}Duration: \d/.test(message)) {
      this.#seconds.stated = secondsIn(message)
      this.streams.duration = Math.round(this.#seconds.stated)
    }
    if (!/^ {2}(?: {2})?Stream #0:\S+ [A-Z]/.test(message) || message.includes('(attached pic)'))
      return
    this.#streamCount++
    const size = / Video: .*?, (\d+)x(\d+)/.exec(message)
    if (!size) return
    this.streams.width ??= Number(size[1])
    this.streams.height ??= Number(size[2])
  }

  #readTotals(message: string): void {
    const totals = /^(?:frame= *(\d+).*?|size=.*?) time=(\d\S*)/.exec(message)
    if (!totals) return
    this.frames = Number(totals[1] ?? 0)
    this.#seconds.decoded = secondsIn(totals[2] ?? '')
  }
}

function secondsIn(text: string): number {
  return (TIME.exec(text)?.slice(1) ?? []).reduce((sum, part) => 60 * sum + Number(part), 0)
}
