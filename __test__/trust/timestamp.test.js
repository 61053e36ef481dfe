import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'

import fc from 'fast-check'
import { requestTimestamp, verifyTimestamp } from 'iscc-kit/declare'

import {
  aloneWithOpenssl,
  authority,
  CA,
  listening,
  signedBy,
  TSA,
  withOpenssl,
} from '../support/authority.js'
import { cases, SEEDED, SHARED, withShared } from '../support/environment.js'

const INVALID = { code: 'ISCC_INVALID_TIMESTAMP' }
const UNTRUSTED = { code: 'ISCC_UNTRUSTED' }
const data = 'some text'

function publicTokens() {
  const folder = join(SHARED, 'timestamps')
  const [names, ...rows] = fs
    .readFileSync(join(folder, 'MANIFEST.tsv'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'))
  return rows.map((row) => {
    const read = (...files) =>
      files
        .map((file) => join(folder, row[0], file))
        .filter(fs.existsSync)
        .map((path) => fs.readFileSync(path))
    const entry = Object.fromEntries(names.map((name, column) => [name, row[column]]))
    const options = {
      digest: entry.digest_hex,
      roots: read('root.pem').map(String),
      certificates: read('untrusted.pem').map(String),
    }
    return {
      ...entry,
      der: read('response.tsr', 'token.der')[0],
      bytes: read('data.bin')[0],
      options,
    }
  })
}

withShared(
  'each public token verifies, and fails with another digest, root or signature',
  async (t) => {
    const tokens = publicTokens()
    t.is(tokens.length, 8)
    for (const {
      name,
      der,
      bytes,
      options,
      genTime,
      hash_algorithm,
      authority: signer,
    } of tokens) {
      t.like(
        await verifyTimestamp(der, options),
        { genTime: new Date(genTime), hashAlgorithm: hash_algorithm, authority: signer },
        name,
      )
      if (bytes) await verifyTimestamp(der, { ...options, digest: undefined, data: bytes })
      await t.throwsAsync(
        verifyTimestamp(der, { ...options, digest: `00${options.digest.slice(2)}` }),
        { ...INVALID, message: /other data/ },
      )
      const other = tokens.find((token) => token.options.roots[0] !== options.roots[0])
      for (const roots of [other.options.roots, []])
        await t.throwsAsync(verifyTimestamp(der, { ...options, roots }), UNTRUSTED)
      await t.throwsAsync(
        verifyTimestamp(Buffer.from(der).fill(der.at(-1) ^ 1, der.length - 1), options),
        { ...INVALID, message: /signature is wrong/ },
      )
    }
  },
)

withShared('a changed token is refused with a reason, or says what it said', async (t) => {
  const { der, options } = publicTokens()[0]
  const info = await verifyTimestamp(der, options)
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(der.length - 1), fc.nat(255)), { minLength: 1, maxLength: 2 }),
      async (changes) => {
        // The other tests run meanwhile, and their time-outs need the event loop.
        await setImmediate()
        const changed = Buffer.from(der)
        for (const [at, byte] of changes) changed[at] = byte
        await verifyTimestamp(changed, options).then(
          (same) => t.deepEqual(same, info),
          (error) =>
            t.regex(String(error.code), /^ISCC_(INVALID_TIMESTAMP|UNTRUSTED)$/, error.stack),
        )
      },
    ),
    { ...SEEDED, numRuns: cases(600) },
  )
})

for (const key of [undefined, 'rsa:2048']) {
  withOpenssl(
    `openssl answers our requests and accepts what we keep, with ${key ?? 'EC'}`,
    async (t) => {
      const { pki, url, roots } = await authority(t, key)
      for (const options of [
        {},
        { hash: 'sha384', nonce: false },
        { hash: 'sha512', policy: '1.2.4' },
      ]) {
        const { request, response, ...info } = await requestTimestamp(data, {
          urls: [url],
          roots,
          ...options,
        })
        t.like(info, {
          trusted: true,
          authority: 'tsa',
          hashAlgorithm: options.hash ?? 'sha256',
          policy: options.policy ?? '1.2.3',
        })
        for (const [name, bytes] of Object.entries({ data, request, response }))
          fs.writeFileSync(pki.path(name), bytes)
        for (const source of ['-data data', '-queryfile request']) {
          t.regex(
            String(pki.openssl(`ts -verify ${source} -in response -CAfile root.pem`)),
            /Verification: OK/,
          )
        }
        t.regex(
          String(pki.openssl('ts -query -in request -text')),
          options.nonce === false
            ? /Nonce: unspecified/
            : /Nonce: 0x[4-7]\w{15}\nCertificate required: yes/,
        )
      }
    },
  )
}

withOpenssl('each check of a token refuses what breaks it', async (t) => {
  const { pki, url, roots } = await authority(t, 'rsa:2048')
  const ask = (options, what = data) => requestTimestamp(what, { urls: [url], ...options })
  const { response, request } = await ask({ nonce: false })
  const signed = (name, flags = '') => pki.forge(response, `-cades ${signedBy(name)}${flags}`)
  const issued = (name, issuer, extensions, options) => (
    pki.issue(name, issuer, extensions, options),
    signed(name, issuer === 'root' ? '' : ` -certfile ${issuer}.pem`)
  )
  const replaced = (bytes, from, to, isLast) => {
    const at = bytes[isLast ? 'lastIndexOf' : 'indexOf'](Buffer.from(from, 'hex'))
    return Buffer.from(bytes).fill(Buffer.from(to, 'hex'), at, at + to.length / 2)
  }
  const short = pki.issue('short', 'root', `${CA},pathlen:0`)
  pki.issue('below', 'short', CA)
  pki.issue('leaf', 'root', 'basicConstraints=CA:false')
  const TST_INFO = '2a864886f70d0109100104'
  for (const token of [
    signed('tsa'),
    signed('tsa', ' -keyopt rsa_padding_mode:pss'),
    issued('near', 'short', TSA),
  ]) {
    t.like(await verifyTimestamp(token, { data, roots, request }), { policy: '1.2.3' })
  }
  for (const [token, expected, message, options] of [
    [Buffer.from('<html>'), INVALID, /not ASN.1/],
    [Buffer.concat([response, Buffer.of(0)]), INVALID, /1 bytes after its end/],
    [request, INVALID, /structure/],
    [pki.reply(request, 'tsa', 'digests=sha512'), INVALID, /rejection, badAlg, "Message digest/],
    [replaced(response, '2a864886f70d010702', '2a864886f70d010701'), INVALID, /not CMS SignedData/],
    [replaced(response, TST_INFO, `${TST_INFO.slice(0, -1)}5`), INVALID, /no TSTInfo/],
    [signed('tsa', ` ${signedBy('near')}`), INVALID, /2 signers/],
    [response, INVALID, /other data/, { data: 'other' }],
    [
      response,
      INVALID,
      /hash in the timestamp differs from the one in the request/,
      { request: (await ask({}, 'other')).request },
    ],
    [response, INVALID, /nonce/, { request: (await ask()).request }],
    [
      response,
      INVALID,
      /policy/,
      { request: (await ask({ nonce: false, policy: '1.2.4' })).request },
    ],
    [
      pki.reply(pki.openssl('ts -query -sha1 -cert', data), 'tsa', 'digests=sha1'),
      INVALID,
      /uses the hash sha1/,
    ],
    [pki.forge(response, `-noattr ${signedBy('tsa')}`), INVALID, /no signed attributes/],
    [
      replaced(response, TST_INFO, `${TST_INFO.slice(0, -1)}5`, true),
      INVALID,
      /signed content type/,
    ],
    [replaced(response, '180f3230', '180f3139'), INVALID, /not the one that was signed/],
    [pki.forge(response, signedBy('tsa')), INVALID, /no ESSCertID/],
    [
      signed('tsa', ' -nocerts -certfile near.pem'),
      INVALID,
      /neither in the token nor among the given/,
    ],
    [issued('none', 'root', 'basicConstraints=CA:false'), INVALID, /extended key usage/],
    [issued('lax', 'root', 'extendedKeyUsage=timeStamping'), INVALID, /extended key usage/],
    [issued('wide', 'root', `${TSA},codeSigning`), INVALID, /extended key usage/],
    [
      issued('own', 'root', `${TSA}\n1.2.9=critical,DER:0500`),
      UNTRUSTED,
      /critical extension 1.2.9/,
    ],
    [
      issued('old', 'root', TSA, { to: '20100101000000Z' }),
      UNTRUSTED,
      /"old" is valid from 2001.* to 2010/,
    ],
    [issued('under', 'leaf', TSA), UNTRUSTED, /"leaf" is not a CA certificate/],
    [
      issued('far', 'below', TSA),
      UNTRUSTED,
      /"short" allows a path length of 0/,
      { certificates: [short] },
    ],
    [signed('tsa', ' -certfile root.pem'), UNTRUSTED, /no trusted root/, { roots: [short] }],
  ]) {
    await t.throwsAsync(
      verifyTimestamp(token, { data, roots, ...options }),
      { ...expected, message },
      String(message),
    )
  }
  const early = pki.forge(response, `-cades ${signedBy('old')}`, (info) =>
    replaced(info, '180f3230', '180f32303035'),
  )
  t.is((await verifyTimestamp(early, { data, roots })).genTime.getUTCFullYear(), 2005)

  const digest = createHash('sha256').update(data).digest()
  const twice = (await ask({}, digest)).response
  t.true((await verifyTimestamp(twice, { data, roots })).doubleHashed)
  await t.throwsAsync(verifyTimestamp(twice, { digest, roots }), INVALID)
})

aloneWithOpenssl(
  'an authority that fails leads to the next, and the last error lists them all',
  async (t) => {
    const [{ pki, url, roots }, foreign] = [await authority(t), await authority(t)]
    const { response: replayed } = await requestTimestamp(data, { urls: [url] })
    const answers = {
      hangs: [() => undefined, 'no answer within 1500 ms'],
      fails: [() => [500], 'the server answers with HTTP status 500'],
      moves: [() => [307, '', { location: url }], 'the server answers with HTTP status 307'],
      page: [() => '<!doctype html>', 'the server answers with a web page instead of a timestamp'],
      floods: [() => Buffer.alloc(2e6), 'the response is larger than 1 MiB'],
      rejects: [
        (body) => pki.reply(body, 'tsa', 'digests=sha512'),
        'the authority refused the request, with the status rejection',
      ],
      replays: [() => replayed, 'the nonce'],
      foreign: [
        (body) => foreign.pki.reply(body),
        'the certificate of "tsa" leads to no trusted root',
      ],
    }
    const base = await listening(t, (request, body) => answers[/\w+/.exec(request.url)][0](body))
    const urls = Object.keys(answers).map(
      (name) => `${base.replace('//', '//me:hush@')}/${name}?key=hush`,
    )
    const { message } = await t.throwsAsync(
      requestTimestamp(data, { urls, roots, timeout: 1500 }),
      { code: 'ISCC_UNAVAILABLE' },
    )
    for (const [name, [, cause]] of Object.entries(answers))
      t.true(message.includes(`\n  ${base}/${name}: ${cause}`), message)
    t.notRegex(message, /hush/)
    t.like(await requestTimestamp(data, { urls: [...urls.slice(1), url], roots }), {
      url: `${url}/`,
    })
    await t.throwsAsync(requestTimestamp(data, {}), {
      message: /must name at least one timestamp authority/,
    })
  },
)

withOpenssl('a proxy gets the request, with its credentials', async (t) => {
  const { pki, url, roots } = await authority(t)
  const seen = []
  const proxy = await listening(
    t,
    (request, body) => (
      seen.push(request.url, request.headers['proxy-authorization']),
      pki.reply(body)
    ),
  )
  t.true(
    (
      await requestTimestamp(data, {
        urls: [`${url}/tsr`],
        roots,
        proxy: proxy.replace('//', '//me:hush@'),
      })
    ).trusted,
  )
  t.deepEqual(seen, [`${url}/tsr`, `Basic ${btoa('me:hush')}`])
})

withOpenssl(
  'a token that is signed with SHA-1 or a short key is intact, but not trusted',
  async (t) => {
    const { pki, roots } = await authority(t, 'rsa:2048')
    pki.issue('short', 'root', TSA, { key: 'rsa:1024' })
    const request = pki.openssl('ts -query -sha256 -cert', data)
    for (const [response, message] of [
      [pki.reply(request, 'tsa', 'signer_digest=sha1'), /signed with SHA-1/],
      [pki.reply(request, 'short'), /under 2048 bits/],
    ])
      await t.throwsAsync(verifyTimestamp(response, { data, roots }), { ...UNTRUSTED, message })
  },
)
