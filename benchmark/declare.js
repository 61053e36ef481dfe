// Signing and verifying a declaration, beside jose alone on the same payload and header.

import { deepStrictEqual } from 'node:assert'
import { createPublicKey } from 'node:crypto'

import {
  createIdentity,
  createMetadata,
  signDeclaration,
  verifyDeclaration,
} from 'iscc-kit/declare'
import { jwtVerify, SignJWT } from 'jose'

import { figure, timed } from './assets/inputs.js'
import { median } from './runner.js'

const ROUNDS = 15
const CALLS = 500
const TARGET = 1.5

/**
 * @param {RegExp} filter
 * @returns {AsyncGenerator<import('./run.js').Row>}
 */
export async function* besideJose(filter) {
  if (!filter.test('declarations')) return
  const { privateKey: key, did, credential } = await createIdentity()
  const iscc = 'ISCC:KECXO6ZNG2A4GNXPYDAETIN6HY7L25VC3WV7N2ATKBFEXJM7K2WR54A'
  const metadata = createMetadata({
    iscc,
    name: 'Lighthouse at dusk',
    declarerId: did,
    credentials: [credential],
  })
  const publicKey = createPublicKey(key)
  const header = { alg: 'ES256', typ: 'JWT', jwk: publicKey.export({ format: 'jwk' }) }
  const sign = () => signDeclaration(metadata, { key })
  const signWithJose = () => new SignJWT(metadata).setProtectedHeader(header).sign(key)
  const declaration = { ...(await sign()), signature: await signWithJose() }
  deepStrictEqual((await jwtVerify((await sign()).signature, publicKey)).payload, metadata)
  deepStrictEqual((await verifyDeclaration(declaration)).problems, [])

  yield await race('Signing', sign, signWithJose)
  yield await race(
    'Verifying',
    () => verifyDeclaration(declaration),
    () => jwtVerify(declaration.signature, publicKey),
  )
}

/**
 * @param {string} name
 * @param {(() => Promise<unknown>)[]} sides
 * @returns {Promise<import('./run.js').Row>}
 */
async function race(name, ...sides) {
  /** @type {number[][]} */
  const [ours = [], theirs = []] = []
  for (let round = 0; round < ROUNDS; round++) {
    for (const [side, call] of sides.entries()) {
      const [milliseconds] = await timed(async () => {
        for (let count = 0; count < CALLS; count++) await call()
      })
      ;(side === 0 ? ours : theirs).push((1000 * milliseconds) / CALLS)
    }
  }
  const ratio = median(ours.map((time, round) => time / Number(theirs[round])))
  const times = [ours, theirs].map((all) => `${figure(median(all))} µs`)
  return { cells: [name, ...times, `${figure(ratio)}x`, `${TARGET}x`], holds: ratio <= TARGET }
}
