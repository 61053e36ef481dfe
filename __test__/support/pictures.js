// Made-up pictures, and edits of them. A picture is `{ width, height, at(x, y) }`, from 0 to 255.

import { crc32, deflateSync } from 'node:zlib'

import { noise } from './environment.js'

/** Random hills of two sizes, without a plain border. */
export function scene(seed, width = 240, height = 160) {
  const heights = noise(`scene ${seed}`, 4096)
  const hills = (x, y, count, start) => {
    const [u, v] = [(x * count) / width, (y * count) / height]
    const [column, row] = [Math.floor(u), Math.floor(v)]
    const along = (line) => {
      const at = start + line * (count + 1) + column
      return heights[at] + (u - column) * (heights[at + 1] - heights[at])
    }
    return along(row) + (v - row) * (along(row + 1) - along(row))
  }
  return { width, height, at: (x, y) => 0.6 * hills(x, y, 5, 0) + 0.4 * hills(x, y, 19, 100) }
}

export const mirrored = ({ width, height, at }) => ({
  width,
  height,
  at: (x, y) => at(width - 1 - x, y),
})
export const turned = ({ width, height, at }) => ({
  width: height,
  height: width,
  at: (x, y) => at(y, height - 1 - x),
})
export const halved = ({ width, height, at }) => ({
  width: width / 2,
  height: height / 2,
  at: (x, y) => at(2 * x + 0.5, 2 * y + 0.5),
})

/** The shares are those cut at the left, top, right and bottom. */
export function cropped({ width, height, at }, [left, top, right, bottom]) {
  return {
    width: Math.round(width * (1 - left - right)),
    height: Math.round(height * (1 - top - bottom)),
    at: (x, y) => at(x + left * width, y + top * height),
  }
}

export function inWindow({ width, height, at }) {
  const shade = (x, y) =>
    y >= 24 ? 245 : x > 9 && x < 90 && y > 7 && y < 17 && x % 4 < 2 ? 255 : 50
  const isInside = (x, y) => x >= 0 && x < width && y >= 0 && y < height
  return {
    width: width + 60,
    height: height + 84,
    at: (x, y) => (isInside(x - 30, y - 54) ? at(x - 30, y - 54) : shade(x, y)),
  }
}

/** Gray, of which `bits` are in use. `orientation` goes into its EXIF. */
export function png({ width, height, at }, { bits = 8, orientation } = {}) {
  const size = bits > 8 ? 2 : 1
  const rows = Buffer.alloc(height * (1 + size * width))
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      rows.writeUIntBE(
        Math.round((at(x, y) * (2 ** bits - 1)) / 255),
        y + 1 + size * (y * width + x),
        size,
      )
  }
  const number = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex')
  const chunk = (type, ...parts) => {
    const content = Buffer.concat([Buffer.from(type), ...parts])
    return Buffer.concat([number(content.length - 4), content, number(crc32(content))])
  }
  const exif = `4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', number(width), number(height), Buffer.of(8 * size, 0, 0, 0, 0)),
    ...(orientation ? [chunk('eXIf', Buffer.from(exif.replaceAll(' ', ''), 'hex'))] : []),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND'),
  ])
}
