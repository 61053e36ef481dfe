// Puts a seal around a file, and takes it off.

import { sha256 } from '../common/builtins.js'
import { CARRIERS, findEnvelope } from './carriers/find.js'
import { decodeEnvelope, encodeEnvelope, type Envelope } from './envelope.js'
import type { View } from './view.js'

/** A file with what stands beside it. */
export interface Content {
  view: View
  /** Its envelopes, one to a line, the outermost last. */
  sidecar?: string | undefined
}

export interface Layer {
  /** Absent if it cannot be read. */
  envelope?: Envelope
  /** What was sealed, if sealing it again gives this very file. Its hash is not checked yet. */
  inner?: Content
  problem?: string
}

export const MAX_LAYERS = 32
export const CHANGED = 'the file has changed since it was sealed'

export function hashOfSidecar({ sidecar }: Content): string | undefined {
  return sidecar === undefined ? undefined : sha256(sidecar).toString('hex')
}

/** Nothing if its carrier has no room for it, or it would not be found again. */
export async function wrap(
  { view, sidecar }: Content,
  envelope: Envelope,
): Promise<Content | undefined> {
  const [text, { carrier }] = [encodeEnvelope(envelope), envelope.statement]
  if (carrier === 'sidecar')
    return { view, sidecar: sidecar === undefined ? text : `${sidecar}\n${text}` }
  const splices = await CARRIERS[carrier].put(view, text)
  const sealed = splices && view.spliced(splices)
  const found = sealed && (await findEnvelope(sealed))
  return sealed && found?.text === text && found.names.includes(carrier)
    ? { view: sealed }
    : undefined
}

/** The outermost seal, if there is one. */
export async function unwrap({ view, sidecar }: Content): Promise<Layer | undefined> {
  if (sidecar !== undefined) return fromSidecar(view, sidecar)
  const found = await findEnvelope(view)
  if (!found) return undefined
  const envelope = decodeEnvelope(found.text)
  if (!envelope) return { problem: 'the seal is damaged' }
  const name = found.names.find((candidate) => candidate === envelope.statement.carrier)
  // Then it is the seal of something that this file holds or quotes.
  if (!name) return undefined
  const [carrier, added] = [CARRIERS[name], view.size - envelope.statement.size]
  const taken = added > 0 ? await carrier.take(view, added) : undefined
  const original = taken && view.spliced(taken)
  const put = original && (await carrier.put(original, found.text))
  const isExact = original && put && (await original.spliced(put).equals(view))
  return isExact ? { envelope, inner: { view: original } } : { envelope, problem: CHANGED }
}

function fromSidecar(view: View, sidecar: string): Layer {
  const start = sidecar.lastIndexOf('\n') + 1
  const envelope = decodeEnvelope(sidecar.slice(start))
  if (!envelope) {
    const wasSaved = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|;\s+$/.test(
      sidecar.slice(0, 3) + sidecar.slice(-9),
    )
    return {
      problem: `the sidecar is damaged${wasSaved ? ': an editor has added a line end or a byte order mark' : ''}`,
    }
  }
  const inner = { view, sidecar: start === 0 ? undefined : sidecar.slice(0, start - 1) }
  const { carrier, wraps } = envelope.statement
  if (carrier !== 'sidecar')
    return { envelope, problem: 'the sidecar contains a seal that belongs inside a file' }
  return wraps === hashOfSidecar(inner)
    ? { envelope, inner }
    : { envelope, problem: 'the earlier seals in the sidecar have changed' }
}

/** From the outside in, up to the first that is broken. */
export async function layersOf(content: Content): Promise<Layer[]> {
  const layers: Layer[] = []
  for (let next: Content | undefined = content; next && layers.length < MAX_LAYERS;) {
    const layer: Layer | undefined = await unwrap(next)
    if (layer) layers.push(layer)
    next = layer?.inner
  }
  return layers
}
