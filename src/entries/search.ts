/**
 * Finds similar codes and copies of files, in folders and in indexes.
 *
 * @module iscc-kit/search
 */

export type { Indexes } from '../assets/indexes.js'
export {
  IsccCode,
  type IsccFields,
  IsccID,
  IsccItem,
  type IsccSource,
  IsccUnit,
  newIsccId,
  splitIsccSequence,
} from '../assets/models.js'
export { openIndexes, type OpenOptions } from '../assets/open.js'
export type {
  AddResult,
  Asset,
  AssetPage,
  AssetSearchOptions,
  Chunk,
  ChunkMatch,
  Entry,
  ExportOptions,
  GlobalMatch,
  IndexInfo,
  MatchedChunk,
  Metadata,
  Query,
  QueryView,
  Rank,
  Scoring,
  SearchResult,
} from '../assets/types.js'
export { findDuplicates } from '../copies/duplicates.js'
export { type FileSearchOptions, type FileSearchResult, searchFile } from '../copies/search-file.js'
export type {
  DuplicateFile,
  DuplicateGroup,
  DuplicateOptions,
  DuplicateProgress,
  Duplicates,
} from '../copies/types.js'
export type { AsyncOptions } from '../jobs/calls.js'
export { type BloomKey, type BloomOptions, ScalableBloomFilter } from '../search/bloom.js'
export type { ShardedIndexOptions, ShardedNphdIndexOptions } from '../search/folder-options.js'
export type { GraphOptions } from '../search/graph-options.js'
export { FixedHammingHeap, HammingHeap } from '../search/heaps.js'
export type { Key, KeyBits, KeyList, Keys } from '../search/keys.js'
export {
  type BitVector,
  ClassicLsh,
  type ClassicLshOptions,
  CoveringLsh,
  type CoveringLshOptions,
} from '../search/lsh.js'
export {
  type DistanceMatrix,
  hammingMatrix,
  hammingMatrixAsync,
  type MatrixOptions,
} from '../search/matrix.js'
export type { BitMetric, Dtype, FloatMetric, ReturnedVector, VectorOf } from '../search/metrics.js'
export { MultiIndex, type MultiIndexOptions } from '../search/multi-index.js'
export { NphdIndex, type NphdIndexOptions } from '../search/nphd-index.js'
export type { LiveSequence } from '../search/sequence.js'
export {
  type IndexMetadata,
  ShardedIndex,
  ShardedNphdIndex,
  type ShardStats,
} from '../search/sharded.js'
export type { Matches, SearchOptions } from '../search/vector-index.js'
export type { Vectors } from '../search/vectors.js'
