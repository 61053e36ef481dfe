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
/** An MP3 that is shorter than its header says. */
const SHORTER_THAN_STATED = /filesize and duration do not match/
const MAX_ERRORS = 100
const MAX_LINE_LENGTH = 16 * 1024

export class Log {
  readonly streams: Streams = {}
  readonly errors: string[] = []
  #pending = ''
  #isPastInput = false

  add(text: string): void {
    const lines = (this.#pending + text).split(/[\r\n]/)
    this.#pending = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH)
    for (const line of lines) this.#read(line)
  }

  #read(line: string): void {
    const [, component, level, message = ''] = LINE.exec(line) ?? []
    if (level === 'info') {
      this.#isPastInput ||= /^(Output #|Stream mapping)/.test(message)
      if (!this.#isPastInput) this.#describe(message)
    } else if (level === 'warning') {
      if (SHORTER_THAN_STATED.test(message)) this.errors.push('partial file: the MP3 is cut short')
    } else if (level && this.errors.length < MAX_ERRORS) {
      this.errors.push(component ? `[${component}] ${message}` : message)
    }
  }

  /** Tags are indented further, so none can pass for one of these lines. */
  #describe(message: string): void {
    const time = /^ {2}Duration: (\d+):(\d+):([\d.]+)/.exec(message)
    if (time) {
      const seconds = time.slice(1).reduce((sum, part) => 60 * sum + Number(part), 0)
      this.streams.duration = Math.round(seconds)
    }
    const size = /^ {2}(?: {2})?Stream #0:\S+ Video: .*?, (\d+)x(\d+)/.exec(message)
    if (size && !message.includes('(attached pic)')) {
      this.streams.width ??= Number(size[1])
      this.streams.height ??= Number(size[2])
    }
  }
}
