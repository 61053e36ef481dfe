// The options of the media functions, and their checks.

import { type MediaSettings, native } from '../addon/index.js'
import type { BitsOptions } from '../codes/index.js'
import { checkFlag, checkInteger, checkPath, checkString } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'

interface CommonOptions extends BitsOptions {
  /**
   * Stops the work, and rejects the call with the signal's reason. ffmpeg is ended at once, but an
   * image that is being decoded is finished first.
   */
  signal?: AbortSignal | undefined
  /**
   * For a damaged file, return the code of the part that can be decoded and a warning, instead of
   * failing.
   */
  lenient?: boolean | undefined
  /**
   * How long reading the content may take, in milliseconds, or `Infinity`. The default grows with
   * the size of the file, and starts at 30 seconds, or at 5 minutes for audio and video.
   */
  timeout?: number | undefined
}

interface SizeOptions {
  /**
   * The most bytes to take from a stream, to read of a file that must be read whole, or to unpack
   * from an archive. Default 1 GiB.
   */
  maxBytes?: number | undefined
}

/** The options of `codeImage`. */
export interface ImageOptions extends CommonOptions, SizeOptions {
  /** How a plain border is cut off. `'exact'` is as in older releases of iscc-sdk. Default `'tolerant'`. */
  trim?: 'tolerant' | 'exact' | undefined
  /** An image with more pixels is refused before it is decoded. Default 128 million. */
  maxPixels?: number | undefined
}

/** The options of `codeAudio` and `codeVideo`. */
export interface RecordingOptions extends CommonOptions {
  /** The ffmpeg program. Default: `ISCC_KIT_FFMPEG`, or else `ffmpeg` from the PATH. */
  ffmpeg?: string | URL | undefined
}

/** The options of `codeText`. */
export interface DocumentOptions extends CommonOptions, SizeOptions {
  /** The file name to assume. Use it for bytes and streams, which have none. */
  filename?: string | undefined
  /** Also return a fingerprint, called a simprint, for each passage of a text. */
  granular?: boolean | undefined
  /** The encoding of plain text or HTML that is not Unicode, such as `'windows-1251'`. Default: declared, or else guessed. */
  encoding?: string | undefined
  /** The password of a PDF that needs one to be opened. */
  password?: string | undefined
  /** How deep XML elements and RTF groups may be nested. Default 1000. */
  maxXmlDepth?: number | undefined
}

/** The options of `codeMeta`. */
export interface FileMetaOptions extends Omit<DocumentOptions, 'granular'>, RecordingOptions {
  /** Replaces the title in the file. */
  name?: string | null | undefined
  /** Replaces the description in the file. */
  description?: string | null | undefined
  /** Structured metadata, which is hashed in place of the description: an object, JSON text or a `data:` URL. */
  meta?: object | string | null | undefined
}

/** The options of `codeIscc`. */
export interface FileCodeOptions extends FileMetaOptions, DocumentOptions, ImageOptions {
  /** The length of each of `units`: 64 to 256 in steps of 32. Default 64. */
  bits?: number | undefined
  /** Keep 128 bits of each unit in an ISCC-SUM, if `bits` is 128 or more. */
  wide?: boolean | undefined
  /** Also return the units. */
  addUnits?: boolean | undefined
  /** With `false`, nothing is extracted, and the code is the ISCC-SUM. */
  content?: boolean | undefined
  /** Also return the `views` of a picture or a video, with which a search finds its edited copies. */
  views?: boolean | undefined
  /** Also return a `thumbnail` of a picture or a video. */
  thumbnail?: boolean | undefined
}

export interface Settings extends MediaSettings {
  ffmpeg: string
  lenient: boolean
  password: string
  timeout: number | undefined
}

const DEFAULT_MAX_PIXELS = 128_000_000
const DEFAULT_MAX_BYTES = 2 ** 30
const DEFAULT_MAX_XML_DEPTH = 1000
/** Of an uncompressed 16-bit RGBA image. */
const MAX_BYTES_PER_PIXEL = 8

export function readSettings(options: FileCodeOptions): Settings {
  const { trim = 'tolerant', maxPixels = DEFAULT_MAX_PIXELS, encoding, timeout } = options
  if (!['tolerant', 'exact'].includes(checkString(trim, 'trim'))) {
    throw invalid('trim must be "tolerant" or "exact"', trim)
  }
  if (encoding !== undefined && !native.isKnownEncoding(checkString(encoding, 'encoding'))) {
    throw invalid(
      'encoding must be the name of an encoding that browsers know, such as "windows-1252"',
      encoding,
    )
  }
  checkInteger(maxPixels, 'maxPixels', 1, 2 ** 32)
  const {
    maxBytes = Math.max(DEFAULT_MAX_BYTES, MAX_BYTES_PER_PIXEL * maxPixels),
    maxXmlDepth = DEFAULT_MAX_XML_DEPTH,
    ffmpeg = process.env['ISCC_KIT_FFMPEG'],
  } = options
  return {
    exactTrim: trim === 'exact',
    granular: checkFlag(options.granular, 'granular'),
    lenient: checkFlag(options.lenient, 'lenient'),
    timeout:
      timeout === undefined || timeout === Infinity
        ? timeout
        : checkInteger(timeout, 'timeout', 1, Number.MAX_SAFE_INTEGER),
    password: checkString(options.password ?? '', 'password'),
    views: checkFlag(options.views, 'views'),
    thumbnail: checkFlag(options.thumbnail, 'thumbnail'),
    ...(encoding !== undefined && { encoding }),
    maxPixels,
    maxBytes: checkInteger(maxBytes, 'maxBytes', 1, 2 ** 40),
    maxXmlDepth: checkInteger(maxXmlDepth, 'maxXmlDepth', 1, 65_000),
    ffmpeg: checkPath(ffmpeg || 'ffmpeg'),
  }
}

function invalid(rule: string, value: string): IsccError {
  return new IsccError('ISCC_INVALID_ARGUMENT', `${rule}, got ${quote(value)}`)
}
