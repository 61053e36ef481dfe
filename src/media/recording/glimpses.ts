// One small frame for each second of a video, which shows its black bars and gives its thumbnail.

import { native } from '../../addon/index.js'
import type { Light } from './bars.js'

const SCALE = "scale='max(2,min(320,320*dar))':'max(2,min(320,320/dar))':flags=area"
/** A further output of ffmpeg: pictures in the PPM format, on stdout. */
export const TO_GLIMPSES =
  `-an -sn -dn -vf fps=1:round=up,${SCALE} -pix_fmt rgb24 -c:v ppm -f image2pipe -`.split(' ')

const HEADER = /^P6\s(\d+) (\d+)\s255\s/
const MAX_HEADER_SIZE = 20
/** Compression leaves black bars a little lighter than black. */
const BLACK = 16
/** The mean change of a sample that compression alone can cause. */
const NOISE = 2

interface Frame {
  width: number
  height: number
  pixels: Buffer
}

export class Glimpses {
  readonly light: Light = { rows: [], columns: [] }
  /** Whether every frame has been like the first. */
  isStill = true
  #first: Buffer | undefined
  #pending: Buffer = Buffer.of()
  #best: (Frame & { contrast: number }) | undefined

  write(bytes: Buffer): void {
    this.#pending = Buffer.concat([this.#pending, bytes])
    for (;;) {
      const header = HEADER.exec(this.#pending.toString('latin1', 0, MAX_HEADER_SIZE))
      if (!header) return
      const [start, width, height] = [header[0].length, Number(header[1]), Number(header[2])]
      const end = start + 3 * width * height
      if (this.#pending.length < end) return
      this.#add({ width, height, pixels: this.#pending.subarray(start, end) })
      this.#pending = this.#pending.subarray(end)
    }
  }

  /** Of the frame with the most contrast, since the first is often black. */
  thumbnail(): Buffer | undefined {
    if (!this.#best) return undefined
    return native.thumbnailOf(this.#best.width, this.#best.height, this.#best.pixels) ?? undefined
  }

  #add(frame: Frame): void {
    const { width, height, pixels } = frame
    const { rows, columns } = this.light
    this.isStill &&= isAlike((this.#first ??= pixels), pixels)
    while (rows.length < height) rows.push(0)
    while (columns.length < width) columns.push(0)
    let [contrast, previous] = [0, 0]
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at += 3) {
        const sum = (pixels[at] as number) + (pixels[at + 1] as number) + (pixels[at + 2] as number)
        contrast += Math.abs(sum - previous)
        previous = sum
        if (sum <= 3 * BLACK) continue
        rows[y] = (rows[y] as number) + 1
        columns[x] = (columns[x] as number) + 1
      }
    }
    if (contrast > (this.#best?.contrast ?? -1)) this.#best = { ...frame, contrast }
  }
}

function isAlike(first: Buffer, pixels: Buffer): boolean {
  let change = 0
  for (let at = 0; at < pixels.length; at++)
    change += Math.abs((pixels[at] as number) - (first[at] ?? 0))
  return change <= NOISE * pixels.length
}
