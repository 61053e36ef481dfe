// Makes the groups that a caller gets from the core's matches.

import { viewOf } from './fingerprint.js'
import type { Listed } from './listing.js'
import type { DuplicateFile, DuplicateGroup } from './types.js'

/** The files that have the same bytes. */
export interface Blob {
  /** What the core knows it by. */
  number: number
  filesize: number
  width: number | undefined
  height: number | undefined
  /** Of its first file in the listing, so that no result depends on which file was coded first. */
  place: number
  files: { file: Listed; place: number }[]
}

interface Copy {
  blob: Blob
  similarity: number
  view?: string | undefined
}

const MATCH_SIZE = 20
/** As in a search, only the same bytes score 1. */
const BEST_SIMILARITY = 0.99

export function bestFirst(a: Blob, b: Blob): number {
  const pixels = ({ width = 0, height = 0 }: Blob): number => width * height
  return pixels(b) - pixels(a) || b.filesize - a.filesize || a.place - b.place
}

/** References are listed first. */
export function referenceOf({ files: [first] }: Blob): Listed | undefined {
  return first?.file.isReference ? first.file : undefined
}

export function wastedBytes({ files }: DuplicateGroup): number {
  return files.slice(1).reduce((sum, { filesize }) => sum + filesize, 0)
}

/** `blobs` are in the order of their numbers. */
export function groupsOf(blobs: Blob[], matches: Buffer, hasReferences: boolean): DuplicateGroup[] {
  const [copies, led] = [new Map<number, Copy[]>(), new Set<number>()]
  for (let at = 0; at < matches.length; at += MATCH_SIZE) {
    const field = (index: number): number => matches.readUInt32LE(at + 4 * index)
    const similarity = Math.min(BEST_SIMILARITY, 1 - field(2) / 256)
    const list = copies.get(field(1)) ?? []
    list.push({ blob: blobs[field(0)] as Blob, similarity, view: viewOf(field(3), field(4) === 1) })
    copies.set(field(1), list)
    led.add(field(0))
  }
  const leaders = blobs.filter(
    (blob) =>
      (blob.files.length > 1 || copies.has(blob.number)) &&
      (hasReferences ? referenceOf(blob) : !led.has(blob.number)),
  )
  return leaders
    .toSorted((a, b) => a.place - b.place)
    .map((leader) => groupOf(leader, copies.get(leader.number) ?? []))
    .filter(({ files }) => files.length > 1)
    .map((group) => ({ group, wasted: wastedBytes(group) }))
    .toSorted((a, b) => b.wasted - a.wasted)
    .map(({ group }) => group)
}

function groupOf(leader: Blob, copies: Copy[]): DuplicateGroup {
  const nearestFirst = copies.toSorted(
    (a, b) => b.similarity - a.similarity || bestFirst(a.blob, b.blob),
  )
  const files = [{ blob: leader, similarity: 1 }, ...nearestFirst].flatMap(filesOf)
  return {
    kind: copies.length === 0 ? 'identical' : 'similar',
    files: files.filter(({ reference }, place) => place === 0 || !reference),
  }
}

function filesOf({ blob, similarity, view }: Copy): DuplicateFile[] {
  const { filesize, width, height } = blob
  return blob.files.map(({ file: { path, links, isReference } }) => ({
    path,
    filesize,
    similarity,
    ...(width !== undefined && height !== undefined && { width, height }),
    ...(view && { view }),
    ...(links && { links: [...links.values()] }),
    ...(isReference && { reference: true as const }),
  }))
}
