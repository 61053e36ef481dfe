// Generated from src/ by "npm run build".
/// <reference types="node" />

import { Transform } from 'node:stream';

/** What went wrong, for programs to act on. A code keeps its meaning in every release. */
export type IsccErrorCode = 
/** The native addon is absent, or cannot be loaded on this system. */
"ISCC_ADDON_UNAVAILABLE"
/** The index exists already, or so does an asset that had to be new. */
 | "ISCC_ALREADY_EXISTS"
/** A buffer was transferred or shrunk before all of it was read. */
 | "ISCC_BUFFER_DETACHED"
/** A synchronous write came while an asynchronous one had not ended. */
 | "ISCC_BUSY"
/** A callback asked for the work to stop. */
 | "ISCC_CANCELLED"
/** A PDF is certified or locked to allow no changes, and would lose that. */
 | "ISCC_CERTIFIED_FILE"
/** An index was used after it was closed. */
 | "ISCC_CLOSED"
/** A file is of a known type, but cut short or malformed. */
 | "ISCC_DAMAGED_FILE"
/** The disk of an asset store has no room. Nothing of the call was stored. */
 | "ISCC_DISK_FULL"
/** The name of a Meta-Code is empty once it is cleaned. */
 | "ISCC_EMPTY_NAME"
/** A document needs a password, or is under DRM. */
 | "ISCC_ENCRYPTED_FILE"
/** ffmpeg is not installed, or does not run. */
 | "ISCC_FFMPEG_UNAVAILABLE"
/** A file was written to while it was read. */
 | "ISCC_FILE_CHANGED"
/** A file was cut short while it was read. */
 | "ISCC_FILE_SHRANK"
/** A hasher was used after `finalize`. */
 | "ISCC_FINALIZED"
/** A file is not an index, a filter or a sidecar of the kind that the call reads. */
 | "ISCC_FOREIGN_FILE"
/** Two codes or digests differ in type or length. */
 | "ISCC_INCOMPARABLE"
/** An argument has the right type, but a value that is not allowed. */
 | "ISCC_INVALID_ARGUMENT"
/** `bits` is not a length that this code can have. */
 | "ISCC_INVALID_BITS"
/** An ISCC is malformed, or of a type that the call does not take. */
 | "ISCC_INVALID_CODE"
/** Text is not in the base encoding that the call reads. */
 | "ISCC_INVALID_ENCODING"
/** Metadata is not JSON or a well-formed `data:` URL. */
 | "ISCC_INVALID_JSON"
/** A key cannot be read, is on the wrong curve, or is not the one that a certificate, a DID or an address names. */
 | "ISCC_INVALID_KEY"
/** A sealed file has changed, or its seal is damaged. */
 | "ISCC_INVALID_SEAL"
/** An environment variable or a configuration has a value that is not allowed. */
 | "ISCC_INVALID_SETTING"
/** A JWT is malformed, or a signature fails. */
 | "ISCC_INVALID_SIGNATURE"
/** A string holds a lone surrogate, which has no UTF-8 form. */
 | "ISCC_INVALID_TEXT"
/** A timestamp is malformed, is for other data, or its signature fails. */
 | "ISCC_INVALID_TIMESTAMP"
/** The folder of an index is open for writing elsewhere. */
 | "ISCC_LOCKED"
/** A file has a format version that only a later release knows. */
 | "ISCC_NEWER_FORMAT"
/** A file has no text, audio or video, or too little to compute a code from. */
 | "ISCC_NO_CONTENT"
/** A seal has no empty slot for a signature's address. */
 | "ISCC_NO_SLOT"
/** There is no such index or asset. */
 | "ISCC_NOT_FOUND"
/** A file has no seal, in it or beside it. */
 | "ISCC_NOT_SEALED"
/** A view, or an index that was opened read-only, was written to. */
 | "ISCC_READ_ONLY"
/** The system refused to read or write an asset store, for example because of a quota. */
 | "ISCC_STORAGE_FAILED"
/** A stream was read before, so its code would not be that of all its bytes. */
 | "ISCC_STREAM_USED"
/** Reading a file's content took longer than its `timeout`. */
 | "ISCC_TIMEOUT"
/** An input is past a stated limit of size or nesting. */
 | "ISCC_TOO_LARGE"
/** A server or a cluster refused the credentials. */
 | "ISCC_UNAUTHORIZED"
/** A server or a cluster gave no answer, or only part of one. The call may be tried again. */
 | "ISCC_UNAVAILABLE"
/** A file is of a type, or uses a feature, that the call cannot read. */
 | "ISCC_UNSUPPORTED_MEDIA"
/** A timestamp is intact, but its authority leads to no trusted root. */
 | "ISCC_UNTRUSTED";
/**
 * The error that iscc-kit throws when it refuses an input or cannot finish. An argument of the
 * wrong type gives a `TypeError` instead, and a file that cannot be read gives Node's usual error,
 * such as `ENOENT`.
 *
 * @example
 * new IsccError('ISCC_TOO_LARGE', 'the upload exceeds 1 GiB').code // => 'ISCC_TOO_LARGE'
 */
export declare class IsccError extends Error {
	/** The name of the class, as in any `Error`. */
	readonly name = "IsccError";
	/** What went wrong. Unlike the message, it stays the same in every release. */
	readonly code: IsccErrorCode;
	constructor(code: IsccErrorCode, message: string, options?: {
		cause?: unknown;
	});
}
/** A file's name or `file:` URL. */
export type FilePath = string | URL;
/** An array or a typed array of numbers. */
export type NumberList = ArrayLike<number>;
/** The option that limits how many threads a call uses. */
export interface ThreadOptions {
	/** The most threads to use, 1 to 1024. Default: all cores, where the input is large enough. */
	threads?: number | undefined;
}
/** The option that sets the length of a code. */
export interface BitsOptions {
	/** The length of the code: 32 to 256 in steps of 32. Default 64. */
	bits?: number | undefined;
}
/** The options of the functions that hash bytes or text. */
export interface HashOptions extends BitsOptions, ThreadOptions {
}
/** The options that decide the form of an ISCC-SUM. */
export interface SumFormatOptions {
	/** The length of the Data and Instance units: 64 to 256 in steps of 32. Default 64. */
	bits?: number | undefined;
	/** Keep 128 bits of each unit in the code instead of 64. This needs `bits` of 128 or more. */
	wide?: boolean | undefined;
	/** Also return the two units. */
	addUnits?: boolean | undefined;
}
/** The options of the functions that compute an ISCC-SUM. */
export interface SumOptions extends SumFormatOptions, ThreadOptions {
}
/** The options of `algCdcChunks`. */
export interface CdcOptions {
	/** Cut only at multiples of four bytes. */
	utf32?: boolean | undefined;
	/** The target size in bytes, 2 to 2^28. Default 1024. */
	avgChunkSize?: number | undefined;
}
/** The values that steer the chunker, as `algCdcParams` derives them from an average chunk size. */
export interface CdcParams {
	/** The size in bytes below which no cut is made. */
	minSize: number;
	/** The size in bytes at which a cut is always made. */
	maxSize: number;
	/** The chunk size from which the loose mask is used instead of the strict one. */
	centerSize: number;
	/** The strict mask, which makes a cut less likely in a short chunk. */
	maskS: number;
	/** The loose mask, which makes a cut more likely in a long chunk. */
	maskL: number;
}
/**
 * Every run of `width` characters, or the whole text if it is shorter.
 *
 * @example
 * slidingWindow('naïve', 3) // => [ 'naï', 'aïv', 'ïve' ]
 */
export declare function slidingWindow(text: string, width: number): string[];
/**
 * The SimHash of digests of one length. A bit of the result is set if it is set in at least half of
 * them.
 *
 * @example
 * algSimhash([Buffer.of(0b011), Buffer.of(0b110), Buffer.of(0b010)])[0] // => 2
 */
export declare function algSimhash(digests: readonly Uint8Array[]): Buffer;
/**
 * The MinHash of unsigned 32-bit features: their minimum under each of the standard's 64
 * permutations.
 *
 * @example
 * algMinhash([0])[0] // => 2559044203
 */
export declare function algMinhash(features: NumberList): number[];
/**
 * A 64-bit digest of features, made of the lowest bit of each value of their MinHash.
 *
 * @example
 * algMinhash64([0]).toString('hex') // => 'efbe739acbd9a4ea'
 */
export declare function algMinhash64(features: NumberList): Buffer;
/**
 * A 256-bit digest of features, made of the lowest four bits of each value of their MinHash.
 * Data-Codes and Text-Codes use it.
 *
 * @example
 * algMinhash256([0]).toString('hex', 0, 12) // => 'efbe739acbd9a4ea8edb1010'
 */
export declare function algMinhash256(features: NumberList): Buffer;
/**
 * Packs a MinHash into bytes: bit 0 of every value, then bit 1, and so on for `lsb` bits. `lsb` is
 * 4 by default, and may be passed in place of the options.
 *
 * @example
 * algMinhashCompress([1, 2, 3, 0], { lsb: 2 }).toString('hex') // => 'a6'
 */
export declare function algMinhashCompress(minhash: NumberList, options?: {
	lsb?: number | undefined;
} | number): Buffer;
/**
 * Cuts data into chunks at places that depend on its content, so that an edit changes only the
 * chunks near it.
 *
 * @example
 * algCdcChunks(new Uint8Array(20_000)).map((chunk) => chunk.length) // => [ 8192, 8192, 3616 ]
 */
export declare function algCdcChunks(data: Uint8Array, options?: CdcOptions): Buffer[];
/**
 * The chunker's limits and masks for an average chunk size.
 *
 * @example
 * algCdcParams(1024)
 * // => { minSize: 256, maxSize: 8192, centerSize: 640, maskS: 2047, maskL: 511 }
 */
export declare function algCdcParams(avgChunkSize: number): CdcParams;
/**
 * The length of the first chunk of `data`, under the values of `algCdcParams`.
 *
 * @example
 * algCdcOffset(new Uint8Array(20_000), 256, 8192, 640, 2047, 511) // => 8192
 */
export declare function algCdcOffset(data: Uint8Array, minSize: number, maxSize: number, centerSize: number, maskS: number, maskL: number): number;
/**
 * The unscaled discrete cosine transform (DCT-II) of a power-of-two count of values.
 *
 * @example
 * algDct([3, 3, 3, 3]) // => [ 12, 0, 0, 0 ]
 */
export declare function algDct(values: NumberList): number[];
/**
 * The winner-takes-all hash of 380 values: each bit says which of a fixed pair is larger.
 *
 * @example
 * algWtahash(Array.from({ length: 380 }, (_, index) => index), 32).toString('hex') // => '528f9143'
 */
export declare function algWtahash(vector: NumberList, options?: BitsOptions | number): Buffer;
/**
 * The IPFS identifier (CIDv1 with SHA-256) of bytes, in base16. It takes up to 256 KiB, which IPFS
 * keeps in one raw block.
 *
 * @example
 * cidv1Hex(Buffer.from('hello'))
 * // => 'f015512202cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824'
 */
export declare function cidv1Hex(bytes: Uint8Array): string;
/**
 * The older IPFS identifier of bytes, which uses SHA3-224. It takes up to 1 MiB.
 *
 * @example
 * ipfsHash(Buffer.from('hello'))
 * // => 'f0155171cb87f88c72702fff1748e58b87e9141a42c0dbedc29a78cb0d4a5cd81'
 */
export declare function ipfsHash(bytes: Uint8Array): string;
/**
 * The digest of a `cidv1Hex` result as a 256-bit token ID.
 *
 * @example
 * cidv1ToTokenId(cidv1FromTokenId(42n)) // => 42n
 */
export declare function cidv1ToTokenId(cidv1: string): bigint;
/**
 * The base16 CIDv1 that a 256-bit token ID stands for.
 *
 * @example
 * cidv1FromTokenId(42n)
 * // => 'f01551220000000000000000000000000000000000000000000000000000000000000002a'
 */
export declare function cidv1FromTokenId(tokenId: bigint): string;
/**
 * Encodes bytes as base32 of RFC 4648, in upper case.
 *
 * @example
 * encodeBase32(Buffer.from('iscc')) // => 'NFZWGYY'
 */
export declare function encodeBase32(bytes: Uint8Array): string;
/**
 * Reads base32 in either case.
 *
 * @example
 * decodeBase32('NFZWGYY').toString() // => 'iscc'
 */
export declare function decodeBase32(text: string): Buffer;
/**
 * Encodes bytes as base32hex of RFC 4648, which sorts in the same order as the bytes.
 *
 * @example
 * encodeBase32hex(Buffer.from('iscc')) // => 'D5PM6OO'
 */
export declare function encodeBase32hex(bytes: Uint8Array): string;
/**
 * Reads base32hex in either case.
 *
 * @example
 * decodeBase32hex('D5PM6OO').toString() // => 'iscc'
 */
export declare function decodeBase32hex(text: string): Buffer;
/**
 * Encodes bytes as base64url of RFC 4648.
 *
 * @example
 * encodeBase64(Buffer.from([251, 255])) // => '-_8'
 */
export declare function encodeBase64(bytes: Uint8Array): string;
/**
 * Reads base64url or standard base64.
 *
 * @example
 * decodeBase64('-_8').toString('hex') // => 'fbff'
 */
export declare function decodeBase64(text: string): Buffer;
/**
 * What a code is computed from: the first field of its header.
 *
 * @example
 * isccDecode('ISCC:GAAXL2XYM5BQIAZ3').maintype === MainType.DATA // => true
 */
export declare const MainType: Readonly<{
	/** A unit of the title and the description. */
	readonly META: 0;
	/** A unit of what the content means. iscc-kit reads and searches these, but makes none. */
	readonly SEMANTIC: 1;
	/** A unit of the text, the picture or the sound. */
	readonly CONTENT: 2;
	/** A unit that is similar for similar bytes. */
	readonly DATA: 3;
	/** A checksum of the exact bytes. */
	readonly INSTANCE: 4;
	/** An ISCC-CODE, which joins several units. */
	readonly ISCC: 5;
	/** An ISCC-ID, which names a declaration or an asset. */
	readonly ID: 6;
	/** A unique ID that sorts by time. */
	readonly FLAKE: 7;
}>;
/** One of the values of `MainType`. */
export type MainType = (typeof MainType)[keyof typeof MainType];
/**
 * The second field of a header. Its meaning depends on the main type, so values repeat.
 *
 * @example
 * isccDecode('ISCC:EEA3TI5Z7U24EADK').subtype === SubType.IMAGE // => true
 */
export declare const SubType: Readonly<{
	/** The subtype of a code that has no variants. */
	readonly NONE: 0;
	/** The content is text. */
	readonly TEXT: 0;
	/** The content is a picture. */
	readonly IMAGE: 1;
	/** The content is sound. */
	readonly AUDIO: 2;
	/** The content is a video. */
	readonly VIDEO: 3;
	/** The content has several parts, each with a Content-Code. */
	readonly MIXED: 4;
	/** A composite of Data and Instance units alone. */
	readonly SUM: 5;
	/** A composite with a Meta unit, but no Semantic or Content unit. */
	readonly ISCC_NONE: 6;
	/** A composite of 128-bit Data and Instance units. */
	readonly WIDE: 7;
	/** An ISCC-IDv0 from a private ledger. */
	readonly PRIVATE: 0;
	/** An ISCC-IDv0 from Bitcoin. */
	readonly BITCOIN: 1;
	/** An ISCC-IDv0 from Ethereum. */
	readonly ETHEREUM: 2;
	/** An ISCC-IDv0 from Polygon. */
	readonly POLYGON: 3;
	/** An ISCC-IDv1 for tests. */
	readonly REALM_0: 0;
	/** An ISCC-IDv1 of the operational network. */
	readonly REALM_1: 1;
}>;
/** One of the values of `SubType`. */
export type SubType = (typeof SubType)[keyof typeof SubType];
/**
 * The third field of a header. Only the ISCC-ID has a `V1`.
 *
 * @example
 * isccDecode('ISCC:MAIGHUBTY257UL3J').version === Version.V1 // => true
 */
export declare const Version: Readonly<{
	/** The first version. */
	readonly V0: 0;
	/** The second version of the ISCC-ID. */
	readonly V1: 1;
}>;
/** One of the values of `Version`. */
export type Version = (typeof Version)[keyof typeof Version];
/** The four fields at the start of every ISCC, which say what kind of code it is. */
export interface Header {
	/** What the code is computed from, as a value of `MainType`. */
	maintype: number;
	/** The variant of the main type, as a value of `SubType`. */
	subtype: number;
	/** The version of the algorithm, as a value of `Version`. */
	version: number;
	/** The raw length field. `decodeLength` converts it to bits. */
	length: number;
}
/** The result of `isccDecode`: the fields of the header, and the digest. */
export interface DecodedIscc extends Header {
	/** The bytes that follow the header. */
	digest: Buffer;
}
/** The result of a function that computes a code. */
export interface IsccResult {
	/** The code in canonical form, with the `ISCC:` prefix. */
	iscc: string;
}
/**
 * An ISCC as an immutable value, in all its written forms.
 *
 * @example
 * const code = new Code('gaax-l2xy-m5bq-iaz3')
 * code.uri // => 'ISCC:GAAXL2XYM5BQIAZ3'
 * code.mfBase58btc // => 'z4rHY6tVo2qcxcVtBU'
 * code.equals(new Code(code.mfBase16)) // => true
 */
export declare class Code {
	#private;
	/** The code in base32, without a prefix. */
	readonly code: string;
	/** Takes a code as it was pasted, its bytes, the result of `isccDecode`, or another `Code`. */
	constructor(source: string | Uint8Array | Code | (Header & {
		digest: Uint8Array;
	}));
	/** The canonical form, which starts with `ISCC:`. */
	get uri(): string;
	/** The bytes of the whole code: its header and its digest. */
	get bytes(): Buffer;
	/** The whole code in hexadecimal. */
	get hex(): string;
	/** The whole code in base32hex. */
	get base32hex(): string;
	/** The whole code as an unsigned integer. */
	get uint(): bigint;
	/** The main type, subtype, version and length, as `isccTypeId` gives them. */
	get typeId(): string;
	/** The type and the digest in readable form, as `isccExplain` gives them. */
	get explain(): string;
	/** What the code is computed from, as a value of `MainType`. */
	get maintype(): number;
	/** The variant of the main type, as a value of `SubType`. */
	get subtype(): number;
	/** The version of the algorithm, as a value of `Version`. */
	get version(): number;
	/** The length of the digest in bits. */
	get length(): number;
	/** The bytes of the header. */
	get headerBytes(): Buffer;
	/** The digest, without the header. */
	get hashBytes(): Buffer;
	/** The digest in hexadecimal. */
	get hashHex(): string;
	/** The digest in base32. */
	get hashBase32(): string;
	/** The digest in base32hex. */
	get hashBase32hex(): string;
	/** The digest as `0` and `1`. */
	get hashBits(): string;
	/** The digest's bits as numbers. */
	get hashInts(): number[];
	/** The digest as an unsigned integer. */
	get hashUint(): bigint;
	/**
	 * The multicodec prefix of ISCC, followed by the bytes of the code. The `mf…` forms encode this.
	 */
	get mcBytes(): Buffer;
	/** The multiformat form in base16, which starts with `f`. */
	get mfBase16(): string;
	/** The multiformat form in base32, which starts with `b`. */
	get mfBase32(): string;
	/** The multiformat form in base32hex, which starts with `v`. */
	get mfBase32hex(): string;
	/** The multiformat form in base58btc, which starts with `z`. */
	get mfBase58btc(): string;
	/** The multiformat form in base64url, which starts with `u`. */
	get mfBase64url(): string;
	/** Whether the other is the same code, however it is written. */
	equals(other: Code | string): boolean;
	/** The Hamming distance between the two digests, which must be of one length. */
	distance(other: Code | string): number;
	/** The code without a prefix. */
	toString(): string;
	/** The canonical form, which `JSON.stringify` writes for it. */
	toJSON(): string;
}
/** The options of `genIsccCodeV0`. */
export interface IsccCodeOptions {
	/**
	 * Keep 128 bits of each unit instead of 64. This has an effect only if the code consists of a
	 * Data and an Instance unit alone, and both have at least 128 bits.
	 */
	wide?: boolean | undefined;
}
/**
 * Joins units, in any order, into an ISCC-CODE. Data and Instance are required; Meta, Semantic and
 * Content are optional. Each must have 64 bits or more.
 *
 * @example
 * genIsccCodeV0(['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO'])
 * // => { iscc: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' }
 */
export declare function genIsccCodeV0(codes: readonly string[], options?: IsccCodeOptions): IsccResult;
/**
 * Splits an ISCC-CODE, or a sequence of units, into its units. They have no `ISCC:` prefix.
 *
 * @example
 * isccDecompose('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264')
 * // => [ 'GAA2QFYO5AAOJLF5', 'IAA3BJIS7D2UNNPO' ]
 */
export declare function isccDecompose(iscc: string): string[];
/**
 * Names the main type, subtype, version and length of a code. For an ISCC-CODE, the initials of its
 * units take the place of the length.
 *
 * @example
 * isccTypeId('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264') // => 'ISCC-SUM-V0-DI'
 */
export declare function isccTypeId(iscc: string): string;
/**
 * A code's type and digest; for an ISCC-ID also its counter, or its time and hub.
 *
 * @example
 * isccExplain('ISCC:GAAXL2XYM5BQIAZ3') // => 'DATA-NONE-V0-64-75eaf8674304033b'
 * isccExplain('ISCC:MAIGHUBTY257UL3J')
 * // => 'ID-REALM_0-V1-64-2025-08-23T07:26:08.154530Z-HUB_3945'
 */
export declare function isccExplain(iscc: string): string;
/**
 * A header field, 0 to 4679, as a string of 4, 8, 12 or 16 bits.
 *
 * @example
 * encodeVarnibble(9) // => '10000001'
 */
export declare function encodeVarnibble(value: number): string;
/**
 * Reads the varnibble at the start of a string of bits.
 *
 * @example
 * decodeVarnibble('100000010011') // => { value: 9, rest: '0011' }
 */
export declare function decodeVarnibble(bits: string): {
	/** The value of the field. */
	value: number;
	/** The bits that follow it. */
	rest: string;
};
/**
 * The bytes of a header. `length` is the raw value that `encodeLength` gives.
 *
 * @example
 * encodeHeader(MainType.DATA, SubType.NONE, Version.V0, 1).toString('hex') // => '3001'
 */
export declare function encodeHeader(mtype: number, stype: number, version?: number, length?: number): Buffer;
/**
 * Splits bytes into the fields of their header and the `tail` after it.
 *
 * @example
 * decodeHeader(decodeBase32('GAAXL2XYM5BQIAZ3')).tail.toString('hex') // => '75eaf8674304033b'
 */
export declare function decodeHeader(bytes: Uint8Array): Header & {
	/** The bytes that follow the header. */
	tail: Buffer;
};
/**
 * The length field for the header of an ISCC-CODE that has these units besides Data and Instance.
 *
 * @example
 * encodeUnits([MainType.META, MainType.CONTENT]) // => 5
 */
export declare function encodeUnits(units: readonly number[]): number;
/**
 * The units besides Data and Instance that an ISCC-CODE has, given the length field of its header.
 *
 * @example
 * decodeUnits(5) // => [ 0, 2 ]
 */
export declare function decodeUnits(field: number): MainType[];
/**
 * The header's length field for a digest of `length` bits. For an ISCC-CODE, pass the result of
 * `encodeUnits` as `length`.
 *
 * @example
 * encodeLength(MainType.DATA, 256) // => 7
 */
export declare function encodeLength(mtype: number, length: number): number;
/**
 * The length in bits of a digest, given the length field of its header. `subtype` matters only for
 * a wide ISCC-CODE, and may be passed in place of the options.
 *
 * @example
 * decodeLength(MainType.ISCC, 0, { subtype: SubType.WIDE }) // => 256
 */
export declare function decodeLength(mtype: number, length: number, options?: {
	subtype?: number | undefined;
} | number): number;
/**
 * A unit, without the `ISCC:` prefix, from its header fields and the start of `digest`.
 *
 * @example
 * encodeComponent(MainType.DATA, SubType.NONE, Version.V0, 64, new Uint8Array(8))
 * // => 'GAAQAAAAAAAAAAAA'
 */
export declare function encodeComponent(mtype: number, stype: number, version: number, bitLength: number, digest: Uint8Array): string;
/**
 * Brings a code into canonical form, however it was written. A sequence of units becomes an
 * ISCC-CODE.
 *
 * @example
 * isccNormalize(' iscc:gaax-l2xy-m5bq-iaz3') // => 'ISCC:GAAXL2XYM5BQIAZ3'
 */
export declare function isccNormalize(iscc: string): string;
/**
 * The header fields and the digest of a code's canonical form.
 *
 * @example
 * isccDecode('ISCC:GAAXL2XYM5BQIAZ3').digest.toString('hex') // => '75eaf8674304033b'
 */
export declare function isccDecode(iscc: string): DecodedIscc;
/**
 * Whether `iscc` is a well-formed code in canonical form. If it is not, the call throws an error
 * that says why. With `strict: false` it returns false instead.
 *
 * @example
 * isccValidate('ISCC:GAAXL2XYM5BQIAZ3') // => true
 * isccValidate('iscc:gaaxl2xym5bqiaz3', { strict: false }) // => false
 */
export declare function isccValidate(iscc: string, options?: {
	strict?: boolean | undefined;
}): boolean;
/**
 * Drops the `ISCC:` prefix, hyphens and surrounding space. It does not check the rest.
 *
 * @example
 * isccClean(' ISCC:GAAX-L2XY-M5BQ-IAZ3 ') // => 'GAAXL2XYM5BQIAZ3'
 */
export declare function isccClean(iscc: string): string;
/**
 * Packs Meta, Semantic, Content, Data and Instance units into an ISCC-SEQ, which holds their bytes
 * at full length, one after another.
 *
 * @example
 * encodeSeq(['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO']).length // => 20
 */
export declare function encodeSeq(units: readonly string[]): Buffer;
/**
 * The units of an ISCC-SEQ.
 *
 * @example
 * decodeSeq(Buffer.from('300175eaf8674304033b', 'hex')) // => [ 'ISCC:GAAXL2XYM5BQIAZ3' ]
 */
export declare function decodeSeq(bytes: Uint8Array): string[];
/**
 * The result of `isccCompare`. A field is present only if both codes have that unit, with the same
 * subtype.
 */
export interface Comparison {
	/** The number of bits in which the Meta units differ. */
	metaDist?: number;
	/** The number of bits in which the Semantic units differ. */
	semanticDist?: number;
	/** The number of bits in which the Content units differ. */
	contentDist?: number;
	/** The number of bits in which the Data units differ. */
	dataDist?: number;
	/** The number of bits in which two ISCC-IDv0 differ. */
	idDist?: number;
	/** The number of bits in which two Flake-Codes differ. */
	flakeDist?: number;
	/** Whether the Instance units are equal, which means that the files have the same bytes. */
	instanceMatch?: boolean;
	/** Whether the two IDs are equal. If either code is an ISCC-IDv1, this is the only field. */
	idMatch?: boolean;
}
/** How similar two units are, over the bits that both have. */
export interface PrefixSimilarity {
	/**
	 * The share of equal bits, from 0 to 1. Instance units give 1 if they are equal, and otherwise 0.
	 */
	similarity: number;
	/** The number of bits that were compared, which is the length of the shorter unit. */
	commonPrefixBits: number;
}
/**
 * The number of bits in which two digests of one length differ.
 *
 * @example
 * hammingDistance(Buffer.from([0b1010]), Buffer.from([0b0110])) // => 2
 */
export declare function hammingDistance(a: Uint8Array, b: Uint8Array): number;
/**
 * The number of bits in which two codes of the same type and length differ. For ISCC-CODEs, use
 * `isccCompare` instead: this function would also count their Instance units, which change
 * completely with any edit.
 *
 * @example
 * isccDistance('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5') // => 39
 */
export declare function isccDistance(a: string, b: string): number;
/**
 * The share of equal bits in two codes of the same type and length, as a whole percentage.
 *
 * @example
 * isccSimilarity('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5') // => 39
 */
export declare function isccSimilarity(a: string, b: string): number;
/**
 * Compares two codes unit by unit. Units of the same type must have the same length. Use
 * `isccNphCompare` if they do not.
 *
 * @example
 * isccCompare('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', 'ISCC:GAAXL2XYM5BQIAZ3') // => { dataDist: 39 }
 */
export declare function isccCompare(a: string, b: string): Comparison;
/**
 * The similarity of the units that two codes share, over the bits that both have. ISCC-IDs are left
 * out.
 *
 * @example
 * isccNphCompare('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAAHL2XYM4')
 * // => { DATA_NONE_V0: { similarity: 1, commonPrefixBits: 32 } }
 */
export declare function isccNphCompare(a: string, b: string): Record<string, PrefixSimilarity>;
/**
 * The digests of two codes of the same type and length, without their headers.
 *
 * @example
 * isccPairUnpack('ISCC:GAAXL2XYM5BQIAZ3', 'ISCC:GAA2QFYO5AAOJLF5').map((digest) => digest.toString('hex'))
 * // => [ '75eaf8674304033b', 'a8170ee800e4acbd' ]
 */
export declare function isccPairUnpack(a: string, b: string): [
	Buffer,
	Buffer
];
/** The most UTF-8 bytes of a name that count in a Meta-Code. */
export declare const META_TRIM_NAME = 128;
/** The most UTF-8 bytes of a description that count in a Meta-Code. */
export declare const META_TRIM_DESCRIPTION = 4096;
/** The largest `meta` payload of a Meta-Code, in bytes. */
export declare const META_TRIM_META = 128000;
/** A good size for the buffers that you pass to a hasher's `update`, in bytes. */
export declare const IO_READ_SIZE = 4194304;
/** The characters in each feature of a Text-Code. */
export declare const TEXT_NGRAM_SIZE = 13;
/** The characters in each feature of a Meta-Code's name and description. */
export declare const META_NGRAM_SIZE_TEXT = 3;
/** The bytes in each feature of a Meta-Code's `meta` payload. */
export declare const META_NGRAM_SIZE_BYTES = 4;
/** The major Unicode categories that `textCollapse` drops: controls, marks and punctuation. */
export declare const TEXT_UNICODE_FILTER: readonly string[];
/** The characters that end a line in `textClean`. */
export declare const TEXT_NEWLINES: readonly string[];
/** The size that the chunks of a Data-Code aim at, in bytes. */
export declare const DATA_AVG_CHUNK_SIZE = 1024;
/** The value that the chunker of a Data-Code adds for each of the 256 bytes. */
export declare const CDC_GEAR: readonly number[];
/** The result of `genMixedCodeV0`. */
export interface MixedCodeResult extends IsccResult {
	/** The codes that went in, as they were given. */
	parts: string[];
}
/**
 * The Image-Code of 32×32 gray pixels, row by row.
 *
 * @example
 * genImageCodeV0(new Uint8Array(1024).fill(255)) // => { iscc: 'ISCC:EEAYAAAAAAAAAAAA' }
 */
export declare function genImageCodeV0(pixels: NumberList, options?: BitsOptions | number): IsccResult;
/**
 * The digest of an Image-Code, in whole blocks of 64 bits.
 *
 * @example
 * softHashImageV0(new Uint8Array(1024).fill(255)).toString('hex') // => '8000000000000000'
 */
export declare function softHashImageV0(pixels: NumberList, options?: BitsOptions | number): Buffer;
/**
 * The Audio-Code of a Chromaprint fingerprint, as signed 32-bit integers.
 *
 * @example
 * genAudioCodeV0([684003877, -683946551, 1749295639]) // => { iscc: 'ISCC:EIAWQRICAUUMKERF' }
 */
export declare function genAudioCodeV0(cv: NumberList, options?: BitsOptions | number): IsccResult;
/**
 * The digest of an Audio-Code. As in iscc-core, it has all 256 bits if `cv` is empty or `bits` is 32.
 *
 * @example
 * softHashAudioV0([684003877, -683946551, 1749295639]).toString('hex') // => '6845020528c51225'
 */
export declare function softHashAudioV0(cv: NumberList, options?: BitsOptions | number): Buffer;
/**
 * The Video-Code of MPEG-7 frame signatures, 380 integers for each frame.
 *
 * @example
 * genVideoCodeV0([Array.from({ length: 380 }, (_, index) => index % 3)])
 * // => { iscc: 'ISCC:EMAVCCA7ATBBAQIQ' }
 */
export declare function genVideoCodeV0(frameSigs: readonly NumberList[], options?: BitsOptions | number): IsccResult;
/**
 * The digest of a Video-Code.
 *
 * @example
 * softHashVideoV0([Array.from({ length: 380 }, (_, index) => index % 3)]).toString('hex')
 * // => '51081f04c2104110'
 */
export declare function softHashVideoV0(frameSigs: readonly NumberList[], options?: BitsOptions | number): Buffer;
/**
 * The Mixed-Code of two or more Content-Codes, none shorter than `bits`.
 *
 * @example
 * genMixedCodeV0(['ISCC:EEAZD5M3QAK4ETZS', 'ISCC:EAAXYQRDLW3AFN3O']).iscc
 * // => 'ISCC:EQASD7PXXPO3PQX7'
 */
export declare function genMixedCodeV0(codes: readonly string[], options?: BitsOptions | number): MixedCodeResult;
/**
 * The digest of a Mixed-Code. Each Content-Code is text, or bytes with their header.
 *
 * @example
 * softHashCodesV0(['ISCC:EEAZD5M3QAK4ETZS', 'ISCC:EAAXYQRDLW3AFN3O']).toString('hex')
 * // => '21fdf7bbddb7c2ff'
 */
export declare function softHashCodesV0(codes: readonly (Uint8Array | string)[], options?: BitsOptions | number): Buffer;
/** How far the hashing has come. */
export interface Progress {
	/** The bytes that are hashed so far. */
	bytes: number;
	/** The number of bytes in all. Absent if it is not known, as for a stream or a list of files. */
	totalBytes?: number;
}
/** The options that every asynchronous hashing function takes. */
export interface AsyncOptions extends ThreadOptions {
	/** Stops the work. The call then fails with the signal's reason. */
	signal?: AbortSignal | undefined;
	/** Called about twenty times a second, and at the end. If it throws, the call fails. */
	onProgress?: ((progress: Progress) => void) | undefined;
}
/** An Instance-Code, with the full checksum and the size of its input. */
export interface InstanceCodeResult extends IsccResult {
	/** The BLAKE3 multihash of the bytes, in hex. */
	datahash: string;
	/** The number of bytes. */
	filesize: number;
}
/** An ISCC-SUM, with the full checksum and the size of its input. */
export interface SumCodeResult extends InstanceCodeResult {
	/** With `addUnits`: the Data-Code and the Instance-Code, of `bits` each. */
	units?: string[];
}
/** Bytes, a Node or web stream, or any async iterable of bytes. */
export type ByteSource = Uint8Array | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;
/**
 * Computes a Data-Code like `genDataCodeV0`, without blocking the event loop. It also takes
 * streams.
 *
 * @example
 * await genDataCodeV0Async(Buffer.from('hello'), { signal: AbortSignal.timeout(5000) })
 * // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export declare function genDataCodeV0Async(data: ByteSource, options?: (HashOptions & AsyncOptions) | number): Promise<IsccResult>;
/**
 * Computes an Instance-Code like `genInstanceCodeV0`, without blocking the event loop. It also
 * takes streams.
 *
 * @example
 * (await genInstanceCodeV0Async(Buffer.from('hello'))).filesize // => 5
 */
export declare function genInstanceCodeV0Async(data: ByteSource, options?: (HashOptions & AsyncOptions) | number): Promise<InstanceCodeResult>;
/**
 * Computes the ISCC-SUM of a file, bytes or a stream, without blocking the event loop. A stream is
 * read to its end, or destroyed if the work is aborted or fails. A stream that was read before is
 * refused.
 *
 * @example
 * (await genSumCodeV0Async('LICENSE')).iscc // => 'ISCC:KUAA2W6HMGCEJAO6QPFTUL6PQKNWC'
 * (await genSumCodeV0Async(new Blob(['hello']).stream())).iscc
 * // => 'ISCC:KUAGSPUDF7GJWQVD5KHRMPNTQ2BJE'
 */
export declare function genSumCodeV0Async(source: FilePath | ByteSource, options?: (SumOptions & AsyncOptions) | number): Promise<SumCodeResult>;
/** What `sumFiles` yields for one file: its sum, or the error that reading it gave. */
export type FileSum<Path extends FilePath = FilePath> = ({
	/** The path as you passed it. */
	path: Path;
	/** Absent, since the file was read. */
	error?: undefined;
} & SumCodeResult) | {
	/** The path as you passed it. */
	path: Path;
	/** Why the file could not be read. */
	error: Error & {
		/** The code of the error, such as `ENOENT`. */
		code?: string;
	};
};
/**
 * Yields the ISCC-SUM of each file, in order, and works on all cores. A file that fails yields an
 * `error`, and the others are still hashed. `paths` is read only as far as needed, and leaving the
 * loop stops the work.
 *
 * @example
 * const outcomes = []
 * for await (const file of sumFiles(['LICENSE', 'missing'])) {
 *   outcomes.push(file.error ? file.error.code : file.iscc)
 * }
 * outcomes // => [ 'ISCC:KUAA2W6HMGCEJAO6QPFTUL6PQKNWC', 'ENOENT' ]
 */
export declare function sumFiles<Path extends FilePath>(paths: Iterable<Path> | AsyncIterable<Path>, options?: (SumOptions & AsyncOptions) | number): AsyncGenerator<FileSum<Path>, void, undefined>;
/**
 * Computes a Data-Code from bytes that arrive in pieces. Where they are split makes no difference.
 *
 * @example
 * new DataHasher().update(Buffer.from('hel')).update(Buffer.from('lo')).finalize()
 * // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export declare class DataHasher {
	#private;
	/** The options are also the defaults of `finalize`. */
	constructor(options?: HashOptions | number);
	/** Hashes more bytes. You may reuse the buffer once the call returns. */
	update(bytes: Uint8Array): this;
	/** Returns the code. You can call it only once, unless it has refused its options. */
	finalize(options?: BitsOptions | number): IsccResult;
}
/**
 * Computes an Instance-Code from bytes that arrive in pieces.
 *
 * @example
 * new InstanceHasher().update(Buffer.from('hello')).finalize(128).iscc
 * // => 'ISCC:IAB6VDYWHWZYNAUSLZCJDRPFRVF3G'
 */
export declare class InstanceHasher {
	#private;
	/** The options are also the defaults of `finalize`. */
	constructor(options?: HashOptions | number);
	/** Hashes more bytes. You may reuse the buffer once the call returns. */
	update(bytes: Uint8Array): this;
	/** Returns the code. You can call it only once, unless it has refused its options. */
	finalize(options?: BitsOptions | number): InstanceCodeResult;
}
/**
 * Computes an ISCC-SUM from bytes that arrive in pieces.
 *
 * @example
 * new SumHasher().update(Buffer.from('hello')).finalize({ addUnits: true }).units
 * // => [ 'ISCC:GAAWSPUDF7GJWQVD', 'ISCC:IAA6VDYWHWZYNAUS' ]
 */
export declare class SumHasher {
	#private;
	/** The options are also the defaults of `finalize`. */
	constructor(options?: SumOptions | number);
	/** Hashes more bytes. You may reuse the buffer once the call returns. */
	update(bytes: Uint8Array): this;
	/** Returns the code. You can call it only once, unless it has refused its options. */
	finalize(options?: SumFormatOptions | number): SumCodeResult;
}
/** The stream that `createSumStream` returns. It passes its bytes on unchanged. */
export interface SumStream extends Transform {
	/** Resolves once all bytes have passed, and rejects if the stream is destroyed before that. */
	readonly result: Promise<SumCodeResult>;
}
/**
 * Creates a stream that passes its bytes on and computes their ISCC-SUM, without blocking the event
 * loop. It applies backpressure, so something must read from it.
 *
 * @example
 * const sum = createSumStream()
 * sum.end('hello').resume()
 * const { iscc } = await sum.result
 * iscc // => 'ISCC:KUAGSPUDF7GJWQVD5KHRMPNTQ2BJE'
 */
export declare function createSumStream(options?: (SumOptions & AsyncOptions) | number): SumStream;
/**
 * The Data-Code of bytes. Data that shares most of its chunks gets a near code.
 *
 * @example
 * genDataCodeV0(Buffer.from('hello')) // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export declare function genDataCodeV0(data: Uint8Array, options?: HashOptions | number): IsccResult;
/**
 * The 256-bit digest of a Data-Code.
 *
 * @example
 * softHashDataV0(Buffer.from('hello')).toString('hex', 0, 8) // => '693e832fcc9b42a3'
 */
export declare function softHashDataV0(data: Uint8Array): Buffer;
/**
 * The Instance-Code of bytes: the start of their BLAKE3 checksum.
 *
 * @example
 * genInstanceCodeV0(Buffer.from('hello')).iscc // => 'ISCC:IAA6VDYWHWZYNAUS'
 */
export declare function genInstanceCodeV0(data: Uint8Array, options?: HashOptions | number): InstanceCodeResult;
/**
 * The 256-bit digest of an Instance-Code, which is the BLAKE3 checksum.
 *
 * @example
 * hashInstanceV0(Buffer.from('hello')).toString('hex', 0, 8) // => 'ea8f163db3868292'
 */
export declare function hashInstanceV0(data: Uint8Array): Buffer;
/**
 * The ISCC-SUM of a file, which is the ISCC-CODE of its Data-Code and its Instance-Code. The file
 * is read once, in constant memory.
 *
 * @example
 * genSumCodeV0('LICENSE', { bits: 128, wide: true }).iscc
 * // => 'ISCC:K4AA2W6HMGCEJAO6ZFOJAYIYO6LYNA6LHIX47AU3ME4OBFNQQMAWYNA'
 */
export declare function genSumCodeV0(path: FilePath, options?: SumOptions | number): SumCodeResult;
/** The options of `genIsccIdV1`. */
export interface IsccIdV1Options {
	/** Microseconds since 1970, below 2^52. Default: now, and never the same twice in a process. */
	timestamp?: number | bigint | undefined;
	/** The issuing hub, 0 to 4095. Default 0. */
	hubId?: number | undefined;
	/** 0 for tests, 1 for the operational network. Default 0. */
	realmId?: number | undefined;
}
/** The options of `uidFlakeV0`. */
export interface FlakeOptions {
	/** The length of the digest: 64 to 256 in steps of 32. Default 64. */
	bits?: number | undefined;
	/** Seconds since 1970, which may have a fraction. Default: now. */
	ts?: number | undefined;
}
/**
 * Makes a Flake-Code, a unique ID that sorts by time. It has 48 bits of milliseconds, followed by a
 * counter that starts at random. Within a process, each digest is greater than the previous one of
 * its length.
 *
 * @example
 * isccTypeId(genFlakeCodeV0().iscc) // => 'FLAKE-NONE-V0-64'
 */
export declare function genFlakeCodeV0(options?: BitsOptions | number): IsccResult;
/**
 * The digest of a Flake-Code. Calls with the same `ts` give rising digests, as long as fewer than
 * 10,000 other values of `ts` were used in between.
 *
 * @example
 * uidFlakeV0({ ts: 1700000000.5 }).readUIntBE(0, 6) // => 1700000000500
 */
export declare function uidFlakeV0(options?: FlakeOptions | number): Buffer;
/**
 * An ISCC-IDv1: the time of a declaration and the hub that took it.
 *
 * @example
 * genIsccIdV1({ timestamp: 1755933968154530, hubId: 3945 }) // => { iscc: 'ISCC:MAIGHUBTY257UL3J' }
 */
export declare function genIsccIdV1(options?: IsccIdV1Options): IsccResult;
/**
 * An ISCC-IDv0 for a code that `wallet` declared on a blockchain. `chainId` is 0 (private),
 * 1 (Bitcoin), 2 (Ethereum) or 3 (Polygon); `uc` is the uniqueness counter.
 *
 * @example
 * genIsccIdV0('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', SubType.ETHEREUM, '0xabc')
 * // => { iscc: 'ISCC:MIANXY4JQ7WZFUGE' }
 */
export declare function genIsccIdV0(iscc: string, chainId: number, wallet: string, options?: {
	uc?: number | undefined;
}): IsccResult;
/**
 * The digest of an ISCC-IDv0: 64 bits, and then the uniqueness counter `uc` unless it is 0.
 *
 * @example
 * softHashIsccIdV0('ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264', '0xabc', { uc: 1 }).toString('hex')
 * // => 'dbe38987ed92d0c401'
 */
export declare function softHashIsccIdV0(iscc: string, wallet: string, options?: {
	uc?: number | undefined;
}): Buffer;
/**
 * The ISCC-IDv0 with the next uniqueness counter, without the `ISCC:` prefix.
 *
 * @example
 * isccIdIncrV0('ISCC:MMAHL2BT2U2HVNPW') // => 'MMAXL2BT2U2HVNPWAE'
 */
export declare function isccIdIncrV0(isccId: string): string;
/**
 * The SimHash, in hex, of the code that `wallet` declared to get an ISCC-IDv0.
 *
 * @example
 * algSimhashFromIsccId('ISCC:MMAHL2BT2U2HVNPW', '0xabc') // => '9ea3ad5c31e8819e'
 */
export declare function algSimhashFromIsccId(isccId: string, wallet: string): string;
/**
 * Serializes a value as canonical JSON (RFC 8785), in UTF-8. Like `JSON.stringify`, it calls
 * `toJSON` and leaves out undefined properties. It refuses any other value that JSON cannot hold.
 *
 * @example
 * jsonCanonical({ b: [1.5, 1e21], a: 'é' }).toString() // => '{"a":"é","b":[1.5,1e+21]}'
 */
export declare function jsonCanonical(value: unknown): Buffer;
/**
 * The `data:` URL of canonical JSON, typed as JSON-LD if it has an `@context`. Takes JSON text, or
 * an object.
 *
 * @example
 * jsonToDataUrl('{ "a": 1 }') // => 'data:application/json;base64,eyJhIjoxfQ=='
 */
export declare function jsonToDataUrl(json: string | object): string;
/** The options of `genMetaCodeV0`. */
export interface MetaCodeOptions extends BitsOptions {
	/** A description of the work, which is hashed together with its name. */
	description?: string | null | undefined;
	/** Structured metadata, which is hashed in place of the description: an object, JSON text or a `data:` URL. */
	meta?: object | string | null | undefined;
}
/** A Meta-Code, with the metadata as it was hashed. */
export interface MetaCodeResult extends IsccResult {
	/** The name as it was hashed: cleaned, on one line and trimmed. */
	name: string;
	/** The description, cleaned and trimmed. */
	description?: string;
	/** The structured metadata as a `data:` URL. */
	meta?: string;
	/** The BLAKE3 multihash of the structured metadata, or else of the name and description. */
	metahash: string;
}
/**
 * The Meta-Code of a work's title and, optionally, its description or structured metadata.
 *
 * @example
 * genMetaCodeV0('Die Unendliche Geschichte').iscc // => 'ISCC:AAAZXZ6OU74YAZIM'
 * genMetaCodeV0('Momo', { meta: { year: 1973 } }).meta
 * // => 'data:application/json;base64,eyJ5ZWFyIjoxOTczfQ=='
 */
export declare function genMetaCodeV0(name: string, options?: MetaCodeOptions | number): MetaCodeResult;
/**
 * The 256-bit digest of a Meta-Code. `extra` is a description, or the bytes of structured metadata.
 * It may be passed in place of the options.
 *
 * @example
 * softHashMetaV0('Momo', { extra: 'A novel' }).toString('hex', 0, 8) // => 'efd9d7e77512ef5d'
 */
export declare function softHashMetaV0(name: string, options?: {
	extra?: string | Uint8Array | null | undefined;
} | string | Uint8Array | null): Buffer;
/**
 * The instruction set for which the inner loops, called kernels, are written. `portable` runs on
 * any CPU.
 */
export type KernelName = "avx512" | "avx2" | "neon" | "portable";
/** The result of `cpuFeatures`. */
export interface CpuFeatures {
	/** The kernels in use for chunking, XXH32 and MinHash. */
	kernel: KernelName;
	/** The kernels that this CPU can run, slowest first. */
	supported: KernelName[];
	/** The number of cores that this process may use, which is the default of `threads`. */
	threads: number;
}
/**
 * Reports which CPU instructions and how many cores are used. The environment variable
 * `ISCC_KIT_SIMD` can limit the instructions.
 *
 * @example
 * cpuFeatures().supported[0] // => 'portable'
 */
export declare function cpuFeatures(): CpuFeatures;
/**
 * Whether iscc-lib passes the official conformance vectors, and the kernels in use agree with it on
 * generated input.
 *
 * @example
 * conformanceSelftest() // => true
 */
export declare function conformanceSelftest(): boolean;
/** A Text-Code, with the length of the text that was hashed. */
export interface TextCodeResult extends IsccResult {
	/** The number of characters that are left after `textCollapse`. */
	characters: number;
}
/**
 * The Text-Code of plain text. Case, accents, punctuation and white space make no difference.
 *
 * @example
 * genTextCodeV0('Hello, World!') // => { iscc: 'ISCC:EAASKDNZNYGUUF5A', characters: 10 }
 */
export declare function genTextCodeV0(text: string, options?: HashOptions | number): TextCodeResult;
/**
 * Computes a Text-Code like `genTextCodeV0`, without blocking the event loop. Progress is counted
 * in bytes of UTF-8.
 *
 * @example
 * await genTextCodeV0Async('Hello, World!') // => { iscc: 'ISCC:EAASKDNZNYGUUF5A', characters: 10 }
 */
export declare function genTextCodeV0Async(text: string, options?: (HashOptions & AsyncOptions) | number): Promise<TextCodeResult>;
/**
 * The 256-bit digest of a Text-Code, of `text` as it is: it does not apply `textCollapse`.
 *
 * @example
 * softHashTextV0('helloworld').toString('hex', 0, 8) // => '250db96e0d4a17a0'
 */
export declare function softHashTextV0(text: string): Buffer;
/**
 * Cleans text for display. The result is in NFKC, has no control characters, ends its lines with
 * `\n`, and never has two blank lines in a row.
 *
 * @example
 * textClean(' ﬁrst\r\n\r\n\r\nsecond\u200b ') // => 'first\n\nsecond'
 */
export declare function textClean(text: string): string;
/**
 * Reduces text to what a Text-Code hashes: lower case, without white space, control characters,
 * accents or punctuation.
 *
 * @example
 * textCollapse('Café, au lait!') // => 'cafeaulait'
 */
export declare function textCollapse(text: string): string;
/**
 * Joins text into one line, with a single space between words.
 *
 * @example
 * textRemoveNewlines('one\n  two') // => 'one two'
 */
export declare function textRemoveNewlines(text: string): string;
/**
 * Cuts text to at most `nbytes` of UTF-8 without splitting a character, and removes the white space
 * around it.
 *
 * @example
 * textTrim('naïve', 3) // => 'na'
 */
export declare function textTrim(text: string, nbytes: number): string;
/**
 * The same as `genMetaCodeV0`.
 *
 * @example
 * genMetaCode('Die Unendliche Geschichte').iscc // => 'ISCC:AAAZXZ6OU74YAZIM'
 */
export declare function genMetaCode(name: string, options?: MetaCodeOptions | number): MetaCodeResult;
/**
 * The same as `genTextCodeV0`.
 *
 * @example
 * genTextCode('Hello, World!') // => { iscc: 'ISCC:EAASKDNZNYGUUF5A', characters: 10 }
 */
export declare function genTextCode(text: string, options?: HashOptions | number): TextCodeResult;
/**
 * The same as `genImageCodeV0`.
 *
 * @example
 * genImageCode(new Uint8Array(1024).fill(255)) // => { iscc: 'ISCC:EEAYAAAAAAAAAAAA' }
 */
export declare function genImageCode(pixels: NumberList, options?: BitsOptions | number): IsccResult;
/**
 * The same as `genAudioCodeV0`.
 *
 * @example
 * genAudioCode([684003877, -683946551, 1749295639]) // => { iscc: 'ISCC:EIAWQRICAUUMKERF' }
 */
export declare function genAudioCode(cv: NumberList, options?: BitsOptions | number): IsccResult;
/**
 * The same as `genVideoCodeV0`.
 *
 * @example
 * genVideoCode([Array.from({ length: 380 }, (_, index) => index % 3)])
 * // => { iscc: 'ISCC:EMAVCCA7ATBBAQIQ' }
 */
export declare function genVideoCode(frameSigs: readonly NumberList[], options?: BitsOptions | number): IsccResult;
/**
 * The same as `genMixedCodeV0`.
 *
 * @example
 * genMixedCode(['ISCC:EEAZD5M3QAK4ETZS', 'ISCC:EAAXYQRDLW3AFN3O']).iscc
 * // => 'ISCC:EQASD7PXXPO3PQX7'
 */
export declare function genMixedCode(codes: readonly string[], options?: BitsOptions | number): MixedCodeResult;
/**
 * The same as `genDataCodeV0`.
 *
 * @example
 * genDataCode(Buffer.from('hello')) // => { iscc: 'ISCC:GAAWSPUDF7GJWQVD' }
 */
export declare function genDataCode(data: Uint8Array, options?: HashOptions | number): IsccResult;
/**
 * The same as `genInstanceCodeV0`.
 *
 * @example
 * genInstanceCode(Buffer.from('hello')).iscc // => 'ISCC:IAA6VDYWHWZYNAUS'
 */
export declare function genInstanceCode(data: Uint8Array, options?: HashOptions | number): InstanceCodeResult;
/**
 * The same as `genIsccCodeV0`.
 *
 * @example
 * genIsccCode(['ISCC:GAA2QFYO5AAOJLF5', 'ISCC:IAA3BJIS7D2UNNPO'])
 * // => { iscc: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' }
 */
export declare function genIsccCode(codes: readonly string[], options?: IsccCodeOptions): IsccResult;
/**
 * The same as `genFlakeCodeV0`.
 *
 * @example
 * isccTypeId(genFlakeCode().iscc) // => 'FLAKE-NONE-V0-64'
 */
export declare function genFlakeCode(options?: BitsOptions | number): IsccResult;
/**
 * The same as `genIsccIdV1`.
 *
 * @example
 * genIsccId({ timestamp: 1755933968154530, hubId: 3945 }) // => { iscc: 'ISCC:MAIGHUBTY257UL3J' }
 */
export declare function genIsccId(options?: IsccIdV1Options): IsccResult;
/**
 * The same as `isccIdIncrV0`.
 *
 * @example
 * isccIdIncr('ISCC:MMAHL2BT2U2HVNPW') // => 'MMAXL2BT2U2HVNPWAE'
 */
export declare function isccIdIncr(isccId: string): string;

export {};
