// The values of a header's fields, and their names.

/**
 * What a code is computed from: the first field of its header.
 *
 * @example
 * isccDecode('ISCC:GAAXL2XYM5BQIAZ3').maintype === MainType.DATA // => true
 */
export const MainType = Object.freeze({
  /** A unit of the title and the description. */
  META: 0,
  /** A unit of what the content means. iscc-kit reads and searches these, but makes none. */
  SEMANTIC: 1,
  /** A unit of the text, the picture or the sound. */
  CONTENT: 2,
  /** A unit that is similar for similar bytes. */
  DATA: 3,
  /** A checksum of the exact bytes. */
  INSTANCE: 4,
  /** An ISCC-CODE, which joins several units. */
  ISCC: 5,
  /** An ISCC-ID, which names a declaration or an asset. */
  ID: 6,
  /** A unique ID that sorts by time. */
  FLAKE: 7,
} as const)
/** One of the values of `MainType`. */
export type MainType = (typeof MainType)[keyof typeof MainType]

/**
 * The second field of a header. Its meaning depends on the main type, so values repeat.
 *
 * @example
 * isccDecode('ISCC:EEA3TI5Z7U24EADK').subtype === SubType.IMAGE // => true
 */
export const SubType = Object.freeze({
  /** The subtype of a code that has no variants. */
  NONE: 0,
  /** The content is text. */
  TEXT: 0,
  /** The content is a picture. */
  IMAGE: 1,
  /** The content is sound. */
  AUDIO: 2,
  /** The content is a video. */
  VIDEO: 3,
  /** The content has several parts, each with a Content-Code. */
  MIXED: 4,
  /** A composite of Data and Instance units alone. */
  SUM: 5,
  /** A composite with a Meta unit, but no Semantic or Content unit. */
  ISCC_NONE: 6,
  /** A composite of 128-bit Data and Instance units. */
  WIDE: 7,
  /** An ISCC-IDv0 from a private ledger. */
  PRIVATE: 0,
  /** An ISCC-IDv0 from Bitcoin. */
  BITCOIN: 1,
  /** An ISCC-IDv0 from Ethereum. */
  ETHEREUM: 2,
  /** An ISCC-IDv0 from Polygon. */
  POLYGON: 3,
  /** An ISCC-IDv1 for tests. */
  REALM_0: 0,
  /** An ISCC-IDv1 of the operational network. */
  REALM_1: 1,
} as const)
/** One of the values of `SubType`. */
export type SubType = (typeof SubType)[keyof typeof SubType]

/**
 * The third field of a header. Only the ISCC-ID has a `V1`.
 *
 * @example
 * isccDecode('ISCC:MAIGHUBTY257UL3J').version === Version.V1 // => true
 */
export const Version = Object.freeze({
  /** The first version. */
  V0: 0,
  /** The second version of the ISCC-ID. */
  V1: 1,
} as const)
/** One of the values of `Version`. */
export type Version = (typeof Version)[keyof typeof Version]

/** The four fields at the start of every ISCC, which say what kind of code it is. */
export interface Header {
  /** What the code is computed from, as a value of `MainType`. */
  maintype: number
  /** The variant of the main type, as a value of `SubType`. */
  subtype: number
  /** The version of the algorithm, as a value of `Version`. */
  version: number
  /** The raw length field. `decodeLength` converts it to bits. */
  length: number
}

/** The result of `isccDecode`: the fields of the header, and the digest. */
export interface DecodedIscc extends Header {
  /** The bytes that follow the header. */
  digest: Buffer
}

/** The result of a function that computes a code. */
export interface IsccResult {
  /** The code in canonical form, with the `ISCC:` prefix. */
  iscc: string
}

const MAIN_TYPE_NAMES = Object.keys(MainType)
const MEDIA = ['TEXT', 'IMAGE', 'AUDIO', 'VIDEO', 'MIXED']

/** By main type, then by version. */
const SUB_TYPE_NAMES: Record<number, string[][] | undefined> = {
  [MainType.META]: [['NONE']],
  [MainType.SEMANTIC]: [MEDIA],
  [MainType.CONTENT]: [MEDIA],
  [MainType.DATA]: [['NONE']],
  [MainType.INSTANCE]: [['NONE']],
  [MainType.ISCC]: [[...MEDIA, 'SUM', 'NONE', 'WIDE']],
  [MainType.ID]: [
    ['PRIVATE', 'BITCOIN', 'ETHEREUM', 'POLYGON'],
    ['REALM_0', 'REALM_1'],
  ],
  [MainType.FLAKE]: [['NONE']],
}

export function mainTypeName(maintype: number): string {
  return MAIN_TYPE_NAMES[maintype] ?? String(maintype)
}

/** Undefined if the main type has no such version. */
export function subTypeNames(maintype: number, version: number): string[] | undefined {
  return SUB_TYPE_NAMES[maintype]?.[version]
}

export function isIdV1({ maintype, version }: Header): boolean {
  return maintype === MainType.ID && version === Version.V1
}
