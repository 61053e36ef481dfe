// The Meta-Code.

import { native } from '../addon/index.js'
import { checkBytes, checkText, wrongType } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'
import { type IsccResult, MainType, SubType } from '../units/types.js'
import { formatUnit } from './codec/header.js'
import { META_TRIM_DESCRIPTION, META_TRIM_META, META_TRIM_NAME } from './constants.js'
import { genInstanceCodeV0 } from './hashing/sync.js'
import { dataUrlOf, dataUrlPayload, isRecord, jsonCanonical, parseJson } from './json.js'
import { type BitsOptions, readBits, readOptions } from './options.js'
import { textClean, textRemoveNewlines, textTrim } from './text.js'

/** The options of `genMetaCodeV0`. */
export interface MetaCodeOptions extends BitsOptions {
  /** A description of the work, which is hashed together with its name. */
  description?: string | null | undefined
  /** Structured metadata, which is hashed in place of the description: an object, JSON text or a `data:` URL. */
  meta?: object | string | null | undefined
}

/** A Meta-Code, with the metadata as it was hashed. */
export interface MetaCodeResult extends IsccResult {
  /** The name as it was hashed: cleaned, on one line and trimmed. */
  name: string
  /** The description, cleaned and trimmed. */
  description?: string
  /** The structured metadata as a `data:` URL. */
  meta?: string
  /** The BLAKE3 multihash of the structured metadata, or else of the name and description. */
  metahash: string
}

/** Even indented or percent-encoded, a payload within its limit is far shorter than this. */
const MAX_META_TEXT = 64 * META_TRIM_META

/**
 * The Meta-Code of a work's title and, optionally, its description or structured metadata.
 *
 * @example
 * genMetaCodeV0('Die Unendliche Geschichte').iscc // => 'ISCC:AAAZXZ6OU74YAZIM'
 * genMetaCodeV0('Momo', { meta: { year: 1973 } }).meta
 * // => 'data:application/json;base64,eyJ5ZWFyIjoxOTczfQ=='
 */
export function genMetaCodeV0(name: string, options?: MetaCodeOptions | number): MetaCodeResult {
  const bits = readBits(options)
  const given = readOptions(options)
  const title = textTrim(textRemoveNewlines(textClean(checkText(name, 'name'))), META_TRIM_NAME)
  if (title === '') {
    const cause = `name ${quote(name)} is empty once white space and control characters are removed`
    throw new IsccError('ISCC_EMPTY_NAME', cause)
  }
  const cleaned = textClean(checkText(given.description ?? '', 'description'))
  const description = textTrim(cleaned, META_TRIM_DESCRIPTION)
  const meta = readMeta(given.meta ?? '')
  if (meta && meta.payload.length > META_TRIM_META)
    throw metaTooLarge(`${meta.payload.length} bytes`)

  const digest = native.hashMeta(title, meta?.payload ?? description)
  const hashed = meta?.payload ?? Buffer.from(description ? `${title} ${description}` : title)
  return {
    iscc: formatUnit(MainType.META, SubType.NONE, bits, digest),
    name: title,
    ...(description && { description }),
    ...(meta && { meta: meta.url }),
    metahash: genInstanceCodeV0(hashed).datahash,
  }
}

/** Empty text and an empty object count as no metadata. */
function readMeta(meta: unknown): { url: string; payload: Buffer } | undefined {
  if (meta === '') return undefined
  if (typeof meta === 'string') {
    if (meta.length > MAX_META_TEXT) throw metaTooLarge(`${meta.length} characters`)
    if (/^data:/i.test(checkText(meta, 'meta'))) return { url: meta, payload: dataUrlPayload(meta) }
  } else if (!isRecord(meta)) {
    throw wrongType('meta', 'an object, JSON text or a data URL', meta)
  }
  const value = typeof meta === 'string' ? parseJson(meta, 'meta') : meta
  const payload = jsonCanonical(value)
  return payload.equals(Buffer.from('{}')) ? undefined : { url: dataUrlOf(value, payload), payload }
}

function metaTooLarge(size: string): IsccError {
  return new IsccError(
    'ISCC_TOO_LARGE',
    `meta has ${size}, over the limit of ${META_TRIM_META} bytes`,
  )
}

/**
 * The 256-bit digest of a Meta-Code. `extra` is a description, or the bytes of structured metadata.
 * It may be passed in place of the options.
 *
 * @example
 * softHashMetaV0('Momo', { extra: 'A novel' }).toString('hex', 0, 8) // => 'efd9d7e77512ef5d'
 */
export function softHashMetaV0(
  name: string,
  options?: { extra?: string | Uint8Array | null | undefined } | string | Uint8Array | null,
): Buffer {
  const extra: unknown = (isRecord(options) ? options['extra'] : options) ?? ''
  const checked = typeof extra === 'string' ? checkText(extra, 'extra') : checkBytes(extra, 'extra')
  return native.hashMeta(checkText(name, 'name'), checked)
}
