// The decoders that run in worker threads: one for each file that has a slot, for as long as files keep coming.

import type { DocumentContent, ImageContent } from '../../addon/index.js'
import { findPackageFile } from '../../addon/package-files.js'
import { IsccError } from '../../common/errors.js'
import { systemName } from '../../common/file-names.js'
import { handOver } from '../../jobs/hand-over.js'
import { WorkerPool } from '../../jobs/worker-pool.js'
import { checkSize, inDecoderSlot } from '../decoding.js'
import { type Reading, unlessRefused } from '../reading.js'
import type { ImageTask, PdfTask, Reply, Request } from './messages.js'

export const readPdf = readerIn<PdfTask, DocumentContent>(
  'pdf',
  'a bundled app can read PDFs only if iscc-kit is installed, or if pdf-worker.cjs and pdfium.wasm are beside the bundle',
)

export const readAvifOrSvg = readerIn<ImageTask, ImageContent>(
  'image',
  'a bundled app can read AVIF and SVG files only if iscc-kit is installed',
)

function readerIn<Task, Content extends object>(
  name: string,
  lack: string,
): (reading: Reading, task: Task) => Promise<Content> {
  const workers = new WorkerPool<Request<Task>, Reply<Content>>(name, () => {
    const path = findPackageFile(`${name}-worker.cjs`)
    if (path === undefined) throw new IsccError('ISCC_ADDON_UNAVAILABLE', lack)
    return path
  })
  return (reading, task) =>
    inDecoderSlot(reading, 'still', async () => {
      const { source, input, settings, operation } = reading
      const file =
        typeof input === 'string'
          ? { path: systemName(input) }
          : { bytes: await copy(input, reading) }
      const transferred = file.bytes ? [file.bytes.buffer as ArrayBuffer] : []
      const { answer } = await workers.ask({ file, settings, task }, transferred, operation)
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
