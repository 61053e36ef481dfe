export { findDuplicates } from '../copies/duplicates.js'
export { type FileSearchOptions, type FileSearchResult, searchFile } from '../copies/search-file.js'
export type * from '../copies/types.js'
export type { Indexes } from './assets/indexes.js'
export {
  IsccCode,
  type IsccFields,
  IsccID,
  IsccItem,
  type IsccSource,
  IsccUnit,
  newIsccId,
  splitIsccSequence,
} from './assets/models.js'
export { openIndexes, type OpenOptions } from './assets/open.js'
export type * from './assets/types.js'
export { ScalableBloomFilter, type BloomKey, type BloomOptions } from './bloom.js'
export type { AsyncOptions } from './calls.js'
export type { ShardedIndexOptions, ShardedNphdIndexOptions } from './folder-options.js'
export { FixedHammingHeap, HammingHeap } from './heaps.js'
export type { Key, KeyBits, KeyList, Keys } from './keys.js'
export {
  type BitVector,
  ClassicLsh,
  type ClassicLshOptions,
  CoveringLsh,
  type CoveringLshOptions,
} from './lsh.js'
export {
  type DistanceMatrix,
  hammingMatrix,
  hammingMatrixAsync,
  type MatrixOptions,
} from './matrix.js'
export { MultiIndex, type MultiIndexOptions } from './multi-index.js'
export { NphdIndex, type NphdIndexOptions } from './nphd-index.js'
export type { LiveSequence } from './sequence.js'
export { type IndexMetadata, ShardedIndex, ShardedNphdIndex, type ShardStats } from './sharded.js'
export type { Matches, SearchOptions } from './vector-index.js'
export type { Vectors } from './vectors.js'
