import * as fs from 'node:fs'
import { dirname, join } from 'node:path'

import test from 'ava'

import { CHART, chart } from '../benchmark/chart.js'
import { authority, listening } from './support/authority.js'
import { examplesIn, hasShellTools, runExamples, workspace } from './support/doc-examples.js'
import { replay } from './support/doc-session.js'
import { needing, ROOT } from './support/environment.js'

const withShell = needing('bash and curl', hasShellTools && process.platform !== 'win32')
const GUIDE = 'docs/guide.md'
const PAGES = fs
  .readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

withShell(
  'the README leads from a PDF through reserving, coding, searching and declaring to a seal',
  async (t) => {
    const [first, , journey] = await runExamples(t, 'README.md', workspace(t))
    t.regex(first, /lighthouse.jpg\n.*mirrored .*IMG_0412.jpg/s)
    const [iscc] = journey.match(/ISCC:KA\w{53}/)
    const steps = [
      'changed +book.pdf',
      '"assets_added":2',
      `"CONTENT_TEXT_V0":1\\b.*"name":"The Keeper"`,
      `${iscc}.*TDM rights +reserved`,
      'Status +VALID',
      `${iscc}.*"all":"false".*is a sealed copy of the declared bytes\nIntact +yes`,
    ]
    for (const step of steps) t.regex(journey, new RegExp(step, 's'))
  },
)

// After a change to what a command prints, run this with UPDATE_GUIDE=1 and read the page again.
withShell('the commands of the guide print what it shows', async (t) => {
  t.timeout(300_000, 'a server of the guide has not printed its address')
  const { url, roots } = await authority(t)
  const cwd = workspace(t, { 'tour/tsa-root.pem': roots[0] })
  fs.symlinkSync(join(ROOT, 'dist'), join(cwd, 'dist'))
  const printed = await replay(t, GUIDE, cwd, [['https://freetsa.org', url]])
  if (process.env.UPDATE_GUIDE) fs.writeFileSync(join(ROOT, GUIDE), printed)
  t.is(printed, fs.readFileSync(join(ROOT, GUIDE), 'utf8'))
})

test('the picture of the units shows those that the guide computes', (t) => {
  const [picture, guide] = ['docs/units.svg', GUIDE].map((path) =>
    fs.readFileSync(join(ROOT, path), 'utf8').match(/ISCC:\w+/g),
  )
  t.deepEqual(picture, guide.slice(0, 5))
})

// The cluster's example runs with the other tests of OpenSearch.
for (const page of PAGES.filter(
  (name) => ![GUIDE, 'docs/cluster.md'].includes(name) && examplesIn(name).length > 0,
)) {
  withShell(`the examples of ${page} run`, async (t) => {
    const { url, roots } = await authority(t)
    const cwd = workspace(t, { 'tsa-root.pem': roots[0] })
    const site = await listening(t, ({ method }) => [
      200,
      method === 'GET' ? fs.readFileSync(join(cwd, 'policy.json')) : '{"cidV1": "b"}',
      { 'content-type': 'application/json' },
    ])
    await runExamples(t, page, cwd, [
      ['https://freetsa.org', url],
      [/https:\/\/(example\.com|registry\.example)/g, site],
    ])
  })
}

test('each link between the pages leads to a heading or a file', (t) => {
  for (const page of ['README.md', ...PAGES]) {
    for (const [link, file, anchor] of fs
      .readFileSync(join(ROOT, page), 'utf8')
      .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = fs.readFileSync(
        file ? join(ROOT, dirname(page), file) : join(ROOT, page),
        'utf8',
      )
      const anchors = target.match(/(?<=^#+ ).*/gm)?.map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
      t.true(anchor === '' || anchors.includes(anchor), `${page}: ${link}`)
    }
  }
})

test('the chart shows the figures of the performance page', (t) => {
  t.is(fs.readFileSync(CHART, 'utf8'), chart(), 'run node benchmark/chart.js')
})
