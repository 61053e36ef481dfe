// File names that are not UTF-8. As in Python, each stray byte stands in a string as a lone
// surrogate from U+DC80 to U+DCFF, so such a file can be opened and its name written back.

import { isUtf8 } from 'node:buffer'

const ESCAPE_BASE = 0xdc00

export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  let name = ''
  for (let start = 0; start < bytes.length;) {
    const size = [1, 2, 3, 4].find((length) => isUtf8(bytes.subarray(start, start + length)))
    name += size
      ? bytes.toString('utf8', start, start + size)
      : String.fromCharCode(ESCAPE_BASE + bytes.readUInt8(start))
    start += size ?? 1
  }
  return name
}

export function encodeName(name: string): Buffer {
  if (name.isWellFormed()) return Buffer.from(name)
  const parts = name.split(/(\p{Surrogate})/u)
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0)) : Buffer.from(part))),
  )
}

/** The name as the file system takes it. */
export function systemName(name: string): string | Buffer {
  return name.isWellFormed() ? name : encodeName(name)
}

/** The name with forward slashes, so that a list made on Windows verifies anywhere. */
export function portableName(name: string): string {
  return process.platform === 'win32' ? name.replaceAll('\\', '/') : name
}

/** The root keeps its slash. On Windows `C:` alone would be the working directory of that drive. */
export function withoutTrailingSlash(path: string): string {
  const text = portableName(path)
  const rootLength = process.platform === 'win32' && text[1] === ':' ? 3 : 1
  let end = text.length
  while (end > rootLength && text[end - 1] === '/') end--
  return path.slice(0, end)
}

/** Equal for paths that differ only in what the usual disks of Windows and macOS ignore. */
export function foldedName(path: string): string {
  if (process.platform === 'darwin') return path.normalize('NFC').toLowerCase()
  return process.platform === 'win32' ? portableName(path).toLowerCase() : path
}
