// Inputs on which a command could lose something, or give a verdict that does not hold.

import { createPrivateKey } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { createIdentity } from 'iscc-kit/declare'
import { createKey } from 'iscc-kit/seal'

import { authority, Pki, withOpenssl } from '../support/authority.js'
import { needing, ROOT, SHARED } from '../support/environment.js'
import { user } from '../support/user.js'

const FAULTS = join(SHARED, 'faults')
const withFaults = needing('../shared', fs.existsSync(FAULTS))
const BOOK = fs.readFileSync(join(ROOT, 'samples/book.pdf'))
const TRUSTING =
  '--file book.pdf --trust did:key:zDnaeSU9vNDSQtfr6w3T6ovNjMBwfN2R1Hm9oyuT2XheSce7g --tsa-roots root.pem'

function userWith(t, files) {
  const { cwd, ...rest } = user(t, files)
  return {
    ...rest,
    cwd,
    read: (name) => fs.readFileSync(join(cwd, name)),
    has: (name) => fs.existsSync(join(cwd, name)),
  }
}

function withCopies(t) {
  return userWith(
    t,
    Object.fromEntries(
      fs.readdirSync(FAULTS).map((name) => [name, fs.readFileSync(join(FAULTS, name))]),
    ),
  )
}

withOpenssl('no output replaces a key, whatever its name and its form', async (t) => {
  const [{ wif }, { privateKey }, pki] = [await createKey(), await createIdentity(), new Pki(t)]
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' })
  const keys = {
    wif: Buffer.from(`\ufeff${wif}\r\n`, 'utf16le'),
    pem: `# my key\r\n${pem.replaceAll('\n', '\r\n')}`,
    jwk: JSON.stringify(privateKey.export({ format: 'jwk' })),
    der: createPrivateKey(pem).export({ type: 'sec1', format: 'der' }),
    locked: privateKey.export({
      type: 'pkcs8',
      format: 'der',
      cipher: 'aes-256-cbc',
      passphrase: 'a',
    }),
    p12: pki.openssl('pkcs12 -export -in root.pem -inkey root.key -passout pass:a'),
    config: JSON.stringify({ defaultIdentity: { key: { wif } } }),
  }
  const { text, read } = userWith(t, {
    ...keys,
    'book.pdf': BOOK,
    'pem.txt': pem,
    'book.pdf.iscc.json': wif,
  })
  const lines = [
    ...Object.keys(keys).map((name) => `sum book.pdf -o ${name}`),
    'seal create book.pdf -k wif -o wif',
    'seal create pem.txt --no-sign --in-place',
    'seal -a keeex -d {"src":"book.pdf","dst":"jwk"}',
    'declare sign book.pdf -k pem -o wif --force',
    'timestamp request book.pdf --tsa http://127.0.0.1:1 -o pem',
    'tdm set book.pdf -o pem --force',
    'tdm policy --uid https://a.example -o pem',
    'dupes book.pdf --html pem',
    'code --sidecar book.pdf',
  ]
  for (const line of lines) {
    const { status, stderr } = await text(line)
    t.is(status, 2, line)
    t.regex(stderr, /which holds a private key/, line)
  }
  for (const [name, content] of Object.entries(keys)) t.deepEqual(read(name), Buffer.from(content))
})

withOpenssl('no output replaces what its command reads', async (t) => {
  const files = {
    'book.pdf': BOOK,
    'root.pem': new Pki(t).text('root.pem'),
    'c.json': '{"tsa":{"roots":["root.pem"]}}',
    'r.json': '{"all":"false"}',
  }
  const { text } = userWith(t, files)
  await text('declare keygen -o k.pem')
  for (const line of [
    'seal create book.pdf --no-sign -c c.json -o c.json',
    'seal create book.pdf --no-sign -c c.json -o root.pem',
    'declare sign book.pdf -k k.pem --registry r.json -o r.json',
    'declare sign book.pdf -k k.pem -o k.credential.json',
    'declare sign book.pdf -k k.pem --certificates root.pem -o ./root.pem',
  ])
    t.regex((await text(line)).stderr, /the output would replace/, line)
})

withOpenssl(
  'a file with a timestamp is kept before it is replaced, unless that is forced',
  async (t) => {
    const [{ url }, { text, read, has }] = [await authority(t), userWith(t, { 'book.pdf': BOOK })]
    await text('declare keygen')
    for (const [name, stamping, replacing] of [
      ['d.json', 'declare sign book.pdf -o d.json', 'declare sign book.pdf -o d.json'],
      ['book.pdf.tsr', 'timestamp request book.pdf', `timestamp request book.pdf --tsa ${url}`],
      [
        'a.pdf',
        'seal create book.pdf --no-sign -o a.pdf',
        'seal create book.pdf --no-sign -o a.pdf',
      ],
      ['b.pdf', 'seal create book.pdf --no-sign --sidecar -o b.pdf', 'tdm set b.pdf'],
    ]) {
      await text(`${stamping} --tsa ${url}`)
      await text(`${replacing} --force`)
      await text(`${stamping} --tsa ${url} --force`)
      t.false(has(`${name}.kept-1`))
      const earlier = read(name)
      t.true((await text(replacing)).stderr.includes(`is kept as ${name}.kept-1`), name)
      t.deepEqual(read(`${name}.kept-1`), earlier)
    }
    t.regex((await text('seal verify b.pdf.kept-1')).stdout, /UNSIGNED.*Timestamp/s)
  },
)

withOpenssl('the copy also stays if the command fails after it replaced the file', async (t) => {
  const lock = `
    const fs = require('node:fs/promises')
    const { rm } = fs
    fs.rm = (path, options) =>
      String(path).endsWith('b.pdf.seal') ? Promise.reject(new Error('locked')) : rm(path, options)`
  const { url } = await authority(t)
  const { text, read } = userWith(t, { 'book.pdf': BOOK, 'lock.cjs': lock })
  await text(`seal create book.pdf --no-sign --sidecar -o b.pdf --tsa ${url}`)
  const earlier = [read('b.pdf'), read('b.pdf.seal')]
  const { status, stderr } = await text('seal create book.pdf --no-sign -o b.pdf', {
    env: { NODE_OPTIONS: '--require ./lock.cjs' },
  })
  t.not(status, 0)
  t.regex(stderr, /is kept as b\.pdf\.kept-1.*locked/s)
  t.deepEqual([read('b.pdf.kept-1'), read('b.pdf.kept-1.seal')], earlier)
})

withFaults(
  'a timestamped declaration and a timestamped seal outlive their replacement',
  async (t) => {
    const { text, read, has } = withCopies(t)
    const earlier = read('book.pdf.declaration.json')
    await text('declare keygen')
    await text('declare sign book.pdf')
    await text('declare sign book.pdf')
    t.deepEqual(
      [read('book.pdf.declaration.json.kept-1'), has('book.pdf.declaration.json.kept-2')],
      [earlier, false],
    )
    for (const line of ['tdm remove sealed.epub', 'tdm set sealed.epub -n']) await text(line)
    t.false(has('sealed.epub.kept-1'))
    await text('tdm set sealed.epub')
    t.like(await text('seal restore sealed.epub.kept-1 -o x.epub'), { status: 0 })
  },
)

withFaults('each verdict on a declaration or a seal is one that holds', async (t) => {
  const { text, run } = withCopies(t)
  for (const [line, status, said] of [
    [
      'declare verify tls-cert.json --roots root.pem --trust did:web:press.example',
      1,
      /Trusted +no: .*web server's/,
    ],
    [
      `declare verify block-from-other-work.json ${TRUSTING}`,
      1,
      /Problem +tdmaiRegistry names neither/,
    ],
    [
      `declare verify block-swapped.json ${TRUSTING}`,
      0,
      /Warning +the file and the registry block disagree/,
    ],
    [
      `declare verify block-stripped.json ${TRUSTING}`,
      0,
      /rights are reserved, but the declaration has no registry block/,
    ],
    ['declare verify block-foreign.json --file book.pdf', 1, /File +not checked/],
    ['declare verify expired-credential.json', 0, /Credentials +1, not checked/],
    [
      'declare verify with-licence.json',
      0,
      /license = All rights reserved\nSigned +creator = Example Press/,
    ],
    [
      `declare verify unsigned-fields.json ${TRUSTING}`,
      0,
      /not signed.*"declarationMetadata.licence"/,
    ],
    ['seal verify tampered-resealed.txt', 0, /VALID\n +Warning +inner seal 1 is broken/],
    ['seal verify tampered-resealed.txt --strict', 1, /inner seal 1 is broken/],
    [
      'seal verify backdated.txt',
      0,
      /VALID\n +Warning .* before the seal was made.*by the signer's clock/s,
    ],
    ['seal verify backdated.txt --strict', 1, /before the seal/],
    ['seal verify token-swapped.txt -c roots-config.json', 1, /Lacks +a trusted timestamp/],
  ]) {
    const result = await text(line)
    t.is(result.status, status, line)
    t.regex(result.stdout, said, line)
  }
  t.like((await run('declare verify with-licence.json --json')).json, {
    credentialsChecked: false,
    signed: { publicMetadata: { creator: 'Example Press' } },
  })
})

withFaults('a PDF with a password is declared and verified', async (t) => {
  const { text } = withCopies(t)
  await text('declare keygen')
  t.like(await text('declare sign password-u.pdf'), { status: 2 })
  t.like(await text('declare sign password-u.pdf', { env: { ISCC_KIT_PDF_PASSWORD: 'u' } }), {
    status: 0,
  })
  t.regex(
    (await text('declare verify password-u.pdf')).stdout,
    /reservation in the file could not be checked/,
  )
  t.notRegex((await text('declare verify password-u.pdf --password u')).stdout, /Warning/)
  t.like(await text('code book.pdf password-u.pdf --password u'), { status: 0 })
})

test('a mistyped key of --registry is refused, and the one that was meant is named', async (t) => {
  const { text, cwd } = userWith(t, { 'book.pdf': BOOK })
  await text('declare keygen')
  const sign = (block) => (
    fs.writeFileSync(join(cwd, 'r.json'), JSON.stringify(block)),
    text('declare sign book.pdf --registry r.json')
  )
  for (const [typed, meant, more] of [
    ['train_ai', 'train-ai'],
    ['ALL', 'all'],
    ['ai-train', 'train-ai'],
    ['serach', 'search'],
    ['polcy', 'policy', { all: 'false' }],
  ])
    t.true(
      (await sign({ [typed]: 'false', ...more })).stderr.includes(`did you mean "${meant}"?`),
      typed,
    )
  t.like(await sign({ url: 'a', source: 'b' }), { status: 0 })
})
