// Made-up assets, and the scores that the rules give them, computed the slow way.

import { encodeBase32, decodeBase32, genIsccIdV1 } from 'iscc-kit'

import { noise } from './environment.js'

export const META = 0x00
export const TEXT = 0x20
export const IMAGE = 0x21
export const DATA = 0x30
export const INSTANCE = 0x40
export const TYPE_NAMES = {
  [META]: 'META_NONE_V0',
  [TEXT]: 'CONTENT_TEXT_V0',
  [IMAGE]: 'CONTENT_IMAGE_V0',
  [DATA]: 'DATA_NONE_V0',
  [INSTANCE]: 'INSTANCE_NONE_V0',
}

export function id(number, realmId = 0) {
  return genIsccIdV1({ timestamp: 1_700_000_000_000_000 + number, realmId }).iscc
}

/** Bytes of a seed, with the first `flips` bits flipped, or those of a list. */
export function bits(seed, length, flips = 0) {
  const bytes = noise(seed, 256).subarray(0, length / 8)
  const places = Array.isArray(flips) ? flips : Array.from({ length: flips }, (_, bit) => bit)
  for (const bit of places.filter((place) => place < length)) bytes[bit >> 3] ^= 128 >> (bit & 7)
  return bytes
}

export function unit(type, seed, length = 256, flips = 0) {
  const body = bits(`${type} ${seed}`, length, flips)
  return `ISCC:${encodeBase32(Buffer.concat([Buffer.of(type, length / 32 - 1), body]))}`
}

export function simprint(seed, length = 128, flips = 0) {
  return bits(`simprint ${seed}`, length, flips).toString('base64url')
}

export function chunks(...simprints) {
  return simprints.map((text, place) => ({ simprint: text, offset: 100 * place, size: 100 }))
}

export function asset(number, fields) {
  return { isccId: id(number), units: [unit(DATA, number), unit(INSTANCE, number)], ...fields }
}

export function random(seed) {
  let [pool, used, round] = [Buffer.alloc(0), 0, 0]
  return (below) => {
    if (used === pool.length) [pool, used] = [noise(`${seed} ${round++}`, 4096), 0]
    return pool.readUInt32LE((used += 4) - 4) % below
  }
}

/** Of a few families, so that near, far and equal ones all occur. */
export function randomParts(next) {
  const flips = (most) => Array.from({ length: next(3) && next(most) }, () => next(256))
  const some = (count, make) => Array.from({ length: count }, make)
  const units = (count) =>
    some(count, () => {
      const type = [META, TEXT, IMAGE, DATA, INSTANCE][next(5)]
      return unit(
        type,
        next(3),
        [32, 64, 64, 96, 128, 192, 256, 256][next(8)],
        flips(type === INSTANCE ? 3 : 110),
      )
    })
  const simprints = () =>
    [
      ['A', 64],
      ['B', 128],
      ['C', 264],
    ]
      .filter(() => next(2))
      .map(([type, length]) => [
        type,
        some(1 + next(4), () => simprint(next(6), length, flips(90))),
      ])
  return { units, simprints }
}

function similarity(a, b) {
  const bytes = Math.min(a.length, b.length)
  const differing = [...a.subarray(0, bytes)].map((byte, at) => (byte ^ b[at]).toString(2)).join('')
  return 1 - differing.replaceAll('0', '').length / (8 * bytes)
}

const sum = (values) => values.reduce((total, value) => total + value, 0)
const digest = (text) => decodeBase32(text.slice(5))

function best(matches, limit) {
  const order = (a, b) =>
    Math.abs(a.score - b.score) > 1e-13
      ? b.score - a.score
      : digest(a.isccId).compare(digest(b.isccId))
  return matches.toSorted(order).slice(0, limit)
}

export function globalMatches(assets, units, { limit, threshold = 0.75, exponent = 4 }) {
  const matches = assets.flatMap(({ isccId, units: stored, metadata }) => {
    const types = {}
    const digests = stored.map(digest)
    for (const asked of units.map(digest)) {
      const alike = digests.filter(([type]) => type === asked[0])
      for (const own of asked[0] === INSTANCE ? alike : alike.slice(-1)) {
        const [name, share] = [TYPE_NAMES[own[0]], similarity(asked.subarray(2), own.subarray(2))]
        if (own[0] !== INSTANCE || share === 1) types[name] = Math.max(types[name] ?? 0, share)
      }
    }
    const counted = Object.values(types).filter((share) => share >= threshold)
    const score = sum(counted.map((share) => share ** exponent)) / sum(counted) || 0
    return counted.length > 0 ? { isccId, score, types, ...(metadata && { metadata }) } : []
  })
  return best(matches, limit)
}

export function chunkMatches(assets, simprints, { limit, threshold = 0.75, without }) {
  const matches = assets.flatMap(({ isccId, simprints: stored = {}, metadata }) => {
    const types = {}
    for (const [type, asked] of Object.entries(simprints)) {
      const freq = (text) =>
        assets.filter((other) => other.simprints?.[type]?.some((chunk) => chunk.simprint === text))
          .length
      const weight = (text) => Math.log(1 + assets.length / (1 + freq(text)))
      const nearest = asked.map((query) =>
        (stored[type] ?? [])
          .map(({ simprint: match, offset, size }) => {
            const score = similarity(Buffer.from(query, 'base64'), Buffer.from(match, 'base64'))
            return { query, match, score, offset, size }
          })
          .toSorted((a, b) => b.score - a.score)
          .find(({ score }) => score >= threshold),
      )
      const found = nearest.filter(Boolean).map((chunk) => ({ ...chunk, freq: freq(chunk.match) }))
      if (found.length === 0) continue
      const earned = sum(found.map(({ match, score }) => weight(match) * score))
      const possible = sum(asked.map((query, at) => weight(nearest[at]?.match ?? query)))
      types[type] = {
        score: earned / possible,
        matches: found.length,
        queried: asked.length,
        chunks: found,
      }
    }
    const scores = Object.values(types).map(({ score }) => score)
    if (scores.length === 0 || isccId === without) return []
    return { isccId, score: sum(scores) / scores.length, types, ...(metadata && { metadata }) }
  })
  return best(matches, limit)
}

/** `actual`, with the number of `expected` wherever the two are within `tolerance`. */
export function snapped(actual, expected, tolerance = 1e-12) {
  if (typeof actual === 'number')
    return Math.abs(actual - expected) <= tolerance ? expected : actual
  if (typeof actual !== 'object' || actual === null) return actual
  const entries = Object.entries(actual).map(([key, item]) => [
    key,
    snapped(item, expected?.[key], tolerance),
  ])
  return Array.isArray(actual) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
}
