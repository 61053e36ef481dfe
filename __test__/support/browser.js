// With SCREENSHOTS=<folder>, the tests also save what their pages look like.

import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

import test from 'ava'

import { needing } from './environment.js'

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync)
export const inBrowser = needing('Chromium', executablePath, test.serial)

/** `done` asserts that the page has had no error, and has asked for nothing from elsewhere. */
export async function openPage(t, url, options) {
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-quic']
  // Loading it takes most of a second, which a skipped test need not spend.
  const { chromium } = await import('playwright-core')
  const browser = await chromium.launch({ executablePath, args })
  t.teardown(() => browser.close())
  const page = await browser.newPage({ viewport: { width: 1000, height: 800 }, ...options })
  const trouble = []
  page.on('pageerror', (error) => trouble.push(error.message))
  page.on(
    'console',
    (message) => /Content.Security/.test(message.text()) && trouble.push(message.text()),
  )
  await page.route(
    (asked) => asked.origin !== new URL(url).origin,
    (route) => (trouble.push(route.request().url()), route.abort()),
  )
  await page.goto(url)
  const shows = (role, text) => page.getByRole(role).filter({ hasText: text }).waitFor()
  const done = async (name) => {
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true })
    t.deepEqual(trouble, [])
  }
  return { page, shows, done }
}
