// Runs the examples of a page in order, in a folder that has the files which they name.

import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { delimiter, dirname, join } from 'node:path'

import { epub, xhtml } from './documents.js'
import { CLI, execute, folderWith, ROOT } from './environment.js'

export const hasShellTools = ['bash', 'curl'].every((tool) => !spawnSync(tool, ['--version']).error)

/** A server runs on a free port until its example ends. What installs or tests is run by other tests. */
const PRELUDE = `
  set -eo pipefail
  trap 'kill $server 2> /dev/null || true; wait' EXIT
  iscc() {
    if [[ $1 != serve && $2 != daemon ]]; then "$NODE" "$CLI" "$@"; return; fi
    mkfifo ready
    "$NODE" "$CLI" "$@" --port 0 --json > ready &
    server=$!
    read -r line < ready
    rm ready
    port=$(sed -E 's/.*(1:|"port":)([0-9]+).*/\\2/' <<< "$line")
  }
  curl() { command curl -sS --fail-with-body --connect-to "::127.0.0.1:\${port:?}" "$@"; }
  npm() {
    case $1 in
      start) iscc "\${@:3}" ;;
      install | test) ;;
      *) return 1 ;;
    esac
  }
`

export function examplesIn(page) {
  const text = fs.readFileSync(join(ROOT, page), 'utf8')
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)]
  return blocks.map(([, kind, code]) => ({ kind, code })).filter(({ kind }) => kind !== 'text')
}

export function workspace(t, files) {
  const sample = (name) => fs.readFileSync(join(ROOT, 'samples', name))
  const [book, photo] = [sample('book.pdf'), sample('lighthouse.jpg')]
  const cwd = folderWith(t, {
    'book.pdf': book,
    'Books/a.pdf': book,
    'catalogue/a.pdf': book,
    'book.epub': epub([xhtml('<p>Some words of a chapter.</p>')]),
    'photo.jpg': photo,
    'photos/a.jpg': photo,
    'photos/b.jpg': Buffer.concat([photo, Buffer.of(0)]),
    'Pictures/a.jpg': photo,
    'scans/1/a.tif': photo,
    'video.mp4': 'any bytes',
    ...files,
  })
  fs.cpSync(join(ROOT, 'samples'), join(cwd, 'samples'), { recursive: true })
  fs.mkdirSync(join(cwd, 'node_modules'))
  fs.symlinkSync(ROOT, join(cwd, 'node_modules/iscc-kit'))
  fs.symlinkSync(join(ROOT, 'node_modules/fastify'), join(cwd, 'node_modules/fastify'))
  return cwd
}

export function onLoopback(page, written, places) {
  const code = places.reduce((text, [pattern, place]) => text.replaceAll(pattern, place), written)
  if (/:\/\/(?!127\.0\.0\.1)\w/.test(code))
    throw new Error(`an example of ${page} names a host:\n${code}`)
  return code
}

/** `places` are `[pattern, text]`, to lead what an example contacts to loopback. Returns each one's output. */
export async function runExamples(t, page, cwd, places = []) {
  const PATH = dirname(process.execPath) + delimiter + process.env.PATH
  const env = {
    PATH,
    NODE: process.execPath,
    CLI,
    HOME: cwd,
    ISCC_KIT_DATA_DIR: join(cwd, '.data'),
  }
  const outputs = []
  for (const { kind, code: written } of examplesIn(page)) {
    const code = onLoopback(page, written, places)
    const commands =
      kind === 'console' ? code.match(/(?<=^\$ ).*/gm).join('\n') : code.replace(/ &$/gm, '')
    const [program, ...args] = {
      js: [process.execPath, '--input-type=module', '-e', code],
      sh: ['bash', '-c', PRELUDE + commands],
      console: ['bash', '-c', PRELUDE + commands],
    }[kind]
    const { status, stdout, stderr } = await execute(program, args, { cwd, env })
    t.is(status, 0, `${page}:\n${code}\n${stdout}${stderr}`)
    if (kind === 'console') t.is(stdout, code.replace(/^\$ .*\n/gm, ''))
    outputs.push(stdout)
  }
  return outputs
}
