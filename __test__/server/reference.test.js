import { join } from 'node:path'

import {
  chunks,
  DATA,
  id,
  INSTANCE,
  simprint,
  snapped,
  TEXT,
  unit,
} from '../support/asset-model.js'
import { askPeer, folderWith, withPeers, withShared } from '../support/environment.js'
import { replayExchanges, servingProcess } from '../support/serving.js'

withShared('the exchanges that were recorded from iscc-search replay', async (t) => {
  await replayExchanges(t, (await servingProcess(t)).url)
})

withPeers("iscc-search's client gets from the server what its own store gives", async (t) => {
  // Each asset of a family has another distance, since iscc-search leaves the order of ties open.
  const entries = Array.from({ length: 120 }, (_, number) => {
    const [family, flips] = [number % 10, Math.floor(number / 10)]
    return {
      iscc_id: id(number),
      units: [unit(TEXT, family, 256, 3 * flips), unit(INSTANCE, number, 64)],
      simprints: {
        CONTENT_TEXT_V0: chunks(simprint(family, 128, 2 * flips), simprint(100 + number)),
      },
      metadata: { name: `Nº ${number}`, source: `https://example.com/${number}` },
    }
  })
  const queries = [
    { units: [unit(TEXT, 1), unit(DATA, 1), unit(INSTANCE, 51)] },
    {
      units: [unit(TEXT, 2, 64)],
      simprints: { CONTENT_TEXT_V0: [simprint(3), simprint(113), simprint('none')] },
    },
    { iscc_id: id(999) },
    {},
  ]
  const folder = folderWith(t, { 'work.json': JSON.stringify({ entries, queries }) })
  const { url } = await servingProcess(t, [], { ISCC_SEARCH_API_SECRET: 'key' })
  const [ours, theirs] = await askPeer(
    'reference_client',
    url,
    'key',
    join(folder, 'store'),
    join(folder, 'work.json'),
  )
  t.deepEqual(snapped(ours, theirs, 1e-6), theirs)
  t.deepEqual([ours[6].global_matches.length, ours[7].chunk_matches.length], [12, 12])
})
