// The report of `iscc dupes --html`: one file, which loads nothing and runs nothing.

import { closeSync, openSync, readSync } from 'node:fs'

import { systemName } from '../../../common/file-names.js'
import type { DuplicateFile, DuplicateGroup, Duplicates } from '../../../copies/index.js'
import { statIfPresent } from '../../../folders/walk.js'
import { OutputFile } from '../../output/output-file.js'
import { size } from '../../output/progress.js'
import { oneLine } from '../../output/show.js'
import { codeUnlessKnown, openCache } from '../../running/cached-codes.js'
import { headingOf, pixelsOf, standingOf, summaryOf } from './text.js'

/** An earlier report is known by this, so it must never change. */
const START = '<!doctype html>\n<!-- A report of iscc dupes -->\n'
const HEAD = `<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Duplicates</title>
<style>
:root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }
body { max-width: 70rem; margin: auto; padding: 1rem }
section { padding-bottom: 1rem; border-top: 1px solid #8886; content-visibility: auto; contain-intrinsic-size: auto 20rem }
h2 { font-size: 1.05rem }
ol { display: grid; grid-template-columns: repeat(auto-fill, 12rem); gap: 0.75rem; margin: 0; padding: 0 }
li { display: grid; align-content: start; padding: 0.75rem; border: 1px solid #8886; border-radius: 0.5rem }
li:first-child { border-color: #2f7d4f; box-shadow: inset 0 0 0 1px #2f7d4f }
img { width: 100%; height: 8rem; margin-bottom: 0.5rem; object-fit: scale-down; background: #8882 }
code { font-size: 0.8rem; overflow-wrap: anywhere }
</style>
<h1>Duplicates</h1>
`

export class Report {
  readonly #file: OutputFile

  /** Fails at once if it cannot be written, or would replace anything but an earlier report. */
  constructor(path: string) {
    if (path.startsWith('-')) throw new Error(`--html needs the name of a file, got ${path}`)
    this.#file = new OutputFile(path)
    const stats = statIfPresent(path)
    if (stats?.isFile() && stats.size > 0n && !isReport(path))
      throw new Error(
        `${path} already exists and is not an earlier report; choose another file name for --html`,
      )
  }

  async write(found: Duplicates): Promise<void> {
    const thumbnails = await thumbnailsOf(found.groups)
    this.#file.write(`${START}${HEAD}<p>${escaped(summaryOf(found).join(' '))}</p>\n`)
    for (const group of found.groups) {
      this.#file.write(`<section>\n<h2>${escaped(headingOf(group))}</h2>\n<ol>\n`)
      for (const [place, file] of group.files.entries())
        this.#file.write(card(file, place, thumbnails.get(shownBy(file, group).path)))
      this.#file.write('</ol>\n</section>\n')
    }
    await this.#file.end()
  }
}

function isReport(path: string): boolean {
  const [file, start] = [openSync(systemName(path), 'r'), Buffer.alloc(START.length)]
  try {
    return readSync(file, start) === START.length && start.toString() === START
  } finally {
    closeSync(file)
  }
}

/** Files with the same bytes share a thumbnail. */
function shownBy(file: DuplicateFile, { files: [first = file] }: DuplicateGroup): DuplicateFile {
  return file.similarity === 1 ? first : file
}

/** A file that can no longer be read is shown without one. */
async function thumbnailsOf(groups: DuplicateGroup[]): Promise<Map<string, string | undefined>> {
  const pictures = groups.flatMap((group) =>
    group.files.filter((file) => file.width !== undefined && shownBy(file, group) === file),
  )
  const [thumbnails, cache] = [new Map<string, string | undefined>(), openCache()]
  try {
    for await (const done of codeUnlessKnown(pictures, cache, { thumbnail: true, granular: false }))
      thumbnails.set(done.path, done.error ? undefined : done.result.thumbnail)
  } finally {
    cache.close()
  }
  return thumbnails
}

function card(file: DuplicateFile, place: number, thumbnail: string | undefined): string {
  const image = thumbnail ? `<img alt="" src="${escaped(thumbnail)}">` : ''
  const measures = [pixelsOf(file), size(file.filesize)].filter(Boolean).join(', ')
  const names = [file.path, ...(file.links ?? [])].map((path) => `<code>${escaped(path)}</code>`)
  return `<li>${image}<strong>${escaped(standingOf(file, place))}</strong><span>${measures}</span>${names.join('')}</li>\n`
}

function escaped(text: string): string {
  return oneLine(text.toWellFormed()).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
}
