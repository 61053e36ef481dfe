// What `findDuplicates` takes and gives.

import type { FilePath } from '../common/arguments.js'

/** The options of `findDuplicates`. */
export interface DuplicateOptions {
  /** Report only the files that have a copy among these files and folders. */
  reference?: FilePath | readonly FilePath[] | undefined
  /** The share of bits that must be equal in two copies, from 0.7 to 1. Default 0.8. */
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

/** How far `findDuplicates` has come in reading the files. */
export interface DuplicateProgress {
  /** The number of files that are done. */
  files: number
  /** The number of files in all. */
  totalFiles: number
  /** The size of the files that are done. */
  bytes: number
  /** The size of all files. */
  totalBytes: number
}

/** The result of `findDuplicates`. */
export interface Duplicates {
  /** The groups of copies. The group whose copies take the most bytes comes first. */
  groups: DuplicateGroup[]
  /**
   * The number of files that were compared. Hard links count as one, and empty files are left out.
   */
  fileCount: number
  /** How many of those have no usable Content unit, and so were compared by their bytes alone. */
  bytesOnlyCount: number
  /** The files and folders that could not be read. */
  failures: {
    /** The path of the file or folder. */
    path: string
    /** Why it could not be read. */
    error: Error
  }[]
  /** Trouble that did not stop a file from being compared by its bytes, such as damage. */
  warnings: {
    /** The path of the file. */
    path: string
    /** What is wrong. The message names the file too. */
    message: string
  }[]
}

/** Files that are copies of one another. */
export interface DuplicateGroup {
  /** `identical` if all files of the group have the same bytes, and otherwise `similar`. */
  kind: 'identical' | 'similar'
  /**
   * The files of the group. The first is the reference, or else the best copy: the one with the
   * most pixels, and then the most bytes. Every other file matches the first.
   */
  files: DuplicateFile[]
}

/** One file in a group of copies. */
export interface DuplicateFile {
  /** The path of the file. */
  path: string
  /** The size of the file in bytes. */
  filesize: number
  /**
   * How similar it is to the first file of the group: 1 for the same bytes, and otherwise the share
   * of equal bits, but at most 0.99.
   */
  similarity: number
  /** The width in pixels, for a picture or a video. */
  width?: number
  /** The height in pixels, for a picture or a video. */
  height?: number
  /** How it differs from the first file of the group, such as `mirrored` or `cropped`. */
  view?: string
  /** Its other names, if it has hard links among the files. */
  links?: string[]
  /** Present if the file is among those of the option `reference`. */
  reference?: true
}
