// The Meta-Code of a file.

import type { EmbeddedMetadata, FileKind } from '../addon/index.js'
import {
  genMetaCodeV0,
  type MetaCodeResult,
  readBits,
  readOptions,
  textClean,
} from '../codes/index.js'
import { checkText } from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { tolerated } from './damage.js'
import { decodeFile } from './decoding.js'
import type { FileMetaOptions } from './options.js'
import { kindOf, read, type Reading } from './reading.js'
import { readRecordingTags } from './recording/recording.js'
import { checkMediaSource, type MediaSource, refuse } from './source.js'
import { readDocument } from './text.js'
import { readPdf } from './workers/readers.js'

/** The result of `codeMeta`. */
export interface FileMetaResult extends MetaCodeResult {
  /** The creator that the file's metadata names. It is not hashed. */
  creator?: string
  /** Why metadata in the file was passed over. */
  warnings?: string[]
}

export const LACK_OF_NAME =
  'the content has no title and no file name; give one with the option "name" (--name)'

/**
 * The Meta-Code of a file. Its name and description come from the options, or else from the
 * metadata in the file. Without either, the name is made from the file's name.
 *
 * @example
 * const { iscc, name, creator } = await codeMeta('book.epub')
 */
export async function codeMeta(
  source: MediaSource,
  options?: FileMetaOptions | number,
): Promise<FileMetaResult> {
  const bits = readBits(options)
  const given = checkMetaOptions(readOptions(options))
  return read(checkMediaSource(source), given, async (reading) => {
    const embedded = await readMetadata(reading, await kindOf(reading))
    const result = metaResult(given, embedded, reading.filename, bits)
    if (result) return result
    throw refuse('ISCC_EMPTY_NAME', reading.source, LACK_OF_NAME)
  })
}

/** Before any work is spent on the file. */
export function checkMetaOptions<T extends FileMetaOptions>(options: T): T {
  checkText(options.name ?? '', 'name')
  if ((options.description ?? options.meta ?? undefined) !== undefined) {
    genMetaCodeV0('any', { description: options.description, meta: options.meta })
  }
  return options
}

async function readMetadata(reading: Reading, kind: FileKind): Promise<EmbeddedMetadata> {
  switch (kind.family) {
    case 'image':
      return decodeFile(reading, (file) => file.imageMetadata(reading.settings.maxBytes))
    case 'pdf':
    case 'document': {
      const { metadata, findings } = await (kind.family === 'pdf'
        ? readPdf(reading, 'metadata')
        : readDocument(reading, kind))
      tolerated(findings.damage, reading)
      return metadata
    }
    case 'audio':
    case 'video':
      return readRecordingTags(reading, kind)
    case 'other':
      return {}
  }
}

/** Undefined if nothing gives a name. */
export function metaResult(
  given: FileMetaOptions,
  embedded: EmbeddedMetadata,
  filename = '',
  bits: number,
): FileMetaResult | undefined {
  const stem = filename.replace(/(?<=[^.]\.*)\.[^.]*$/, '')
  const names = [given.name ?? embedded.name ?? '', stem.replace(/[-_]/g, ' '), filename]
  const name = names.find((candidate) => textClean(candidate) !== '')
  if (name === undefined) return undefined
  const { creator } = embedded
  const code = (meta: FileMetaOptions['meta']): FileMetaResult => ({
    ...genMetaCodeV0(name, { bits, description: given.description ?? embedded.description, meta }),
    ...(creator && { creator }),
  })
  try {
    return code(given.meta ?? embedded.meta)
  } catch (error) {
    if (!(error instanceof IsccError)) throw error
    return {
      ...code(undefined),
      warnings: [`the file's structured metadata was left out: ${error.message}`],
    }
  }
}
