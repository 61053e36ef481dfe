// The entry for a coded file, for the JSON record of one, or for a line of an export.

import { type Chunk, type Entry, fromWire, isGiven, readSimprint } from '../../../assets/index.js'
import { invalid, IsccError } from '../../../common/errors.js'
import { isObject } from '../../../common/json.js'
import { simprintsOf } from '../../../copies/index.js'
import { statIfPresent } from '../../../folders/walk.js'
import type { FileCodeResult } from '../../../media/index.js'
import { fileUri } from '../../assets/sources.js'
import { SIDECAR } from './inputs.js'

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
  const { iscc, units, features, name, mediatype, filesize, thumbnail } = result
  const metadata = {
    name,
    source: fileUri(path),
    mediatype,
    filesize,
    ...(thumbnail && { thumbnail }),
  }
  return {
    entry: { isccCode: iscc, units, simprints: simprintsOf(features), metadata },
    isOfFile: true,
  }
}

/** `path` is given if the record stands for its file, as a line of an export does not. */
export function entryOfRecord(record: unknown, path: string | undefined): Described {
  if (!isRecord(record))
    throw invalid(
      'the JSON is not an ISCC record: it has none of the fields iscc_id, iscc_code, iscc and units',
    )
  const version = record['format_version'] ?? record['formatVersion'] ?? 1
  if (Number(version) !== 1) {
    throw new IsccError(
      'ISCC_NEWER_FORMAT',
      `the record has format version ${String(version)}, which needs a newer version of iscc-kit`,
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

/** `entry` must have passed its check. */
export function withSimprintsCut(entry: Entry, bits: number): Entry {
  const cut = (chunk: Chunk): Chunk => {
    const bytes = readSimprint(chunk.simprint)
    if (8 * bytes.length < bits)
      throw invalid(
        `a simprint has ${8 * bytes.length} bits, fewer than the ${bits} that --simprint-bits asks for`,
      )
    return { ...chunk, simprint: bytes.toString('base64url', 0, bits / 8) }
  }
  const lists = Object.entries(entry.simprints ?? {}).map(
    ([type, chunks]) => [type, chunks.map(cut)] as const,
  )
  return lists.length > 0 ? { ...entry, simprints: Object.fromEntries(lists) } : entry
}
