// The index that a command works on.

import { existsSync } from 'node:fs'

import {
  checkIndexName,
  type Indexes,
  openIndexes,
  placeOf,
  SearchOptions,
} from '../../assets/index.js'
import { hasCode, IsccError } from '../../common/errors.js'
import { DEFAULT_INDEX, type KnownIndex, readConfig } from './config.js'
import type { TargetFlags } from './flags.js'

export function uriOf(index: KnownIndex): string {
  return index.type === 'remote' ? index.url : (index.path ?? new SearchOptions().indexUri)
}

export async function withStore<T>(
  index: KnownIndex,
  work: (indexes: Indexes) => Promise<T>,
): Promise<T> {
  const apiKey = (index.type === 'remote' && index.api_key) || undefined
  const indexes = await openIndexes(uriOf(index), { apiKey })
  try {
    return await work(indexes)
  } finally {
    await indexes.close()
  }
}

export async function createIfAbsent(indexes: Indexes, name: string): Promise<void> {
  try {
    await indexes.getIndex(name).catch((error: unknown) => {
      if (hasCode(error, 'ISCC_NOT_FOUND')) return indexes.createIndex(name)
      throw error
    })
  } catch (error) {
    if (!hasCode(error, 'ISCC_ALREADY_EXISTS')) throw error
  }
}

/**
 * A known local index is created on first use, and one in the store of `--uri` by a command that adds.
 * Any other name must be in the default store already, so that a typo makes no index.
 */
export function withTarget<T>(
  { index, uri, adds = false }: TargetFlags & { adds?: boolean },
  work: (indexes: Indexes, name: string) => Promise<T>,
): Promise<T> {
  const config = uri === undefined ? readConfig() : undefined
  const name = index ?? (config ? config.active : DEFAULT_INDEX)
  if (name === undefined)
    throw new Error('no index is active; create one with "iscc index add <name>"')
  const place = uri === undefined || adds ? undefined : placeOf(uri)
  if (place?.kind === 'folder' && !existsSync(place.path))
    throw new Error(`there is no store at ${place.path}: the folder does not exist`)
  const known = config?.indexes.get(checkIndexName(name))
  return withStore(known ?? { type: 'local', path: uri ?? null }, async (indexes) => {
    if (known?.type === 'local' || (adds && (known || !config))) await createIfAbsent(indexes, name)
    else {
      await indexes.getIndex(name).catch((error: unknown) => {
        if (!config || !hasCode(error, 'ISCC_NOT_FOUND')) throw error
        throw new IsccError(error.code, `${error.message}; create it with "iscc index add ${name}"`)
      })
    }
    return work(indexes, name)
  })
}
