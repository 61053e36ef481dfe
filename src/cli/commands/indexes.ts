// `iscc index`

import { existsSync } from 'node:fs'

import {
  checkIndexName,
  describePlace,
  type IndexInfo,
  placeOf,
  SearchOptions,
} from '../../assets/index.js'
import { hasCode, invalid } from '../../common/errors.js'
import { type Config, type KnownIndex, readConfig, writeConfig } from '../assets/config.js'
import type { NewIndexFlags, RebuildFlags, TargetFlags } from '../assets/flags.js'
import { createIfAbsent, uriOf, withStore, withTarget } from '../assets/target.js'
import { show, table } from '../output/show.js'
import { warn } from '../output/streams.js'

const IN_DEFAULT_STORE: KnownIndex = { type: 'local' }

function locationOf(index: KnownIndex): string {
  return describePlace(placeOf(uriOf(index)))
}

export async function addIndex(name: string, flags: NewIndexFlags): Promise<void> {
  const index = newIndex(flags)
  const location = locationOf(index)
  const earlier = readConfig().indexes.get(checkIndexName(name))
  if (earlier && locationOf(earlier) !== location) {
    throw invalid(
      `an index named '${name}' is already listed, in ${locationOf(earlier)}; choose another name, or first run "iscc index remove ${name}"`,
    )
  }
  await withStore(index, (indexes) => createIfAbsent(indexes, name))
  const config = readConfig()
  config.indexes.set(name, index)
  config.active ??= name
  await writeConfig(config)
  const active = config.active === name
  const hint = active ? '' : ` "iscc index use ${name}" makes it the active one.`
  await show(
    flags,
    { name, type: index.type, location, active },
    `The index '${name}' is in ${location}.${hint}\n`,
  )
}

function newIndex({ local, path, remote, apiKey }: NewIndexFlags): KnownIndex {
  if (remote !== undefined) {
    if (local || path !== undefined) throw invalid('--remote cannot be used with --local or --path')
    if (!('url' in placeOf(remote)))
      throw invalid('--remote must be the URL of a server or a cluster')
    const key = placeOf(remote).kind === 'server' && new SearchOptions({ apiKey }).apiKey
    return { type: 'remote', url: remote, ...(key && { api_key: key }) }
  }
  if (apiKey !== undefined) throw invalid('--api-key can only be used with --remote')
  if (path === undefined) return IN_DEFAULT_STORE
  const place = placeOf(path)
  if (place.kind !== 'folder') throw invalid('--path must be a folder; for a URL, use --remote')
  return { type: 'local', path: place.path }
}

/** Those in a folder. No server is asked, and no folder is made. */
async function storedLocally(index: KnownIndex): Promise<IndexInfo[]> {
  const place = placeOf(uriOf(index))
  if (place.kind !== 'folder' || !existsSync(place.path)) return []
  return withStore(index, (indexes) => indexes.listIndexes()).catch((error: Error) => {
    warn(`iscc: ${error.message}`)
    return []
  })
}

/** With those that a program or the server has made in the default store. */
async function allIndexes({ indexes }: Config): Promise<Map<string, KnownIndex>> {
  const stored = await storedLocally(IN_DEFAULT_STORE)
  return new Map([...stored.map(({ name }) => [name, IN_DEFAULT_STORE] as const), ...indexes])
}

async function known(config: Config, name: string): Promise<KnownIndex> {
  const index = config.indexes.get(name) ?? (await allIndexes(config)).get(name)
  if (index) return index
  throw new Error(`Index '${name}' not found; run "iscc index list" to see your indexes`)
}

export async function listIndexes(flags: TargetFlags): Promise<void> {
  const config = readConfig()
  const listed = []
  const stores = new Map<string, IndexInfo[]>()
  for (const [name, index] of [...(await allIndexes(config))].toSorted(([a], [b]) =>
    a < b ? -1 : 1,
  )) {
    const location = locationOf(index)
    if (!stores.has(location)) stores.set(location, await storedLocally(index))
    const assets = stores.get(location)?.find((stored) => stored.name === name)?.assets
    listed.push({ name, type: index.type, location, active: name === config.active, assets })
  }
  const rows = listed.map(({ name, type, location, active, assets }) => [
    `${active ? '*' : ' '} ${name}`,
    type,
    assets?.toLocaleString('en') ?? '',
    location,
  ])
  await show(flags, listed, table([['  Name', 'Type', 'Assets', 'Location'], ...rows]))
}

export async function useIndex(name: string, flags: TargetFlags): Promise<void> {
  const config = readConfig()
  config.indexes.set(name, await known(config, name))
  await writeConfig({ ...config, active: name })
  await show(flags, { active_index: name }, `The active index is '${name}'.\n`)
}

export async function removeIndex(
  name: string,
  flags: { deleteData?: true; json?: true },
): Promise<void> {
  const config = readConfig()
  const index = await known(config, name)
  const deletes = flags.deleteData === true && placeOf(uriOf(index)).kind === 'folder'
  if (deletes) {
    await withStore(index, (indexes) => indexes.deleteIndex(name)).catch((error: unknown) => {
      if (!hasCode(error, 'ISCC_NOT_FOUND')) throw error
    })
  } else if (flags.deleteData)
    warn('iscc: the assets were not deleted, because --delete-data works only for a local index')
  config.indexes.delete(name)
  if (config.active === name) [config.active] = config.indexes.keys()
  await writeConfig(config)
  const text = deletes
    ? `Deleted '${name}'.\n`
    : `Removed '${name}' from your list of indexes. Its assets are still in ${locationOf(index)}.\n`
  await show(
    flags,
    { removed: name, data_deleted: deletes, active_index: config.active ?? null },
    text,
  )
}

export async function rebuildIndex({
  all,
  unitType,
  simprintType,
  ...flags
}: RebuildFlags): Promise<void> {
  if (Boolean(all) === Boolean(unitType ?? simprintType)) {
    throw invalid('give either --all, or the types to report with --unit-type or --simprint-type')
  }
  const { unitTypes, simprintTypes } = await withTarget(flags, (indexes, name) =>
    indexes.rebuildIndex(name),
  )
  const asked = (types: string[], wanted: string[] = []): string[] =>
    types.filter((type) => all || wanted.includes(type))
  const rebuilt = {
    unit_types: asked(unitTypes, unitType),
    simprint_types: asked(simprintTypes, simprintType),
  }
  const rows = [
    ['Unit types', rebuilt.unit_types],
    ['Simprint types', rebuilt.simprint_types],
  ] as const
  await show(
    flags,
    rebuilt,
    `The index is sound.\n${table(rows.map(([label, types]) => [label, types.join(', ') || 'none']))}`,
  )
}
