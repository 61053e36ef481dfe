// Uses every entry point of an installed package, and prints what must be the same everywhere.

const { once } = require('node:events')
const fs = require('node:fs')
const { request } = require('node:http')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { json } = require('node:stream/consumers')

module.exports = async function tour({ root, media, search, tdm, declare, seal, server }, samples) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'iscc-kit-'))
  const [book, photo] = ['book.pdf', 'lighthouse.jpg'].map((name) => join(samples, name))
  const [reserved, sealed] = ['reserved.pdf', 'sealed.pdf'].map((name) => join(folder, name))
  const bytes = Buffer.from(
    Uint32Array.from({ length: 400_000 }, (_, at) => Math.imul(at * at, 0x9e3779b1)).buffer,
  )
  const seen = {
    selftest: root.conformanceSelftest(),
    sum: await root.genSumCodeV0Async(bytes, { bits: 256, addUnits: true }),
    chunks: root.algCdcChunks(bytes).length,
    text: await root.genTextCodeV0Async('Tür an Tür. '.repeat(99)),
    digest: root.softHashTextV0('some text').toString('hex'),
    book: await media.codeIscc(book, { bits: 256, addUnits: true }),
    photo: (await media.codeIscc(fs.readFileSync(photo))).iscc,
  }

  const index = new search.ShardedIndex(join(folder, 'codes'), { ndim: 64 })
  index.addBatch(
    Array.from({ length: 999 }, (_, key) => BigInt(key)),
    bytes.subarray(0, 8 * 999),
  )
  seen.nearest = [...(await index.searchAsync(index.get(7n), { count: 3 })).keys].join()
  index.close()
  const indexes = await search.openIndexes(join(folder, 'assets'))
  await indexes.createIndex('books')
  await indexes.addAssets('books', [{ units: seen.book.units }])
  seen.score = (
    await indexes.searchAssets('books', { units: seen.book.units })
  ).globalMatches[0].score
  await indexes.close()

  fs.writeFileSync(reserved, await tdm.setTdm(fs.readFileSync(book)))
  seen.tdm = await tdm.readTdm(reserved)
  const { privateKey: key, did, credential } = await declare.createIdentity()
  const metadata = declare.createMetadata({
    iscc: seen.photo,
    name: 'A',
    declarerId: did,
    credentials: [credential],
  })
  seen.trusted = (
    await declare.verifyDeclaration(await declare.signDeclaration(metadata, { key }), {
      trust: [did],
    })
  ).trusted
  await seal.seal({ src: reserved, dst: sealed, mdata: { identities: [await seal.createKey()] } })

  const daemon = await server.createSealDaemon({
    config: { allowedPaths: [folder] },
    logLevel: 'silent',
  })
  const url = await daemon.listen({ host: '127.0.0.1', port: 0 })
  // Not `fetch`, which cannot connect under Wine.
  const sent = request(`${url}/verify`, { method: 'POST' }).end(JSON.stringify({ src: sealed }))
  const [answer] = await once(sent, 'response')
  seen.seal = (await json(answer)).status
  await daemon.close()
  fs.rmSync(folder, { recursive: true })
  console.log(JSON.stringify(seen))
}
