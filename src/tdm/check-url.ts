import { checkInteger, checkOptions } from '../common/arguments.js'
import { checkAsyncOptions } from '../jobs/operation.js'
import type { Answer } from '../net/client.js'
import { MAX_JSON_BYTES, type PolicyCheck, validatePolicy } from './validate.js'
import { checkWebUrl } from './values.js'

/** The options of `checkPolicyUrl`. */
export interface CheckUrlOptions {
  /** How long to wait for the whole answer, in milliseconds. Default 10,000. */
  timeout?: number | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

/** The result of `checkPolicyUrl`. */
export interface PolicyUrlCheck extends PolicyCheck {
  /** Whether the URL answers with a status of success. */
  reachable: boolean
  /** The HTTP status. Absent if there was no answer. */
  status?: number
}

const HEADERS = {
  accept: 'application/ld+json, application/json;q=0.9, */*;q=0.1',
  'accept-encoding': 'gzip',
}

/**
 * Fetches a URL, following redirects, and reports whether a valid policy is there. If the server
 * fails, the result says so and the call does not throw.
 *
 * @example
 * const { reachable, valid, errors } = await checkPolicyUrl('https://example.com/policy.json')
 */
export async function checkPolicyUrl(
  url: string | URL,
  options?: CheckUrlOptions,
): Promise<PolicyUrlCheck> {
  const { timeout = 10_000, signal } = checkOptions(options)
  checkAsyncOptions({ signal })
  const address = new URL(checkWebUrl(url, 'url'))
  checkInteger(timeout, 'timeout', 1, 2 ** 31 - 1)
  const { HttpClient, RequestFailure } = await import('../net/client.js')
  const client = new HttpClient({ timeout, maxBytes: MAX_JSON_BYTES })
  try {
    const request = { headers: HEADERS, signal, followsRedirects: true }
    return await client.visit(address, request, async (answer) => {
      const [{ status }, reachable] = [answer, answer.status < 300]
      const check = reachable
        ? await checkAnswer(answer)
        : failed(`the server answers with HTTP status ${status}`)
      return { reachable, status, ...check }
    })
  } catch (error) {
    if (!(error instanceof RequestFailure)) throw error
    return { reachable: false, ...failed(`the URL cannot be fetched: ${error.message}`) }
  } finally {
    await client.close()
  }
}

async function checkAnswer({ headers, read }: Answer): Promise<PolicyCheck> {
  const check = validatePolicy(Buffer.concat((await read()).parts))
  const type = String(headers['content-type'] ?? '')
  if (!check.valid && /html/i.test(type))
    return failed(
      'the URL serves a web page, which TDMRep allows, but not a policy that a program can read',
    )
  if (!/^application\/(ld\+)?json\b/i.test(type))
    check.warnings.push(
      'the Content-Type of the response should be application/json or application/ld+json',
    )
  return check
}

function failed(error: string): PolicyCheck {
  return { valid: false, errors: [error], warnings: [] }
}
