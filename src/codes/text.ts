// Text normalization and the Text-Code.

import { native, type TextDigest } from '../addon/index.js'
import { checkInteger, checkString, checkText } from '../common/arguments.js'
import { type AsyncOptions, Operation } from '../jobs/operation.js'
import { MEMORY_SLOTS, ownTurn } from '../jobs/slots.js'
import { type IsccResult, MainType, SubType } from '../units/types.js'
import { formatUnit } from './codec/header.js'
import { type HashOptions, readBits, readOptions, readThreads } from './options.js'

/** A Text-Code, with the length of the text that was hashed. */
export interface TextCodeResult extends IsccResult {
  /** The number of characters that are left after `textCollapse`. */
  characters: number
}

/** The UTF-16 units that are converted in one turn of the event loop. */
const SLICE_LENGTH = 128 * 1024

/**
 * The Text-Code of plain text. Case, accents, punctuation and white space make no difference.
 *
 * @example
 * genTextCodeV0('Hello, World!') // => { iscc: 'ISCC:EAASKDNZNYGUUF5A', characters: 10 }
 */
export function genTextCodeV0(text: string, options?: HashOptions | number): TextCodeResult {
  const bits = readBits(options)
  return textResult(native.hashText(checkText(text, 'text'), true, readThreads(options)), bits)
}

/**
 * Computes a Text-Code like `genTextCodeV0`, without blocking the event loop. Progress is counted
 * in bytes of UTF-8.
 *
 * @example
 * await genTextCodeV0Async('Hello, World!') // => { iscc: 'ISCC:EAASKDNZNYGUUF5A', characters: 10 }
 */
export async function genTextCodeV0Async(
  text: string,
  options?: (HashOptions & AsyncOptions) | number,
): Promise<TextCodeResult> {
  const bits = readBits(options)
  checkString(text, 'text')
  return Operation.run(readOptions(options), (operation) =>
    operation.inSlot(MEMORY_SLOTS, async () => {
      const feed = new native.TextFeed(operation.job)
      try {
        let size = 0
        for (let start = 0, end = 0; start < text.length; start = end) {
          if (start > 0) await operation.unlessStopped(ownTurn())
          const splitsPair = (text.codePointAt(start + SLICE_LENGTH - 1) ?? 0) > 0xffff
          end = start + SLICE_LENGTH + Number(splitsPair)
          size += feed.stage(checkText(text.slice(start, end), 'text', start))
        }
        operation.totalBytes = size
        return textResult(await feed.finish(), bits)
      } finally {
        feed.release()
      }
    }),
  )
}

function textResult({ digest, characters }: TextDigest, bits: number): TextCodeResult {
  return { iscc: formatUnit(MainType.CONTENT, SubType.TEXT, bits, digest), characters }
}

/**
 * The 256-bit digest of a Text-Code, of `text` as it is: it does not apply `textCollapse`.
 *
 * @example
 * softHashTextV0('helloworld').toString('hex', 0, 8) // => '250db96e0d4a17a0'
 */
export function softHashTextV0(text: string): Buffer {
  return native.hashText(checkText(text, 'text'), false, 0).digest
}

/**
 * Cleans text for display. The result is in NFKC, has no control characters, ends its lines with
 * `\n`, and never has two blank lines in a row.
 *
 * @example
 * textClean(' ﬁrst\r\n\r\n\r\nsecond\u200b ') // => 'first\n\nsecond'
 */
export function textClean(text: string): string {
  return native.textClean(checkText(text, 'text'))
}

/**
 * Reduces text to what a Text-Code hashes: lower case, without white space, control characters,
 * accents or punctuation.
 *
 * @example
 * textCollapse('Café, au lait!') // => 'cafeaulait'
 */
export function textCollapse(text: string): string {
  return native.textCollapse(checkText(text, 'text'))
}

/**
 * Joins text into one line, with a single space between words.
 *
 * @example
 * textRemoveNewlines('one\n  two') // => 'one two'
 */
export function textRemoveNewlines(text: string): string {
  return native.textRemoveNewlines(checkText(text, 'text'))
}

/**
 * Cuts text to at most `nbytes` of UTF-8 without splitting a character, and removes the white space
 * around it.
 *
 * @example
 * textTrim('naïve', 3) // => 'na'
 */
export function textTrim(text: string, nbytes: number): string {
  checkInteger(nbytes, 'nbytes', 0, Number.MAX_SAFE_INTEGER)
  return native.textTrim(checkText(text, 'text'), nbytes)
}
