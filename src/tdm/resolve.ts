// What holds for a resource on the web, from all the places where a site can say it.

import { isUint8Array } from 'node:util/types'

import { native } from '../addon/index.js'
import { checkBytes, checkOptions, wrongType } from '../common/arguments.js'
import { hasCode, invalid, IsccError, quote } from '../common/errors.js'
import { readInput } from './files.js'
import { isWebUrl, type Tdm } from './values.js'
import { ruleFor } from './well-known.js'

/** What a crawler has fetched. All but `url` may be absent. */
export interface Fetched {
  /** The URL of the resource. */
  url: string | URL
  /** The site's `/.well-known/tdmrep.json`: parsed, as text or as bytes. */
  wellKnown?: unknown
  /** The headers of the response: a `Headers`, or an object as `node:http` gives it. */
  headers?: Iterable<readonly [string, string]> | Record<string, unknown> | null | undefined
  /**
   * The body of the response. It is read if it is HTML, a PDF or an EPUB, and otherwise ignored.
   */
  body?: string | Uint8Array | null | undefined
}

/** The result of `resolveTdm`. */
export interface ResolvedTdm extends Tdm {
  /** Where the reservation is from. */
  source: 'well-known' | 'header' | 'html' | 'file' | null
  /**
   * Names what was invalid or could not be read, and so might have changed the result. Absent if
   * there is nothing.
   */
  warnings?: string[]
}

type Said = Partial<Record<keyof Tdm, unknown>>

/** A head is seldom a hundredth of this. */
const MAX_HEAD_BYTES = 4 * 1024 * 1024

/**
 * Works out whether a crawler may mine a resource. It reads the site's well-known file, then the
 * headers, then the HTML or the file's own metadata. A value that is found later overrides an
 * earlier one. It fetches nothing itself.
 *
 * @example
 * const response = await fetch(url)
 * const body = new Uint8Array(await response.arrayBuffer())
 * const { reservation, policy, source } = await resolveTdm({ url, wellKnown, headers: response.headers, body })
 */
export async function resolveTdm(fetched: Fetched): Promise<ResolvedTdm> {
  const { url, wellKnown, headers, body } = checkOptions(fetched)
  if (typeof url !== 'string' && !(url instanceof URL))
    throw wrongType('url', 'a string or a URL', url)
  if (!URL.canParse(String(url))) throw invalid(`url must be absolute, got ${quote(String(url))}`)
  const resolved: ResolvedTdm = { reservation: null, policy: null, source: null }
  const warn = (source: ResolvedTdm['source'], text: string): void => {
    resolved.warnings = [...(resolved.warnings ?? []), `${source}: ${text}`]
  }
  const hear = async (
    source: ResolvedTdm['source'],
    listen: () => Said | Promise<Said>,
  ): Promise<void> => {
    try {
      const said = await listen()
      const [reservation, policy] = [said.reservation, said.policy].map(textOf)
      if (reservation === '0' || reservation === '1')
        Object.assign(resolved, { reservation: Number(reservation), source })
      else if (reservation !== undefined)
        warn(source, `tdm-reservation must be 0 or 1, got ${quote(reservation)}`)
      if (policy && isWebUrl(policy)) resolved.policy = policy
      else if (policy) warn(source, `tdm-policy must be an http or https URL, got ${quote(policy)}`)
    } catch (error) {
      if (!(error instanceof IsccError)) throw error
      warn(source, error.message)
    }
  }

  if (wellKnown !== undefined && wellKnown !== null) {
    await hear('well-known', () => saidIn(Object.entries(ruleFor(new URL(url), wellKnown) ?? {})))
  }
  const fields = headers
    ? Symbol.iterator in headers
      ? [...headers]
      : Object.entries(headers)
    : []
  // A header that is sent twice comes as a list, or joined by commas.
  const firstOf = (value: unknown): unknown =>
    textOf([value].flat()[0])?.split(/,\s+|(?<=^[01]),/)[0]
  await hear('header', () => saidIn(fields.map(([name, value]) => [name, firstOf(value)])))
  if (body !== undefined && body !== null) {
    const bytes =
      typeof body === 'string'
        ? Buffer.from(body.slice(0, MAX_HEAD_BYTES))
        : checkBytes(body, 'body')
    const start = Buffer.from(bytes.subarray(0, 1024)).toString('latin1').replaceAll('\0', '')
    const type = String(fields.find(([name]) => name.toLowerCase() === 'content-type')?.[1] ?? '')
    const isMarkup = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*</.test(start)
    if (
      isUint8Array(body) &&
      (start.startsWith('PK\x03\x04') ||
        (start.includes('%PDF-') && (!isMarkup || /pdf/i.test(type))))
    ) {
      await hear('file', () =>
        readInput(bytes, {}).catch((error: unknown) => {
          if (hasCode(error, 'ISCC_UNSUPPORTED_MEDIA') && error.message.endsWith('not an EPUB'))
            return {}
          throw error
        }),
      )
    } else if (type ? /html/i.test(type) : isMarkup) {
      await hear('html', () => saidIn(native.htmlMetas(bytes.subarray(0, MAX_HEAD_BYTES))))
    }
  }
  return resolved.reservation === 1 ? resolved : { ...resolved, policy: null }
}

function textOf(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined
  if (typeof value !== 'object') return String(value).trim()
  return Array.isArray(value) ? '[…]' : '{…}'
}

function saidIn(fields: (readonly [string, unknown])[]): Said {
  const valueOf = (wanted: string): unknown =>
    fields.find(([name]) => name.trim().toLowerCase() === wanted)?.[1]
  return { reservation: valueOf('tdm-reservation'), policy: valueOf('tdm-policy') }
}
