import type { View } from '../view.js'
import { type Carrier, takeFromEnd } from './carrier.js'

/** How far back a file shows which line ends it has. */
const LINE_END_REACH = 4096
/** Of an envelope with a timestamp. */
const USUAL_REACH = 32 * 1024

/** Only a byte order mark makes it UTF-16. All other encodings agree on ASCII. */
async function encodingOf(
  file: View,
): Promise<{ unit: number; name: 'latin1' | 'utf16le'; isSwapped: boolean }> {
  const mark = (await file.read(0, 2)).toString('hex')
  const isWide = mark === 'fffe' || mark === 'feff'
  return { unit: isWide ? 2 : 1, name: isWide ? 'utf16le' : 'latin1', isSwapped: mark === 'feff' }
}

/** The last code units. Only their ASCII is meant to be read. */
export async function lastText(file: View, count: number): Promise<string> {
  const { unit, name, isSwapped } = await encodingOf(file)
  const tail = (await file.tail(unit * count + (file.size % unit))).subarray(
    0,
    file.size % unit ? -1 : undefined,
  )
  return (isSwapped ? Buffer.from(tail).swap16() : tail).toString(name)
}

async function encoded(file: View, ascii: string): Promise<Buffer> {
  const { name, isSwapped } = await encodingOf(file)
  return isSwapped ? Buffer.from(ascii, name).swap16() : Buffer.from(ascii, name)
}

/** From the last `mark` within so many code units of the end. Empty if there is none. */
export async function fromLast(file: View, mark: string, reach: number): Promise<string> {
  const needle = await encoded(file, mark)
  const unit = needle.length / mark.length
  for (const count of [USUAL_REACH, reach]) {
    const tail = await file.tail(unit * count)
    const start = tail.lastIndexOf(needle)
    if (start >= 0) return lastText(file, Math.floor((tail.length - start) / unit))
  }
  return ''
}

function appending(
  textFor: (envelope: string, lineEnd: string, endsLine: boolean) => string,
): Carrier {
  return {
    async put(original, envelope) {
      const { unit } = await encodingOf(original)
      if (original.size % unit !== 0) return undefined
      const last = await lastText(original, LINE_END_REACH)
      const lineEnd = last.includes('\r\n') ? '\r\n' : '\n'
      const added = textFor(envelope, lineEnd, last === '' || last.endsWith('\n'))
      return [{ at: original.size, bytes: await encoded(original, added) }]
    },
    take: takeFromEnd,
  }
}

export const text = appending(
  (envelope, lineEnd, endsLine) => (endsLine ? '' : lineEnd) + envelope + lineEnd,
)

export const markup = appending((envelope, lineEnd) => `<!--${envelope}-->${lineEnd}`)
