import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { Session } from 'node:inspector/promises'
import { join } from 'node:path'

import test from 'ava'
import { decodeBase32, genSumCodeV0, jsonCanonical } from 'iscc-kit'
import {
  computeSignature,
  createKey,
  encodeBubbleBabble,
  restore,
  seal,
  sign,
  verify,
} from 'iscc-kit/seal'
import { setTdm } from 'iscc-kit/tdm'

import { epub, xhtml } from '../support/documents.js'
import {
  execute,
  folderWith,
  MIB,
  noise,
  sparseFile,
  withSmallDisk,
} from '../support/environment.js'
import { pdf } from '../support/pdf.js'
import {
  ALICE,
  BOB,
  box,
  BY_ALICE,
  ENVELOPE,
  FORMAT_1,
  FTYP,
  sealed,
  TINY,
} from '../support/seals.js'
import { zip } from '../support/zip.js'

const hash = (name, ...parts) =>
  parts.reduce((all, part) => all.update(part), createHash(name)).digest()

async function signatureBy({ wif, address }, src) {
  const { signable: data, timestamp } = (await verify({ src })).identities.find(
    (one) => one.address === address,
  )
  return { type: 'bitcoin', ...(await computeSignature({ identity: { wif }, data })), timestamp }
}

async function restored(t, src) {
  const dst = join(folderWith(t), 'restored')
  await restore({ src, dst })
  return fs.readFileSync(dst)
}

test("a seal is what the format's page says, and verify has Fusion's fields", async (t) => {
  const content = noise(1, 3 * MIB).toString('hex')
  const mdata = {
    name: 'Tür',
    identities: [{ wif: ALICE.wif, role: 'author' }],
    properties: { a: 'b', 'kx.author': 'A' },
  }
  const { src, dst, result, report } = await sealed(t, 'a.txt', content, { mdata })
  const [text, envelope, end] = fs.readFileSync(dst, 'utf8').split('\n')
  const [, , idx, recursive, payload] = envelope.split(':')
  const { statement, slots } = JSON.parse(decodeBase32(payload))
  const [{ time }, original] = [statement, { size: 6 * MIB, iscc: genSumCodeV0(src).iscc }]
  t.true(text === content && end === '')
  t.deepEqual(statement, {
    ...original,
    carrier: 'text',
    name: 'Tür',
    properties: mdata.properties,
    signers: [{ address: ALICE.address, role: 'author' }],
    time,
    timestamped: false,
    version: 1,
  })
  t.is(
    idx,
    encodeBubbleBabble(
      hash('sha3-256', 'iscc-kit-seal:1', hash('sha256', content), jsonCanonical(statement)),
    ),
  )
  t.is(recursive, hash('sha256', idx).toString('hex'))
  t.deepEqual(result, { mainIdx: idx })
  const { address } = ALICE
  t.deepEqual(report, {
    status: 'VALID',
    problems: [],
    mainIdx: idx,
    identities: [
      {
        type: 'bitcoin',
        address,
        keyAddress: address,
        role: 'author',
        status: 'VALID',
        signable: `${time}|${idx}`,
        ...slots[0],
        optional: false,
        topicId: 0,
      },
    ],
    idxs: [
      {
        algorithm: 'iscc-kit-seal-1',
        encoding: 'bubble-babble',
        main: true,
        recursive: false,
        value: idx,
      },
      { algorithm: 'sha256', encoding: 'hex', main: false, recursive: true, value: recursive },
    ],
    name: 'Tür',
    properties: {
      a: { value: 'b' },
      'kx.author': { value: 'A' },
      'kx.description': { value: '' },
      'kx.time': { value: time },
    },
    time,
    statementVersion: '1',
    carrier: 'text',
    original,
    target: 'prod',
    appVersion: report.appVersion,
    inner: [],
  })
  t.regex(report.appVersion, /^iscc-kit@\d/)
})

test('the files of format 1 verify and restore', async (t) => {
  const config = { tsa: { roots: [join(FORMAT_1, 'root.pem')] } }
  for (const [name, [carrier, content]] of Object.entries(TINY)) {
    const src = join(FORMAT_1, name)
    t.like(await verify({ src }), { status: 'VALID', carrier }, name)
    t.deepEqual(await restored(t, src), content, name)
  }
  t.like(await verify({ src: join(FORMAT_1, 'wrapped.csv') }, { config }), {
    status: 'MISSING_SIGNATURES',
    timestamp: { trusted: true },
    inner: [{ status: 'UNSIGNED' }],
  })
})

for (const [name, [, content]] of Object.entries(TINY)) {
  test(`two parties sign ${name} at different times, and it can be sealed again`, async (t) => {
    const mdata = { identities: [{ wif: ALICE.wif }, { address: BOB.address, role: 'witness' }] }
    const { dst: src, result, report } = await sealed(t, name, content, { mdata })
    const { mainIdx } = result
    t.like(report, {
      status: 'MISSING_SIGNATURES',
      mainIdx,
      identities: [{ status: 'VALID' }, { status: 'MISSING' }],
    })
    const signatures = [await signatureBy(BOB, src)]
    for (let tries = 0; tries < 2; tries++)
      t.like(await sign({ src, dst: src, signatures }), { status: 'VALID', mainIdx })

    await seal({ src, dst: src })
    t.like(await verify({ src }), { status: 'UNSIGNED', inner: [{ status: 'VALID', mainIdx }] })
    await restore({ src, dst: src })
    t.like(await verify({ src }), { status: 'VALID', mainIdx })
    await restore({ src, dst: src })
    t.deepEqual([(await verify({ src })).status, fs.readFileSync(src)], ['NOT_SEALED', content])
  })
}

test.serial('signing checks each signature once, and reports what verify then finds', async (t) => {
  const mdata = { identities: [{ wif: ALICE.wif }, { address: BOB.address }] }
  const { dst: src } = await sealed(t, 'a.txt', 'text', { mdata })
  const signatures = [await signatureBy(BOB, src)]
  const inspector = new Session()
  inspector.connect()
  t.teardown(() => inspector.disconnect())
  await inspector.post('Profiler.enable')
  await inspector.post('Profiler.startPreciseCoverage', { callCount: true })
  const result = await sign({ src, dst: src, signatures })
  const { result: scripts } = await inspector.post('Profiler.takePreciseCoverage')
  const calls = scripts.flatMap(({ functions }) => functions)
  t.is(calls.find(({ functionName }) => functionName === 'isSignedBy').ranges[0].count, 2)
  t.deepEqual(result, await verify({ src }))
})

test('signers at the same moment lose no signature', async (t) => {
  const keys = await Promise.all(Array.from({ length: 20 }, () => createKey()))
  const mdata = { identities: keys.map(({ address }) => ({ address })) }
  const { dst: src } = await sealed(t, 'a.txt', 'text', { mdata })
  await Promise.all(keys.map(async (key) => signatureBy(key, src))).then((all) =>
    Promise.all(all.map((signature) => sign({ src, dst: src, signatures: [signature] }))),
  )
  t.is((await verify({ src })).status, 'VALID')
})

test('properties stay text in every carrier', async (t) => {
  const earlier = ENVELOPE.exec(fs.readFileSync(join(FORMAT_1, 'a.txt'), 'utf8'))[0]
  const value = `--> <script> ]]> ) endstream %%EOF PK\x05\x06 \0\r\n😀${earlier}`
  const properties = JSON.parse(
    `{"__proto__": "own", ${JSON.stringify(value)}: ${JSON.stringify(value)}}`,
  )
  for (const [name, [carrier, content]] of Object.entries(TINY)) {
    const { dst, report } = await sealed(t, name, content, {
      mdata: { ...BY_ALICE, name: value, properties },
    })
    t.like(report, { status: 'VALID', carrier, name: value, properties: { [value]: { value } } })
    t.is(Object.getOwnPropertyDescriptor(report.properties, '__proto__').value.value, 'own')
    t.notRegex(fs.readFileSync(dst, 'latin1'), /<script/)
  }
})

test('a file without a safe place gets a sidecar, and stays as it is', async (t) => {
  const large = { mdata: { ...BY_ALICE, properties: { text: 'x'.repeat(50_000) } } }
  const certified = pdf({
    catalog: '/Perms<</DocMDP<</Reference[<</TransformMethod/DocMDP/TransformParams<</P 1>>>>]>>>>',
  })
  for (const [name, content, argument] of [
    ['a.csv', 'a,b\n'],
    ['a.yaml', 'a: b\n'],
    ['json', '\ufeff [1]'],
    ['Makefile', 'all:\n'],
    ['.env', 'A=1\n'],
    ['script', '#!/bin/sh\n'],
    ['a.bin', noise(1, 999)],
    ['utf32.txt', Buffer.of(0xff, 0xfe, 0, 0, 65, 0, 0, 0)],
    ['open.html', '<html><script>a = "<b>'],
    ['comment.html', '<html><!-- <b>'],
    ['certified.pdf', certified],
    ['cut.pdf', pdf().subarray(0, -30)],
    ['endless.mp4', Buffer.concat([FTYP, box('mdat').fill(0, 0, 4)])],
    ['old.mp3', Buffer.from(TINY['tagged.mp3'][1]).fill(2, 3, 4)],
    ['signed.apk', zip({ mimetype: 'APK Sig Block 42' })],
    ['a.jpg', TINY['a.jpg'][1], large],
    ['a.zip', TINY['a.zip'][1], large],
    ['a.png', TINY['a.png'][1], { mdata: BY_ALICE, options: { sidecar: true } }],
  ]) {
    const { dst, result, report } = await sealed(t, name, content, argument)
    t.like(report, { status: 'VALID', carrier: 'sidecar' }, name)
    t.deepEqual(
      [result.sidecarPath, fs.readFileSync(dst)],
      [`${dst}.seal`, Buffer.from(content)],
      name,
    )
  }
})

test('text keeps its encoding and its line ends', async (t) => {
  for (const [name, content, encoding, form] of [
    ['EMPTY.TXT', '', 'utf8', /^iscc.*;\n$/],
    ['a.md', '\ufeffé\r\n', 'utf8', /^\ufeffé\r\niscc.*;\r\n$/],
    ['README', 'é', 'latin1', /^é\niscc.*;\n$/],
    ['a.xml', '\ufeff<?xml version="1.0"?>\r\n<a/>', 'utf16le', /<a\/><!--iscc.*;-->\r\n$/],
    ['a.svg', '<svg><title/><style></style></svg>\n', 'utf8', /\n<!--iscc.*;-->\n$/],
  ]) {
    const { dst, report } = await sealed(t, name, Buffer.from(content, encoding))
    t.is(report.status, 'VALID')
    t.regex(fs.readFileSync(dst, encoding), form)
  }
})

test('a file that holds or mentions a seal is not taken for a sealed one', async (t) => {
  const [text, archive] = ['a.txt', 'a.zip'].map((name) => fs.readFileSync(join(FORMAT_1, name)))
  for (const [name, content] of [
    ['a.zip', zip({ mimetype: archive })],
    ['a.tar', Buffer.concat([Buffer.alloc(512), text])],
    ['a.txt', 'It begins with iscc-kit-seal:1: and ends with ;\n'],
  ]) {
    const { src, report } = await sealed(t, name, content)
    t.deepEqual(
      [(await verify({ src })).status, report.status, report.inner],
      ['NOT_SEALED', 'VALID', []],
    )
  }
})

test("a file's new seal ends its old sidecar, and no other file", async (t) => {
  const { src, dst } = await sealed(t, 'a.txt', 'text', { options: { sidecar: true } })
  fs.appendFileSync(`${dst}.seal`, '\r\n')
  t.regex((await verify({ src: dst })).problems[0], /an editor has added a line end/)
  await seal({ src, dst, mdata: BY_ALICE })
  t.like(await verify({ src: dst }), { status: 'VALID', carrier: 'text' })
  fs.writeFileSync(`${dst}.seal`, 'notes')
  for (const from of [src, dst])
    await t.throwsAsync(seal({ src: from, dst }), { code: 'ISCC_FOREIGN_FILE' })
  t.is(fs.readFileSync(`${dst}.seal`, 'utf8'), 'notes')
})

test('the default identity signs what names none, or with always everything', async (t) => {
  const signers = async (always, identities) => {
    const config = { defaultIdentity: { always, role: 'house', key: { type: 'bitcoin', ...BOB } } }
    const { report } = await sealed(t, 'a.txt', 'text', { mdata: { identities } }, { config })
    return report.identities.map(({ address, role, status }) => [address, role, status].join())
  }
  const [alice, bob] = [`${ALICE.address},,VALID`, `${BOB.address},house,VALID`]
  t.deepEqual(await signers(false), [bob])
  t.deepEqual(await signers(false, BY_ALICE.identities), [alice])
  t.deepEqual(await signers(true, BY_ALICE.identities), [alice, bob])
  t.deepEqual(await signers(true, [{ address: BOB.address }]), [bob])
})

test('bad input is named, and nothing is written', async (t) => {
  const folder = folderWith(t, { 'a.txt': 'text', locked: 'kept' })
  const [src, dst, locked] = ['a.txt', 'b.txt', 'locked'].map((name) => join(folder, name))
  fs.chmodSync(locked, 0o444)
  for (const [argument, expected] of [
    [{ src: undefined }, { message: 'src is missing' }],
    [{ dst: '-' }, { message: /only in a request to the daemon/ }],
    [{ src: `${src}x` }, { code: 'ENOENT' }],
    [{ src: folder }, { message: /not a regular file/ }],
    [{ dst: folder }, { message: /not a regular file/ }],
    [{ dst: join(dst, 'c') }, { code: 'ENOENT' }],
    [{ dst: locked }, { code: /^E(ACCES|PERM)$/ }],
    [{ mdata: { identities: [{ wif: 'K1' }] } }, { code: 'ISCC_INVALID_KEY' }],
    [
      { mdata: { identities: [ALICE, { address: ALICE.address }] } },
      { message: /repeats the address/ },
    ],
    [{ mdata: { identities: Array(101).fill(ALICE) } }, { code: 'ISCC_TOO_LARGE' }],
    [
      { mdata: { properties: { a: 1 } } },
      { message: 'the property "a" must be a string, got number' },
    ],
    [{ mdata: { properties: { 'kx.time': '' } } }, { message: /kx.time/ }],
    [{ mdata: { name: 'x'.repeat(300_000) } }, { code: 'ISCC_TOO_LARGE' }],
    [{ options: { timestamp: true } }, { message: /needs an authority/ }],
  ]) {
    const { code, ...rest } = expected
    const error = await t.throwsAsync(seal({ src, dst, ...argument }), { any: false, ...rest })
    if (code) t.regex(error.code, new RegExp(code))
  }
  t.deepEqual(fs.readdirSync(folder), ['a.txt', 'locked'])
  t.deepEqual((await seal({ src, dst, mdata: { identites: [] } })).warnings, [
    '"mdata.identites" is not a known field, and is ignored',
  ])
  for (let count = 0; count < 32; count++) await seal({ src, dst: src })
  t.is((await verify({ src })).inner.length, 31)
  await t.throwsAsync(seal({ src, dst }), { code: 'ISCC_TOO_LARGE' })
})

test('a stop, or a write to the file, leaves nothing', async (t) => {
  const [src, folder, controller] = [sparseFile(t, 512 * MIB), folderWith(t), new AbortController()]
  const argument = { src, dst: join(folder, 'out') }
  const options = { signal: controller.signal, onProgress: () => controller.abort() }
  await t.throwsAsync(seal(argument, options), { name: 'AbortError', any: true })
  const onProgress = ({ bytes }) => bytes > 0 && fs.truncateSync(src, MIB)
  await t.throwsAsync(seal(argument, { onProgress }), { code: 'ISCC_FILE_CHANGED' })
  t.deepEqual(fs.readdirSync(folder), [])
})

withSmallDisk('on a full disk, the old file stays and nothing is added', async (t) => {
  const source = folderWith(t, { 'a.txt': 'word '.repeat(MIB), 'a.json': '{}' })
  const scenario = `
    mount -t tmpfs -o size=8k none "$1"; echo old > "$1/out"
    for name in a.txt a.json; do "$NODE" dist/iscc.cjs seal create --no-sign "$2/$name" -o "$1/out"; echo $?; done
    ls -A "$1"; cat "$1/out"`
  const { stdout, stderr } = await execute(
    'unshare',
    ['-rm', 'sh', '-c', scenario, 'sh', folderWith(t), source],
    { env: { NODE: process.execPath } },
  )
  t.is(stdout, '2\n2\nout\nold\n')
  t.regex(
    stderr,
    /^iscc: .*out: No space left on device\niscc: .*out.seal: No space left on device\n$/,
  )
})

test('a TDM reservation warns that it ends a seal', async (t) => {
  for (const [name, content, options] of [
    ['a.pdf', pdf()],
    ['a.pdf', pdf(), { sidecar: true }],
    ['a.epub', epub([xhtml('<p>Words</p>')])],
  ]) {
    const { src, dst } = await sealed(t, name, content, { options })
    t.deepEqual((await setTdm(src)).warnings, [])
    t.deepEqual((await setTdm(dst)).warnings, [
      'the file was sealed, and this change breaks the seal; it must be sealed again',
    ])
  }
})
