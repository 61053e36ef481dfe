// The entry for a coded file, for the JSON record of one, or for a line of an export.

import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

import { checkArray, checkString } from '../../common/arguments.js'
import { invalid, IsccError, quote } from '../../common/errors.js'
import { encodeName } from '../../common/file-names.js'
import type { FileCodeResult } from '../../media/index.js'
import { isGiven, readSimprint } from '../../search/assets/fields.js'
import { isObject } from '../../common/json.js'
import type { Chunk, Entry } from '../../search/assets/types.js'
import { fromWire } from '../../search/assets/wire.js'
import { statIfPresent } from '../walk.js'
import { SIDECAR } from './inputs.js'

/** The longest units tell files apart best, and a shorter query still finds them. */
export const CODE_OPTIONS = { bits: 256, addUnits: true } as const

export interface Described {
  entry: Entry
  /** Whether it stands for a file's bytes, so that the same bytes are the same asset. */
  isOfFile: boolean
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return (
    isObject(value) && ['iscc_id', 'iscc_code', 'iscc', 'units'].some((key) => isGiven(value[key]))
  )
}

export function entryOfFile(path: string, result: FileCodeResult): Described {
  const { iscc, units, features, name, mediatype, filesize } = result
  const metadata = { name, source: fileUri(path), mediatype, filesize }
  return {
    entry: { isccCode: iscc, units, simprints: simprintsOf(features), metadata },
    isOfFile: true,
  }
}

/** `path` is given if the record stands for its file, as a line of an export does not. */
export function entryOfRecord(record: unknown, path: string | undefined): Described {
  if (!isRecord(record))
    throw invalid('it is no record: it has no iscc_id, iscc_code, iscc or units')
  const version = record['format_version'] ?? record['formatVersion'] ?? 1
  if (Number(version) !== 1) {
    throw new IsccError(
      'ISCC_NEWER_FORMAT',
      `it has format version ${String(version)}, which needs a later iscc-kit`,
    )
  }
  const entry = fromWire<Entry>(record)
  entry.isccCode ??= record['iscc'] as string | undefined
  entry.simprints ??= simprintsOf(record['features'])
  if (entry.units?.length === 0) delete entry.units
  const name = typeof record['name'] === 'string' ? record['name'].trim() : ''
  const source = path && sourceOf(path)
  if (name || source) entry.metadata ??= { ...(name && { name }), ...(source && { source }) }
  return { entry, isOfFile: source !== undefined && !('metadata' in record) }
}

/** The file beside a sidecar, or else the text that iscc-search expects there. */
function sourceOf(path: string): string {
  const beside = path.replace(SIDECAR, '')
  return fileUri(
    beside !== path && statIfPresent(beside)?.isFile()
      ? beside
      : path.replace(/\.[^./\\]*$/, '.utf8'),
  )
}

function fileUri(path: string): string {
  if (path.isWellFormed()) return pathToFileURL(path).href
  return `file://${encodeName(resolve(path))
    .toString('latin1')
    .replace(
      /[^\w./-]/g,
      (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
    )}`
}

export function simprintsOf(features: unknown): Record<string, Chunk[]> | undefined {
  const lists = new Map<string, Chunk[]>()
  for (const feature of checkArray(features ?? [], 'features', (item) => item).filter(isObject)) {
    const { maintype, subtype, version = 0 } = feature
    const [simprints = [], offsets = [], sizes = []] = ['simprints', 'offsets', 'sizes'].map(
      (key) => checkArray(feature[key] ?? [], key, (item) => item),
    )
    const count = Math.min(simprints.length, offsets.length, sizes.length)
    if (!maintype || !subtype || count === 0) continue
    const type =
      `${wordOf(maintype, 'maintype')}_${wordOf(subtype, 'subtype')}_V${String(version)}`.toUpperCase()
    const chunks = simprints
      .slice(0, count)
      .map((simprint, at) => ({ simprint, offset: offsets[at], size: sizes[at] }) as Chunk)
    lists.set(type, (lists.get(type) ?? []).concat(chunks))
  }
  return lists.size > 0 ? Object.fromEntries(lists) : undefined
}

function wordOf(value: unknown, name: string): string {
  const word = checkString(value, name).trim()
  if (/^[\w-]+$/.test(word)) return word
  throw invalid(`${name} must be a word such as "content" or "text", got ${quote(word)}`)
}

/** `entry` must have passed its check. */
export function withSimprintsCut(entry: Entry, bits: number): Entry {
  const cut = (chunk: Chunk): Chunk => {
    const bytes = readSimprint(chunk.simprint)
    if (8 * bytes.length < bits)
      throw invalid(`a simprint has ${8 * bytes.length} bits, fewer than ${bits}`)
    return { ...chunk, simprint: bytes.toString('base64url', 0, bits / 8) }
  }
  const lists = Object.entries(entry.simprints ?? {}).map(
    ([type, chunks]) => [type, chunks.map(cut)] as const,
  )
  return lists.length > 0 ? { ...entry, simprints: Object.fromEntries(lists) } : entry
}
