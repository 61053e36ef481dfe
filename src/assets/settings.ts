// The settings: `ISCC_SEARCH_*` in the environment, or else in `.env` in the working directory.

import { resolve } from 'node:path'

import { checkOptions } from '../common/arguments.js'
import { dataFolder } from '../common/data-folder.js'
import { IsccError, quote } from '../common/errors.js'
import {
  DEFAULT_LIMITS,
  isProxyList,
  LIMIT_RANGES,
  type NumericLimit,
  PROXY_LIST_RULE,
  type ServerLimits,
} from '../net/server-limits.js'
import { CONTENT_THRESHOLD } from './distances.js'
import { readDotenv } from './dotenv.js'
import { isIndexName, MAX_NAME_LENGTH } from './fields.js'
import { LIMITS } from './limits.js'
import type { Scoring } from './types.js'

const PREFIX = 'ISCC_SEARCH_'

/** How much a server logs. Each level leaves out those before it in this list. */
export type LogLevel = 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'silent'

/** The settings of the asset index and its server, which `SearchOptions` holds. */
export interface Settings extends Scoring, ServerLimits {
  /** The store that holds the indexes. Default: the user's data folder. */
  indexUri: string
  /** The address on which the server listens. Default `127.0.0.1`. */
  host: string
  /** The port on which the server listens, or 0 for any free one. Default 8000. */
  port: number
  /**
   * The number of processes of `iscc serve`. More than one needs a cluster as the store. Default 1.
   */
  workers: number
  /** How much the server logs. Default `info`. */
  logLevel: LogLevel
  /** The key that the server requires in the header `X-API-Key`. By default it requires none. */
  apiSecret: string | undefined
  /** A second key for `X-API-Key`, which may only search and read. It needs `apiSecret`. */
  readSecret: string | undefined
  /** The key that a client sends to a server in `X-API-Key`. */
  apiKey: string | undefined
  /**
   * The origins whose web pages may call the server, separated by commas, or `*`. Default: none.
   */
  corsOrigins: string
  /**
   * Further host names that a server on loopback accepts, separated by commas. Name a proxy's here.
   */
  allowedHosts: string
  /** The largest JSON body of a request, in MiB. Default 32. */
  maxBodyMb: number
  /** The largest file that may be uploaded, in MiB. Default 4096. */
  maxUploadMb: number
  /** The index from which a server resolves C2PA soft bindings. Without one, it has no such routes. */
  c2paIndex?: string | undefined
}

/** Settings that replace those of the environment. Each is optional. */
export type SettingChanges = { [Name in keyof Settings]?: Settings[Name] | undefined }

/** `read` gives undefined for a value that breaks the rule. */
type Kind<T> = { rule: string; read(value: unknown): T | undefined; isSecret?: true }

function numeric(noun: string, form: RegExp, min: number, max: number): Kind<number> {
  return {
    rule: `${noun} from ${min} to ${max}`,
    read: (value) => {
      const isNumeric = typeof value !== 'object' && form.test(String(value))
      return isNumeric && Number(value) >= min && Number(value) <= max ? Number(value) : undefined
    },
  }
}

function text(rule: string, form: RegExp): Kind<string> {
  return {
    rule,
    read: (value) => (typeof value === 'string' && form.test(value) ? value : undefined),
  }
}

const integer = (min: number, max: number): Kind<number> =>
  numeric('an integer', /^\+?\d+(\.0*)?$/, min, max)
const limit = <Name extends NumericLimit>(name: Name): [Kind<number>, ServerLimits[Name]] => [
  integer(...LIMIT_RANGES[name as NumericLimit]),
  DEFAULT_LIMITS[name],
]
const SHARE = numeric('a number', /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i, 0, 1)
const SECRET = { ...text('printable ASCII', /^[ -~]+$/), isSecret: true } as const
const LIST = text('a comma-separated list of names', /^[^"'[\]\n]*(\[[\d:a-f]+\][^"'[\]\n]*)*$/i)
const PROXIES: Kind<string> = {
  rule: PROXY_LIST_RULE,
  read: (value) => (typeof value === 'string' && isProxyList(value) ? value : undefined),
}
const INDEX_NAME: Kind<string> = {
  rule: `up to ${MAX_NAME_LENGTH} lower-case letters and digits, starting with a letter`,
  read: (value) => (typeof value === 'string' && isIndexName(value) ? value : undefined),
}
const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const
const PYTHON_LEVELS = new Map([
  ['warning', 'warn'],
  ['critical', 'fatal'],
  ['success', 'info'],
])

const KINDS: {
  [Name in keyof Required<Settings>]: [Kind<Settings[Name]>, fallback: Settings[Name]]
} = {
  indexUri: [{ ...text('a path or a URI', /^[^\0]+$/), isSecret: true }, ''],
  host: [text('a host name or an address', /^[\w.:%-]+$/), '127.0.0.1'],
  port: [integer(0, 65_535), 8000],
  workers: [integer(1, 256), 1],
  logLevel: [
    {
      rule: `one of ${LEVELS.join(', ')}`,
      read: (value) => {
        const name = String(value).toLowerCase()
        return LEVELS.find((level) => level === (PYTHON_LEVELS.get(name) ?? name))
      },
    },
    'info',
  ],
  apiSecret: [SECRET, undefined],
  readSecret: [SECRET, undefined],
  apiKey: [SECRET, undefined],
  corsOrigins: [LIST, ''],
  allowedHosts: [LIST, ''],
  matchThresholdUnits: [SHARE, 0.75],
  matchThresholdSimprints: [SHARE, 0.75],
  matchThresholdContent: [SHARE, CONTENT_THRESHOLD],
  confidenceExponent: [integer(1, 1000), 4],
  maxBodyMb: [integer(1, 256), LIMITS.bytesInRequest / 2 ** 20],
  maxUploadMb: [integer(1, 2 ** 20), 4096],
  c2paIndex: [INDEX_NAME, undefined],
  maxRequests: limit('maxRequests'),
  maxTempMb: limit('maxTempMb'),
  maxJobSeconds: limit('maxJobSeconds'),
  minRateKb: limit('minRateKb'),
  graceSeconds: limit('graceSeconds'),
  rateLimit: limit('rateLimit'),
  trustedProxies: [PROXIES, DEFAULT_LIMITS.trustedProxies],
}

/** Those of iscc-search that have nothing to tune here. */
const WITHOUT_EFFECT = /^(hnsw|shardSize|sentry|flushInterval$|oversamplingFactor$)/

/* oxlint-disable typescript/no-unsafe-declaration-merging -- the class gets its fields from `KINDS` */
export interface SearchOptions extends Readonly<Settings> {}

/**
 * The settings of the asset index and its server. Your `changes` override the environment, which
 * overrides the file `.env`, which overrides the defaults. Settings that may hold a secret are not
 * enumerable, so a log does not show them.
 *
 * @example
 * new SearchOptions().override({ corsOrigins: 'https://a.example, https://b.example' }).corsOriginsList
 * // => ['https://a.example', 'https://b.example']
 */
export class SearchOptions {
  constructor(changes?: SettingChanges) {
    const given: Record<string, unknown> = checkOptions(changes)
    const unknown = Object.keys(given).find(
      (name) => !Object.hasOwn(KINDS, name) && !WITHOUT_EFFECT.test(name),
    )
    if (unknown)
      throw new IsccError('ISCC_INVALID_SETTING', `there is no setting ${quote(unknown)}`)
    const variables = readVariables()
    for (const [name, [kind, fallback]] of Object.entries(KINDS)) {
      const variable = PREFIX + name.replace(/[A-Z]/g, '_$&').toUpperCase()
      const [source, raw] =
        given[name] === undefined
          ? [variable, variables.get(variable) || undefined]
          : [name, given[name]]
      let value = raw === undefined ? fallback : kind.read(raw)
      if (raw !== undefined && value === undefined) {
        const got = kind.isSecret ? '' : `, got ${quote(String(raw))}`
        throw new IsccError('ISCC_INVALID_SETTING', `${source} must be ${kind.rule}${got}`)
      }
      if (name === 'indexUri') value ||= dataFolder()
      Object.defineProperty(this, name, { value, enumerable: !kind.isSecret })
    }
  }

  /** Returns a copy with these changes, after checking them. */
  override(changes: SettingChanges): SearchOptions {
    const kept = Object.keys(KINDS).map((name) => [name, this[name as keyof Settings]])
    const changed = Object.entries(checkOptions(changes)).filter(([, value]) => value !== undefined)
    return new SearchOptions(Object.fromEntries([...kept, ...changed]) as SettingChanges)
  }

  /** The origins of `corsOrigins`, as an array. */
  get corsOriginsList(): string[] {
    return splitList(this.corsOrigins)
  }
}

export function splitList(list: string): string[] {
  return list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)
}

function readVariables(): Map<string, string> {
  const variables = readDotenv(resolve('.env'), PREFIX)
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (value.trim() !== '') variables.set(name.toUpperCase(), value.trim())
  }
  // Its operator counts on the routes that write being closed.
  if (variables.get(`${PREFIX}AGGREGATOR_NETWORK`)) {
    throw new IsccError(
      'ISCC_INVALID_SETTING',
      `${PREFIX}AGGREGATOR_NETWORK is set, but iscc-kit has no aggregator mode`,
    )
  }
  return variables
}
