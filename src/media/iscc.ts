// The full ISCC of a file.

import {
  genIsccCodeV0,
  hashSourceIn,
  readOptions,
  readSumFormat,
  recordOf,
  sumResult,
  Units,
} from '../codes/index.js'
import { checkFlag } from '../common/arguments.js'
import { systemName } from '../common/file-names.js'
import { type ContentFields, readContent, unread } from './content.js'
import { checkMetaOptions, LACK_OF_NAME, metaResult } from './meta.js'
import type { FileCodeOptions } from './options.js'
import { kindOf, read, type Reading } from './reading.js'
import type { MediaSlots } from './slots.js'
import { checkMediaSource, type Input, type MediaSource, type Stream } from './source.js'

/** The result of `codeIscc`. */
export interface FileCodeResult extends ContentFields {
  /**
   * The ISCC-CODE, which has 64 bits of each unit. For a file without content to extract, it is the
   * ISCC-SUM.
   */
  iscc: string
  /**
   * The title as it was hashed. Like `metahash`, it is absent only for bytes without a title or a
   * `filename`.
   */
  name?: string
  /** The description as it was hashed. */
  description?: string
  /** The structured metadata as a `data:` URL. */
  meta?: string
  /** The creator that the file's metadata names. It is not hashed. */
  creator?: string
  /** The BLAKE3 multihash of the structured metadata, or else of the name and description. */
  metahash?: string
  /** The name of the file, without its folder. */
  filename?: string
  /** The size of the file in bytes. */
  filesize: number
  /** The BLAKE3 multihash of the bytes. */
  datahash: string
  /** With the option `addUnits`: the units of the code, each with a length of `bits`. */
  units?: string[]
  /** Why a unit is missing, and what may have affected the code, such as a guessed encoding. */
  warnings?: string[]
}

/**
 * The ISCC of an image, a document, audio or a video, as iscc-sdk computes it. The type is read from
 * the content. A file that has no content to extract gets its ISCC-SUM and a warning; a damaged one
 * is an error, unless `lenient` is set.
 *
 * @example
 * const { iscc, name, mediatype } = await codeIscc('photo.jpg')
 * const { units } = await codeIscc(upload, { filename: 'book.pdf', bits: 256, addUnits: true })
 */
export async function codeIscc(
  source: MediaSource,
  options?: FileCodeOptions | number,
): Promise<FileCodeResult> {
  return codeInput(checkMediaSource(source), readOptions(options))
}

/** A path may hold the stray bytes of a name that is not UTF-8. */
export async function codeInput(
  source: Input | Stream,
  options: FileCodeOptions,
  slots?: MediaSlots,
): Promise<FileCodeResult> {
  const { bits, wide, addUnits } = readSumFormat(options)
  const extracts = checkFlag(options.content, 'content', true)
  return read(
    source,
    checkMetaOptions(options),
    async (reading) => {
      const { filename } = reading
      const kind = await kindOf(reading)
      const content = extracts ? await readContent(reading, kind, bits) : unread(kind)
      const { units: sumUnits = [], ...sum } = sumResult(await hashBytesOf(reading), {
        bits,
        wide,
        addUnits: true,
      })
      const {
        iscc: metaUnit,
        warnings: ofMeta = [],
        ...meta
      } = metaResult(options, content.metadata, filename, bits) ?? {}
      const { mode, mediatype, ...measures } = content.fields

      const units = [...(content.iscc ? [metaUnit ?? [], content.iscc].flat() : []), ...sumUnits]
      const ofLack = content.lack
        ? [`${content.lack}, so the code is an ISCC-SUM, which covers only the bytes`]
        : []
      const warnings = [...content.warnings, ...ofLack, ...ofMeta]
      if (content.iscc && !metaUnit) warnings.push(`the code has no Meta unit: ${LACK_OF_NAME}`)
      return {
        iscc: content.iscc ? genIsccCodeV0(units).iscc : sum.iscc,
        ...meta,
        ...(mode && { mode }),
        mediatype,
        ...(filename && { filename }),
        filesize: sum.filesize,
        datahash: sum.datahash,
        ...measures,
        ...(addUnits && { units }),
        ...(warnings.length > 0 && { warnings }),
      }
    },
    slots,
  )
}

export async function hashBytesOf({ input, operation, slots }: Reading): Promise<Buffer> {
  if (typeof input !== 'string') return hashSourceIn(operation, input, Units.BOTH)
  const outcomes = await operation.inSlot(slots.file, () =>
    operation.job.hashFile(systemName(input)),
  )
  return recordOf(outcomes, input)
}
