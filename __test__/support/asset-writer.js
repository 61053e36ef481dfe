// Writes until it is killed or refused, and prints the number of each batch that was acknowledged.
// Batch n adds assets 100n + 1 to 100n + 99, and updates asset 0.

import { writeSync } from 'node:fs'

import { encodeBase32, genIsccIdV1 } from 'iscc-kit'
import { openIndexes } from 'iscc-kit/search'

const [folder, first] = process.argv.slice(2)
const indexes = await openIndexes(folder)
const unit = (type, batch) =>
  encodeBase32(Buffer.concat([Buffer.of(type, 1), Buffer.from(String(batch).padStart(8))]))
writeSync(1, 'ready\n')
for (let batch = Number(first); ; batch++) {
  const entries = Array.from({ length: 100 }, (_, place) => ({
    isccId: genIsccIdV1({ timestamp: place && 100 * batch + place }).iscc,
    units: [unit(0x30, batch), unit(0x40, batch)],
    simprints: { A: [{ simprint: 'AAAAAAAAAAA', offset: batch, size: 1 }] },
    metadata: { batch },
  }))
  await indexes.addAssets('books', entries).catch(({ code, message }) => {
    writeSync(2, `${code} ${message}`)
    process.exit(1)
  })
  writeSync(1, `${batch}\n`)
}
