import { pdf, pdfText } from './documents.js'
import { noise } from './environment.js'

/** A PDF of many bytes of its own, and a line of text that all have. */
export function stampedScan(seed) {
  return pdf(`${pdfText('Scanned with an app')}%${noise(seed, 20_000).toString('hex')}\n`)
}
