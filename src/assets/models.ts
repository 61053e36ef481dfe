// IDs, units and codes as values, under the names that iscc-search gives them.

import { isUint8Array } from 'node:util/types'

import { checkArray, checkBytes, checkInteger, wrongType } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import {
  checkId,
  checkUnit,
  digestOf,
  HEADER_SIZE,
  idFrom,
  nibblesOf,
  realmOf,
  splitDigests,
  textOf,
  typeNameOf,
  unitsOf,
} from '../units/digests.js'
import { composed } from './compose.js'
import { drawId } from './fresh-ids.js'

/** An ISCC as bytes, or as text in upper or lower case, with or without `ISCC:`. */
export type IsccSource = string | Uint8Array

/** The four fields of an ISCC's header, and the bytes that follow it. */
export interface IsccFields {
  /** What the code is computed from, as a value of `MainType`. */
  maintype: number
  /** The variant of the main type, as a value of `SubType`. */
  subtype: number
  /** The version of the algorithm, as a value of `Version`. */
  version: number
  /** The raw length field of the header, which is not a number of bits. */
  length: number
  /** The bytes that follow the header. */
  body: Buffer
}

function readDigest(iscc: IsccSource): Uint8Array {
  if (typeof iscc === 'string') return digestOf(iscc)
  if (isUint8Array(iscc)) return new Uint8Array(checkBytes(iscc, 'the digest'))
  throw wrongType('an ISCC', 'a string or a Uint8Array', iscc)
}

abstract class IsccValue {
  readonly #digest: Uint8Array

  constructor(digest: Uint8Array) {
    this.#digest = digest
  }

  /** A copy of all its bytes: the header and the body. */
  get digest(): Buffer {
    return Buffer.from(this.#digest)
  }

  /** The bytes that follow the header. */
  get body(): Buffer {
    return this.digest.subarray(HEADER_SIZE)
  }

  /** The length of the body in bits. */
  get bits(): number {
    return 8 * (this.#digest.length - HEADER_SIZE)
  }

  /** The fields of the header, together with the body. */
  get fields(): IsccFields {
    const [maintype, subtype, version, length] = nibblesOf(this.#digest)
    return { maintype, subtype, version, length, body: this.body }
  }

  /** The name of its type, such as `CONTENT_TEXT_V0`. */
  get isccType(): string {
    return typeNameOf(this.#digest)
  }

  /** The canonical form, which starts with `ISCC:`. */
  toString(): string {
    return textOf(this.#digest)
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} <${this.toString()}>`
  }

  /** The canonical form, which `JSON.stringify` writes for it. */
  toJSON(): string {
    return this.toString()
  }
}

/**
 * An ISCC-IDv1, which is the ID of an asset in an index.
 *
 * @example
 * String(IsccID.fromInt(7168000004096012289n, 1)) // => 'ISCC:MEIGG6O2A2VCIMAB'
 */
export class IsccID extends IsccValue {
  constructor(iscc: IsccSource) {
    super(checkId(readDigest(iscc)))
  }

  /** Makes an ID from its 64-bit body as an integer, and from its realm, which is 0 or 1. */
  static fromInt(body: bigint, realmId: number): IsccID {
    if (typeof body !== 'bigint') throw wrongType('body', 'a bigint', body)
    if (body !== BigInt.asUintN(64, body)) throw invalid(`body must fit 64 bits, got ${body}`)
    return IsccID.fromBody(Buffer.from(body.toString(16).padStart(16, '0'), 'hex'), realmId)
  }

  /** Makes an ID from the 8 bytes of its body, and from its realm, which is 0 or 1. */
  static fromBody(body: Uint8Array, realmId: number): IsccID {
    if (checkBytes(body, 'body').length !== 8)
      throw invalid(`body must have 8 bytes, got ${body.length}`)
    return new IsccID(idFrom(checkInteger(realmId, 'realmId', 0, 1), body))
  }

  /** Makes an ID in realm 0 from the current time and a random hub. */
  static random(): IsccID {
    return new IsccID(drawId(0))
  }

  /** The realm of the ID: 0 for tests, and 1 for the operational network. */
  get realmId(): number {
    return realmOf(this.digest)
  }

  /** Returns the body as an integer. The realm is not part of it. */
  toBigInt(): bigint {
    return this.body.readBigUInt64BE()
  }
}

/**
 * A Meta, Semantic, Content, Data or Instance unit.
 *
 * @example
 * new IsccUnit('eea7zpieynacclxx').unitType // => 'CONTENT_IMAGE_V0'
 */
export class IsccUnit extends IsccValue {
  constructor(iscc: IsccSource) {
    super(checkUnit(readDigest(iscc)))
  }

  /** The name of its type, such as `CONTENT_TEXT_V0`. It equals `isccType`. */
  get unitType(): string {
    return this.isccType
  }
}

/**
 * An ISCC-CODE, or several units whose bytes follow one another.
 *
 * @example
 * new IsccCode('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264').units.map(String)
 * // => ['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO']
 */
export class IsccCode extends IsccValue {
  constructor(iscc: IsccSource) {
    super(readDigest(iscc))
    if (this.units.length === 0) throw invalid('an ISCC must not be empty')
  }

  /** The units that it consists of. */
  get units(): IsccUnit[] {
    return unitsOf(this.digest).map((unit) => new IsccUnit(unit))
  }
}

/**
 * The ID of an asset together with its units, held as compact bytes.
 *
 * @example
 * IsccItem.fromDict({ isccCode: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' }).unitsData.length // => 20
 */
export class IsccItem {
  readonly #id: IsccID
  readonly #units: Buffer

  /** Takes the units from `units`, or else from `isccCode`. One of the two is required. */
  constructor(
    isccId: IsccSource,
    isccCode?: IsccSource | null,
    units?: readonly IsccSource[] | null,
  ) {
    this.#id = new IsccID(isccId)
    const listed = checkArray(units ?? [], 'units', (unit) => new IsccUnit(unit as IsccSource))
    const chosen = listed.length > 0 || !isccCode ? listed : new IsccCode(isccCode).units
    if (chosen.length === 0) throw invalid('an item needs isccCode or units')
    this.#units = Buffer.concat(chosen.map((unit) => unit.digest))
  }

  /** Makes an item from an object like `dict`. Without `isccId`, the item gets a random ID. */
  static fromDict(fields: {
    isccId?: IsccSource | null | undefined
    isccCode?: IsccSource | null | undefined
    units?: readonly IsccSource[] | null | undefined
  }): IsccItem {
    return new IsccItem(fields.isccId ?? drawId(0), fields.isccCode, fields.units)
  }

  /** The bytes of the ID, with its header. */
  get idData(): Buffer {
    return this.#id.digest
  }

  /** The bytes of all units, one after another. */
  get unitsData(): Buffer {
    return Buffer.from(this.#units)
  }

  /** The ID in canonical form. */
  get isccId(): string {
    return this.#id.toString()
  }

  /** The units in canonical form. */
  get units(): string[] {
    return splitDigests(this.#units).map(textOf)
  }

  /** The ISCC-CODE of the units, or `undefined` if they do not form one. */
  get isccCode(): string | undefined {
    return composed(splitDigests(this.#units))
  }

  /** The item as an entry for `addAssets`. */
  get dict(): {
    /** The ID of the asset. */
    isccId: string
    /** The ISCC-CODE, if the units form one. */
    isccCode?: string
    /** The units. */
    units: string[]
  } {
    const { isccId, isccCode, units } = this
    return { isccId, ...(isccCode && { isccCode }), units }
  }

  /** The item as an entry for the REST API, as JSON in UTF-8. */
  get json(): Buffer {
    const { isccId, isccCode, units } = this
    return Buffer.from(JSON.stringify({ iscc_id: isccId, iscc_code: isccCode, units }))
  }

  /** Returns `dict`, which `JSON.stringify` writes for the item. */
  toJSON(): IsccItem['dict'] {
    return this.dict
  }
}

/**
 * Returns the bytes of a new random ID.
 *
 * @example
 * newIsccId().length // => 10
 */
export function newIsccId(): Buffer {
  return Buffer.from(drawId(0))
}

/**
 * Splits bytes that hold several ISCCs, one after another, into the bytes of each.
 *
 * @example
 * splitIsccSequence(Buffer.concat([newIsccId(), newIsccId()])).length // => 2
 */
export function splitIsccSequence(bytes: Uint8Array): Buffer[] {
  return splitDigests(checkBytes(bytes, 'bytes')).map((digest) => Buffer.from(digest))
}
