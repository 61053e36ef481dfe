import { once } from 'node:events'
import { createServer } from 'node:http'

import test from 'ava'
import fc from 'fast-check'
import { checkPolicyUrl, createPolicy, resolveTdm, setTdm, validatePolicy } from 'iscc-kit/tdm'

import { cases, iscc, SEEDED } from '../support/environment.js'
import { pdf } from '../support/pdf.js'

const uid = 'https://example.com/policy.json'
const POLICY = {
  '@context': ['http://www.w3.org/ns/odrl.jsonld', 'http://www.w3.org/ns/tdmrep.jsonld'],
  '@type': 'Offer',
  profile: 'http://www.w3.org/ns/tdmrep',
  uid,
  assigner: {
    'vcard:fn': 'A "Press"',
    'vcard:hasEmail': 'mailto:a@example.com',
    'vcard:hasAddress': { 'vcard:locality': 'Köln' },
  },
  permission: [
    {
      action: 'tdm:mine',
      target: 'urn:isbn:1',
      duty: [{ action: 'compensate' }],
      constraint: [{ leftOperand: 'purpose', operator: 'eq', rightOperand: 'tdm:non-research' }],
    },
  ],
}

test('a policy is made from fields or flags, and only its uid is demanded', async (t) => {
  const assigner = { name: 'A "Press"', email: 'a@example.com', address: { locality: 'Köln' } }
  t.deepEqual(
    createPolicy({
      uid,
      assigner,
      target: 'urn:isbn:1',
      duty: 'compensate',
      purpose: 'non-research',
    }),
    { policy: POLICY, warnings: [] },
  )
  const flags = `--uid ${uid} --email mailto:a@example.com --locality Köln --target urn:isbn:1 --duty compensate --purpose non-research`
  t.deepEqual(
    JSON.parse(
      (await iscc(['tdm', 'policy', '--holder', assigner.name, ...flags.split(' ')])).stdout,
    ),
    POLICY,
  )
  const { policy, warnings } = createPolicy({ uid, permissions: [{}, { duty: [] }] })
  t.deepEqual(policy.permission, [
    { action: 'tdm:mine', duty: [{ action: 'obtainConsent' }] },
    { action: 'tdm:mine' },
  ])
  t.regex(warnings[0], /no rights holder.*W3C/)
  for (const [fields, message] of [
    [{}, /uid/],
    [{ uid: 'a b' }, /uid must be a URI/],
    [{ uid, duty: 'pay' }, /duty/],
    [{ uid, purpos: 'research' }, /"purpos"/],
    [{ uid, assigner: { email: 'nobody' } }, /hasEmail/],
  ]) {
    t.throws(() => createPolicy(fields), { code: 'ISCC_INVALID_ARGUMENT', message })
  }
})

test('each fault of a policy is named, and no value is an exception', (t) => {
  t.deepEqual(validatePolicy(Buffer.from(`\ufeff${JSON.stringify(POLICY)}`, 'utf16le')), {
    valid: true,
    errors: [],
    warnings: [],
  })
  for (const field of ['@context', '@type', 'profile', 'uid', 'permission']) {
    t.true(validatePolicy({ ...POLICY, [field]: undefined }).errors[0].startsWith(field))
  }
  t.is(
    validatePolicy({ ...POLICY, permission: { action: 'use', duty: [{}], constraint: [{}] } })
      .errors.length,
    5,
  )
  t.regex(validatePolicy('{').errors[0], /not JSON/)
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(POLICY)), fc.jsonValue(), (field, value) => {
      t.false(validatePolicy(value).valid)
      t.is(typeof validatePolicy({ ...POLICY, [field]: value }).valid, 'boolean')
    }),
    { ...SEEDED, numRuns: cases(1000) },
  )
})

test('a URL is checked, however its server behaves', async (t) => {
  const server = createServer(({ url }, response) => {
    if (url === '/moved') response.writeHead(301, { location: '/policy' }).end()
    if (url === '/policy')
      response.setHeader('content-type', 'application/ld+json').end(JSON.stringify(POLICY))
    if (url === '/page') response.setHeader('content-type', 'text/html').end('<html>')
    if (url === '/gone') response.writeHead(404).end()
    if (url === '/endless') response.write(Buffer.alloc(2e6, ' '))
  }).listen(0, '127.0.0.1')
  t.teardown(() => (server.closeAllConnections(), server.close()))
  await once(server, 'listening')
  const base = `http://127.0.0.1:${server.address().port}`
  t.deepEqual(await checkPolicyUrl(`${base}/moved`), {
    reachable: true,
    status: 200,
    valid: true,
    errors: [],
    warnings: [],
  })
  for (const [path, reachable, error, timeout] of [
    ['/page', true, /serves a web page/],
    ['/gone', false, /404/],
    ['/endless', true, /1 MiB/],
    ['/silent', false, /within 100 ms/, 100],
  ]) {
    const check = await checkPolicyUrl(base + path, { timeout })
    t.like(check, { reachable, valid: false })
    t.regex(check.errors[0], error)
  }
  t.like(await iscc(['tdm', 'check-url', `${base}/policy`]), {
    status: 0,
    stdout: `${base}/policy has a valid policy\n`,
  })
  t.like(await iscc(['tdm', 'check-url', `${base}/gone`]), { status: 1 })
})

test('each source overrides the one before, and absence resets nothing', async (t) => {
  const url = 'https://example.com/a/b'
  const wellKnown = JSON.stringify([
    { location: '/a/', 'tdm-reservation': 1, 'tdm-policy': uid },
    { location: '/', 'tdm-reservation': 0 },
  ])
  const meta = (value) => `<META content=${value} NAME="TDM-Reservation">`
  const other = 'https://example.com/?a=1,2&b'
  for (const [fetched, reservation, policy, source] of [
    [{ wellKnown: null }, null, null, null],
    [{}, 1, uid, 'well-known'],
    [{ url: 'https://example.com/b' }, 0, null, 'well-known'],
    [{ headers: { 'TDM-Reservation': ['0'] } }, 0, null, 'header'],
    [{ headers: new Headers({ 'tdm-policy': other }) }, 1, other, 'well-known'],
    [{ headers: { 'tdm-reservation': '0' }, body: `<!doctype html>${meta(1)}` }, 1, uid, 'html'],
    [
      {
        body: Buffer.from(
          `\ufeff<meta name=tdm-policy content="${other.replace('&', '&amp;')}">`,
          'utf16le',
        ),
      },
      1,
      other,
      'well-known',
    ],
    [
      { body: `<!--${meta(0)}--><script>'${meta(0)}'</script><body>${meta(0)}` },
      1,
      uid,
      'well-known',
    ],
    [{ headers: { 'content-type': 'text/plain' }, body: meta(0) }, 1, uid, 'well-known'],
    [{ body: pdf() }, 1, uid, 'well-known'],
    [
      { headers: { 'tdm-reservation': '1' }, body: await setTdm(pdf(), { reservation: 0 }) },
      0,
      null,
      'file',
    ],
  ]) {
    t.deepEqual(await resolveTdm({ url, wellKnown, ...fetched }), { reservation, policy, source })
  }
  const { warnings, source } = await resolveTdm({
    url,
    wellKnown: '<html>',
    headers: { 'tdm-reservation': '1' },
    body: pdf().subarray(0, 99),
  })
  t.is(source, 'header')
  t.regex(warnings.join(), /^well-known: .*not JSON.*,file: .*cut short$/)
})

test('an invalid value gets a warning, and changes nothing', async (t) => {
  const fetched = {
    url: 'https://example.com/',
    wellKnown: [{ location: '/', 'tdm-reservation': 1 }],
  }
  for (const [more, warning] of [
    [{ headers: new Headers({ 'tdm-reservation': 'yes' }) }, /^header: .* 0 or 1, got .yes.$/],
    [{ headers: { 'TDM-Reservation': '' } }, /^header: tdm-reservation/],
    [{ headers: { 'tdm-policy': 'policy.json' } }, /^header: tdm-policy must be an http/],
    [{ body: '<meta name="tdm-reservation" content="true">' }, /^html: tdm-reservation/],
    [{ headers: { 'tdm-reservation': undefined, 'tdm-policy': [] } }, /^$/],
  ]) {
    const { warnings = [], ...values } = await resolveTdm({ ...fetched, ...more })
    t.deepEqual(values, { reservation: 1, policy: null, source: 'well-known' })
    t.regex(warnings.join(), warning)
  }
  const wellKnown = [{ location: '/', 'tdm-reservation': [1] }]
  t.regex((await resolveTdm({ ...fetched, wellKnown })).warnings[0], /^well-known: tdm-reservation/)
})

test('locations match as in robots.txt', async (t) => {
  const matches = async (location, path) =>
    (
      await resolveTdm({
        url: `https://example.com${path}`,
        wellKnown: [{ location, 'tdm-reservation': 1 }],
      })
    ).reservation === 1
  for (const [location, path] of [
    ['/bücher', '/b%c3%bccher/1'],
    ['/%7Ea', '/~a'],
    ['/*?id=', '/a?id=1'],
    ['/a b', '/a b'],
    ['/a%24', '/a$b'],
    ['/a%2a.pdf$', '/a*.pdf'],
    ['/a%2A', '/a%2a'],
    ['/a$b', '/a$b'],
  ])
    t.true(await matches(location, path))
  for (const [location, path] of [
    ['/A', '/a'],
    ['/a%24', '/a'],
    ['/a%2A', '/ab'],
    ['/a$', '/a$'],
    ['/a%2Fb', '/a/b'],
    ['', '/'],
    [`/${'*a'.repeat(99)}b`, `/${'a'.repeat(9999)}`],
  ])
    t.false(await matches(location, path))
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 })
  await fc.assert(
    fc.asyncProperty(
      text('a', 'b', '*'),
      fc.constantFrom('', '$'),
      text('a', 'b'),
      async (pattern, end, path) => {
        t.is(
          await matches(`/${pattern}${end}`, `/${path}`),
          new RegExp(`^${pattern.replaceAll('*', '.*')}${end}`).test(path),
        )
      },
    ),
    { ...SEEDED, numRuns: cases(2000) },
  )
})
