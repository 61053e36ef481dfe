// Bubble Babble: bytes as syllables, whose vowels carry a running checksum.

import { checkBytes, checkString } from '../common/arguments.js'
import { IsccError, quote } from '../common/errors.js'

const VOWELS = 'aeiouy'
const CONSONANTS = 'bcdfghklmnprstvzx'

/**
 * Encodes bytes as Bubble Babble, the pronounceable form in which a seal's identifier (IDX) is
 * written.
 *
 * @example
 * encodeBubbleBabble(Buffer.from('Pineapple')) // 'xigak-nyryk-humil-bosek-sonax'
 */
export function encodeBubbleBabble(bytes: Uint8Array): string {
  checkBytes(bytes, 'bytes')
  const vowel = (index: number): string => VOWELS.charAt(index % 6)
  let text = 'x'
  for (let at = 0, seed = 1; ; at += 2) {
    const [first, second] = [bytes[at], bytes[at + 1]]
    const high = Math.floor(seed / 6)
    if (first === undefined) return `${text}${vowel(seed)}x${vowel(high)}x`
    text += vowel((first >> 6) + seed) + CONSONANTS[(first >> 2) & 15] + vowel((first & 3) + high)
    if (second === undefined) return `${text}x`
    text += `${CONSONANTS[second >> 4]}-${CONSONANTS[second & 15]}`
    seed = (5 * seed + 7 * first + second) % 36
  }
}

/**
 * Decodes Bubble Babble, in upper or lower case. A wrong checksum gives `ISCC_INVALID_ENCODING`.
 *
 * @example
 * decodeBubbleBabble('xigak-nyryk-humil-bosek-sonax').toString() // 'Pineapple'
 */
export function decodeBubbleBabble(text: string): Buffer {
  const letters = checkString(text, 'text').trim().toLowerCase()
  const vowel = (at: number, shift: number): number =>
    (VOWELS.indexOf(letters.charAt(at)) + 36 - shift) % 6
  const consonant = (at: number): number => CONSONANTS.indexOf(letters.charAt(at))
  const bytes: number[] = []
  for (let at = 1, seed = 1; at + 3 < letters.length && letters[at + 1] !== 'x'; at += 6) {
    const first =
      (vowel(at, seed) << 6) | (consonant(at + 1) << 2) | vowel(at + 2, Math.floor(seed / 6))
    bytes.push(first)
    if (at + 4 === letters.length) break
    const second = (consonant(at + 3) << 4) | consonant(at + 5)
    bytes.push(second)
    seed = (5 * seed + 7 * first + second) % 36
  }
  // Bytes have one spelling, so this finds every wrong letter and every wrong checksum.
  const decoded = Buffer.from(bytes)
  if (encodeBubbleBabble(decoded) === letters) return decoded
  throw new IsccError(
    'ISCC_INVALID_ENCODING',
    `${quote(text)} is not Bubble Babble, or its checksum is wrong`,
  )
}
