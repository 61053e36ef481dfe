/** The most UTF-8 bytes of a name that count in a Meta-Code. */
export const META_TRIM_NAME = 128

/** The most UTF-8 bytes of a description that count in a Meta-Code. */
export const META_TRIM_DESCRIPTION = 4096

/** The largest `meta` payload of a Meta-Code, in bytes. */
export const META_TRIM_META = 128_000

/** A good size for the buffers that you pass to a hasher's `update`, in bytes. */
export const IO_READ_SIZE = 4_194_304

/** The characters in each feature of a Text-Code. */
export const TEXT_NGRAM_SIZE = 13
