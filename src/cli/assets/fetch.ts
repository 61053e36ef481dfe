// `iscc get` and `iscc export`

import { isccClean } from '../../codes/codec/read.js'
import { digestOf, PREFIX, typeNameOf } from '../../search/assets/digests.js'
import { stringifyJson } from '../../common/json.js'
import { unitLabel } from '../../search/assets/labels.js'
import { toWire } from '../../search/assets/wire.js'
import { StandardOutput } from '../output.js'
import type { TargetFlags } from './flags.js'
import { show, table } from '../show.js'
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
      typeof value === 'string' ? value : stringifyJson(value),
    ]),
  ]
  await show(flags, { iscc_id: isccId, iscc_code: isccCode, units, metadata }, table(rows))
}

export function exportAll(flags: TargetFlags): Promise<void> {
  return withTarget(flags, async (indexes, name) => {
    const output = new StandardOutput()
    let after: string | undefined
    do {
      const { assets, next } = await indexes.exportAssets(name, { after })
      for (const asset of assets) await output.write(`${stringifyJson(toWire(asset))}\n`)
      after = next
    } while (after && output.isOpen)
    await output.end()
  })
}
