import { writeFileSync } from 'node:fs'
import { inspect } from 'node:util'

import test from 'ava'
import fc from 'fast-check'
import { SearchOptions } from 'iscc-kit/server'

import { cases, folderWith, SEEDED } from '../support/environment.js'

const INVALID = { code: 'ISCC_INVALID_SETTING' }

test.beforeEach((t) => {
  const [folder, env] = [process.cwd(), process.env]
  t.context.restore = () => (process.chdir(folder), (process.env = env))
  process.env = { XDG_DATA_HOME: '/data' }
})
test.afterEach.always((t) => t.context.restore())

function withDotenv(t, content) {
  process.chdir((t.context.folder ??= folderWith(t)))
  writeFileSync('.env', content)
  return new SearchOptions()
}

test.serial('the defaults are safe, and a change comes before the environment and .env', (t) => {
  const defaults = withDotenv(t, '')
  t.like(
    { ...defaults },
    { host: '127.0.0.1', port: 8000, matchThresholdUnits: 0.75, confidenceExponent: 4 },
  )
  t.deepEqual(
    [defaults.corsOriginsList, defaults.apiSecret, defaults.indexUri],
    [[], undefined, '/data/iscc-kit'],
  )
  Object.assign(process.env, {
    ISCC_SEARCH_PORT: '2',
    iscc_search_log_level: 'WARNING',
    ISCC_SEARCH_HNSW_CONNECTIVITY_UNITS: '8',
  })
  const settings = withDotenv(
    t,
    'ISCC_SEARCH_PORT=1\nISCC_SEARCH_HOST=::1\nISCC_SEARCH_API_SECRET=hush\nISCC_SEARCH_WORKERS=',
  )
  const changed = settings.override({ port: 3, host: undefined, flushInterval: 0 })
  t.deepEqual(
    [settings.port, changed.port, changed.host, changed.logLevel, changed.apiSecret],
    [2, 3, '::1', 'warn', 'hush'],
  )
  t.notRegex(inspect(changed) + JSON.stringify(changed), /hush/)
})

test.serial('a wrong value is named, but a secret is not shown', (t) => {
  for (const changes of [
    { port: 65_536 },
    { port: [1] },
    { matchThresholdUnits: 1.1 },
    { confidenceExponent: 0 },
    { prot: 1 },
  ]) {
    t.throws(() => new SearchOptions(changes), {
      ...INVALID,
      message: new RegExp(Object.keys(changes)[0]),
    })
  }
  for (const [line, message] of [
    [
      'MATCH_THRESHOLD_UNITS=0,8',
      /^ISCC_SEARCH_MATCH_THRESHOLD_UNITS must be a number from 0 to 1, got "0,8"$/,
    ],
    ['API_SECRET=hushé', /^ISCC_SEARCH_API_SECRET must be printable ASCII$/],
    [
      'API_SECRET="hush',
      /line 2: ISCC_SEARCH_API_SECRET has curly quotes, or quotes that do not enclose the whole value$/,
    ],
    ['API_SECRET: hush', /line 2: ISCC_SEARCH_API_SECRET has no "="$/],
    ['CORS_ORIGINS=["https://a.example"]', /comma-separated list/],
    ['AGGREGATOR_NETWORK=mainnet', /no aggregator mode/],
  ]) {
    t.throws(() => withDotenv(t, `# settings\nISCC_SEARCH_${line}\n`), { ...INVALID, message })
  }
})

test.serial('.env is read as people save it', (t) => {
  const text = [
    'export iscc_search_port = 81 # a comment',
    '',
    'OTHER="one',
    'ISCC_SEARCH_PORT=1"',
    'not a setting',
    "ISCC_SEARCH_API_SECRET='a #b $c'",
    'PLACE=/bücher',
    'ISCC_SEARCH_INDEX_URI="${PLACE}/x"  ',
  ].join('\n')
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le')
  for (const saved of [
    text,
    `\ufeff${text}`,
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    wide,
    Buffer.from(wide).swap16(),
  ]) {
    const { port, apiSecret, indexUri } = withDotenv(t, saved)
    t.deepEqual([port, apiSecret, indexUri], [81, 'a #b $c', '/bücher/x'])
  }
  t.throws(() => withDotenv(t, Buffer.from('ISCC_SEARCH_INDEX_URI=/bücher', 'latin1')), {
    message: /not in UTF-8/,
  })
})

test.serial('any .env is read or refused with a reason', (t) => {
  const piece = fc.constantFrom(
    'ISCC_SEARCH_API_SECRET',
    'A',
    '=',
    '"',
    "'",
    '\\',
    '\n',
    '\r',
    ' ',
    '#',
    '${',
    '}',
    'export ',
    '\ufeff',
  )
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      try {
        t.is(withDotenv(t, `ISCC_SEARCH_PORT=7\n${pieces.join('')}`).port, 7)
      } catch (error) {
        if (error.code !== INVALID.code) throw error
      }
    }),
    { ...SEEDED, numRuns: cases(1000) },
  )
})
