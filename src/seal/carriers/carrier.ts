import type { Splice, View } from '../view.js'

/**
 * Puts an envelope where a format ignores it. What `put` returns for a file must never change, since
 * verifying calls it again. What is only known at sealing belongs in `choose.ts`.
 */
export interface Carrier {
  /** Nothing if the file has no place for it. */
  put(original: View, envelope: string): Promise<Splice[] | undefined>
  /** Undoes a `put` that added so many bytes. For any other file the result may be anything. */
  take(file: View, added: number): Promise<Splice[] | undefined>
  /** The offset of the envelope, if that is not the last one in the file. */
  startIn?(file: View): Promise<number>
}

export async function takeFromEnd(file: View, added: number): Promise<Splice[]> {
  return [{ at: file.size - added, drop: added }]
}

/** Big-endian. */
export function bytesOf(value: number, count: number): Buffer {
  const bytes = Buffer.alloc(count)
  bytes.writeUIntBE(value, 0, count)
  return bytes
}

export function joined(...parts: (Buffer | string)[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  )
}
