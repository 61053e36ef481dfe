// Sends a declaration to a registry.

import { checkOptions, checkString } from '../common/arguments.js'
import { invalid, IsccError, type IsccErrorCode } from '../common/errors.js'
import { isObject, stringifyJson } from '../common/json.js'
import { exchange, type NetworkOptions } from '../net/request.js'
import { checkUrl, describeUrl } from '../net/urls.js'
import { jsonIn } from './jwt/verify.js'
import type { Declaration } from './sign.js'
import { bodyOf, verifyDeclaration } from './verify.js'

/** The options of `submitDeclaration`. */
export interface SubmitOptions extends NetworkOptions {
  /** The registry's base URL, to which `/v1/declare` is added. It must be https, except on loopback. */
  endpoint: string | URL
  /** The key that the registry has given you. It is sent as a bearer token. */
  apiKey: string
}

/**
 * The registry's answer to a submission. It is passed on as it came, without a check of its fields.
 */
export interface SubmitReceipt {
  /** The `rayId` of the registry's answer. */
  rayId: string
  /** The registry's message. */
  message: string
  /** The `env` of the registry's answer. */
  env: string
  /** The ISCC that the registry's answer names. */
  iscc: string
  /** The identifier of the declaration. A later declaration names it to supersede this one. */
  cidV1: string
  /** The `version` of the registry's answer. */
  version: string
}

const CODES: Record<number, IsccErrorCode> = {
  401: 'ISCC_UNAUTHORIZED',
  403: 'ISCC_UNAUTHORIZED',
  409: 'ISCC_ALREADY_EXISTS',
  429: 'ISCC_UNAVAILABLE',
}

/**
 * Sends a valid, timestamped declaration to a registry. A failed request is not repeated. Liccium's
 * live service has not been tried.
 *
 * @example
 * const { cidV1 } = await submitDeclaration(declaration, { endpoint: 'https://registry.example', apiKey })
 */
export async function submitDeclaration(
  declaration: object | string,
  options: SubmitOptions,
): Promise<SubmitReceipt> {
  const { endpoint, apiKey } = checkOptions(options)
  const [url, key, body] = [
    checkUrl(endpoint, 'endpoint'),
    checkString(apiKey, 'apiKey').trim(),
    bodyOf(declaration),
  ]
  if (url.protocol !== 'https:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname))
    throw invalid('endpoint must be an https URL, because the API key is sent to it')
  if (!/^[!-~]+$/.test(key)) throw invalid('apiKey must be printable ASCII without spaces')
  await checkSubmittable(body)

  url.pathname = url.pathname.replace(/(\/v1\/declare)?\/*$/, '/v1/declare')
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${key}` }
  const { status, body: reply } = await exchange(
    url,
    { headers, body: Buffer.from(stringifyJson(body)) },
    options,
  ).catch((error: unknown) => {
    if (!(error instanceof IsccError && error.code === 'ISCC_UNAVAILABLE')) throw error
    throw new IsccError(
      error.code,
      `${describeUrl(url)}: ${error.message}; the declaration may or may not have arrived`,
    )
  })
  const receipt = jsonIn(reply)
  if (status < 300 && isObject(receipt)) return receipt as unknown as SubmitReceipt
  const said = reply
    .toString()
    .replaceAll(key, '…')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .slice(0, 500)
  const code =
    CODES[status] ?? (status >= 400 && status < 500 ? 'ISCC_INVALID_ARGUMENT' : 'ISCC_UNAVAILABLE')
  throw new IsccError(
    code,
    `${describeUrl(url)} answers with HTTP status ${status}${status < 300 ? ' without a receipt' : ''}: ${said}`,
  )
}

async function checkSubmittable(body: Record<string, unknown>): Promise<void> {
  const { problems, timestamp } = await verifyDeclaration(body)
  if (problems.length > 0) throw invalid(`the declaration is not valid: ${problems.join('; ')}`)
  if (timestamp.status === 'not timestamped')
    throw invalid(
      'the declaration is not timestamped; sign it again with a timestamp authority (--tsa)',
    )
  const { iscc = body['iscc'] } = (body as unknown as Declaration).declarationMetadata
    .publicMetadata
  if (!/^ISCC:[A-Z0-9]{55}$/.test(String(iscc)))
    throw invalid(
      'registries accept only a full ISCC-CODE of 256 bits, which has 55 characters after "ISCC:"',
    )
}
