// Edited copies of real photos, and folders of made-up pictures.

import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

import { PythonTools } from '../../scripts/python.js'
import { ROOT } from '../../scripts/project.js'
import { cached, noise } from '../inputs.js'

export const PHOTOS = join(ROOT, '../shared/photos')
export const PDQ = new PythonTools('pdq', ['numpy==2.4.6', 'pdqhash==0.2.8', 'pillow==13.0.0'])

const SIDE = 40

/** @returns {string[]} */
export function originals() {
  const names = readdirSync(PHOTOS).filter((name) => name.endsWith('.jpg'))
  return names.toSorted().map((name) => join(PHOTOS, name))
}

/** @returns {Promise<string>} a folder for each edit */
export async function editedCopies() {
  await PDQ.install()
  return cached('edited-copies', (path) =>
    execFileSync(PDQ.python, [join(ROOT, '__test__/support/edited_copies.py'), PHOTOS, path]),
  )
}

/**
 * Pictures of noise, 1,000 to a folder. The first `crowd` are copies of one with a few pixels changed,
 * and of the others each hundredth is a mirrored copy of the one before.
 * @param {number} count
 * @param {number} crowd
 * @returns {string}
 */
export function pictures(count, crowd) {
  return cached(`pictures-${count}-${crowd}`, (path) => {
    for (let number = 0; number < count; number++) {
      const isMirrored = number >= crowd && number % 100 === 99
      const pixels = noise(
        `picture ${number < crowd ? 0 : number - Number(isMirrored)}`,
        3 * SIDE * SIDE,
      )
      if (number < crowd) noise(`change ${number}`, 12).copy(pixels, 300 + (number % 4000))
      const folder = join(path, String(Math.floor(number / 1000)))
      if (number % 1000 === 0) mkdirSync(folder, { recursive: true })
      writeFileSync(join(folder, `${number}.bmp`), bitmap(pixels, isMirrored))
    }
  })
}

/**
 * @param {Buffer} pixels
 * @param {boolean} isFlipped
 * @returns {Buffer}
 */
function bitmap(pixels, isFlipped) {
  const header = Buffer.alloc(54)
  header.write('BM')
  // The sizes of the file and of both headers, the width, the height, and one plane of 24 bits.
  const fields = [54 + pixels.length, 0, 54, 40, SIDE, isFlipped ? -SIDE : SIDE, 0x18_0001]
  fields.forEach((value, place) => header.writeInt32LE(value, 2 + 4 * place))
  return Buffer.concat([header, pixels])
}
