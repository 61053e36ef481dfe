// `config.json` in the user's data folder: the known indexes, and which of them is active.

import { mkdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

import { isIndexName } from '../../assets/index.js'
import { dataFolder } from '../../common/data-folder.js'
import { IsccError, quote } from '../../common/errors.js'
import { isObject, parseJsonBytes } from '../../common/json.js'
import { replaceFile } from '../output/output-file.js'
import { causeOf } from '../output/streams.js'

const FORMAT_VERSION = 1
export const DEFAULT_INDEX = 'default'

/** Without a path, it is in the store of `ISCC_SEARCH_INDEX_URI`, where `iscc serve` finds it. */
export type KnownIndex =
  { type: 'local'; path?: string | null } | { type: 'remote'; url: string; api_key?: string | null }

export interface Config {
  active: string | undefined
  indexes: Map<string, KnownIndex>
}

function configPath(): string {
  return join(dataFolder(), 'config.json')
}

export function readConfig(): Config {
  const path = configPath()
  try {
    return configOf(parseJsonBytes(readFileSync(path)))
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') {
      return { active: DEFAULT_INDEX, indexes: new Map([[DEFAULT_INDEX, { type: 'local' }]]) }
    }
    throw new IsccError('ISCC_INVALID_SETTING', `${path}: ${causeOf(cause as Error)}`, { cause })
  }
}

function configOf(json: unknown): Config {
  if (!isObject(json)) throw new Error('the file must contain a JSON object')
  const { format_version: version = 1, active_index: active, indexes } = json
  if (Number(version) !== FORMAT_VERSION) {
    throw new Error(
      `the file has format version ${String(version)}, which needs a newer version of iscc-kit`,
    )
  }
  if (!isObject(indexes)) throw new Error('"indexes" must be an object')
  const isOptionalText = (value: unknown): boolean => typeof (value ?? '') === 'string'
  if (!isOptionalText(active)) throw new Error('"active_index" must be the name of an index')
  if (active && !Object.hasOwn(indexes, active as string)) {
    throw new Error(
      `"active_index" is ${quote(active as string)}, which is not listed in "indexes"`,
    )
  }
  for (const [name, index] of Object.entries(indexes)) {
    const { type, path, url, api_key } = isObject(index) ? index : ({} as Record<string, unknown>)
    const isLocal = type === 'local' && isOptionalText(path)
    const isRemote = type === 'remote' && typeof url === 'string' && isOptionalText(api_key)
    if (!isIndexName(name)) throw new Error(`${quote(name)} is not a valid name for an index`)
    if (!isLocal && !isRemote) {
      throw new Error(
        `the index ${quote(name)} must have the type "local", or the type "remote" and a "url"`,
      )
    }
  }
  return {
    active: (active as string) || undefined,
    indexes: new Map(Object.entries(indexes as Record<string, KnownIndex>)),
  }
}

/** A new file is for its owner alone, since it may hold keys. */
export async function writeConfig({ active, indexes }: Config): Promise<void> {
  const json = {
    format_version: FORMAT_VERSION,
    active_index: active ?? null,
    indexes: Object.fromEntries(indexes),
  }
  mkdirSync(dirname(configPath()), { recursive: true })
  await replaceFile(configPath(), [Buffer.from(`${JSON.stringify(json, undefined, 2)}\n`)], 0o600)
}
