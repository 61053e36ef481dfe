// Whether the document of a did:web lists a key.

import type { KeyObject } from 'node:crypto'

import { invalid, IsccError } from '../common/errors.js'
import { isObject, parseJsonBytes } from '../common/json.js'
import { exchange, type NetworkOptions } from '../net/request.js'
import { didKeyOf, withoutFragment } from './identity.js'

type Fields = Record<string, unknown>

export type DidResolver = (did: string, url: URL) => unknown

/** It throws an `IsccError` if the document cannot be had. */
export async function listsKey(
  did: string,
  key: KeyObject,
  resolver: true | DidResolver,
  network: NetworkOptions,
): Promise<boolean> {
  const id = withoutFragment(did)
  const url = documentUrl(id)
  const document = resolver === true ? await fetched(url, network) : await resolver(id, url)
  if (!isObject(document) || document['id'] !== id)
    throw invalid(`${url.href} is not the DID document of this DID`)
  const { x, y } = key.export({ format: 'jwk' })
  const multikey = didKeyOf(key).slice('did:key:'.length)
  return signingMethodsOf(document, id).some(({ publicKeyJwk: jwk, publicKeyMultibase }) =>
    isObject(jwk)
      ? jwk['kty'] === 'EC' &&
        jwk['crv'] === 'P-256' &&
        jwk['x'] === x &&
        jwk['y'] === y &&
        jwk['use'] !== 'enc'
      : publicKeyMultibase === multikey,
  )
}

/** Those for assertions. In a document that names none, they are all but those for key agreement alone. */
function signingMethodsOf(document: Fields, did: string): Fields[] {
  const listed = (field: string): unknown[] => [document[field] ?? []].flat()
  const absolute = (id: unknown): unknown =>
    typeof id === 'string' && id.startsWith('#') ? did + id : id
  const general = listed('verificationMethod').filter(isObject)
  const methodsFor = (purpose: string): Fields[] => {
    const ids = new Set(listed(purpose).map(absolute))
    return [
      ...listed(purpose).filter(isObject),
      ...general.filter(({ id }) => ids.has(absolute(id))),
    ]
  }
  if (document['assertionMethod'] !== undefined) return methodsFor('assertionMethod')
  const forAgreement = new Set(methodsFor('keyAgreement'))
  return [...general.filter((method) => !forAgreement.has(method)), ...methodsFor('authentication')]
}

/** The host of a did:web. Undefined for any other DID, and for a malformed one. */
export function hostOfDid(did: string | undefined): string | undefined {
  try {
    return did?.startsWith('did:web:') ? documentUrl(withoutFragment(did)).hostname : undefined
  } catch {
    return undefined
  }
}

function documentUrl(did: string): URL {
  const [host = '', ...path] = did.slice('did:web:'.length).split(':')
  // The method allows a name and a port, and no address.
  const isSound =
    /^([a-z\d-]+\.)*[a-z][a-z\d-]*(%3A\d{1,4}|%3A[1-6]\d{4})?$/i.test(host) &&
    path.every((part) => /^(?!(\.|%2e)+$)([\w.~-]|%[\da-f]{2})+$/i.test(part))
  const text = `https://${host.replace(/%3A/i, ':')}/${path.join('/') || '.well-known'}/did.json`
  if (!isSound || !URL.canParse(text)) throw invalid('the DID is malformed')
  return new URL(text)
}

async function fetched(url: URL, network: NetworkOptions): Promise<unknown> {
  const { status, body } = await exchange(
    url,
    { headers: { accept: 'application/did+json, application/json' } },
    network,
  )
  if (status !== 200)
    throw new IsccError('ISCC_UNAVAILABLE', `${url.href} answers with HTTP status ${status}`)
  return parseJsonBytes(body)
}
