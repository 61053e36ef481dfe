// The thread that reads one PDF after another.

import { readFileSync, statSync } from 'node:fs'
import { parentPort } from 'node:worker_threads'

import { native } from '../../addon/index.js'
import type { Reply, Request } from './messages.js'
import { Pdfium, Unreadable } from './pdfium.js'

const MAX_KEPT_MEMORY = 256 * 1024 * 1024
const INFORMATION_KEYS = 'iscc_name iscc_description iscc_meta Title Subject Author Creator'.split(
  ' ',
)

const loading = Pdfium.load()

parentPort?.on('message', async (request: Request) => {
  const pdfium = await loading
  let reply: Reply
  try {
    reply = { answer: read(pdfium, request), isSpent: pdfium.memorySize > MAX_KEPT_MEMORY }
  } catch (error) {
    reply = { answer: refusalOf(error as Error), isSpent: !(error instanceof Unreadable) }
  }
  // oxlint-disable-next-line unicorn/require-post-message-target-origin -- this is no window
  parentPort?.postMessage(reply)
})

function read(pdfium: Pdfium, request: Request): Reply['answer'] {
  const bytes = bytesOf(request)
  if (!native.isWholePdf(bytes)) throw new Unreadable('damaged', 'the PDF is cut short')
  const { information, pages } = pdfium.withDocument(bytes, (document) => ({
    information: INFORMATION_KEYS.map((key): [string, string] => [
      key,
      pdfium.information(document, key),
    ]),
    pages: request.needsText ? pdfium.pageTexts(document) : [],
  }))
  const text = native.textContent(pages.join('\n'), request.granular)
  return 'refusal' in text ? text : { text, metadata: native.pdfMetadata(bytes, information) }
}

function bytesOf({ file, maxBytes }: Request): Uint8Array {
  if ('bytes' in file) return file.bytes
  const path = typeof file.path === 'string' ? file.path : Buffer.from(file.path)
  if (statSync(path).size <= maxBytes) return readFileSync(path)
  throw new Unreadable('tooLarge', `it exceeds the limit of ${maxBytes} bytes`)
}

function refusalOf(error: Error): Reply['answer'] {
  if (error instanceof Unreadable) return { refusal: error.refusal, message: error.message }
  if ('syscall' in error) return { systemError: { ...error, message: error.message } }
  return {
    refusal: 'damaged',
    message: `PDFium failed on it, or ran out of memory (${error.message})`,
  }
}
