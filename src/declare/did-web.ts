// Whether the document of a did:web lists a key.

import type { KeyObject } from 'node:crypto'

import { invalid, IsccError } from '../common/errors.js'
import { isObject, parseJsonBytes } from '../common/json.js'
import { exchange, type NetworkOptions } from './network.js'

export type DidResolver = (did: string, url: URL) => unknown

/** It throws an `IsccError` if the document cannot be had. */
export async function listsKey(
  did: string,
  key: KeyObject,
  resolver: true | DidResolver,
  network: NetworkOptions,
): Promise<boolean> {
  const id = did.split('#')[0] as string
  const url = documentUrl(id)
  const document = resolver === true ? await fetched(url, network) : await resolver(id, url)
  if (!isObject(document) || document['id'] !== id)
    throw invalid(`${url.href} is not the document of this DID`)
  const { x, y } = key.export({ format: 'jwk' })
  return [document['verificationMethod']]
    .flat()
    .filter(isObject)
    .some(({ publicKeyJwk: jwk }) => {
      return (
        isObject(jwk) &&
        jwk['kty'] === 'EC' &&
        jwk['crv'] === 'P-256' &&
        jwk['x'] === x &&
        jwk['y'] === y
      )
    })
}

function documentUrl(did: string): URL {
  const [host = '', ...path] = did.slice('did:web:'.length).split(':')
  // The method allows a name and a port, and no address.
  const isSound =
    /^([a-z\d-]+\.)*[a-z][a-z\d-]*(%3A\d{1,4}|%3A[1-6]\d{4})?$/i.test(host) &&
    path.every((part) => /^(?!\.+$)[\w.~-]+$/.test(part))
  const text = `https://${host.replace(/%3A/i, ':')}/${path.join('/') || '.well-known'}/did.json`
  if (!isSound || !URL.canParse(text)) throw invalid('it is malformed')
  return new URL(text)
}

async function fetched(url: URL, network: NetworkOptions): Promise<unknown> {
  const { status, body } = await exchange(
    url,
    { headers: { accept: 'application/did+json, application/json' } },
    network,
  )
  if (status !== 200) throw new IsccError('ISCC_UNAVAILABLE', `${url.href} answers ${status}`)
  return parseJsonBytes(body)
}
