// The thread that decodes AVIF and draws SVG. Both run as WebAssembly, which has no files and no network.

import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

import { type ImageContent, type MediaSettings, native, type Refusal } from '../../addon/index.js'
import type { ImageTask } from './messages.js'
import { MAX_KEPT_MEMORY, serve, Unreadable } from './serve.js'

type Answer = ImageContent | Refusal

interface Pixels {
  width: number
  data: Uint8ClampedArray
}

/** A decoder holds a few copies of a picture. */
const MAX_KEPT_RGBA_BYTES = MAX_KEPT_MEMORY / 4

let [largest, avif, resvg]: [number, ReturnType<typeof loadAvif>?, ReturnType<typeof loadResvg>?] =
  [0]

serve<ImageTask, ImageContent>({
  name: 'the decoder',
  read: (bytes, { task, settings }) => (task === 'avif' ? readAvif : readSvg)(bytes, settings),
  isSpent: () => largest > MAX_KEPT_RGBA_BYTES,
})

async function readAvif(file: Uint8Array, settings: MediaSettings): Promise<Answer> {
  const refusal = native.checkAvif(file, settings.maxPixels)
  if (refusal) return refusal
  const { width, data } = await (
    await (avif ??= loadAvif())
  )(file).catch((error: Error) => {
    throw error.message === 'Decoding error'
      ? new Unreadable('damaged', "the image's AV1 data is damaged")
      : error
  })
  return imageOf(file, width, new Uint8Array(data.buffer, data.byteOffset, data.length), settings)
}

async function readSvg(file: Uint8Array, settings: MediaSettings): Promise<Answer> {
  const drawing = native.readDrawing(file, settings)
  if ('refusal' in drawing) return drawing
  const { source, size, canvas, findings } = drawing
  const Resvg = await (resvg ??= loadResvg())
  const parse = (fitTo?: {
    mode: 'width' | 'height'
    value: number
  }): InstanceType<typeof Resvg> => {
    try {
      return new Resvg(source, {
        dpi: 96,
        font: { fontBuffers: [] },
        ...(fitTo && { fitTo }),
      })
    } catch (error) {
      if ((error as Error).name !== 'Error') throw error
      throw new Unreadable('damaged', `the SVG cannot be drawn (${(error as Error).message})`)
    }
  }
  const [[width = 1, height = 1], natural] = [canvas, parse()]
  const isWider = natural.width * height >= natural.height * width
  natural.free()
  const fitted = parse(
    isWider ? { mode: 'width', value: width } : { mode: 'height', value: height },
  )
  const drawn = fitted.render()
  const image = imageOf(file, drawn.width, drawn.pixels, settings)
  for (const held of [drawn, fitted]) held.free()
  if ('refusal' in image) return image
  return { ...image, width: size[0] ?? image.width, height: size[1] ?? image.height, findings }
}

function imageOf(
  file: Uint8Array,
  width: number,
  rgba: Uint8Array,
  settings: MediaSettings,
): Answer {
  largest = Math.max(largest, rgba.length)
  return native.imageOfRgba(file, width, rgba, settings)
}

async function loadAvif(): Promise<(file: Uint8Array) => Promise<Pixels>> {
  // The package's typings lack the form of `init` that takes a module.
  const { init, default: decode } = (await import('@jsquash/avif/decode.js')) as unknown as {
    init(module: object, options: object): Promise<void>
    default(file: Uint8Array): Promise<Pixels>
  }
  const { Module } = Reflect.get(globalThis, 'WebAssembly') as {
    Module: new (code: Uint8Array) => object
  }
  await init(new Module(fileOf('@jsquash/avif/codec/dec/avif_dec.wasm')), {
    print() {},
    printErr() {},
  })
  return decode
}

async function loadResvg(): Promise<typeof import('@resvg/resvg-wasm').Resvg> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm')
  await initWasm(fileOf('@resvg/resvg-wasm/index_bg.wasm'))
  return Resvg
}

function fileOf(name: string): Buffer {
  return readFileSync(createRequire(__filename).resolve(name))
}
