// The units under which a search tries a file beside its own.

import type { ImageContent } from '../addon/index.js'
import { formatUnit, MAX_BITS } from '../codes/index.js'
import { MainType, SubType } from '../units/types.js'

/** How a file differs from the one that it matches by a view. */
export type ViewName =
  | 'mirrored'
  | 'turned'
  | 'cropped'
  | 'uncropped'
  | 'framed'
  | 'watermarked'
  | 'retouched'
  | '16-bit'

/** The 256-bit Content unit that a file would have with one edit undone. It is for searching only. */
export interface View {
  /** The edit that is undone. */
  view: ViewName
  /** The Content unit that results. */
  unit: string
}

export function imageViews({ viewNames, viewDigests }: ImageContent): View[] {
  return viewNames.map((name, place) => ({
    view: name as ViewName,
    unit: formatUnit(
      MainType.CONTENT,
      SubType.IMAGE,
      MAX_BITS,
      viewDigests.subarray((place * MAX_BITS) / 8),
    ),
  }))
}
