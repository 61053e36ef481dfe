/** What went wrong, for programs to act on. A code keeps its meaning in every release. */
export type IsccErrorCode =
  /** The native addon is absent, or cannot be loaded on this system. */
  | 'ISCC_ADDON_UNAVAILABLE'
  /** The index exists already, or so does an asset that had to be new. */
  | 'ISCC_ALREADY_EXISTS'
  /** A buffer was transferred or shrunk before all of it was read. */
  | 'ISCC_BUFFER_DETACHED'
  /** A synchronous write came while an asynchronous one had not ended. */
  | 'ISCC_BUSY'
  /** A callback asked for the work to stop. */
  | 'ISCC_CANCELLED'
  /** A PDF is certified or locked to allow no changes, and would lose that. */
  | 'ISCC_CERTIFIED_FILE'
  /** An index was used after it was closed. */
  | 'ISCC_CLOSED'
  /** A file is of a known type, but cut short or malformed. */
  | 'ISCC_DAMAGED_FILE'
  /** The disk of an asset store has no room. Nothing of the call was stored. */
  | 'ISCC_DISK_FULL'
  /** The name of a Meta-Code is empty once it is cleaned. */
  | 'ISCC_EMPTY_NAME'
  /** A document needs a password, or is under DRM. */
  | 'ISCC_ENCRYPTED_FILE'
  /** ffmpeg is not installed, or does not run. */
  | 'ISCC_FFMPEG_UNAVAILABLE'
  /** A file was written to while it was read. */
  | 'ISCC_FILE_CHANGED'
  /** A file was cut short while it was read. */
  | 'ISCC_FILE_SHRANK'
  /** A hasher was used after `finalize`. */
  | 'ISCC_FINALIZED'
  /** A file is not an index, a filter or a sidecar of the kind that the call reads. */
  | 'ISCC_FOREIGN_FILE'
  /** Two codes or digests differ in type or length. */
  | 'ISCC_INCOMPARABLE'
  /** An argument has the right type, but a value that is not allowed. */
  | 'ISCC_INVALID_ARGUMENT'
  /** `bits` is not a length that this code can have. */
  | 'ISCC_INVALID_BITS'
  /** An ISCC is malformed, or of a type that the call does not take. */
  | 'ISCC_INVALID_CODE'
  /** Text is not in the base encoding that the call reads. */
  | 'ISCC_INVALID_ENCODING'
  /** Metadata is not JSON or a well-formed `data:` URL. */
  | 'ISCC_INVALID_JSON'
  /** A key cannot be read, is on the wrong curve, or is not the one that a certificate, a DID or an address names. */
  | 'ISCC_INVALID_KEY'
  /** A sealed file has changed, or its seal is damaged. */
  | 'ISCC_INVALID_SEAL'
  /** An environment variable or a configuration has a value that is not allowed. */
  | 'ISCC_INVALID_SETTING'
  /** A JWT is malformed, or a signature fails. */
  | 'ISCC_INVALID_SIGNATURE'
  /** A string holds a lone surrogate, which has no UTF-8 form. */
  | 'ISCC_INVALID_TEXT'
  /** A timestamp is malformed, is for other data, or its signature fails. */
  | 'ISCC_INVALID_TIMESTAMP'
  /** The folder of an index is open for writing elsewhere. */
  | 'ISCC_LOCKED'
  /** A file has a format version that only a later release knows. */
  | 'ISCC_NEWER_FORMAT'
  /** A file has no text, audio or video, or too little to compute a code from. */
  | 'ISCC_NO_CONTENT'
  /** A seal has no empty slot for a signature's address. */
  | 'ISCC_NO_SLOT'
  /** There is no such index or asset. */
  | 'ISCC_NOT_FOUND'
  /** A file has no seal, in it or beside it. */
  | 'ISCC_NOT_SEALED'
  /** A view, or an index that was opened read-only, was written to. */
  | 'ISCC_READ_ONLY'
  /** The system refused to read or write an asset store, for example because of a quota. */
  | 'ISCC_STORAGE_FAILED'
  /** A stream was read before, so its code would not be that of all its bytes. */
  | 'ISCC_STREAM_USED'
  /** Reading a file's content took longer than its `timeout`. */
  | 'ISCC_TIMEOUT'
  /** An input is past a stated limit of size or nesting. */
  | 'ISCC_TOO_LARGE'
  /** A server or a cluster refused the credentials. */
  | 'ISCC_UNAUTHORIZED'
  /** A server or a cluster gave no answer, or only part of one. The call may be tried again. */
  | 'ISCC_UNAVAILABLE'
  /** A file is of a type, or uses a feature, that the call cannot read. */
  | 'ISCC_UNSUPPORTED_MEDIA'
  /** A timestamp is intact, but its authority leads to no trusted root. */
  | 'ISCC_UNTRUSTED'

/**
 * The error that iscc-kit throws when it refuses an input or cannot finish. An argument of the
 * wrong type gives a `TypeError` instead, and a file that cannot be read gives Node's usual error,
 * such as `ENOENT`.
 *
 * @example
 * new IsccError('ISCC_TOO_LARGE', 'the upload exceeds 1 GiB').code // => 'ISCC_TOO_LARGE'
 */
export class IsccError extends Error {
  /** The name of the class, as in any `Error`. */
  override readonly name = 'IsccError'
  /** What went wrong. Unlike the message, it stays the same in every release. */
  readonly code: IsccErrorCode

  constructor(code: IsccErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options)
    this.code = code
  }
}

export function hasCode(error: unknown, code: IsccErrorCode): error is IsccError {
  return error instanceof IsccError && error.code === code
}

export function invalid(cause: string): IsccError {
  return new IsccError('ISCC_INVALID_ARGUMENT', cause)
}

const QUOTED_LENGTH = 80

/** Users' text for a message: short, and with its control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}...` : text)
}
