// Why an asset has matched, in a sentence.

const BY_VIEW: Record<string, string> = {
  mirrored: 'Yours is a mirrored copy of it.',
  turned: 'Yours is a turned copy of it.',
  cropped: 'Yours is a cropped copy of it.',
  uncropped: 'It is a cropped copy of yours.',
  framed: 'Yours shows it within a frame or bars.',
  watermarked: 'Yours is a copy of it, perhaps with a watermark.',
  retouched: 'Yours is a copy of it with another border, colour or brightness.',
  '16-bit': 'Yours is a 16-bit copy of it.',
}

const BY_TYPE: [start: string, reason: string][] = [
  ['INSTANCE', 'It has the same bytes.'],
  ['CONTENT_IMAGE', 'It shows the same picture.'],
  ['CONTENT_TEXT', 'It has the same or nearly the same text.'],
  ['CONTENT_AUDIO', 'It sounds alike.'],
  ['CONTENT_VIDEO', 'It shows the same video.'],
  ['CONTENT', 'Its content is similar.'],
  ['SEMANTIC', 'Its meaning is similar.'],
  ['DATA', 'Most of its bytes are the same.'],
  ['META', 'Its name is similar, which says nothing of its content.'],
]

/** By the view, or else by the most similar unit that counts. */
export function reasonFor(
  { view, types }: { view?: string; types: Record<string, number> },
  isByContent: boolean,
): string {
  if (view !== undefined && Object.hasOwn(BY_VIEW, view)) return BY_VIEW[view] as string
  const counted = Object.entries(types).filter(
    ([type]) => !(isByContent && type.startsWith('META')),
  )
  const best = Math.max(...counted.map(([, share]) => share))
  const isBest = (start: string): boolean =>
    counted.some(([type, share]) => share === best && type.startsWith(start))
  return BY_TYPE.find(([start]) => isBest(start))?.[1] ?? ''
}
