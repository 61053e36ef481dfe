import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

import test from 'ava'
import { genImageCodeV0, IsccError, isccDistance } from 'iscc-kit'
import { codeImage } from 'iscc-kit/media'

import {
  askPeer,
  folderWith,
  noise,
  onLinux,
  sparseFile,
  withPeers,
} from '../support/environment.js'

/** JPEG inside TIFF has a decoder that rounds differently. */
const allowedDistance = (name) => (/jpeg.*tif/.test(name) ? 6 : 0)

/** A top-down BMP of gray pixels. */
function bitmap(width, height, grays) {
  const header = Int32Array.of(0, 0, 54, 40, width, -height, 0x18_0001, 0, 0, 0, 0, 0, 0)
  const pixels = Buffer.from([...grays].flatMap((gray) => [gray, gray, gray]))
  return Buffer.concat([Buffer.from('BM'), Buffer.from(header.buffer), pixels])
}

const GRAYS = noise('image', 1024)
const BITMAP = bitmap(32, 32, GRAYS)

withPeers("generated images of every mode, turn and shape get iscc-sdk's codes", async (t) => {
  const folder = folderWith(t)
  const expected = Object.entries(await askPeer('reference_images', folder))
  t.true(expected.length > 120)
  for (const [name, codes] of expected) {
    for (const [trim, iscc] of Object.entries(codes)) {
      const result = await codeImage(join(folder, name), { bits: 256, trim })
      t.true(isccDistance(result.iscc, iscc) <= allowedDistance(name), `${name}, ${trim}`)
    }
  }
})

test('bytes, paths and URLs give one result, whatever the extension', async (t) => {
  const path = join(folderWith(t, { 'image.txt': BITMAP }), 'image.txt')
  const expected = { ...genImageCodeV0(GRAYS), mediatype: 'image/bmp', width: 32, height: 32 }
  const padded = Buffer.concat([BITMAP], 9_000_000)
  for (const source of [BITMAP, padded, path, pathToFileURL(path)]) {
    t.deepEqual(await codeImage(source), expected)
  }
  t.is(createRequire(import.meta.url)('iscc-kit/media').codeImage, codeImage)
})

test('a bad file is refused with its name and the cause', async (t) => {
  for (const [content, code, cause] of [
    ['', 'ISCC_UNSUPPORTED_MEDIA', 'not a JPEG, PNG'],
    ['plain text', 'ISCC_UNSUPPORTED_MEDIA', 'not a JPEG, PNG'],
    [BITMAP.subarray(0, 2000), 'ISCC_DAMAGED_FILE', ''],
    [Buffer.from('ffd8ffe10004ffd9', 'hex'), 'ISCC_DAMAGED_FILE', 'the JPEG is cut short'],
    [
      bitmap(20_000, 20_000, []),
      'ISCC_TOO_LARGE',
      '20000×20000 pixels exceed the limit of 128000000',
    ],
  ]) {
    const path = join(folderWith(t, { 'a.png': content }), 'a.png')
    const { message } = await t.throwsAsync(codeImage(path), { instanceOf: IsccError, code })
    t.true(message.includes(path) && message.includes(cause), message)
  }
  await t.throwsAsync(codeImage('missing.png'), { code: 'ENOENT' })
})

onLinux('a huge file that is no image is refused without being read', async (t) => {
  await t.throwsAsync(codeImage(sparseFile(t, 2 ** 40)), { code: 'ISCC_UNSUPPORTED_MEDIA' })
})

test('bad arguments and an abort reject', async (t) => {
  const reason = new Error('enough')
  await t.throwsAsync(codeImage(BITMAP, { signal: AbortSignal.abort(reason) }), { is: reason })
  await t.throwsAsync(codeImage(BITMAP, { maxPixels: 1023 }), { code: 'ISCC_TOO_LARGE' })
  await t.throwsAsync(codeImage(BITMAP, { trim: 'none' }), { code: 'ISCC_INVALID_ARGUMENT' })
  await t.throwsAsync(codeImage(BITMAP, 48), { code: 'ISCC_INVALID_BITS' })
  await t.throwsAsync(codeImage([BITMAP]), { instanceOf: TypeError })
})
