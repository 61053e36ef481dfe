import { readFileSync } from 'node:fs'
import { join } from 'node:path'

import { codeIscc } from 'iscc-kit/media'
import { openIndexes } from 'iscc-kit/search'

import { DATA, id, unit } from '../support/asset-model.js'
import { inBrowser, openPage } from '../support/browser.js'
import { ROOT } from '../support/environment.js'
import { serving } from '../support/serving.js'

const [PHOTO, COPY] = ['lighthouse.jpg', 'lighthouse-small.webp'].map((name) =>
  join(ROOT, 'samples', name),
)
const SOURCES = ['file:///photos/light%20house.jpg', 'file:///backup/light%20house.jpg']
const MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'

async function visit(t, path, settings, options) {
  const indexes = await openIndexes('memory://')
  await Promise.all(['art', 'photos'].map((name) => indexes.createIndex(name)))
  const [photo, copy] = await Promise.all(
    [PHOTO, COPY].map((file) => codeIscc(file, { bits: 256, addUnits: true, thumbnail: true })),
  )
  await indexes.addAssets('photos', [
    {
      isccId: id(1),
      units: photo.units,
      metadata: {
        name: photo.name,
        thumbnail: photo.thumbnail,
        source: SOURCES[0],
        sources: SOURCES,
      },
    },
    {
      isccId: id(2),
      isccCode: copy.iscc,
      metadata: {
        name: MARKUP,
        source: 'javascript:alert(1)',
        thumbnail: 'http://127.0.0.1:9/a.png',
        [MARKUP]: [MARKUP],
      },
    },
  ])
  const { url } = await serving(t, settings, indexes)
  return { photo, ...(await openPage(t, url + path, options)) }
}

inBrowser('a dropped file shows its units, its matches and the bits that differ', async (t) => {
  const { page, shows, done } = await visit(t, '/')
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([new Uint8Array(bytes)], 'lighthouse-small.webp'))
      return transfer
    },
    [...readFileSync(COPY)],
  )
  await page.dispatchEvent('h1', 'drop', { dataTransfer })
  await shows('status', '2 matches in photos.')
  t.deepEqual(await page.locator('#units figcaption strong').allTextContents(), [
    'Meta',
    'Content (image)',
    'Data',
    'Instance',
  ])
  t.deepEqual(await page.locator('#matches h3').allTextContents(), [MARKUP, 'Lighthouse at dusk'])
  t.deepEqual(await page.locator('.score').allTextContents(), ['score 100%', 'score 98%'])
  const picture = page.getByRole('img', { name: '4 of 256 bits differ', exact: true })
  t.is((await picture.locator('.differs').getAttribute('d')).split('M').length - 1, 4)
  await page.getByText('Metadata').first().click()
  t.is(await page.locator('#matches li:first-child :is(img, b, a)').count(), 0)
  t.deepEqual(await page.locator('.reason').allTextContents(), [
    'It has the same bytes.',
    'It shows the same picture.',
  ])
  t.true(await page.getByText('javascript:alert(1)').isVisible())
  await done('file')
  await page.selectOption('#rank', 'units')
  await page.getByText('score 95%').waitFor()
  await page.selectOption('#index', 'art')
  await shows('status', 'No matches in art.')
})

inBrowser(
  'a mirrored copy shows its thumbnail, that of its original, and why it matched',
  async (t) => {
    const { page, shows, done } = await visit(t, '/')
    await page.setInputFiles('#file', join(ROOT, 'samples/copies/IMG_0412.jpg'))
    await shows('status', 'in photos.')
    const card = page.locator('#matches li', { hasText: 'Lighthouse at dusk' })
    t.is(await card.locator('.reason').textContent(), 'Yours is a mirrored copy of it.')
    t.deepEqual(await card.locator('.source').allTextContents(), [
      '/photos/light house.jpg',
      '/backup/light house.jpg',
    ])
    t.regex(
      await card.locator('figure', { hasText: 'Content' }).locator('small').textContent(),
      /^(All 256|\d of 256)/,
    )
    const widths = await page
      .locator('img')
      .evaluateAll((images) =>
        Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))),
      )
    t.deepEqual(widths, [160, 160])
    await done('mirrored')
  },
)

inBrowser('it works by keyboard alone, with a key, on a narrow dark screen', async (t) => {
  const options = { viewport: { width: 360, height: 700 }, colorScheme: 'dark' }
  const { page, photo, shows, done } = await visit(t, '/', { apiSecret: 'hush' }, options)
  const enter = async (text) => {
    await page.keyboard.press('ControlOrMeta+A')
    await page.keyboard.type(`${text}\n`)
  }
  await shows('alert', 'needs an API key')
  await enter('wrong')
  await shows('alert', 'That API key is wrong')
  await enter('hush')
  await page.keyboard.press('Shift+Tab')
  await enter('hello!')
  await shows('alert', '"!" is not a base32 digit')
  await enter(unit(DATA, 1))
  await shows('status', 'No matches')
  await enter(id(1))
  await shows('status', '1 match in photos.')
  await enter(` ${photo.iscc.toLowerCase()} `)
  await shows('status', '2 matches')
  t.true(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
  await done('narrow')

  const choosing = page.waitForEvent('filechooser')
  await page.keyboard.press('Shift+Tab')
  await page.keyboard.press('Space')
  await (await choosing).setFiles(PHOTO)
  await shows('heading', 'lighthouse.jpg')
})

inBrowser('the API reference loads from this server alone, and can send a request', async (t) => {
  const { page, done } = await visit(t, '/docs')
  await page.getByText('List the indexes').click()
  await page.getByRole('button', { name: 'Try it out' }).click()
  await page.getByRole('button', { name: 'Execute' }).click()
  await page.locator('.live-responses-table').getByText('"photos"').waitFor()
  await done('docs')
})
