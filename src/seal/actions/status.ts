import { randomUUID } from 'node:crypto'
import { stat } from 'node:fs/promises'

import { checkOptions } from '../../common/arguments.js'
import { hasCode } from '../../common/errors.js'
import { environmentHasProxy } from '../../net/proxies.js'
import { describeUrl } from '../../net/urls.js'
import { obtainAnchor } from '../anchor.js'
import { Settings } from '../config.js'
import type { SealOptions } from '../session.js'

declare const PACKAGE_VERSION: string

/** The result of `status`. */
export interface StatusResult {
  /** `ok` unless there are errors. */
  status: 'ok' | 'error'
  /** What the check has found. */
  issues: {
    /** What is wrong with the configuration. */
    errors: string[]
    /** What the configuration lacks, such as a timestamp authority. */
    warnings: string[]
  }
  /** The version of iscc-kit. */
  version: {
    /** The version that is running. */
    current: string
    /** Always `unknown`, because no registry is asked. */
    latest: string
  }
  /** Whether one of `tsa.urls` has just given a timestamp. */
  apiStatus: {
    /** Whether an authority answered, through the proxy if there is one. */
    reachable: boolean
    /** Whether an authority answered without the proxy. */
    reachableWithoutProxy: boolean
  }
  /** What the configuration holds. */
  configStatus: {
    /**
     * The configuration without its secrets. A secret appears as `string(<length>)`, and a value
     * that is not set as `<undefined>`.
     */
    config: Record<string, unknown>
    /** Whether the default identity has a key. */
    haveCredentials: boolean
    /** Whether there is a default identity. */
    haveDefaultIdentity: boolean
    /** Whether the configuration or the environment names a proxy. */
    haveProxy: boolean
  }
  /** What can be done with this configuration. */
  credentialsStatus: {
    /** Whether files can be sealed. */
    canKeeex: boolean
    /** Whether an authority has just given a timestamp. */
    canTimestamp: boolean
    /** Whether the key of the default identity can be read. */
    validCredentials: boolean
    /** The kinds of timestamp on offer. It is empty if no authority is configured. */
    allowedTimestampMethods: {
      /** Always `rfc3161`. */
      type: string
    }[]
    /** The names of the same kinds of timestamp. */
    defaultTimestampMethods: string[]
  }
}

const UNSET = '<undefined>'

/**
 * Diagnoses the configuration. If that names authorities, it asks them to timestamp a random value,
 * both through the proxy and without it.
 *
 * @example
 * const { issues } = await status({}, { config: 'seal.json' })
 */
export async function status(_argument?: object, options?: SealOptions): Promise<StatusResult> {
  const { config, signal } = checkOptions(options)
  return diagnose(async () => Settings.read(config), signal)
}

/** Settings that cannot be read are a finding, and no exception. */
export async function diagnose(
  read: () => Promise<Settings>,
  signal: AbortSignal | undefined,
): Promise<StatusResult> {
  let settings: Settings
  try {
    settings = await read()
  } catch (error) {
    return statusOf(Settings.read({}), signal, [(error as Error).message])
  }
  return statusOf(settings, signal)
}

export async function statusOf(
  settings: Settings,
  signal: AbortSignal | undefined,
  errors: string[] = [],
): Promise<StatusResult> {
  const { tsa, proxy, defaultIdentity, allowedPaths } = settings
  const warnings = [...settings.warnings]
  const signer = await defaultIdentity
    ?.signer()
    .catch((error: Error) => void errors.push(error.message))
  const canKeeex = errors.length === 0
  if (canKeeex && !defaultIdentity)
    warnings.push(
      'there is no default identity, so a seal is unsigned unless its request names an identity',
    )
  for (const path of allowedPaths) {
    if (!(await stat(path).catch(() => {}))?.isDirectory())
      errors.push(`'${path}' in allowedPaths is not a folder`)
  }

  const failureVia = (route: string | false | undefined): Promise<string | undefined> =>
    obtainAnchor(randomUUID(), { tsa, proxy: route }, signal).then(
      () => undefined,
      (error: unknown) =>
        hasCode(error, 'ISCC_UNAVAILABLE') || hasCode(error, 'ISCC_INVALID_SETTING')
          ? error.message
          : Promise.reject(error),
    )
  const haveProxy = Boolean(proxy) || environmentHasProxy()
  const methods = tsa.urls.length > 0 ? ['rfc3161'] : []
  const failures = await Promise.all(
    (methods.length === 0 ? [] : haveProxy ? [proxy, false as const] : [proxy]).map(failureVia),
  )
  const [reachable = false, reachableWithoutProxy = reachable] = failures.map(
    (failure) => failure === undefined,
  )
  if (failures[0]) errors.push(failures[0])
  if (methods.length === 0)
    warnings.push('tsa.urls names no authority, so nothing can be timestamped')
  else if (tsa.roots.length === 0) warnings.push('tsa.roots is empty, so no timestamp is trusted')

  return {
    status: errors.length === 0 ? 'ok' : 'error',
    issues: { errors, warnings },
    version: { current: PACKAGE_VERSION, latest: 'unknown' },
    apiStatus: { reachable, reachableWithoutProxy },
    configStatus: {
      config: masked(settings, signer?.address),
      haveCredentials: settings.given.defaultIdentity?.key?.wif !== undefined,
      haveDefaultIdentity: defaultIdentity !== undefined,
      haveProxy,
    },
    credentialsStatus: {
      canKeeex,
      canTimestamp: reachable,
      validCredentials: signer?.key !== undefined,
      allowedTimestampMethods: methods.map((type) => ({ type })),
      defaultTimestampMethods: methods,
    },
  }
}

/** Built from what is known to be harmless, since any other value may be a secret in the wrong place. */
function masked(
  { given, proxy, tsa, defaultIdentity, allowedPaths }: Settings,
  address = UNSET,
): Record<string, unknown> {
  const secret = (value: unknown): string =>
    typeof value === 'string' ? `string(${value.length})` : UNSET
  const [
    { key, role = UNSET } = { key: undefined },
    { login, password } = { login: undefined, password: undefined },
  ] = [given.defaultIdentity, given.proxy?.credentials]
  const route = proxy && new URL(proxy)
  return {
    proxy: {
      url: route ? `${route.protocol}//${route.host}` : UNSET,
      credentials: { login: secret(login), password: secret(password) },
    },
    defaultIdentity: {
      always: defaultIdentity?.always ?? UNSET,
      role,
      key: {
        type: key ? 'bitcoin' : UNSET,
        wif: secret(key?.wif),
        address,
        passphrase: secret(key?.passphrase),
      },
    },
    tsa: {
      urls: tsa.urls.map(describeUrl),
      roots: tsa.roots.length,
      timeout: tsa.timeout ?? UNSET,
    },
    allowedPaths,
    apiKey: secret(given.apiKey),
    readKey: secret(given.readKey),
  }
}
