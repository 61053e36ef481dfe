// The calls into PDFium that iscc-sdk makes, on its WebAssembly build.

import { PDFiumModule } from '@hyzyla/pdfium'

import { Unreadable } from './serve.js'

type Pointer = number

/** The package types only the functions that it uses itself. */
interface Module {
  HEAPU8: Uint8Array
  wasmExports: { malloc(size: number): Pointer; free(pointer: Pointer): void }
  _FPDF_InitLibrary(): void
  _FPDF_GetLastError(): number
  _FPDF_LoadMemDocument(bytes: Pointer, size: number, password: Pointer): Pointer
  _FPDF_CloseDocument(document: Pointer): void
  _FPDF_GetMetaText(document: Pointer, key: Pointer, buffer: Pointer, bytes: number): number
  _FPDF_GetPageCount(document: Pointer): number
  _FPDF_LoadPage(document: Pointer, index: number): Pointer
  _FPDF_ClosePage(page: Pointer): void
  _FPDF_GetPageBoundingBox(page: Pointer, box: Pointer): number
  _FPDFText_LoadPage(page: Pointer): Pointer
  _FPDFText_ClosePage(text: Pointer): void
  _FPDFText_GetBoundedText(text: Pointer, ...boxBufferAndUnits: number[]): number
}

const PASSWORD_ERROR = 4
const SECURITY_HANDLER_ERROR = 5
const BOX_SIZE = 16

export class Pdfium {
  readonly #module: Module

  static async load(): Promise<Pdfium> {
    const quiet = { print() {}, printErr() {} }
    return new Pdfium((await PDFiumModule(quiet as object)) as unknown as Module)
  }

  private constructor(module: Module) {
    this.#module = module
    module._FPDF_InitLibrary()
  }

  get memorySize(): number {
    return this.#module.HEAPU8.length
  }

  withDocument<T>(bytes: Uint8Array, password: string, work: (document: Pointer) => T): T {
    return this.#withCopy(bytes, (copy) => {
      const document = this.#withCopy(Buffer.from(`${password}\0`), (text) =>
        this.#module._FPDF_LoadMemDocument(copy, bytes.length, text),
      )
      // One password may be given for many files, of which some need none.
      if (document === 0 && password) return this.withDocument(bytes, '', work)
      if (document === 0) throw loadingError(this.#module._FPDF_GetLastError())
      try {
        return work(document)
      } finally {
        this.#module._FPDF_CloseDocument(document)
      }
    })
  }

  /** An entry of the information dictionary, or nothing. */
  information(document: Pointer, key: string): string {
    const value = this.#withCopy(Buffer.from(`${key}\0`), (name) =>
      this.#string(
        (buffer, units) => this.#module._FPDF_GetMetaText(document, name, buffer, 2 * units) / 2,
      ),
    )
    return value.replace(/\0$/, '')
  }

  /** What lies within the visible box of each page, or nothing for one that is damaged. */
  pageTexts(document: Pointer): (string | undefined)[] {
    const module = this.#module
    return Array.from({ length: module._FPDF_GetPageCount(document) }, (_, index) => {
      const page = module._FPDF_LoadPage(document, index)
      if (page === 0) return undefined
      const box = this.#withMemory(BOX_SIZE, (place) => {
        module._FPDF_GetPageBoundingBox(page, place)
        return [...new Float32Array(module.HEAPU8.buffer, place, 4)]
      })
      const text = module._FPDFText_LoadPage(page)
      const content = this.#string((buffer, units) =>
        module._FPDFText_GetBoundedText(text, ...box, buffer, units),
      )
      module._FPDFText_ClosePage(text)
      module._FPDF_ClosePage(page)
      return content
    })
  }

  /** `fill` returns the number of UTF-16 units, and without a buffer how many it needs. */
  #string(fill: (buffer: Pointer, units: number) => number): string {
    const units = fill(0, 0)
    if (units <= 0) return ''
    return this.#withMemory(2 * units, (buffer) => {
      fill(buffer, units)
      const text = Buffer.from(this.#module.HEAPU8.buffer, buffer, 2 * units).toString('utf16le')
      return text.isWellFormed() ? text : text.replace(/\p{Surrogate}/gu, '')
    })
  }

  #withCopy<T>(bytes: Uint8Array, work: (copy: Pointer) => T): T {
    return this.#withMemory(bytes.length, (copy) => {
      this.#module.HEAPU8.set(bytes, copy)
      return work(copy)
    })
  }

  #withMemory<T>(size: number, work: (memory: Pointer) => T): T {
    const memory = this.#module.wasmExports.malloc(size) >>> 0
    if (memory === 0)
      throw new Unreadable(
        'tooLarge',
        'the PDF needs more memory than the PDF reader, PDFium, can use',
      )
    try {
      return work(memory)
    } finally {
      this.#module.wasmExports.free(memory)
    }
  }
}

function loadingError(code: number): Unreadable {
  if (code === PASSWORD_ERROR)
    return new Unreadable(
      'encrypted',
      'the PDF is protected by a password, which is missing or wrong',
    )
  if (code === SECURITY_HANDLER_ERROR)
    return new Unreadable('encrypted', 'the PDF is encrypted with DRM or a certificate')
  return new Unreadable('damaged', 'the structure of the PDF is damaged')
}
