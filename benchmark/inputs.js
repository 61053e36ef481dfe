// Seeded inputs, written once into the ignored cache folder.

import { createCipheriv, createHash } from 'node:crypto'
import { existsSync, mkdirSync, renameSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

import { CACHE } from '../scripts/project.js'

export const GIB = 2 ** 30
const FOLDER = join(CACHE, 'benchmark')

/**
 * @param {string} seed
 * @param {number} size
 * @returns {Buffer}
 */
export function noise(seed, size) {
  const key = createHash('md5').update(seed).digest()
  return createCipheriv('aes-128-ctr', key, key).update(Buffer.alloc(size))
}

/**
 * @param {string} seed
 * @returns {() => number} numbers from 0 up to 1
 */
function randomFrom(seed) {
  const bytes = noise(seed, 2 ** 23)
  let offset = -4
  return () => bytes.readUInt32LE((offset += 4)) / 2 ** 32
}

/**
 * @param {string} name
 * @param {(path: string) => void} write
 * @returns {string}
 */
export function cached(name, write) {
  const path = join(FOLDER, name)
  if (existsSync(path)) return path
  mkdirSync(FOLDER, { recursive: true })
  write(`${path}.part`)
  renameSync(`${path}.part`, path)
  return path
}

/**
 * @param {number} size
 * @returns {string}
 */
export function randomFile(size) {
  return cached(`random-${size}`, (path) => writeFileSync(path, noise('file', size)))
}

/**
 * Zeros that take no disk space.
 * @param {number} size
 * @returns {string}
 */
export function sparseFile(size) {
  return cached(`sparse-${size}`, (path) => {
    writeFileSync(path, '')
    truncateSync(path, size)
  })
}

/**
 * A list of 10,000 files, with sizes spread evenly from 4 to 256 KB.
 * @returns {string}
 */
export function smallFiles() {
  return cached('files.txt', (list) => {
    const random = randomFrom('sizes')
    mkdirSync(join(FOLDER, 'files'), { recursive: true })
    const paths = Array.from({ length: 10_000 }, (_, index) => join(FOLDER, 'files', `${index}`))
    paths.forEach((path, index) =>
      writeFileSync(path, noise(`${index}`, Math.floor(4000 + 252_000 * random()))),
    )
    writeFileSync(list, paths.join('\n'))
  })
}

/**
 * @param {number} first
 * @param {number} count
 * @returns {string}
 */
function range(first, count) {
  return String.fromCodePoint(...Array.from({ length: count }, (_, index) => first + index))
}

/** The letters, the longest word and what stands between words. */
export const SCRIPTS = {
  Latin: {
    letters: 'eeeeeetttttaaaaoooiiinnnssshhhrrrddllcumwfgypbvkjxqz'.repeat(4) + 'é’',
    word: 9,
    gap: ' ',
  },
  Cyrillic: { letters: range(0x430, 32), word: 10, gap: ' ' },
  Greek: { letters: range(0x3ac, 35), word: 10, gap: ' ' },
  Devanagari: { letters: range(0x915, 37) + range(0x93e, 16), word: 8, gap: ' ' },
  Hangul: { letters: range(0xac00, 11_172), word: 4, gap: ' ' },
  Chinese: { letters: range(0x4e00, 5000), word: 3, gap: '' },
}

/**
 * 2 MB of sentences, from 20,000 made-up words that are as unevenly frequent as real ones.
 * @param {keyof typeof SCRIPTS} script
 * @returns {string}
 */
export function prose(script) {
  return cached(`${script}.txt`, (path) => {
    const { letters, word, gap } = SCRIPTS[script]
    const random = randomFrom(script)
    const letter = () => letters.charAt(random() * letters.length)
    const words = Array.from({ length: 20_000 }, () =>
      Array.from({ length: 1 + random() * word }, letter).join(''),
    )
    const anyWord = () =>
      words[Math.floor(words.length ** random()) - 1] + (random() < 0.08 ? ',' : '')
    const sentences = []
    for (let size = 0; size < 2e6; size += Buffer.byteLength(sentences.at(-1) ?? '')) {
      const sentence = Array.from({ length: 5 + random() * 25 }, anyWord).join(gap)
      sentences.push(
        `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}.${random() < 0.2 ? '\n\n' : gap}`,
      )
    }
    writeFileSync(path, sentences.join(''))
  })
}
