// PDFium runs in worker threads: as many as there are cores, for as long as PDFs keep coming.

import { Worker } from 'node:worker_threads'

import type { DocumentContent } from '../../addon/index.js'
import { findPackageFile } from '../../addon/package-files.js'
import { handOver } from '../../codes/hashing/hand-over.js'
import { IsccError } from '../../common/errors.js'
import { systemName } from '../../common/file-names.js'
import { checkSize, DECODER_SLOTS, type Reading, unlessRefused } from '../reading.js'
import type { Reply, Request } from './messages.js'

const IDLE_LIFETIME_MS = 5000

/** Each with the timer that ends it. */
const idleWorkers = new Map<Worker, NodeJS.Timeout>()

export function readPdf(reading: Reading, needsText: boolean): Promise<DocumentContent> {
  const { source, input, settings, operation } = reading
  return operation.inSlot(DECODER_SLOTS, async () => {
    const file =
      typeof input === 'string'
        ? { path: systemName(input) }
        : { bytes: await copy(input, reading) }
    const worker = takeWorker()
    let reply: Reply | undefined
    try {
      const { maxBytes, granular } = settings
      reply = await operation.unlessStopped(ask(worker, { file, maxBytes, needsText, granular }))
    } finally {
      if (reply && !reply.isSpent) keep(worker)
      else await worker.terminate()
    }
    const { answer } = reply
    if ('systemError' in answer) throw Object.assign(new Error(), answer.systemError)
    return unlessRefused(answer, source)
  })
}

async function copy(bytes: Uint8Array, reading: Reading): Promise<Uint8Array> {
  const whole = new Uint8Array(checkSize(bytes, reading))
  let size = 0
  await handOver(bytes, reading.operation, (slice) => {
    whole.set(slice, size)
    size += slice.length
  })
  return whole
}

function ask(worker: Worker, request: Request): Promise<Reply> {
  return new Promise<Reply>((resolve, reject) => {
    worker.on('message', resolve).on('error', reject)
    worker.on('exit', (status) => reject(new Error(`the PDF worker ended with status ${status}`)))
    worker.postMessage(
      request,
      'bytes' in request.file ? [request.file.bytes.buffer as ArrayBuffer] : [],
    )
  })
}

function takeWorker(): Worker {
  for (const [worker, timer] of idleWorkers) {
    clearTimeout(timer)
    idleWorkers.delete(worker)
    worker.ref()
    return worker
  }
  const path = findPackageFile('pdf-worker.cjs')
  if (path === undefined)
    throw new IsccError(
      'ISCC_ADDON_UNAVAILABLE',
      'a bundle reads PDFs only with iscc-kit installed, or with pdf-worker.cjs and pdfium.wasm beside it',
    )
  // The flags of this process, such as --input-type, may be wrong for a worker.
  return new Worker(path, { execArgv: [] })
}

function keep(worker: Worker): void {
  const retire = (): void => {
    idleWorkers.delete(worker)
    void worker.terminate()
  }
  for (const event of ['message', 'error', 'exit']) worker.removeAllListeners(event)
  worker.on('error', retire).unref()
  idleWorkers.set(worker, setTimeout(retire, IDLE_LIFETIME_MS).unref())
}
