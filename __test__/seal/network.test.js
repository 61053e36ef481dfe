import * as fs from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import { decodeBase32 } from 'iscc-kit'
import { seal, status, verify } from 'iscc-kit/seal'

import { authority, listening, Pki, withOpenssl } from '../support/authority.js'
import { folderWith } from '../support/environment.js'
import { httpProxy, socksProxy } from '../support/proxies.js'
import { ALICE, BY_ALICE, forge, sealed } from '../support/seals.js'

const STAMPED = { mdata: BY_ALICE, options: { timestamp: true } }
const CREDENTIALS = { login: 'me@work', password: 'p:/%41' }

withOpenssl('a timestamp is on the recursive identifier, and its trust stands apart', async (t) => {
  const { pki, url, roots } = await authority(t)
  const config = { tsa: { urls: [await listening(t, () => [500]), url], roots } }
  const { dst, result, report } = await sealed(t, 'a.txt', 'text', STAMPED, { config })
  const anchor = {
    type: 'rfc3161',
    certificate: pki.text('tsa.pem'),
    idxAsMessage: true,
    ignoreCritical: false,
    tsrUrl: `${url}/`,
  }
  t.like(result.timestamp, {
    idx: result.mainIdx,
    timestampRequestDate: report.time,
    trusted: true,
    anchors: [anchor],
  })
  t.deepEqual([report.timestamp, report.timestampInfo], [result.timestamp, undefined])
  for (const others of [[], [new Pki(t).text('root.pem')]]) {
    t.like(await verify({ src: dst, onlineInfo: true }, { config: { tsa: { roots: others } } }), {
      status: 'VALID',
      timestampInfo: { trusted: false, anchors: [anchor] },
    })
  }
  const tokenOf = (path) => fs.readFileSync(path, 'utf8').split(':')[5]
  fs.writeFileSync(pki.path('a.tsr'), decodeBase32(tokenOf(dst)))
  t.regex(
    String(pki.openssl(`ts -verify -digest ${report.idxs[1].value} -in a.tsr -CAfile root.pem`)),
    /OK/,
  )

  const other = await sealed(t, 'b.txt', 'more', STAMPED, { config })
  forge(dst, (_, fields) => (fields[5] = tokenOf(other.dst)))
  t.regex((await verify({ src: dst })).problems.join(), /timestamp is for other data/)
  forge(dst, (payload, fields) => (delete payload.tsrUrl, (fields[5] = '')))
  t.like(await verify({ src: dst }), {
    status: 'INVALID',
    problems: ['the timestamp has been removed'],
  })
})

test('with no authority that answers, nothing is written', async (t) => {
  const folder = folderWith(t, { 'a.txt': 'text' })
  const config = {
    tsa: { urls: [await listening(t, () => [503]), await listening(t, () => {})], timeout: 300 },
  }
  const argument = { src: join(folder, 'a.txt'), dst: join(folder, 'b.txt'), ...STAMPED }
  await t.throwsAsync(seal(argument, { config }), {
    code: 'ISCC_UNAVAILABLE',
    message: /\n.*(503|within).*\n.*no answer within/,
  })
  t.deepEqual(fs.readdirSync(folder), ['a.txt'])
  t.like(await status({}, { config }), {
    status: 'error',
    apiStatus: { reachable: false },
    credentialsStatus: { canKeeex: true, canTimestamp: false },
  })
})

withOpenssl(
  'an authority is reached through an HTTP or a SOCKS proxy, and status shows no secret',
  async (t) => {
    const [{ url, roots }, seen] = [await authority(t), []]
    const proxies = { http: await httpProxy(t, seen), socks5: await socksProxy(t, seen) }
    for (const [scheme, host] of Object.entries(proxies)) {
      const config = {
        proxy: { url: `${scheme}://${host}`, credentials: CREDENTIALS },
        tsa: { urls: [`${url}/?token=hidden`], roots },
        defaultIdentity: { key: { wif: ALICE.wif } },
        apiKey: 'hidden',
        password: 'hidden',
      }
      t.true((await sealed(t, 'a.txt', 'text', STAMPED, { config })).report.timestamp.trusted)
      const result = await status({}, { config })
      t.deepEqual(seen.splice(0), Array(2).fill(`${scheme} 127.0.0.1 me@work:p:/%41`))
      t.like(result, {
        status: 'ok',
        issues: { warnings: ['"password" is not a known field, and is ignored'] },
        apiStatus: { reachable: true, reachableWithoutProxy: true },
        configStatus: {
          haveProxy: true,
          config: {
            defaultIdentity: {
              role: '<undefined>',
              key: { wif: 'string(52)', address: ALICE.address },
            },
          },
        },
        credentialsStatus: {
          validCredentials: true,
          canTimestamp: true,
          allowedTimestampMethods: [{ type: 'rfc3161' }],
        },
      })
      t.notRegex(JSON.stringify(result), new RegExp(`hidden|%41|${ALICE.wif}`))
    }
  },
)

test('status reports a configuration that is wrong', async (t) => {
  for (const [config, error] of [
    [{ defaultIdentity: { key: { wif: 'K1' } } }, /defaultIdentity.key.wif is not a WIF/],
    [{ tsa: { urls: 'one' } }, /tsa.urls must be an array/],
    [{ proxy: { url: 'ftp://host:1' } }, /proxy.url must be/],
    [join(folderWith(t), 'missing.json'), /ENOENT/],
  ]) {
    const result = await status({}, { config })
    t.like(result, { status: 'error', credentialsStatus: { canKeeex: false } })
    t.regex(result.issues.errors[0], error)
  }
})
