import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'

import test from 'ava'
import { setTdm } from 'iscc-kit/tdm'

import { authority, listening, withOpenssl } from '../../support/authority.js'
import { CLI, folderWith, iscc, MEDIA, needing, onLinux, ROOT } from '../../support/environment.js'

const PHOTO = fs.readFileSync(join(ROOT, 'samples/lighthouse.jpg'))

function user(t, files) {
  const cwd = folderWith(t, { 'a.jpg': PHOTO, ...files })
  const env = { ISCC_KIT_DATA_DIR: join(cwd, 'data') }
  const read = (name) => JSON.parse(fs.readFileSync(join(cwd, name), 'utf8'))
  return {
    cwd,
    env,
    read,
    run: (line, more) => iscc(line.split(' '), { cwd, env: { ...env, ...more } }),
  }
}

test('a newcomer makes a key, signs and verifies, offline', async (t) => {
  const { cwd, run, read } = user(t, {
    'b.jpg': 'other',
    'more.json': Buffer.from('\ufeff{\r\n"license": "©"}', 'utf16le'),
  })
  t.regex((await run('declare sign a.jpg')).stderr, /create one with "iscc declare keygen"/)
  const { key, did } = JSON.parse((await run('declare keygen --json')).stdout)
  t.is(fs.statSync(key).mode & 0o777, 0o600)
  t.regex((await run('declare keygen')).stderr, /will not be overwritten/)
  t.regex((await run('declare sign a.jpg -o ./a.jpg')).stderr, /would replace a.jpg/)
  t.like(await run('declare sign a.jpg --metadata more.json'), { status: 0 })
  t.like(read('a.jpg.declaration.json').declarationMetadata.publicMetadata, {
    name: 'Lighthouse at dusk',
    license: '©',
    declarerId: did,
    credentials: [read('data/key.credential.json')],
  })

  const verify = (flags) => run(`declare verify a.jpg.declaration.json${flags}`)
  t.regex(
    (await verify('')).stdout,
    /Intact +yes\nKey +did:key:.*\nDeclarer .*\nTrusted +no: .*\nTime +not timestamped\nRevocation +not checked\n$/,
  )
  const flags = [
    '',
    ` --trust ${did} --file a.jpg`,
    ' --trust did:key:other',
    ' --file b.jpg',
    ' --tsa-roots system',
  ]
  t.deepEqual(
    (await Promise.all(flags.map(verify))).map(({ status }) => status),
    [0, 0, 1, 1, 1],
  )
  const path = join(cwd, 'a.jpg.declaration.json')
  fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace('dusk', 'dawn'))
  t.regex((await verify('')).stdout, /^Intact +NO\nProblem +signature: .*"name"/)
})

needing(
  '../shared',
  fs.existsSync(MEDIA),
  withOpenssl,
)('a reserved PDF is declared, timestamped and submitted', async (t) => {
  const { run, read } = user(t, {
    'book.pdf': await setTdm(fs.readFileSync(join(MEDIA, 'demo.pdf')), {
      policy: 'https://example.com/p',
    }),
  })
  const { pki, url } = await authority(t)
  const registry = await listening(t, (request, body) =>
    request.url === '/v1/declare'
      ? JSON.stringify({ iscc: JSON.parse(body).declarationMetadata.publicMetadata.iscc })
      : [500],
  )
  const env = { ISCC_KIT_PASSPHRASE: 'hush', ISCC_KIT_DECLARE_API_KEY: 'key' }
  await run('declare keygen --encrypt -o my.pem', env)
  t.regex((await run('declare sign book.pdf -k my.pem')).stderr, /set ISCC_KIT_PASSPHRASE/)
  t.like(await run(`declare sign book.pdf -k my.pem --tsa ${registry} -o out.json`, env), {
    status: 2,
  })
  t.throws(() => read('out.json'), { code: 'ENOENT' })
  const roots = `--tsa-roots ${pki.path('root.pem')}`
  t.regex(
    (
      await run(
        `declare sign book.pdf -k my.pem --tsa ${registry} --tsa ${url} ${roots} -o out.json`,
        env,
      )
    ).stdout,
    /TDM rights +reserved\nTime .*by tsa \(trusted\)/,
  )
  const { tdmaiRegistry } = read('out.json').declarationMetadata
  t.like(tdmaiRegistry, {
    all: 'false',
    policy: 'https://example.com/p',
    iscc: JSON.parse((await run('code --json book.pdf')).stdout).iscc,
  })
  t.like(await run(`declare verify out.json ${roots}`), { status: 0 })
  t.like(await run(`declare submit out.json --endpoint ${registry}`, env), {
    stdout: `iscc  ${tdmaiRegistry.iscc}\n`,
  })
})

withOpenssl('a file is timestamped, also through the proxy of the environment', async (t) => {
  const { run } = user(t, { 'b.jpg': 'other' })
  const { pki } = await authority(t)
  const [down, http_proxy] = [
    await listening(t, () => [500]),
    await listening(t, (_, body) => pki.reply(body)),
  ]
  t.like(
    await run(`timestamp request a.jpg --tsa ${down} --hash sha512`, {
      http_proxy,
      no_proxy: '',
      NO_PROXY: '',
    }),
    { status: 0 },
  )
  const roots = `--roots ${pki.path('root.pem')}`
  for (const [line, status, text] of [
    [`a.jpg ${roots}`, 0, /by tsa \(trusted\)/],
    ['a.jpg', 1, /not trusted/],
    [`b.jpg --response a.jpg.tsr ${roots}`, 1, /INVALID: .*other data/],
  ]) {
    const result = await run(`timestamp verify ${line}`)
    t.is(result.status, status)
    t.regex(result.stdout, text)
  }
})

withOpenssl('a did:web is fetched over TLS, and only with the flag', async (t) => {
  const { run, read } = user(t)
  const { pki } = await authority(t)
  const cert = pki.issue('site', 'root', 'subjectAltName=DNS:localhost')
  const asked = []
  const server = createServer({ key: pki.text('site.key'), cert }, ({ url }, response) => {
    asked.push(url)
    const { jwk } = JSON.parse(
      Buffer.from(read('a.jpg.declaration.json').signature.split('.')[0], 'base64url'),
    )
    response.end(JSON.stringify({ id, verificationMethod: [{ publicKeyJwk: jwk }] }))
  }).listen(0, '127.0.0.1')
  t.teardown(() => server.close())
  await once(server, 'listening')
  const id = `did:web:localhost%3A${server.address().port}`
  await run(`declare sign a.jpg --key ${pki.path('tsa.key')} --declarer ${id}`)
  const verify = async (flag) =>
    (
      await run(`declare verify a.jpg.declaration.json --trust ${id}${flag}`, {
        NODE_EXTRA_CA_CERTS: pki.path('root.pem'),
      })
    ).status
  t.deepEqual(
    [await verify(''), await verify(' --resolve-did-web'), asked],
    [1, 0, ['/.well-known/did.json']],
  )
})

onLinux('a terminal is asked for the passphrase, and does not show it', async (t) => {
  const { cwd, env, run } = user(t)
  const child = spawn(
    'script',
    ['-qec', `"${process.execPath}" "${CLI}" declare keygen --encrypt`, '/dev/null'],
    { cwd, env: { ...process.env, ...env } },
  )
  let shown = ''
  child.stdout.on('data', (text) =>
    (shown += text).endsWith(': ') ? child.stdin.write('hush\r') : undefined,
  )
  await once(child, 'close')
  t.regex(shown, /^Passphrase: \s+Repeat the passphrase: \s+Key /)
  t.like(await run('declare sign a.jpg', { ISCC_KIT_PASSPHRASE: 'hush' }), { status: 0 })
})
