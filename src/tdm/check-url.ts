import { checkAsyncOptions } from '../codes/hashing/operation.js'
import { checkInteger, checkOptions } from '../common/arguments.js'
import { MAX_JSON_BYTES, type PolicyCheck, validatePolicy } from './validate.js'
import { checkWebUrl } from './values.js'

export interface CheckUrlOptions {
  /** In milliseconds, for the whole answer. Default 10,000. */
  timeout?: number | undefined
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined
}

export interface PolicyUrlCheck extends PolicyCheck {
  /** Whether it answers with success. */
  reachable: boolean
  /** Absent if there was no answer. */
  status?: number
}

/**
 * Fetches a URL, following redirects, and tells whether a valid policy is there. A server that fails is
 * no exception.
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
  const [address, controller] = [checkWebUrl(url, 'url'), new AbortController()]
  const stop = (): void => controller.abort(new Error(`no answer within ${timeout} ms`))
  const timer = setTimeout(stop, checkInteger(timeout, 'timeout', 1, 2 ** 31 - 1))
  signal?.addEventListener('abort', stop)
  try {
    signal?.throwIfAborted()
    const accept = 'application/ld+json, application/json;q=0.9, */*;q=0.1'
    const response = await fetch(address, { headers: { accept }, signal: controller.signal })
    return { reachable: response.ok, status: response.status, ...(await checkAnswer(response)) }
  } catch (error) {
    signal?.throwIfAborted()
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    return { reachable: false, ...failed(`it cannot be fetched: ${cause.message || cause.code}`) }
  } finally {
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
    // What is left of the body would keep its connection open.
    stop()
  }
}

async function checkAnswer({ ok, status, headers, body }: Response): Promise<PolicyCheck> {
  if (!ok) return failed(`it answers ${status}`)
  const parts: Uint8Array[] = []
  let size = 0
  for await (const part of (body ?? []) as AsyncIterable<Uint8Array>) {
    parts.push(part)
    if ((size += part.length) > MAX_JSON_BYTES) break
  }
  const [check, type] = [validatePolicy(Buffer.concat(parts)), headers.get('content-type') ?? '']
  if (!check.valid && /html/i.test(type))
    return failed(
      'it is a page for people, which TDMRep allows, but no policy that a program can read',
    )
  if (!/^application\/(ld\+)?json\b/i.test(type))
    check.warnings.push('its Content-Type should be application/json or application/ld+json')
  return check
}

function failed(error: string): PolicyCheck {
  return { valid: false, errors: [error], warnings: [] }
}
