/**
 * Computes, reads and compares the codes of ISO 24138, from bytes, text and streams.
 *
 * @module iscc-kit
 */

export {
  algCdcChunks,
  algCdcOffset,
  algCdcParams,
  algDct,
  algMinhash,
  algMinhash64,
  algMinhash256,
  algMinhashCompress,
  algSimhash,
  algWtahash,
  type CdcOptions,
  type CdcParams,
  slidingWindow,
} from '../codes/algorithms.js'
export { cidv1FromTokenId, cidv1Hex, cidv1ToTokenId, ipfsHash } from '../codes/cid.js'
export {
  decodeBase32,
  decodeBase32hex,
  decodeBase64,
  encodeBase32,
  encodeBase32hex,
  encodeBase64,
} from '../codes/codec/bases.js'
export { Code } from '../codes/codec/code.js'
export { genIsccCodeV0, type IsccCodeOptions, isccDecompose } from '../codes/codec/composite.js'
export { isccExplain, isccTypeId } from '../codes/codec/explain.js'
export {
  decodeHeader,
  decodeLength,
  decodeUnits,
  decodeVarnibble,
  encodeComponent,
  encodeHeader,
  encodeLength,
  encodeUnits,
  encodeVarnibble,
} from '../codes/codec/header.js'
export { isccDecode, isccNormalize, isccValidate } from '../codes/codec/normalize.js'
export { isccClean } from '../codes/codec/read.js'
export { decodeSeq, encodeSeq } from '../codes/codec/sequence.js'
export {
  type Comparison,
  hammingDistance,
  isccCompare,
  isccDistance,
  isccNphCompare,
  isccPairUnpack,
  isccSimilarity,
  type PrefixSimilarity,
} from '../codes/compare.js'
export {
  CDC_GEAR,
  DATA_AVG_CHUNK_SIZE,
  IO_READ_SIZE,
  META_NGRAM_SIZE_BYTES,
  META_NGRAM_SIZE_TEXT,
  META_TRIM_DESCRIPTION,
  META_TRIM_META,
  META_TRIM_NAME,
  TEXT_NEWLINES,
  TEXT_NGRAM_SIZE,
  TEXT_UNICODE_FILTER,
} from '../codes/constants.js'
export {
  genAudioCodeV0,
  genImageCodeV0,
  genMixedCodeV0,
  genVideoCodeV0,
  type MixedCodeResult,
  softHashAudioV0,
  softHashCodesV0,
  softHashImageV0,
  softHashVideoV0,
} from '../codes/content.js'
export {
  type ByteSource,
  genDataCodeV0Async,
  genInstanceCodeV0Async,
  genSumCodeV0Async,
} from '../codes/hashing/async.js'
export { type FileSum, sumFiles } from '../codes/hashing/files.js'
export { DataHasher, InstanceHasher, SumHasher } from '../codes/hashing/hashers.js'
export type { InstanceCodeResult, SumCodeResult } from '../codes/hashing/results.js'
export { createSumStream, type SumStream } from '../codes/hashing/stream.js'
export {
  genDataCodeV0,
  genInstanceCodeV0,
  genSumCodeV0,
  hashInstanceV0,
  softHashDataV0,
} from '../codes/hashing/sync.js'
export {
  algSimhashFromIsccId,
  type FlakeOptions,
  genFlakeCodeV0,
  genIsccIdV0,
  genIsccIdV1,
  isccIdIncrV0,
  type IsccIdV1Options,
  softHashIsccIdV0,
  uidFlakeV0,
} from '../codes/identifiers.js'
export { jsonCanonical, jsonToDataUrl } from '../codes/json.js'
export {
  genMetaCodeV0,
  type MetaCodeOptions,
  type MetaCodeResult,
  softHashMetaV0,
} from '../codes/meta.js'
export type { BitsOptions, HashOptions, SumFormatOptions, SumOptions } from '../codes/options.js'
export {
  conformanceSelftest,
  type CpuFeatures,
  cpuFeatures,
  type KernelName,
} from '../codes/platform.js'
export {
  genTextCodeV0,
  genTextCodeV0Async,
  softHashTextV0,
  textClean,
  type TextCodeResult,
  textCollapse,
  textRemoveNewlines,
  textTrim,
} from '../codes/text.js'
export {
  genAudioCode,
  genDataCode,
  genFlakeCode,
  genImageCode,
  genInstanceCode,
  genIsccCode,
  genIsccId,
  genMetaCode,
  genMixedCode,
  genTextCode,
  genVideoCode,
  isccIdIncr,
} from '../codes/unversioned.js'
export type { FilePath, NumberList } from '../common/arguments.js'
export { IsccError, type IsccErrorCode } from '../common/errors.js'
export type { AsyncOptions, Progress } from '../jobs/operation.js'
export type { ThreadOptions } from '../jobs/threads.js'
export {
  type DecodedIscc,
  type Header,
  type IsccResult,
  MainType,
  SubType,
  Version,
} from '../units/types.js'
