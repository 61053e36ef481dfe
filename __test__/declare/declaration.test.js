import * as crypto from 'node:crypto'
import { readFileSync } from 'node:fs'
import { inspect } from 'node:util'

import test from 'ava'
import fc from 'fast-check'
import {
  createIdentity,
  createMetadata,
  decodeJwt,
  didKeyOf,
  requestTimestamp,
  signDeclaration,
  submitDeclaration,
  usageDeclaration,
  verifyDeclaration,
} from 'iscc-kit/declare'
import jsonwebtoken from 'jsonwebtoken'

import { authority, CA, listening, signedBy, withOpenssl } from '../support/authority.js'
import { cases, SEEDED } from '../support/environment.js'

const iscc = 'ISCC:KECXO6ZNG2A4GNXPYDAETIN6HY7L25VC3WV7N2ATKBFEXJM7K2WR54A'
const [{ privateKey: key, did, credential }, other] = [
  await createIdentity(),
  await createIdentity(),
]
const publicKey = crypto.createPublicKey(key)
const jwk = publicKey.export({ format: 'jwk' })
const metadata = createMetadata({
  iscc,
  name: 'Tür 😀',
  declarerId: did,
  credentials: [credential],
  own: { b: 1, a: [null] },
})
const ofWeb = { ...metadata, declarerId: 'did:web:example.com' }
const tdmaiRegistry = usageDeclaration(iscc, { reservation: 1 })

function token(
  header,
  payload,
  sign = (input) => crypto.sign('sha256', input, { key, dsaEncoding: 'ieee-p1363' }),
) {
  const input = [header, payload]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return `${input}.${sign(Buffer.from(input)).toString('base64url')}`
}

const bodyOf = (signature, publicMetadata = metadata) => ({
  signature,
  declarationMetadata: { publicMetadata },
})

test('another library accepts our tokens, and we accept its', async (t) => {
  const body = await signDeclaration(metadata, { key, tdmaiRegistry })
  t.deepEqual(Object.keys(body), ['signature', 'declarationMetadata', 'tdmaiRegistrySignature'])
  t.is(
    JSON.stringify(jsonwebtoken.verify(body.signature, publicKey, { algorithms: ['ES256'] })),
    JSON.stringify(body.declarationMetadata.publicMetadata),
  )
  t.deepEqual(jsonwebtoken.verify(body.tdmaiRegistrySignature, publicKey), {
    version: '1.0',
    iscc,
    intent: 'activate',
    all: 'false',
  })
  t.deepEqual(decodeJwt(body.signature), {
    header: { alg: 'ES256', typ: 'JWT', jwk },
    payload: metadata,
  })

  const theirs = jsonwebtoken.sign({ ...metadata, own: { a: [null], b: 1 } }, key, {
    algorithm: 'ES256',
    header: { jwk },
    expiresIn: 9,
  })
  const report = await verifyDeclaration(JSON.stringify(bodyOf(theirs)))
  t.like(report, {
    valid: true,
    intact: true,
    trusted: false,
    signer: { key: did, declarerId: did, controlsId: true },
    timestamp: { status: 'not timestamped' },
    revocationChecked: false,
  })
  t.deepEqual(
    await Promise.all(
      [did, other.did].map(async (id) => (await verifyDeclaration(body, { trust: [id] })).trusted),
    ),
    [true, false],
  )
})

test('a did:key is that of the published example', (t) => {
  const example = {
    kty: 'EC',
    crv: 'P-256',
    x: 'fyNYMN0976ci7xqiSdag3buk-ZCwgXU4kz9XNkBlNUI',
    y: 'hW2ojTNfH7Jbi8--CJUo3OCbH3y5n91g-IMA9MLMbTU',
  }
  t.is(didKeyOf(example), 'did:key:zDnaerDaTF5BXEavCrfRZEk316dpbLsfPDZ3WJ5hRTPFU2169')
})

test('keys are taken as people have them, and no error shows one', async (t) => {
  const pem = (type, passphrase) =>
    key.export({ type, format: 'pem', ...(passphrase && { cipher: 'aes-256-cbc', passphrase }) })
  const secret = key.export({ format: 'jwk' })
  const parameters =
    '-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n'
  for (const form of [
    pem('pkcs8'),
    parameters + pem('sec1'),
    pem('pkcs8', 'hüsh'),
    `\ufeff${pem('sec1', 'hüsh').replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${pem('pkcs8')}`, 'utf16le'),
    pem('pkcs8').replaceAll('\n', '\\n'),
    secret,
    `\ufeff${JSON.stringify(secret)}`,
    { publicKey: jwk, sign: async (data) => crypto.sign('sha256', data, key) },
    { publicKey, sign: (data) => crypto.sign('sha256', data, { key, dsaEncoding: 'ieee-p1363' }) },
  ]) {
    t.true(
      (await verifyDeclaration(await signDeclaration(metadata, { key: form, passphrase: 'hüsh' })))
        .valid,
    )
  }
  for (const [form, message, passphrase] of [
    [pem('pkcs8', 'right'), /needs its passphrase/],
    [pem('pkcs8', 'right'), /passphrase is wrong/, 'hush'],
    [`{"d": ${secret.d}`, /neither PEM nor a JWK/],
    [{ ...secret, d: other.privateKey.export({ format: 'jwk' }).d }, /malformed/],
    [publicKey, /is a public key/],
    [
      crypto.generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey,
      /P-256, but is secp384r1/,
    ],
    [other.privateKey, /did:key of another key/],
    [() => Buffer.alloc(64), /needs publicKey/],
    [
      { publicKey, sign: (data) => crypto.sign('sha256', data, other.privateKey) },
      /does not match/,
    ],
  ]) {
    const error = await t.throwsAsync(signDeclaration(metadata, { key: form, passphrase }), {
      code: 'ISCC_INVALID_KEY',
      message,
    })
    t.false(['hush', secret.d.slice(0, 8)].some((text) => inspect(error).includes(text)))
  }
})

test('a field that is missing or wrong is named', async (t) => {
  for (const field of [
    '$schema',
    '@context',
    'iscc',
    'name',
    'timestamp',
    'declarerId',
    'credentials',
  ]) {
    await t.throwsAsync(signDeclaration({ ...metadata, [field]: undefined }, { key }), {
      code: 'ISCC_INVALID_ARGUMENT',
      message: `the metadata lacks "${field}"`,
    })
  }
  for (const [field, value] of [
    ['iscc', 'ISCC:AA'],
    ['name', ' '],
    ['timestamp', '1'],
    ['declarerId', 'me'],
    ['credentials', []],
    ['original', 'yes'],
  ]) {
    await t.throwsAsync(signDeclaration({ ...metadata, [field]: value }, { key }), {
      message: new RegExp(`"${field}" must be`),
    })
  }
  await t.throwsAsync(signDeclaration({ ...metadata, credentials: [{ id: 'urn:a' }] }, { key }), {
    message: 'credentials[0] lacks "type"',
  })
  await t.throwsAsync(
    signDeclaration(metadata, { key, tdmaiRegistry: { ...tdmaiRegistry, all: false } }),
    { message: /"all" must be the text/ },
  )
})

test('each forgery is refused', async (t) => {
  const header = { alg: 'ES256', typ: 'JWT', jwk }
  const whole = await signDeclaration(metadata, { key, tdmaiRegistry })
  const withBlock = (block, signature = whole.tdmaiRegistrySignature) => ({
    ...whole,
    declarationMetadata: { publicMetadata: metadata, tdmaiRegistry: block },
    tdmaiRegistrySignature: signature,
  })
  const hmac = (input) =>
    crypto
      .createHmac('sha256', publicKey.export({ type: 'spki', format: 'pem' }))
      .update(input)
      .digest()
  const foreign = await signDeclaration(ofWeb, { key: other.privateKey, tdmaiRegistry })
  const elsewhere = { ...tdmaiRegistry, iscc: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' }
  for (const [body, problem] of [
    [{}, /signature: the token is missing/],
    [
      bodyOf(token({ ...header, alg: 'none' }, metadata, () => Buffer.alloc(0))),
      /must be ES256, got "none"/,
    ],
    [bodyOf(token({ ...header, alg: 'HS256' }, metadata, hmac)), /must be ES256, got "HS256"/],
    [
      bodyOf(token({ ...header, jwk: key.export({ format: 'jwk' }) }, metadata)),
      /contains a private key/,
    ],
    [bodyOf(token({ ...header, x5c: [] }, metadata)), /either x5c or jwk/],
    [bodyOf(token({ ...header, crit: ['b64'], b64: true }, metadata)), /critical/],
    [
      bodyOf(token({ ...header, jwk: decodeJwt(foreign.signature).header.jwk }, metadata)),
      /does not match the key/,
    ],
    [bodyOf(whole.signature, { ...metadata, own: { b: 2, a: [null] } }), /differ in "own"/],
    [bodyOf(whole.signature, { ...metadata, exp: 1 }), /differ in "exp"/],
    [bodyOf(token(header, { ...metadata, more: 1 })), /differ in "more"/],
    [{ ...whole, iscc: elsewhere.iscc }, /top-level field iscc differs/],
    [withBlock({ ...tdmaiRegistry, all: 'true' }), /tdmaiRegistrySignature: .*differ in "all"/],
    [withBlock(undefined), /missing from the declaration/],
    [withBlock(tdmaiRegistry, null), /tdmaiRegistrySignature: the token is missing/],
    [withBlock(tdmaiRegistry, foreign.tdmaiRegistrySignature), /another key/],
    [withBlock(elsewhere, token(header, elsewhere)), /different ISCC/],
  ]) {
    const report = await verifyDeclaration(body, { trust: [did] })
    t.like(report, { valid: false, intact: false, trusted: false })
    t.regex(report.problems.join(), problem)
  }
  const posing = { ...metadata, declarerId: other.did }
  t.like(
    await verifyDeclaration(bodyOf(token(header, posing), posing), { trust: [other.did, did] }),
    { valid: false, intact: true, trusted: false, signer: { controlsId: false } },
  )
})

test('any JSON is signed as it is, and no change of a body stays valid or throws', async (t) => {
  const body = await signDeclaration(metadata, { key, tdmaiRegistry: 'some text' })
  const text = JSON.stringify(body)
  await fc.assert(
    fc.asyncProperty(
      fc.jsonValue(),
      fc.nat(body.signature.length - 1),
      fc.constantFrom(...'Aa0_.Q'),
      fc.constantFrom(...Object.keys(body), 'tsaSignature'),
      async (value, at, digit, field) => {
        t.true(
          (await verifyDeclaration(await signDeclaration({ ...metadata, value }, { key }))).valid,
        )
        const signature = body.signature.slice(0, at) + digit + body.signature.slice(at + 1)
        t.is((await verifyDeclaration({ ...body, signature })).valid, signature === body.signature)
        t.is(
          (await verifyDeclaration({ ...JSON.parse(text), [field]: value })).valid,
          field === 'tsaSignature' && value === null,
        )
      },
    ),
    { ...SEEDED, numRuns: cases(500) },
  )
})

test('a did:web is resolved only when that is asked for', async (t) => {
  const body = await signDeclaration(ofWeb, { key })
  t.like(await verifyDeclaration(body, { trust: [ofWeb.declarerId] }), {
    valid: true,
    trusted: false,
    signer: { controlsId: undefined },
  })
  const listing = (publicKeyJwk) => (id, url) => (
    t.is(url.href, 'https://example.com/.well-known/did.json'),
    { id, verificationMethod: [{ publicKeyJwk }] }
  )
  t.like(await verifyDeclaration(body, { resolveDidWeb: listing(jwk) }), {
    trusted: true,
    signer: { controlsId: true },
  })
  t.like(
    await verifyDeclaration(body, {
      resolveDidWeb: listing(jwk),
      trust: ['did:web:other.example'],
    }),
    { valid: true, trusted: false },
  )
  t.like(await verifyDeclaration(body, { resolveDidWeb: listing({ ...jwk, x: jwk.y }) }), {
    valid: false,
    intact: true,
  })
  const odd = await signDeclaration({ ...metadata, declarerId: 'did:web:a@b/c' }, { key })
  t.regex(
    (await verifyDeclaration(odd, { resolveDidWeb: () => t.fail() })).warnings[0],
    /malformed/,
  )
})

withOpenssl(
  'a certificate counts at the proven time, and a swapped timestamp is refused',
  async (t) => {
    const { pki, url, roots } = await authority(t)
    const chain = pki.issue('middle', 'root', CA)
    const signedAs = (name, options, more) => {
      const certificates = [pki.issue(name, 'middle', 'keyUsage=digitalSignature', options) + chain]
      return signDeclaration(ofWeb, {
        key: pki.text(`${name}.key`),
        certificates,
        tsa: url,
        ...more,
      })
    }
    const body = await signedAs('press', {}, { tdmaiRegistry })
    t.is(decodeJwt(body.tdmaiRegistrySignature).header.x5c.length, 2)
    t.like(await verifyDeclaration(body, { roots }), {
      valid: true,
      trusted: true,
      signer: { subject: 'CN=press' },
      timestamp: { status: 'trusted' },
      registryTimestamp: { status: 'trusted' },
    })
    t.like(await verifyDeclaration(body), {
      valid: true,
      trusted: false,
      timestamp: { status: 'untrusted', authority: 'tsa' },
    })
    for (const [changes, problem] of [
      [{ tsaSignature: body.tdmaiRegistryTsaSignature }, /^tsaSignature: .*other data/],
      [{ tdmaiRegistryTsaSignature: undefined }, /only one/],
    ]) {
      const report = await verifyDeclaration({ ...body, ...changes }, { roots })
      t.like(report, { valid: false, intact: true, trusted: false })
      t.regex(report.problems[0], problem)
    }
    await t.throwsAsync(signDeclaration(ofWeb, { key, certificates: [pki.text('press.pem')] }), {
      message: /does not match the first certificate/,
    })

    const late = await signedAs('old', { to: '20100101000000Z' })
    t.regex(
      (await verifyDeclaration(late, { roots })).trustReason,
      /"old" is valid from 2001.* to 2010.*but was checked for/,
    )
    const in2005 = (info) =>
      info.fill('2005', info.indexOf('\x18\x0f20') + 2, info.indexOf('\x18\x0f20') + 6)
    const early = {
      ...late,
      tsaSignature: pki
        .forge(Buffer.from(late.tsaSignature.tsr, 'base64'), `-cades ${signedBy('tsa')}`, in2005)
        .toString('base64'),
    }
    t.deepEqual(
      await Promise.all(
        [roots, [chain]].map(
          async (tsaRoots) => (await verifyDeclaration(early, { roots, tsaRoots })).trusted,
        ),
      ),
      [true, false],
    )
  },
)

withOpenssl("the older form, and the double hash of Liccium's guide, are read", async (t) => {
  const { url, roots } = await authority(t)
  const older = { title: 'A', creator: 'B' }
  const timestampedText = JSON.stringify(older, undefined, 1)
  const { response } = await requestTimestamp(crypto.hash('sha256', timestampedText, 'buffer'), {
    urls: [url],
  })
  const body = {
    ...bodyOf(token({ alg: 'ES256', jwk }, older), older),
    tsaSignature: response.toString('base64'),
    declarerId: did,
    iscc,
  }
  t.like(await verifyDeclaration(body, { roots }), { valid: false, intact: true })
  t.like(await verifyDeclaration(body, { roots, timestampedText }), {
    valid: true,
    signer: { controlsId: true },
    timestamp: { doubleHashed: true },
    warnings: ['declarerId', 'iscc'].map(
      (field) => `the top-level field ${field} is not covered by the signature`,
    ),
  })
  t.regex(
    (await verifyDeclaration(body, { timestampedText: '{}' })).problems[0],
    /does not match the metadata/,
  )
})

test('a declaration that an earlier release has stored verifies', async (t) => {
  const { declaration, root } = JSON.parse(
    readFileSync(new URL('declaration-v1.json', import.meta.url)),
  )
  t.like(await verifyDeclaration(declaration, { roots: [root] }), {
    valid: true,
    timestamp: { status: 'trusted' },
    registryTimestamp: { status: 'trusted' },
  })
})

withOpenssl(
  'only a timestamped declaration is submitted, and no error shows the API key',
  async (t) => {
    const { url: tsa } = await authority(t)
    const body = await signDeclaration(metadata, { key, tsa: [tsa] })
    const endpoint = await listening(t, ({ url, headers }, sent) => {
      t.deepEqual([url, String(sent)], ['/api/v1/declare', JSON.stringify(body)])
      return headers.authorization === 'Bearer right'
        ? '{"cidV1":"b1"}'
        : [401, `no ${headers.authorization}`]
    })
    const options = { endpoint: `${endpoint}/api/`, apiKey: 'right' }
    t.deepEqual(await submitDeclaration(body, options), { cidV1: 'b1' })
    await t.throwsAsync(submitDeclaration(body, { ...options, apiKey: 'hush' }), {
      code: 'ISCC_UNAUTHORIZED',
      message: /answers with HTTP status 401: no Bearer …$/,
    })
    const short = await signDeclaration(
      { ...metadata, iscc: 'ISCC:KUAKQFYO5AAOJLF5WCSRF6HVI2264' },
      { key, tsa },
    )
    for (const [refused, message] of [
      [{ ...body, tsaSignature: undefined }, /not timestamped/],
      [{ ...body, iscc: 'x' }, /not valid/],
      [short, /55 characters/],
    ]) {
      await t.throwsAsync(submitDeclaration(refused, options), { message })
    }
    await t.throwsAsync(
      submitDeclaration({}, { ...options, endpoint: 'http://registry.invalid' }),
      { message: /must be an https URL/ },
    )
  },
)
