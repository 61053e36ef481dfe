// Finds the picture within the black bars of a video.

/** For each row and each column, how many of its pixels are not black, over all frames. */
export interface Light {
  rows: number[]
  columns: number[]
}

/** In shares of the frame's width and height. */
export interface Crop {
  left: number
  top: number
  width: number
  height: number
}

type Span = [start: number, size: number]

const WHOLE: Span = [0, 1]
/** Of the lightest line's light. The first keeps a dark picture whole, and the second passes over a caption in a bar. */
const LEVELS = [0.03, 0.5]
/** Thinner bars hardly change the code, and spans that differ by less are one. */
const MIN_BAR = 0.015
/** Of the frames that videos are published in. A film within one has bars of its own. */
const FORMATS = [16 / 9, 4 / 3, 11 / 9, 1, 9 / 16]
const MAX_CROPS = 8

/** The likeliest first, and none if there are no bars. The original may have had some of them. */
export function cropsWithinBars({ rows, columns }: Light): Crop[] {
  const crops = spansOf(columns).flatMap(([left, width]) =>
    spansOf(rows).map(([top, height]) => ({ left, top, width, height })),
  )
  const whole = crops.pop() as Crop
  const picture = crops.toSorted((a, b) => a.width * a.height - b.width * b.height)[0]
  if (!picture) return []
  for (const format of FORMATS) {
    const crop = widened(picture, (format * rows.length) / columns.length)
    const isNear = (other: Crop): boolean =>
      Math.abs(other.width - crop.width) + Math.abs(other.height - crop.height) < MIN_BAR
    const fits = Math.max(crop.width, crop.height) < 1 + MIN_BAR
    if (fits && ![whole, ...crops].some(isNear)) crops.push(withinFrame(crop))
  }
  return crops.slice(0, MAX_CROPS)
}

/** Around the same centre, until its width is `ratio` times its height. */
function widened({ left, top, width, height }: Crop, ratio: number): Crop {
  const [wide, high] = [Math.max(width, height * ratio), Math.max(height, width / ratio)]
  return {
    left: left - (wide - width) / 2,
    top: top - (high - height) / 2,
    width: wide,
    height: high,
  }
}

function withinFrame({ left, top, width, height }: Crop): Crop {
  const [wide, high] = [Math.min(1, width), Math.min(1, height)]
  const inside = (start: number, size: number): number => Math.max(0, Math.min(start, 1 - size))
  return { left: inside(left, wide), top: inside(top, high), width: wide, height: high }
}

/** The last is the whole. */
function spansOf(light: number[]): Span[] {
  const most = Math.max(...light)
  const spans: Span[] = []
  for (const level of LEVELS) {
    const isLit = (count: number): boolean => count > level * most
    const start = light.findIndex(isLit) / light.length
    const end = (light.findLastIndex(isLit) + 1) / light.length
    if (!(Math.min(start, 1 - end) >= MIN_BAR)) break
    if (spans.every(([, size]) => size - (end - start) >= MIN_BAR)) spans.push([start, end - start])
  }
  return [...spans, WHOLE]
}
