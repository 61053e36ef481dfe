import { checkText } from '../common/arguments.js'
import { invalid, quote } from '../common/errors.js'

/** What a file or a site says about text and data mining (TDM). */
export interface Tdm {
  /** 1 if the rights are reserved, 0 if they are not, and `null` if there is no valid statement. */
  reservation: 0 | 1 | null
  /** The URL of the terms for a licence. It has a meaning only if the rights are reserved. */
  policy: string | null
}

const MAX_URL_LENGTH = 8192

export function isWebUrl(text: string): boolean {
  return (
    text.length <= MAX_URL_LENGTH &&
    /^https?:\/\/[^/]/i.test(text) &&
    !/[\s\p{Cc}\ufffe\uffff]/u.test(text) &&
    URL.canParse(text)
  )
}

/** As it is written, but for space around it. */
export function checkWebUrl(value: unknown, name: string): string {
  const text = checkText(value instanceof URL ? value.href : value, name).trim()
  // A file or a message must not carry a password.
  if (/^\w+:\/\/[^/?#]*@/.test(text))
    throw invalid(`${name} must not contain a user name or a password`)
  if (!isWebUrl(text))
    throw invalid(`${name} must be an http or https URL without spaces, got ${quote(text)}`)
  return text
}
