// The matches by content that the rules give, computed the slow way.

import { decodeBase32, encodeBase32 } from 'iscc-kit'

import { IMAGE, INSTANCE, META, TYPE_NAMES } from './asset-model.js'

export const AUDIO = 0x22
export const VIDEO = 0x23

/** By length, at the default threshold. */
export const LIMITS = { 32: 0, 64: 4, 96: 6, 128: 11, 160: 20, 192: 30, 224: 40, 256: 51 }

export function unitOf(type, hex) {
  const body = Buffer.from(hex, 'hex')
  return `ISCC:${encodeBase32(Buffer.concat([Buffer.of(type, body.length / 4 - 1), body]))}`
}

function parsed(unit) {
  const [type, , ...body] = decodeBase32(unit.slice(5))
  return { type, bits: body.map((byte) => byte.toString(2).padStart(8, '0')).join('') }
}

const differing = (a, b) => [...a].filter((bit, at) => at < b.length && bit !== b[at]).length

function isFeatureless({ type, bits }) {
  if (type === IMAGE || type === VIDEO) {
    const parts = bits.match(/.{64}/g) ?? [bits]
    return parts.some((part) => part.replaceAll('0', '').length < part.length / 8)
  }
  const [whole, ...parts] = bits.match(/.{32}/g)
  return type === AUDIO && differing(parts.join(''), whole.repeat(8)) < parts.length
}

export function contentMatches(assets, { units, views = [] }, limit) {
  const asked = [...units.map((unit) => ({ unit })), ...views]
    .map(({ unit, view }) => ({ ...parsed(unit), view }))
    .filter((unit) => !isFeatureless(unit))
  const matches = assets.flatMap(({ isccId, units: stored, metadata }) => {
    const searched = stored
      .map(parsed)
      .filter(
        ({ type }, at, all) =>
          type === INSTANCE || all.findLastIndex((other) => other.type === type) === at,
      )
    const pairs = searched
      .filter((unit) => !isFeatureless(unit))
      .flatMap((own) =>
        asked
          .filter(({ type }) => type === own.type)
          .map(({ type, bits, view }) => {
            const [length, distance] = [
              Math.min(bits.length, own.bits.length),
              differing(bits, own.bits),
            ]
            const isNear = distance <= (type === INSTANCE ? 0 : LIMITS[length])
            return { type, view, isNear, distance, length, share: 1 - distance / length }
          }),
      )
    const order = ({ type, share }) => (type === INSTANCE ? 2 : share)
    const [best] = pairs
      .filter(({ type, isNear }) => isNear && type !== META)
      .toSorted((a, b) => order(b) - order(a) || a.type - b.type)
    if (!best) return []
    const types = {}
    for (const { type, view, isNear, share } of pairs) {
      if (isNear || (view === undefined && type !== INSTANCE))
        types[TYPE_NAMES[type]] = Math.max(types[TYPE_NAMES[type]] ?? 0, share)
    }
    const score = best.type === INSTANCE ? 1 : Math.min(0.99, best.share)
    return { order: order(best), match: { isccId, score, types, ...(metadata && { metadata }) } }
  })
  const body = ({ match }) => decodeBase32(match.isccId.slice(5))
  return matches
    .toSorted((a, b) => b.order - a.order || body(a).compare(body(b)))
    .slice(0, limit)
    .map(({ match }) => match)
}
