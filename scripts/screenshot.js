// `node scripts/screenshot.js`: takes docs/page.png, the README's picture of the page of `iscc serve`.
// It needs a build and Chromium.

import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

import { codeIscc } from 'iscc-kit/media'
import { openIndexes } from 'iscc-kit/search'
import { createServer, SearchOptions } from 'iscc-kit/server'
import { chromium } from 'playwright-core'

import { ROOT } from './project.js'

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env['PATH'] ?? '').split(delimiter).map((bin) => join(bin, name)))
  .find(existsSync)
if (!executablePath) throw new Error('Chromium is not on the PATH')

// Not by `iscc add`, which would store this machine's path of the file for the page to show.
const indexes = await openIndexes('memory://')
const {
  units = [],
  name,
  thumbnail,
} = await codeIscc(join(ROOT, 'samples/lighthouse.jpg'), {
  bits: 256,
  addUnits: true,
  thumbnail: true,
})
await indexes.createIndex('photos')
await indexes.addAssets('photos', [
  { isccId: 'ISCC:MAIGG6O2A2VCIMAB', units, metadata: { name, thumbnail } },
])
const server = await createServer({ indexes, settings: new SearchOptions({ logLevel: 'silent' }) })
const url = await server.listen({ host: '127.0.0.1', port: 0 })

const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] })
try {
  const page = await browser.newPage({ viewport: { width: 960, height: 600 } })
  await page.goto(url)
  await page.setInputFiles('#file', join(ROOT, 'samples/copies/IMG_0412.jpg'))
  await page.locator('#matches li').waitFor()
  const { y = 0 } = (await page.locator('#subject').boundingBox()) ?? {}
  const clip = { x: 0, y: y - 12, width: 960, height: 2000 }
  await page.screenshot({ path: join(ROOT, 'docs/page.png'), fullPage: true, clip })
} finally {
  await browser.close()
  await server.close()
  await indexes.close()
}
