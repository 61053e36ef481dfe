import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'

import { authority, withOpenssl } from '../../support/authority.js'
import { CLI, execute, folderWith, iscc, jsonLines, onLinux } from '../../support/environment.js'
import { ALICE, BOB } from '../../support/seals.js'

function commandIn(t, files) {
  const cwd = folderWith(t, files)
  const run = (line, { env, input, args = [] } = {}) =>
    iscc(['seal', ...line.split(' '), ...args], {
      cwd,
      input,
      env: { ISCC_KIT_DATA_DIR: join(cwd, '.data'), ...env },
    })
  return { cwd, run, json: async (...args) => jsonLines((await run(...args)).stdout) }
}

test('a newcomer makes a key, seals, has it countersigned, verifies and restores', async (t) => {
  const { cwd, run, json } = commandIn(t, {
    'a.txt': 'text\n',
    'bob.wif': Buffer.from(`\ufeff${BOB.wif}\r\n`, 'utf16le'),
  })
  t.regex((await run('create a.txt')).stderr, /iscc seal keygen/)
  const [{ key, address }] = await json('keygen --json')
  if (process.platform !== 'win32') t.is(fs.statSync(key).mode & 0o777, 0o600)
  t.regex((await run('keygen')).stderr, /will not be overwritten/)
  t.regex((await run('status')).stdout, new RegExp(`Signs as +${address}`))

  t.regex(
    (await run(`create a.txt --signer ${BOB.address}:witness --property a=b=c --role author`))
      .stdout,
    /Written to +a.sealed.txt/,
  )
  t.regex((await run('create a.txt')).stderr, /a.sealed.txt already exists/)
  const missing = await run('verify a.sealed.txt')
  t.is(missing.status, 1)
  t.regex(
    missing.stdout,
    /MISSING_SIGNATURES.*has not signed, as witness.*signed 2.*as author.*a = b=c/s,
  )
  t.like(await run('sign a.sealed.txt -k bob.wif'), { status: 0, stderr: '' })
  t.like(await run(`verify a.sealed.txt --signer ${address} --signer ${BOB.address}`), {
    status: 0,
  })
  t.like(await run(`verify a.sealed.txt --signer ${ALICE.address}`), { status: 1 })
  t.like(await run('restore a.sealed.txt'), { status: 2 })
  await run('restore a.sealed.txt -o b.txt')
  t.is(fs.readFileSync(join(cwd, 'b.txt'), 'utf8'), 'text\n')
})

test('folders are sealed and verified, and a bad file does not stop the others', async (t) => {
  const { run, json } = commandIn(t, { 'in/a.txt': 'text', 'in/deep/b.json': '{}' })
  const env = { ISCC_KIT_PASSPHRASE: 'secret' }
  await run('keygen --encrypt', { env })
  t.regex((await run('create in -o out')).stderr, /needs a passphrase/)
  t.like(await run('create none in -o out', { env }), {
    status: 2,
  })
  t.like(await json('verify out in/a.txt --json'), [
    { path: 'out/a.txt', status: 'VALID' },
    { path: 'out/deep/b.json', status: 'VALID', carrier: 'sidecar' },
    { status: 'NOT_SEALED' },
  ])
  await run('restore out --in-place')
  t.like(await json('verify out --json'), [{ status: 'NOT_SEALED' }, { status: 'NOT_SEALED' }])
})

withOpenssl("Fusion's actions work, with a configuration as Windows saves it", async (t) => {
  const { url, roots } = await authority(t)
  const config = {
    tsa: { urls: [url], roots: ['root.pem'] },
    defaultIdentity: { always: true, key: { type: 'bitcoin', wif: ALICE.wif } },
  }
  const { run, json } = commandIn(t, {
    'in.txt': 'text',
    'etc/root.pem': roots[0],
    'etc/c.json': `\ufeff${JSON.stringify(config, undefined, 1).replaceAll('\n', '\r\n')}`,
  })
  const act = async (action, argument) => {
    const { stdout, stderr, status } = await run(`-c etc/c.json -a ${action} -d`, {
      args: [JSON.stringify(argument)],
    })
    t.is(status, 0, stderr)
    return JSON.parse(stdout)
  }
  const mdata = { identities: [{ type: 'bitcoin', address: BOB.address }] }
  const { mainIdx } = await act('keeex', {
    src: 'in.txt',
    dst: 'out.txt',
    options: { timestamp: true },
    mdata,
  })
  const [{ signable: data, timestamp }] = (await act('verify', { src: 'out.txt' })).identities
  const [signed] = await json('-a computeSignature -d -', {
    input: JSON.stringify({ identity: BOB, data }),
  })
  t.like(
    await act('sign', { src: 'out.txt', dst: 'out.txt', signatures: [{ ...signed, timestamp }] }),
    { status: 'VALID', mainIdx, timestamp: { trusted: true } },
  )
  t.like(await run('-a verify -d {"src":"in.txt"}'), { status: 1 })
  t.like(await json('-c etc/c.json verify out.txt --json'), [{ timestamp: { trusted: true } }])

  const env = {
    ISCC_KIT_SEAL_WIF: ` ${BOB.wif}\n`,
    ISCC_KIT_SEAL_TSA_URLS: `${url}, ${url}`,
    ISCC_KIT_SEAL_ALWAYS: 'True',
  }
  t.like(await json('-a status', { env }), [
    { status: 'ok', credentialsStatus: { validCredentials: true, canTimestamp: true } },
  ])
  await run('create in.txt --timestamp', { env })
  t.like(await run('verify in.sealed.txt --tsa-roots etc/root.pem'), { status: 0 })
  t.like(await run('verify in.sealed.txt --tsa-roots system'), { status: 1 })
})

test('no mistake shows a key', async (t) => {
  const { run } = commandIn(t, {
    'a.txt': 'text',
    'c.json': `{"defaultIdentity": {"key": {"wif": ${ALICE.wif}}}}`,
    cut: ALICE.wif.slice(0, -1),
  })
  for (const [line, message] of [
    [`create a.txt -k ${ALICE.wif}`, /name of a key file/],
    ['create a.txt -k cut', /the key in cut is not a WIF/],
    [`create a.txt --signer ${ALICE.wif}`, /P2PKH/],
    ['create a.txt -c c.json', /c.json.*not JSON/],
    [`-a computeSignature -d {"identity":{"wif":${ALICE.wif}}}`, /--data.*not JSON/],
    [`-a computeSignature {"identity":{"wif":"${ALICE.wif}"}}`, /the commands of "iscc seal" are/],
    ['-a other', /must be one of keeex/],
  ]) {
    const { status, stderr } = await run(line)
    t.is(status, 2)
    t.regex(stderr, message)
    t.false(stderr.includes(ALICE.wif.slice(0, 8)), stderr)
  }
})

onLinux('a folder keeps its hidden files and keys, and a copy its mode and its name', async (t) => {
  const { cwd, run } = commandIn(t, {
    'in/.git/HEAD': 'ref',
    'in/my.wif': ALICE.wif,
    'in/run': '#!/bin/sh',
    'in/own.txt': 'text',
  })
  fs.chmodSync(join(cwd, 'in/run'), 0o700)
  fs.chmodSync(join(cwd, 'in/own.txt'), 0o400)
  fs.writeFileSync(Buffer.from(join(cwd, 'in/T\xfcr.md'), 'latin1'), 'text')
  const { stderr } = await run('create in none -k in/my.wif -o out')
  t.regex(
    stderr,
    /own.txt: .*changes the Content-Code.*none: No such file or directory\n3 written, 1 failed\n$/s,
  )
  t.deepEqual(fs.readdirSync(join(cwd, 'out'), 'latin1').toSorted(), [
    'T\xfcr.md',
    'own.txt',
    'run',
    'run.seal',
  ])
  t.deepEqual(
    ['own.txt', 'run', 'run.seal'].map((name) => fs.statSync(join(cwd, 'out', name)).mode & 0o777),
    [0o600, 0o700, 0o600],
  )
  t.regex(
    (await run('create out/run --in-place --no-sign')).stderr,
    /unsigned.*already had a seal/s,
  )
  t.regex(
    (await run('verify out/run')).stdout,
    new RegExp(`Inner seal +VALID.*\\n +Signer +${ALICE.address}`),
  )
  t.is((await run('verify out')).stderr, '2 VALID, 1 UNSIGNED\n')
})

onLinux('the configuration is read once, so it may come from a pipe', async (t) => {
  const { cwd, json } = commandIn(t, { 'a.txt': 'text\n' })
  const config = JSON.stringify({ defaultIdentity: { role: 'author', key: { wif: ALICE.wif } } })
  const line = 'printf %s "$2" | "$0" "$1" seal create a.txt --config /dev/stdin'
  t.like(await execute('sh', ['-c', line, process.execPath, CLI, config], { cwd }), { status: 0 })
  const [{ identities }] = await json('verify a.sealed.txt --json')
  t.like(identities, [{ address: ALICE.address, role: 'author', status: 'VALID' }])
})

withOpenssl('the system roots include those of NODE_EXTRA_CA_CERTS', async (t) => {
  const [{ pki, url }, { run }] = [await authority(t), commandIn(t, { 'a.txt': 'text\n' })]
  const create = (NODE_EXTRA_CA_CERTS) =>
    run(`create a.txt --no-sign --tsa ${url} --tsa-roots system`, { env: { NODE_EXTRA_CA_CERTS } })
  for (const other of ['', pki.path('missing.pem')])
    t.regex((await create(other)).stderr, /trusted root/)
  t.like(await create(pki.path('root.pem')), { status: 0 })
})
