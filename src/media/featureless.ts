// The warning for a Content unit that all plain files share.

import { native } from '../addon/index.js'
import { bytesOf, readCode } from '../codes/index.js'
import { SubType } from '../units/types.js'

const CAUSES: Record<number, string> = {
  [SubType.IMAGE]: 'a picture is a plain colour, a gradient, white on transparency, or 16-bit gray',
  [SubType.AUDIO]: 'a recording is silence or a steady tone',
  [SubType.VIDEO]: 'a video is blank',
}

export function featurelessWarning(unit: string): string | undefined {
  const code = readCode(unit)
  if (!native.isFeatureless(bytesOf(code))) return undefined
  return `the Content unit is featureless, so a search by content will not match it (this happens when ${CAUSES[code.subtype]})`
}
