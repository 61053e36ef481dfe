// A text file as people save it: UTF-8, UTF-16 or UTF-32, with any line ends.

import { decodeName } from './file-names.js'

const [NUL, LINE_FEED, CARRIAGE_RETURN] = [0, 10, 13]

/** Far above any path. A longer line is cut here, so that a file without lines costs no memory. */
const MAX_LINE_BYTES = 128 * 1024

/** Where a file has NULs, as `iscc sum --zero` writes them, they are its only line ends. */
export function* linesOf(file: Buffer): Generator<string> {
  const bytes = toUtf8(file)
  const [end, otherEnd] = bytes.includes(NUL) ? [NUL, NUL] : [LINE_FEED, CARRIAGE_RETURN]
  for (let start = 0; start < bytes.length;) {
    let stop = start
    while (stop < bytes.length && bytes[stop] !== end && bytes[stop] !== otherEnd) stop++
    // Files that were joined have a byte-order mark at the start of each.
    yield decodeName(bytes.subarray(start, Math.min(stop, start + MAX_LINE_BYTES))).replace(
      /^\ufeff+/,
      '',
    )
    start = stop + (bytes[stop] === CARRIAGE_RETURN && bytes[stop + 1] === LINE_FEED ? 2 : 1)
  }
}

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be'

/** Wide encodings show by a byte-order mark, or by the zeros of a first character in ASCII. */
function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.toString('hex', 0, 4)
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le'
  if (/^0000(feff|00..)/.test(start)) return 'utf-32be'
  if (/^(fffe|..00)/.test(start)) return 'utf-16le'
  return /^(feff|00..)/.test(start) ? 'utf-16be' : 'utf-8'
}

export function toUtf8(bytes: Buffer, encoding = encodingOf(bytes)): Buffer {
  if (encoding === 'utf-8') return bytes
  if (encoding === 'utf-32le') return fromUtf32(bytes, (at) => bytes.readUInt32LE(at))
  if (encoding === 'utf-32be') return fromUtf32(bytes, (at) => bytes.readUInt32BE(at))
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
  return Buffer.from((encoding === 'utf-16be' ? pairs.swap16() : pairs).toString('utf16le'))
}

export async function* streamToUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0)
  let encoding: Encoding | undefined
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk])
    if (rest.length < 4) continue
    encoding ??= encodingOf(rest)
    let end = encoding === 'utf-8' ? rest.length : rest.length - (rest.length % 4)
    const highByte = rest.readUInt8(encoding === 'utf-16le' ? end - 1 : end - 2)
    // The first half of a surrogate pair waits for the second.
    if (encoding.startsWith('utf-16') && highByte >> 2 === 0xd8 >> 2) end -= 2
    yield toUtf8(rest.subarray(0, end), encoding)
    rest = rest.subarray(end)
  }
  yield toUtf8(rest, encoding)
}

function fromUtf32(bytes: Buffer, read: (offset: number) => number): Buffer {
  const output = Buffer.alloc(bytes.length)
  let length = 0
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const codePoint = read(offset)
    length += output.write(String.fromCodePoint(codePoint > 0x10ffff ? 0xfffd : codePoint), length)
  }
  return output.subarray(0, length)
}

/** What a line with stray bytes says if its file was saved in the ANSI code page of Windows. */
export function asWindows1252(line: string): string {
  return line.replace(/[\udc80-\udcff]/gu, (stray) => {
    const byte = stray.charCodeAt(0) & 0xff
    return WINDOWS_1252_EXTRAS[byte - 0x80] ?? String.fromCharCode(byte)
  })
}

/** Bytes 0x80 to 0x9F, where it differs from Latin-1. Node's own decoder treats the two alike. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'
