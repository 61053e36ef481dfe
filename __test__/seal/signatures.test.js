import { readFileSync } from 'node:fs'
import { join } from 'node:path'

import test from 'ava'
import bitcore from 'bitcore-lib'
import fc from 'fast-check'
import {
  computeSignature,
  createKey,
  decodeBubbleBabble,
  encodeBubbleBabble,
  verifySignature,
} from 'iscc-kit/seal'

import { cases, noise, SEEDED, SHARED, withShared } from '../support/environment.js'
import { ALICE, BOB, sealed } from '../support/seals.js'

const vectors = (name) => JSON.parse(readFileSync(join(SHARED, `vectors/${name}.json`), 'utf8'))

withShared('the Bubble Babble vectors hold', (t) => {
  const { spec, idx, invalid } = vectors('bubble-babble')
  for (const { hex, encoded } of [...spec, ...idx]) {
    t.is(encodeBubbleBabble(Buffer.from(hex, 'hex')), encoded)
    t.is(decodeBubbleBabble(` ${encoded.toUpperCase()}\r\n`).toString('hex'), hex)
  }
  for (const text of invalid)
    t.throws(() => decodeBubbleBabble(text), { code: 'ISCC_INVALID_ENCODING' })
})

test('Bubble Babble gives back any bytes, and reads no other text as them', (t) => {
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 40 }),
      fc.nat(),
      fc.constantFrom(...'aeyxbz-é'),
      (bytes, at, letter) => {
        const text = encodeBubbleBabble(bytes)
        t.deepEqual(decodeBubbleBabble(text), Buffer.from(bytes))
        const changed = [...text].with(at % text.length, letter).join('')
        try {
          t.is(encodeBubbleBabble(decodeBubbleBabble(changed)), changed)
        } catch (error) {
          t.is(error.code, 'ISCC_INVALID_ENCODING')
        }
      },
    ),
    { ...SEEDED, numRuns: cases(1000) },
  )
})

withShared('the Bitcoin-message vectors hold, with either s', async (t) => {
  const { wif, address, placeholder, vectors: all } = vectors('bitcoin-message')
  for (const { message: data, signature, rfc6979LowSSignature } of all) {
    t.deepEqual(await computeSignature({ identity: { type: 'bitcoin', wif }, data }), {
      address,
      data,
      signature,
    })
    for (const twin of [signature, rfc6979LowSSignature]) {
      t.true(verifySignature({ address, data, signature: twin }))
      t.false(verifySignature({ address, data: `${data} `, signature: twin }))
      t.false(verifySignature({ address: BOB.address, data, signature: twin }))
    }
  }
  const { report } = await sealed(t, 'a.txt', 'text', { mdata: { identities: [{ address }] } })
  t.is(report.identities[0].signature, placeholder.base64)
})

test('bitcore accepts our signatures, and we accept its', async (t) => {
  for (const [seed, length] of [0, 1, 126, 252, 253, 65_535, 65_536, 70_000].entries()) {
    const bn = noise(seed, 32).toString('hex')
    const key = bitcore.PrivateKey.fromObject({
      bn,
      compressed: seed % 2 === 0,
      network: 'livenet',
    })
    const data = length === 126 ? 'é'.repeat(length + 1) : 'x'.repeat(length)
    const { address, signature } = await computeSignature({ identity: { wif: key.toWIF() }, data })
    t.is(address, key.toAddress().toString())
    t.true(new bitcore.Message(data).verify(address, signature))
    t.true(verifySignature({ address, data, signature: new bitcore.Message(data).sign(key) }))
  }
  const [{ signable, signature }] = (await sealed(t, 'a.txt', 'text')).report.identities
  t.true(new bitcore.Message(signable).verify(ALICE.address, signature))
})

test('an encrypted key needs its passphrase', async (t) => {
  const addressOf = async (identity) => (await computeSignature({ identity, data: '' })).address
  // The examples of BIP 38.
  for (const [wif, plain] of [
    [
      '6PRVWUbkzzsbcVac2qwfssoUJAN1Xhrg6bNk8J7Nzm5H7kxEbn2Nh2ZoGg',
      '5KN7MzqK5wt2TP1fQCYyHBtDrXdJuXbUzm4A9rKAteGu3Qi5CVR',
    ],
    [
      '6PYNKZ1EAgYgmQfmNVamxyXVWHzK5s6DGhwP4J5o44cvXdoY7sRzhtpUeo',
      'L44B5gGEpqEDRS9vVPz7QT35jcBG2r3CZwSwQ4fCewXAhAhqGVpP',
    ],
  ]) {
    t.is(
      await addressOf({ wif, passphrase: 'TestingOneTwoThree' }),
      await addressOf({ wif: plain }),
    )
  }
  const { wif, address } = await createKey({ passphrase: 'Tür' })
  t.is(await addressOf({ wif, passphrase: 'Tür'.normalize('NFD') }), address)
  await t.throwsAsync(addressOf({ wif }), {
    code: 'ISCC_INVALID_KEY',
    message: /needs its passphrase/,
  })
  await t.throwsAsync(addressOf({ wif, passphrase: 'Tor' }), { message: /passphrase is wrong/ })
})

test('a bad key is named, and never shown', async (t) => {
  for (const [identity, message] of [
    [{ wif: ALICE.wif.slice(0, -1) }, /identity.wif is not a WIF/],
    [{ wif: `${ALICE.wif}0` }, /not a WIF/],
    [{ wif: ALICE.address }, /an address, not a private key/],
    [{ wif: new bitcore.PrivateKey(undefined, 'testnet').toWIF() }, /main network/],
    [{ wif: ALICE.wif, address: BOB.address }, /is the key of/],
    [{ address: ALICE.wif }, /P2PKH/],
    [{ address: ALICE.address }, /needs a private key/],
    [{ type: ALICE.wif }, /must be "bitcoin"/],
  ]) {
    const error = await t.throwsAsync(computeSignature({ identity, data: '' }), { message })
    t.false(error.stack.includes(ALICE.wif.slice(2, 20)))
  }
})
