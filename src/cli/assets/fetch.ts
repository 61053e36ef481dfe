// `iscc get`, `iscc list` and `iscc export`

import { isccClean } from '../../codes/codec/read.js'
import { digestOf, PREFIX, typeNameOf } from '../../search/assets/digests.js'
import { stringifyJson } from '../../common/json.js'
import { unitLabel } from '../../search/assets/labels.js'
import type { Asset } from '../../search/assets/types.js'
import { toWire } from '../../search/assets/wire.js'
import { StandardOutput } from '../output.js'
import type { TargetFlags } from './flags.js'
import { size } from '../progress.js'
import { isForPeople, show, table } from '../show.js'
import { pathOf, placesOf, sourcesOf } from './sources.js'
import { allAssets } from './stored.js'
import { withTarget } from './target.js'

export async function get(id: string, flags: TargetFlags): Promise<void> {
  const asset = await withTarget(flags, (indexes, name) =>
    indexes.getAsset(name, PREFIX + isccClean(id)),
  )
  const { isccId, isccCode = null, units = null, metadata = null } = asset
  const rows = [
    ['ID', isccId],
    ...(isccCode ? [['ISCC', isccCode]] : []),
    ...(units ?? []).map((unit) => [unitLabel(typeNameOf(digestOf(unit))), unit]),
    ...Object.entries(metadata ?? {}).map(([key, value]) => [
      key,
      typeof value === 'string'
        ? value.replace(/^(data:[^,]*,).{80,}/s, '$1…')
        : stringifyJson(value),
    ]),
  ]
  await show(flags, { iscc_id: isccId, iscc_code: isccCode, units, metadata }, table(rows))
}

export function exportAll(flags: TargetFlags): Promise<void> {
  return printAll(flags, (asset) => `${stringifyJson(toWire(asset))}\n`)
}

export function list(flags: TargetFlags): Promise<void> {
  return printAll(flags, ({ isccId, isccCode, metadata: all = {} }) => {
    const { thumbnail: _, ...metadata } = all
    if (!isForPeople(flags)) {
      const paths = sourcesOf(metadata).flatMap((uri) => pathOf(uri) ?? [])
      return `${stringifyJson({ iscc_id: isccId, iscc_code: isccCode, paths, metadata })}\n`
    }
    const bytes = typeof metadata['filesize'] === 'number' ? size(metadata['filesize']) : ''
    const first = [isccId, bytes.padStart(8)]
    return table(placesOf(metadata).map((place, at) => [...(at === 0 ? first : ['', '']), place]))
  })
}

function printAll(flags: TargetFlags, textFor: (asset: Asset) => string): Promise<void> {
  return withTarget(flags, async (indexes, name) => {
    const output = new StandardOutput()
    for await (const asset of allAssets(indexes, name)) {
      await output.write(textFor(asset))
      if (!output.isOpen) break
    }
    await output.end()
  })
}
