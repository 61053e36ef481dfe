// The configuration, from an object, or from a file and the environment.

import { readFileSync } from 'node:fs'
import { delimiter, dirname, resolve } from 'node:path'

import {
  checkArray,
  checkFlag,
  checkInteger,
  checkPath,
  checkString,
  type FilePath,
} from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { parseJsonBytes } from '../common/json.js'
import { checkProxy } from '../net/proxies.js'
import { checkUrl } from '../net/urls.js'
import { certificatesAt, derOf } from '../trust/certificates.js'
import { fieldsOf, ignored } from './fields.js'
import { type SealIdentity, type Signer, signerOf } from './identities.js'

/** The configuration for sealing and verifying, and for the seal daemon. */
export interface SealConfig {
  /**
   * The proxy through which authorities are contacted. Default: the one that curl would take from
   * the environment.
   */
  proxy?:
    | {
        /** The URL of an HTTP, HTTPS or SOCKS proxy. */
        url: string
        /** What to log in with, if the proxy requires it. */
        credentials?:
          | {
              /** The user name. */
              login: string
              /** The password. */
              password: string
            }
          | undefined
      }
    | undefined
  /** Who signs a file for which no identity is named. */
  defaultIdentity?:
    | {
        /** Sign every file, also those for which other identities are named. */
        always?: boolean | undefined
        /** The role in which the signer signs, such as `author`. */
        role?: string | undefined
        /** The key to sign with. */
        key: Omit<SealIdentity, 'role'>
      }
    | undefined
  /** The timestamp authorities to ask, and those to trust. */
  tsa?:
    | {
        /** The URLs of the authorities, in the order in which they are tried. */
        urls?: readonly string[] | undefined
        /**
         * The root certificates that you trust. Each is PEM text, the path of a file, or `system`.
         */
        roots?: readonly string[] | undefined
        /** How long to wait for each authority, in milliseconds. Default 15,000. */
        timeout?: number | undefined
      }
    | undefined
  /** The folders whose files the daemon may read and write. Default: none. */
  allowedPaths?: readonly string[] | undefined
  /** The key that the daemon requires in the header `X-API-Key`. */
  apiKey?: string | undefined
  /** A second key for `X-API-Key`, which may only verify uploads. It needs `apiKey`. */
  readKey?: string | undefined
}

type Fields = Record<string, unknown>

const words = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean)
const paths = (text: string): string[] =>
  text
    .split(delimiter)
    .filter(Boolean)
    .map((path) => (path === 'system' ? path : resolve(path)))
const FLAGS: Record<string, boolean> = {
  true: true,
  1: true,
  yes: true,
  false: false,
  0: false,
  no: false,
}

/** Each name is `ISCC_KIT_SEAL_` and the key. */
const VARIABLES: Record<string, [path: string, read?: (text: string) => unknown]> = {
  PROXY: ['proxy.url'],
  WIF: ['defaultIdentity.key.wif'],
  PASSPHRASE: ['defaultIdentity.key.passphrase'],
  ROLE: ['defaultIdentity.role'],
  ALWAYS: ['defaultIdentity.always', (text) => FLAGS[text.toLowerCase()] ?? text],
  TSA_URLS: ['tsa.urls', words],
  TSA_ROOTS: ['tsa.roots', (text) => (text.includes('-----BEGIN') ? [text] : paths(text))],
  ALLOWED_PATHS: ['allowedPaths', paths],
  API_KEY: ['apiKey'],
  READ_KEY: ['readKey'],
}

interface DefaultIdentity {
  always: boolean
  signer(): Promise<Signer>
}

export class Settings {
  /** As it was given, with its secrets. */
  readonly given: SealConfig
  readonly warnings: string[]
  /** Those that it was read from. */
  readonly files: string[]
  readonly proxy: string | undefined
  readonly tsa: { urls: URL[]; roots: Buffer[]; timeout: number | undefined }
  readonly allowedPaths: string[]
  readonly apiKey: string | undefined
  readonly readKey: string | undefined
  defaultIdentity: DefaultIdentity | undefined

  /** `changes` count last. Their keys are paths, such as `tsa.urls`. */
  static read(config: SealConfig | FilePath | undefined, changes: Fields = {}): Settings {
    if (config !== undefined && typeof config !== 'string' && !(config instanceof URL))
      return new Settings(fieldsOf(config, 'config'), undefined)
    const file =
      config === undefined ? process.env['ISCC_KIT_SEAL_CONFIG'] : checkPath(config, 'config')
    const bytes = file ? readFileSync(file) : undefined
    try {
      const fields = bytes ? fieldsOf(parseJsonBytes(bytes), 'the JSON') : {}
      for (const [path, value] of [...variables(), ...Object.entries(changes)]) {
        if (value !== undefined) change(fields, path, value)
      }
      return new Settings(fields, file || undefined)
    } catch (cause) {
      const place = file ? `the configuration in '${file}'` : 'the configuration'
      throw new IsccError('ISCC_INVALID_SETTING', `${place}: ${(cause as Error).message}`)
    }
  }

  /** Paths count from the folder of `file`. */
  private constructor(fields: Fields, file: string | undefined) {
    const folder = dirname(file ?? '.')
    const { proxy, defaultIdentity, tsa, allowedPaths = [], apiKey, readKey, ...rest } = fields
    const { urls = [], roots = [], timeout, ...restOfTsa } = fieldsOf(tsa, 'tsa')
    const { identity, restOfIdentity } = identityIn(fieldsOf(defaultIdentity, 'defaultIdentity'))
    this.given = fields
    this.warnings = [
      ...ignored(rest),
      ...ignored(restOfTsa, 'tsa.'),
      ...ignored(restOfIdentity, 'defaultIdentity.'),
    ]
    this.proxy = proxyUrl(fieldsOf(proxy, 'proxy'))
    this.tsa = {
      urls: checkArray(urls, 'tsa.urls', checkUrl),
      roots: checkArray(roots, 'tsa.roots', (root, name) =>
        rootsOf(checkString(root, name), name, folder),
      ).flat(),
      timeout:
        timeout === undefined ? undefined : checkInteger(timeout, 'tsa.timeout', 1, 2 ** 31 - 1),
    }
    const rootFiles = (roots as string[]).filter((root) => !root.includes('-----BEGIN'))
    this.files = [...(file ? [file] : []), ...rootFiles.map((root) => resolve(folder, root))]
    this.allowedPaths = checkArray(allowedPaths, 'allowedPaths', (path, name) =>
      resolve(folder, checkPath(path, name)),
    )
    this.apiKey = apiKey === undefined ? undefined : checkString(apiKey, 'apiKey')
    this.readKey = readKey === undefined ? undefined : checkString(readKey, 'readKey')
    this.defaultIdentity = identity
  }

  /** Makes the default identity sign every file, with another key or role where one is given. */
  signAlways(key: Omit<SealIdentity, 'role'> | undefined, role: string | undefined): void {
    const fields = {
      ...this.given.defaultIdentity,
      ...(key && { key }),
      ...(role !== undefined && { role }),
      always: true,
    }
    this.defaultIdentity = identityIn(fields).identity
    Object.assign(this.given, { defaultIdentity: fields })
  }
}

function identityIn({ always, role = '', key, ...restOfIdentity }: Fields): {
  identity: DefaultIdentity | undefined
  restOfIdentity: Fields
} {
  const fields = {
    ...fieldsOf(key, 'defaultIdentity.key'),
    role: checkString(role, 'defaultIdentity.role'),
  }
  if (key === undefined) return { identity: undefined, restOfIdentity }
  // Read once, and only to sign: decrypting a key takes half a second.
  let signer: Promise<Signer> | undefined
  const identity = {
    always: checkFlag(always, 'defaultIdentity.always'),
    signer: () => (signer ??= signerOf(fields, 'defaultIdentity.key')),
  }
  return { identity, restOfIdentity }
}

function variables(): [path: string, value: unknown][] {
  return Object.entries(VARIABLES).map(([name, [path, read = String]]) => {
    const text = process.env[`ISCC_KIT_SEAL_${name}`] ?? ''
    return [path, text.trim() === '' ? undefined : read(name === 'PASSPHRASE' ? text : text.trim())]
  })
}

function change(fields: Fields, path: string, value: unknown): void {
  const keys = path.split('.')
  const parent = keys
    .slice(0, -1)
    .reduce((outer, key) => (outer[key] = fieldsOf(outer[key], key)), fields)
  parent[keys.at(-1) as string] = value
}

function proxyUrl({ url, credentials }: Fields): string | undefined {
  if (url === undefined || url === '') return undefined
  const proxy = checkProxy(url, 'proxy.url')
  const { login, password = '' } = fieldsOf(credentials, 'proxy.credentials')
  if (login !== undefined) {
    proxy.username = encodeURIComponent(checkString(login, 'proxy.credentials.login'))
    proxy.password = encodeURIComponent(checkString(password, 'proxy.credentials.password'))
  }
  return proxy.href
}

function rootsOf(root: string, name: string, folder: string): Buffer[] {
  if (root.includes('-----BEGIN')) return derOf(root, name)
  return certificatesAt(root === 'system' ? root : resolve(folder, root))
}
