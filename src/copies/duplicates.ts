// Finds the copies among files, without an index.

import { type FileCodes, native } from '../addon/index.js'
import { allowedDistance, CONTENT_THRESHOLD } from '../assets/index.js'
import {
  checkFlag,
  checkOptions,
  checkPath,
  type FilePath,
  wrongType,
} from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { decodeName, encodeName } from '../common/file-names.js'
import { call, callAsync } from '../jobs/calls.js'
import { forSeveralAtOnce, turnTaker } from '../jobs/concurrency.js'
import { checkAsyncOptions } from '../jobs/operation.js'
import { FileCache } from './cache.js'
import { fingerprintOf } from './fingerprint.js'
import { bestFirst, type Blob, groupsOf, referenceOf } from './groups.js'
import type { Listed } from './listing.js'
import type { DuplicateOptions, Duplicates } from './types.js'

/** Below this, unrelated files match by the thousand. */
const MIN_THRESHOLD = 0.7
/** Enough that a slow file does not leave the other cores idle. */
const FILES_PER_CORE = 8

/**
 * Searches files, folders and globs for files that are identical or show the same work, and returns
 * them in groups. It changes no file. One that cannot be read is listed in `failures`, and the
 * others are still compared.
 *
 * @example
 * const { mkdirSync, writeFileSync } = await import('node:fs')
 * mkdirSync('notes')
 * for (const name of ['a.txt', 'b.txt']) writeFileSync(`notes/${name}`, 'The same words')
 * const { groups } = await findDuplicates(['notes'])
 * groups[0].files.map(({ path }) => path) // => ['notes/a.txt', 'notes/b.txt']
 */
export async function findDuplicates(
  paths: FilePath | readonly FilePath[],
  options?: DuplicateOptions,
): Promise<Duplicates> {
  const given = checkOptions(options)
  const { reference, signal, onProgress } = given
  checkAsyncOptions({ signal, onProgress: onProgress as never })
  const roots = {
    files: pathsOf(paths, 'paths'),
    references: pathsOf(reference ?? [], 'reference'),
  }
  const limit = allowedDistance(256, checkThreshold(given.threshold))
  const folder = given.cache === undefined ? undefined : checkPath(given.cache, 'cache')
  const rehash = checkFlag(given.rehash, 'rehash')

  const found: Duplicates = {
    groups: [],
    fileCount: 0,
    bytesOnlyCount: 0,
    failures: [],
    warnings: [],
  }
  const files = await (await import('./listing.js')).listFiles(roots, found, signal)
  if (!files.some(({ isReference }) => isReference)) {
    for (const path of roots.references)
      found.warnings.push({
        path,
        message: `the reference ${path} contains no file to compare with`,
      })
  }
  const [codes, cache] = [new native.FileCodes(), new FileCache(folder, rehash)]
  try {
    const blobs = await readAll(files, codes, cache, found, given)
    const numbers = (some: Blob[]): Uint32Array => Uint32Array.from(some, ({ number }) => number)
    const sorted = blobs.toSorted(bestFirst)
    const references = reference === undefined ? undefined : numbers(sorted.filter(referenceOf))
    const others = numbers(sorted.filter((blob) => !referenceOf(blob)))
    const matches = await callAsync({ signal }, (job) =>
      codes.group(job, others, references, limit),
    )
    return { ...found, groups: groupsOf(blobs, matches, reference !== undefined) }
  } finally {
    codes.release()
    cache.close()
  }
}

function pathsOf(paths: FilePath | readonly FilePath[], name: string): string[] {
  // A result's path may hold the stray bytes of a name that is not UTF-8, and may be given again.
  const isEscaped = (path: FilePath): path is string =>
    typeof path === 'string' && !path.includes('\0') && path === decodeName(encodeName(path))
  return [paths].flat().map((path) => (isEscaped(path) ? path : checkPath(path, name)))
}

function checkThreshold(threshold: unknown = CONTENT_THRESHOLD): number {
  if (typeof threshold !== 'number') throw wrongType('threshold', 'a number', threshold)
  if (threshold >= MIN_THRESHOLD && threshold <= 1) return threshold
  throw invalid(
    `threshold must be from ${MIN_THRESHOLD} to 1, got ${threshold}${threshold > 1 ? '; for example, 90% is 0.9' : ''}`,
  )
}

/** Gives `codes` each distinct run of bytes once. The result is in the order of their numbers. */
async function readAll(
  files: Listed[],
  codes: FileCodes,
  cache: FileCache,
  found: Duplicates,
  { signal, onProgress }: DuplicateOptions,
): Promise<Blob[]> {
  const [blobs, turn] = [new Map<string, Blob>(), turnTaker()]
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0)
  const done = { files: 0, bytes: 0 }
  const places = files.map((_, place) => place)
  await forSeveralAtOnce(places, FILES_PER_CORE * native.coreCount(), async (place) => {
    const file = files[place] as Listed
    const { path } = file
    await turn()
    signal?.throwIfAborted()
    const print = await fingerprintOf(path, cache, signal).catch((error: Error) => {
      signal?.throwIfAborted()
      found.failures.push({ path, error })
    })
    if (print) {
      const { datahash, filesize, width, height, trouble } = print
      let blob = blobs.get(datahash)
      if (!blob) {
        call(() => codes.push(print.units, print.labels, print.duration ?? 0))
        blobs.set(
          datahash,
          (blob = { number: blobs.size, filesize, width, height, place, files: [] }),
        )
      }
      blob.place = Math.min(blob.place, place)
      blob.files.push({ file, place })
      found.fileCount++
      if (!print.hasContent) found.bytesOnlyCount++
      if (trouble)
        found.warnings.push({ path, message: `${path} is compared only by its bytes: ${trouble}` })
    }
    onProgress?.({
      files: ++done.files,
      totalFiles: files.length,
      bytes: (done.bytes += file.size),
      totalBytes,
    })
  })
  for (const list of [found.failures, found.warnings])
    list.sort((a, b) => (a.path < b.path ? -1 : 1))
  for (const blob of blobs.values()) blob.files.sort((a, b) => a.place - b.place)
  return [...blobs.values()]
}
