export type { FilePath, NumberList } from '../common/arguments.js'
export { IsccError, type IsccErrorCode } from '../common/errors.js'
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
} from './algorithms.js'
export * from './cid.js'
export {
  decodeBase32,
  decodeBase32hex,
  decodeBase64,
  encodeBase32,
  encodeBase32hex,
  encodeBase64,
} from './codec/bases.js'
export { Code } from './codec/code.js'
export { genIsccCodeV0, type IsccCodeOptions, isccDecompose } from './codec/composite.js'
export { isccExplain, isccTypeId } from './codec/explain.js'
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
} from './codec/header.js'
export { isccDecode, isccNormalize, isccValidate } from './codec/normalize.js'
export { isccClean } from './codec/read.js'
export { decodeSeq, encodeSeq } from './codec/sequence.js'
export {
  type DecodedIscc,
  type Header,
  type IsccResult,
  MainType,
  SubType,
  Version,
} from './codec/types.js'
export {
  type Comparison,
  hammingDistance,
  isccCompare,
  isccDistance,
  isccNphCompare,
  isccSimilarity,
  type PrefixSimilarity,
} from './compare.js'
export * from './constants.js'
export * from './content.js'
export {
  type ByteSource,
  genDataCodeV0Async,
  genInstanceCodeV0Async,
  genSumCodeV0Async,
} from './hashing/async.js'
export { type FileSum, sumFiles } from './hashing/files.js'
export * from './hashing/hashers.js'
export type { AsyncOptions, Progress } from './hashing/operation.js'
export type { InstanceCodeResult, SumCodeResult } from './hashing/results.js'
export * from './hashing/stream.js'
export * from './hashing/sync.js'
export * from './identifiers.js'
export { jsonCanonical, jsonToDataUrl } from './json.js'
export * from './meta.js'
export type {
  BitsOptions,
  HashOptions,
  SumFormatOptions,
  SumOptions,
  ThreadOptions,
} from './options.js'
export * from './platform.js'
export * from './text.js'
