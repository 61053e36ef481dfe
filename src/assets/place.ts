// What the URI of a store stands for.

import { homedir } from 'node:os'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

import { checkPath, wrongType } from '../common/arguments.js'
import { invalid, quote } from '../common/errors.js'

export type Place =
  { kind: 'memory' } | { kind: 'folder'; path: string } | { kind: 'server' | 'cluster'; url: URL }

/** No message shows the URI, which may hold a password. */
export function placeOf(uri: string | URL): Place {
  if (typeof uri !== 'string' && !(uri instanceof URL))
    throw wrongType('uri', 'a string or a URL', uri)
  const text = String(uri)
  // One letter is a drive of Windows.
  const [, written, rest = ''] = /^([a-z][\w+.-]+):\/\/(.*)/is.exec(text) ?? []
  const scheme = written?.toLowerCase()
  if (/^[\w.-]{2,}:\d+\/?$/.test(text))
    throw invalid(`the URL of a server needs a scheme, as in http://${text}`)
  if (scheme === undefined) return folder(text)
  if (scheme === 'memory') return { kind: 'memory' }
  // iscc-search takes these paths as they are written, with no escapes.
  if (scheme === 'usearch' || scheme === 'lmdb') return folder(rest.replace(/^\/(?=[a-z]:)/i, ''))
  if (!/^(file|(opensearch\+)?https?)$/.test(scheme)) {
    const known = 'file, memory, http, https, opensearch+http or opensearch+https'
    throw invalid(`the scheme of an index URI must be ${known}, got ${quote(scheme)}`)
  }
  const plain = `${scheme.replace('opensearch+', '')}://${rest}`
  if (!URL.canParse(plain)) {
    throw invalid(`the ${scheme} URI is malformed; in a password, write / ? # @ as %2F %3F %23 %40`)
  }
  const url = new URL(plain)
  if (scheme !== 'file') return { kind: scheme.includes('+') ? 'cluster' : 'server', url }
  if (url.host && process.platform !== 'win32') throw invalid('a file URI must begin with file:///')
  return folder(fileURLToPath(url))
}

function folder(path: string): Place {
  if (path === '') throw invalid('the index URI names no folder')
  // No shell has expanded a tilde in `.env`.
  return { kind: 'folder', path: resolve(checkPath(path.replace(/^~(?=$|[/\\])/, homedir))) }
}

/** Without credentials. */
export function describePlace(place: Place): string {
  if (place.kind === 'memory') return 'memory://'
  if (place.kind === 'folder') return place.path
  const { origin, pathname } = place.url
  return `${place.kind === 'cluster' ? 'opensearch+' : ''}${origin}${pathname.replace(/\/$/, '')}`
}
