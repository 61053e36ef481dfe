// The page's calls to its server.

export class Refusal extends Error {
  readonly status: number

  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

export interface Session {
  apiKey: string
  signal: AbortSignal
}

/** With a body, it is a POST. Paths are relative, so that the page works behind a prefix. */
export async function ask<T>(
  { apiKey, signal }: Session,
  path: string,
  body?: Blob | string,
): Promise<T> {
  if (/[^ -~]/.test(apiKey)) throw new Refusal(401, 'Unauthorized')
  const response = await fetch(path, {
    ...(body !== undefined && { method: 'POST', body }),
    headers: {
      'content-type': body instanceof Blob ? 'application/octet-stream' : 'application/json',
      ...(apiKey && { 'x-api-key': apiKey }),
    },
    signal,
  }).catch(() => {
    throw new Error(
      body instanceof Blob
        ? 'The file cannot be read, or the server cannot be reached.'
        : 'The server does not answer.',
    )
  })
  const answer: unknown = await response
    .text()
    .then((text) => JSON.parse(text, keepDigits))
    .catch(() => undefined)
  signal.throwIfAborted()
  if (response.ok && answer) return answer as T
  const { detail } = (answer ?? {}) as { detail?: unknown }
  throw new Refusal(
    response.status,
    typeof detail === 'string'
      ? detail
      : `The server answered with HTTP status ${response.status}.`,
  )
}

/** A long number in metadata is shown as it is written. */
function keepDigits(_: string, value: unknown, context?: { source?: string }): unknown {
  return Number.isInteger(value) && !Number.isSafeInteger(value)
    ? (context?.source ?? value)
    : value
}
