// What a server lets its clients take. The index server and the seal daemon have the same settings for it.

import { IsccError } from '../common/errors.js'

export interface ServerLimits {
  /**
   * The most requests in each queue, running or waiting. Default 512, and 256 in the seal daemon.
   */
  maxRequests: number
  /**
   * The most disk space for all uploads together, in MiB. It must be at least twice `maxUploadMb`.
   * The default is 16,384, or twice `maxUploadMb` if that is more.
   */
  maxTempMb: number | undefined
  /** The time that the work for one request may take. Default 3600. */
  maxJobSeconds: number
  /** The slowest rate at which a client may send, in KiB a second. Default 1. */
  minRateKb: number
  /** How many seconds a client may fall behind `minRateKb` before it is dropped. Default 30. */
  graceSeconds: number
  /**
   * The most requests that one client may make in a minute, or 0 for no limit. By default there is
   * no limit on loopback. Elsewhere it is 6000, except for requests with the key that may write.
   */
  rateLimit: number | undefined
  /**
   * The proxies whose `X-Forwarded-For` is believed, as addresses or networks separated by commas.
   * Default: none.
   */
  trustedProxies: string
}

export type NumericLimit = Exclude<keyof ServerLimits, 'trustedProxies'>

export const LIMIT_RANGES: Record<NumericLimit, [min: number, max: number]> = {
  maxRequests: [1, 100_000],
  maxTempMb: [2, 2 ** 31],
  maxJobSeconds: [1, 1_000_000],
  minRateKb: [1, 1_000_000],
  graceSeconds: [1, 3600],
  rateLimit: [0, 1_000_000_000],
}

export const DEFAULT_LIMITS: ServerLimits = {
  maxRequests: 512,
  maxTempMb: undefined,
  maxJobSeconds: 3600,
  minRateKb: 1,
  graceSeconds: 30,
  rateLimit: undefined,
  trustedProxies: '',
}

export const PROXY_LIST_RULE =
  'a comma-separated list of IP addresses or networks, such as 10.0.0.0/8'

export function isProxyList(list: string): boolean {
  return list.split(',').every((item) => {
    if (item.trim() === '') return true
    const [, address = '', bits] = /^([\d.:a-f]+)(?:\/([1-9]\d*))?$/i.exec(item.trim()) ?? []
    const version = process.getBuiltinModule('node:net').isIP(address)
    return version !== 0 && Number(bits ?? 0) <= (version === 4 ? 32 : 128)
  })
}

/** With less, one upload of the greatest size would leave no room for others. */
export function tempMbOf({ maxTempMb }: ServerLimits, maxUploadMb: number): number {
  if (maxTempMb === undefined) return Math.max(16_384, 2 * maxUploadMb)
  if (maxTempMb >= 2 * maxUploadMb) return maxTempMb
  throw new IsccError(
    'ISCC_INVALID_SETTING',
    `the size limit for temporary files (${maxTempMb} MiB) must be at least twice the limit for one upload (${maxUploadMb} MiB)`,
  )
}
