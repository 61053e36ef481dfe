// An asset as the back ends take it, and its packed form, of which `record.rs` is the other side.

import { HEADER_SIZE, ID_SIZE, idFrom, textOf } from './digests.js'
import { checkAtMost } from './fields.js'
import { parseJson } from './json.js'
import { LIMITS } from './limits.js'
import type { Asset, Chunk, Metadata } from './types.js'

/** A chunk is its offset and its size, 4 little-endian bytes each, then its simprint. */
export const PLACE_SIZE = 8

export interface AssetRecord {
  id: Uint8Array
  createOnly: boolean
  /** The searchable ones. */
  units: Uint8Array[]
  /** `isccCode` and `units` as they were given, in JSON. */
  codes: string
  /** JSON, or empty. */
  metadata: string
  simprints: SimprintList[]
}

export interface SimprintList {
  typeName: string
  /** Of each simprint. */
  bytes: number
  chunks: Buffer
}

export function assetOf({ id, codes, metadata, simprints }: AssetRecord): Asset {
  const asset: Asset = { isccId: textOf(id), ...(JSON.parse(codes) as object) }
  if (simprints.length > 0) {
    const sorted = simprints.toSorted((a, b) => (a.typeName < b.typeName ? -1 : 1))
    asset.simprints = Object.fromEntries(sorted.map((list) => [list.typeName, chunksOf(list)]))
  }
  if (metadata !== '') asset.metadata = parseJson(metadata) as Metadata
  return asset
}

function chunksOf({ bytes, chunks }: SimprintList): Chunk[] {
  return Array.from({ length: chunks.length / (PLACE_SIZE + bytes) }, (_, index) => {
    const start = index * (PLACE_SIZE + bytes)
    return {
      simprint: chunks.toString('base64url', start + PLACE_SIZE, start + PLACE_SIZE + bytes),
      offset: chunks.readUInt32LE(start),
      size: chunks.readUInt32LE(start + 4),
    }
  })
}

export function packRecords(records: AssetRecord[]): Buffer {
  const size = records.reduce((sum, record) => sum + packedSize(record), 0)
  checkAtMost(size, LIMITS.bytesInCall, 'bytes of assets')
  const output = Buffer.allocUnsafe(size)
  let at = 0
  const put = (bytes: Uint8Array): void => {
    output.set(bytes, at)
    at += bytes.length
  }
  const field = (fill: () => void): void => {
    const start = at
    at += 4
    fill()
    output.writeUInt32LE(at - start - 4, start)
  }
  const text = (value: string): void => field(() => (at += output.write(value, at)))
  for (const { id, createOnly, units, codes, metadata, simprints } of records) {
    for (let index = HEADER_SIZE; index < ID_SIZE; index++) output[at++] = id[index] as number
    output[at++] = Number(createOnly)
    field(() => units.forEach(put))
    text(codes)
    text(metadata)
    field(() => {
      for (const { typeName, bytes, chunks } of simprints) {
        text(typeName)
        at = output.writeUInt32LE(bytes, at)
        field(() => put(chunks))
      }
    })
  }
  return output
}

export function packedSize({ units, codes, metadata, simprints }: AssetRecord): number {
  let size = 25 + Buffer.byteLength(codes) + Buffer.byteLength(metadata)
  for (const unit of units) size += unit.length
  for (const list of simprints) size += 12 + Buffer.byteLength(list.typeName) + list.chunks.length
  return size
}

/** Without their units, which only a search needs. */
export function unpackRecords(input: Buffer, realm: number): AssetRecord[] {
  const records: AssetRecord[] = []
  let at = 0
  const take = (size: number): Buffer => input.subarray(at, (at += size))
  const number = (): number => input.readUInt32LE((at += 4) - 4)
  while (at < input.length) {
    const id = idFrom(realm, take(9).subarray(0, 8))
    take(number())
    const [codes, metadata] = [take(number()).toString(), take(number()).toString()]
    const simprints: SimprintList[] = []
    for (const end = number() + at; at < end;) {
      simprints.push({
        typeName: take(number()).toString(),
        bytes: number(),
        chunks: take(number()),
      })
    }
    records.push({ id, createOnly: false, units: [], codes, metadata, simprints })
  }
  return records
}
