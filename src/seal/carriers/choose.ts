// Whether a file has a safe place for a seal. The statement records the choice, so these rules may change.

import type { OpenFile } from '../../addon/index.js'
import type { CarrierName } from '../envelope.js'
import type { View } from '../view.js'
import { lastText } from './text.js'
import { endRecordOf } from './zip.js'

const MAX_BOXES = 200_000
const MARKUP_REACH = 4 * 1024 * 1024
/** Any other text may be code or data, which a line more would break. */
const PROSE = /\.(te?xt|md|markdown)$|^(readme|licen[cs]e|copying|notice|authors|changelog)$/i

type Rule = [
  mediaType: RegExp,
  CarrierName,
  isSafe?: (file: View, name: string) => Promise<boolean>,
]

const RULES: Rule[] = [
  [/^application\/pdf$/, 'pdf'],
  [/^image\/jpeg$/, 'jpeg'],
  [/^image\/png$/, 'png'],
  [/^audio\/mpeg$/, 'mp3'],
  [/^(audio|video)\/(mp4|x-m4v|quicktime|3gpp2?)$/, 'mp4', endsWithItsLastBox],
  [/zip$|opendocument|officedocument/, 'zip', hasNoSignedComment],
  [/^text\/html$|[/+]xml$/, 'markup', endsOutsideOfTags],
  [/^text\/(plain|markdown)$/, 'text', isProse],
]

export async function chooseCarrier(
  file: OpenFile,
  view: View,
  name: string,
): Promise<CarrierName> {
  const mediaType = await file.sealableType(name.toWellFormed())
  const [, carrier = 'sidecar', isSafe] = RULES.find(([pattern]) => pattern.test(mediaType)) ?? []
  return !isSafe || (await isSafe(view, name)) ? carrier : 'sidecar'
}

/** A box that is cut short, or runs "to the end", would swallow ours. */
async function endsWithItsLastBox(file: View): Promise<boolean> {
  let at = 0
  for (let count = 0; at + 8 <= file.size && count < MAX_BOXES; count++) {
    const head = await file.read(at, 16)
    const isLarge = head.readUInt32BE(0) === 1 && head.length === 16
    const size = isLarge ? Number(head.readBigUInt64BE(8)) : head.readUInt32BE(0)
    if (size < 8) return false
    at += size
  }
  return at === file.size
}

/** The signature of an Android package covers the comment. */
async function hasNoSignedComment(file: View): Promise<boolean> {
  const directory = (await endRecordOf(file))?.readUInt32LE(16) ?? 0
  return (await file.read(directory - 16, 16)).toString() !== 'APK Sig Block 42'
}

/** Within a tag, a comment or raw text, ours would be shown or would end something. */
async function endsOutsideOfTags(file: View): Promise<boolean> {
  const tail = (await lastText(file, MARKUP_REACH)).trimEnd().toLowerCase()
  const rawText = ['script', 'style', 'textarea', 'title', 'xmp', 'plaintext']
  const pairs = [['<', '>'], ['<!--', '-->'], ...rawText.map((tag) => [`<${tag}>`, `</${tag}`])]
  const isClosed = ([opening = '', closing = '']: string[]): boolean =>
    Math.max(tail.lastIndexOf(opening), tail.lastIndexOf(opening.replace('>', ' '))) <=
    tail.lastIndexOf(closing)
  return tail.endsWith('>') && pairs.every(isClosed)
}

/** An upload may have no name, and is then told by how it begins. */
async function isProse(file: View, name: string): Promise<boolean> {
  const head = (await file.read(0, 64)).toString('latin1')
  const isUtf32 = head.startsWith('\xff\xfe\0\0')
  const isData = /^([[{]|#!)/.test(head.replace(/^[\s\0\xbb-\xff]+/, ''))
  return !isUtf32 && (name === '' ? !isData : PROSE.test(name))
}
