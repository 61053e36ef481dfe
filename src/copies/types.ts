// What `findDuplicates` takes and gives.

import type { FilePath } from '../common/arguments.js'

export interface DuplicateOptions {
  /** Report only the files that have a copy among these files and folders. */
  reference?: FilePath | readonly FilePath[] | undefined
  /** The least share of equal bits, from 0.7 to 1. Default 0.8. */
  threshold?: number | undefined
  /** A folder in which codes are remembered, so that a later call skips unchanged files. Default: none. */
  cache?: FilePath | undefined
  /** Read every file, even if the cache has it. */
  rehash?: boolean | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
  /** Called after each file. If it throws, the call fails. */
  onProgress?: ((progress: DuplicateProgress) => void) | undefined
}

export interface DuplicateProgress {
  files: number
  totalFiles: number
  bytes: number
  totalBytes: number
}

export interface Duplicates {
  /** Those whose copies take the most bytes come first. */
  groups: DuplicateGroup[]
  /** The files that were compared. Hard links count as one, and empty files are left out. */
  fileCount: number
  /** Those among them that have no usable Content unit, and so were compared by their bytes alone. */
  bytesOnlyCount: number
  /** The files and folders that could not be read. */
  failures: { path: string; error: Error }[]
  /** Such as a damaged file, which was still compared by its bytes. Each message names its file. */
  warnings: { path: string; message: string }[]
}

export interface DuplicateGroup {
  /** `identical` if all its files have the same bytes. */
  kind: 'identical' | 'similar'
  /** The first is the best copy, by pixels and then by bytes, or the reference. Every other matches it. */
  files: DuplicateFile[]
}

export interface DuplicateFile {
  path: string
  filesize: number
  /** To the first file: 1 for the same bytes, and otherwise the share of equal bits, at most 0.99. */
  similarity: number
  width?: number
  height?: number
  /** What it is, compared with the first file, such as `mirrored` or `cropped`. */
  view?: string
  /** Its other names, if it has hard links among the files. */
  links?: string[]
  /** Whether it is one of `reference`. */
  reference?: true
}
