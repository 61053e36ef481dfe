import * as crypto from 'node:crypto'

import test from 'ava'
import fc from 'fast-check'
import {
  createIdentity,
  createMetadata,
  signDeclaration,
  usageDeclaration,
  verifyDeclaration,
} from 'iscc-kit/declare'
import jsonwebtoken from 'jsonwebtoken'

import { authority, CA, Pki, TSA, withOpenssl } from '../support/authority.js'
import { cases, script, SEEDED } from '../support/environment.js'

const iscc = 'ISCC:KECXO6ZNG2A4GNXPYDAETIN6HY7L25VC3WV7N2ATKBFEXJM7K2WR54A'
const { privateKey: key, did, credential } = await createIdentity()
const jwk = crypto.createPublicKey(key).export({ format: 'jwk' })
const metadata = createMetadata({ iscc, name: 'A', declarerId: did, credentials: [credential] })
const byOthers = (payload) =>
  jsonwebtoken.sign(payload, key, { algorithm: 'ES256', header: { jwk } })
const withBlock = (body, tdmaiRegistry, tdmaiRegistrySignature) => ({
  ...body,
  declarationMetadata: { ...body.declarationMetadata, tdmaiRegistry },
  tdmaiRegistrySignature,
})

test('a registry block counts only for its own declaration and work', async (t) => {
  const plain = await signDeclaration(metadata, { key })
  for (const tdmaiRegistry of [usageDeclaration(iscc, { reservation: 0 }), { own: 1 }, 'text']) {
    const later = await signDeclaration({ ...metadata, timestamp: 1 }, { key, tdmaiRegistry })
    t.like(await verifyDeclaration(later), { valid: true, warnings: { length: 0 } })
    t.deepEqual(
      (await verifyDeclaration(withBlock(plain, tdmaiRegistry, later.tdmaiRegistrySignature)))
        .problems,
      ['tdmaiRegistry was signed for another declaration'],
    )
    const unbound = await verifyDeclaration(
      withBlock(plain, tdmaiRegistry, byOthers(tdmaiRegistry)),
    )
    t.is(unbound.valid, tdmaiRegistry.iscc === iscc)
    t.regex(
      [...unbound.problems, ...unbound.warnings].join(),
      /may (have been copied from|be for) another/,
    )
  }
})

test('exp and nbf count at the present time', async (t) => {
  const now = Math.floor(Date.now() / 1000)
  for (const [claims, problem] of [
    [{ nbf: now - 5, exp: now + 3600 }, /^$/],
    [{ exp: 1e9 }, /^signature: the token is valid only until 2001-09-09/],
    [{ nbf: now + 3600 }, /valid only from/],
    [{ nbf: 1e300 }, /valid only from/],
    [{ exp: 'soon' }, /token's exp is not a number/],
  ]) {
    const signature = byOthers(JSON.stringify({ ...metadata, ...claims }))
    const report = await verifyDeclaration({
      signature,
      declarationMetadata: { publicMetadata: metadata },
    })
    t.true(report.intact)
    t.regex(report.problems.join(), problem)
  }
})

withOpenssl('a token that has expired since its trusted timestamp is valid', async (t) => {
  const { url, roots } = await authority(t)
  const exp = Math.floor(Date.now() / 1000) + 3600
  const body = await signDeclaration({ ...metadata, exp }, { key, tsa: url })
  const verify = `const { verifyDeclaration } = await import('iscc-kit/declare')
    ;(await import('node:test')).mock.timers.enable({ apis: ['Date'], now: ${1000 * exp + 1} })
    for (const roots of ${JSON.stringify([roots, []])}) console.log((await verifyDeclaration(${JSON.stringify(body)}, { roots })).valid)`
  t.is((await script(verify)).stdout, 'true\nfalse\n')
})

test('the keys of a did:web are read as the DID specifications say', async (t) => {
  const id = 'did:web:example.com%3A8443:caf%C3%A9'
  const body = await signDeclaration({ ...metadata, declarerId: `${id}#key-1` }, { key })
  const [asJwk, asMultikey] = [
    { id: '#key-1', publicKeyJwk: jwk },
    { id: `${id}#key-1`, type: 'Multikey', publicKeyMultibase: did.slice(8) },
  ]
  for (const [document, signs] of [
    [{ verificationMethod: [asMultikey] }, true],
    [{ assertionMethod: [asJwk] }, true],
    [
      { verificationMethod: [asMultikey], assertionMethod: ['#key-1'], keyAgreement: ['#key-1'] },
      true,
    ],
    [{ verificationMethod: [asJwk], keyAgreement: [`${id}#key-1`] }, false],
    [{ keyAgreement: [asJwk] }, false],
    [{ verificationMethod: [asJwk], assertionMethod: ['#key-2'] }, false],
    [{ verificationMethod: [{ publicKeyJwk: { ...jwk, use: 'enc' } }] }, false],
  ]) {
    const resolveDidWeb = (_, url) => (
      t.is(url.href, 'https://example.com:8443/caf%C3%A9/did.json'),
      { id, ...document }
    )
    for (const trust of [[id], [`${id}#key-1`]])
      t.like(
        await verifyDeclaration(body, { resolveDidWeb, trust }),
        { valid: signs, trusted: signs },
        JSON.stringify(document),
      )
  }
  const climbing = await signDeclaration(
    { ...metadata, declarerId: 'did:web:example.com:%2e%2E:a' },
    { key },
  )
  t.regex(
    (await verifyDeclaration(climbing, { resolveDidWeb: () => t.fail() })).warnings[0],
    /malformed/,
  )
})

/** Why a declaration by the certificate `leaf` is not trusted, or nothing. */
async function distrust(pki, { declarerId = 'did:web:press.example', root = 'root' } = {}) {
  const certificates = [pki.text('leaf.pem'), pki.text('middle.pem')]
  const body = await signDeclaration(
    { ...metadata, declarerId },
    { key: pki.text('leaf.key'), certificates },
  )
  const { trusted, trustReason } = await verifyDeclaration(body, {
    roots: [pki.text(`${root}.pem`)],
  })
  return trusted ? '' : trustReason
}

withOpenssl('name constraints apply as openssl applies them, critical or not', async (t) => {
  const pki = new Pki(t)
  for (const [limit, inside, outside] of [
    ['critical,permitted;DNS:press.example', 'DNS:www.Press.example', 'DNS:express.example'],
    ['excluded;DNS:.bank.example', 'DNS:bank.example', 'DNS:a.example,DNS:www.bank.example'],
    ['permitted;email:press.example', 'email:a@press.example', 'email:a@sub.press.example'],
    ['permitted;URI:.press.example', 'URI:https://a.press.example/x', 'URI:https://press.example/'],
    ['critical,permitted;IP:10.0.0.0/255.0.0.0', 'IP:10.1.2.3', 'IP:11.0.0.1'],
    [
      'permitted;dirName:name\n[name]\nCN=LEAF',
      'DNS:a.example',
      'dirName:other\n[other]\nCN=other',
    ],
  ]) {
    pki.issue('middle', 'root', `${CA}\nnameConstraints=${limit}`)
    for (const names of [inside, outside]) {
      pki.issue('leaf', 'middle', `extendedKeyUsage=emailProtection\nsubjectAltName=${names}`)
      const check = () => pki.openssl('verify -CAfile root.pem -untrusted middle.pem leaf.pem')
      if (names === inside) t.notThrows(check)
      else t.throws(check)
      t.regex(await distrust(pki), names === inside ? /^$/ : /name constraints/, names)
    }
  }
})

withOpenssl(
  "a web server's certificate speaks for its own hosts, and one for another purpose for none",
  async (t) => {
    const pki = new Pki(t)
    pki.issue('middle', 'root', CA)
    const web = 'subjectAltName=DNS:blog.example,DNS:*.press.example'
    for (const extensions of [`extendedKeyUsage=serverAuth,clientAuth\n${web}`, web]) {
      pki.issue('leaf', 'middle', extensions)
      for (const [host, isOwn] of [
        ['blog.example:user', true],
        ['a.press.example%3A8443', true],
        ['press.example', false],
        ['leaf', false],
      ])
        t.regex(
          await distrust(pki, { declarerId: `did:web:${host}` }),
          isOwn ? /^$/ : /web server's/,
          host,
        )
    }
    for (const [purpose, fault] of [
      [TSA, /other purposes/],
      ['extendedKeyUsage=codeSigning', /other purposes/],
      ['extendedKeyUsage=1.3.6.1.5.5.7.3.36', /^$/],
    ]) {
      pki.issue('leaf', 'middle', purpose)
      t.regex(await distrust(pki), fault)
    }
  },
)

withOpenssl("weak signatures are not trusted, a root's own aside", async (t) => {
  const pki = new Pki(t)
  const rsa = { key: 'rsa:2048' }
  pki.issue('old', 'old', CA, { ...rsa, flags: '-md sha1' })
  pki.issue('middle', 'old', CA, rsa)
  const pss = '-sigopt rsa_padding_mode:pss'
  for (const [flags, isWeak] of [
    ['-md sha256', false],
    [`-md sha256 ${pss}`, false],
    ['-md sha1', true],
    [`-md sha1 ${pss}`, true],
    ['-md md5', true],
  ]) {
    pki.issue('leaf', 'middle', 'keyUsage=digitalSignature', { flags })
    t.regex(await distrust(pki, { root: 'old' }), isWeak ? /MD5 or SHA-1/ : /^$/, flags)
  }
  pki.issue('middle', 'root', CA, { key: 'rsa:1024' })
  pki.issue('leaf', 'middle', 'keyUsage=digitalSignature')
  t.regex(await distrust(pki), /RSA key of under 2048 bits/)
})

withOpenssl('a changed certificate is never trusted, and nothing throws', async (t) => {
  const pki = new Pki(t)
  const middle = new crypto.X509Certificate(
    pki.issue(
      'middle',
      'root',
      `${CA}\nnameConstraints=permitted;DNS:a.example,excluded;IP:10.0.0.0/255.0.0.0`,
    ),
  ).raw
  const leaf = new crypto.X509Certificate(
    pki.issue(
      'leaf',
      'middle',
      'subjectAltName=email:a@a.example,IP:11.0.0.1,URI:https://a.example',
    ),
  ).raw
  const publicMetadata = { ...metadata, declarerId: 'did:web:a.example' }
  const check = (chain) => {
    const header = { x5c: chain.map((der) => der.toString('base64')) }
    const signature = jsonwebtoken.sign(publicMetadata, pki.text('leaf.key'), {
      algorithm: 'ES256',
      header,
    })
    return verifyDeclaration(
      { signature, declarationMetadata: { publicMetadata } },
      { roots: [pki.text('root.pem')] },
    )
  }
  t.true((await check([leaf, middle])).trusted)
  await fc.assert(
    fc.asyncProperty(
      fc.nat(1),
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      async (which, at, bits) => {
        const chain = [leaf, middle].map((der) => Buffer.from(der))
        // Past the outer header, and before the signature.
        chain[which][8 + (at % (chain[which].length - 100))] ^= bits
        return !(await check(chain)).trusted
      },
    ),
    { ...SEEDED, numRuns: cases(300) },
  )
})
