// What cargo needs to compile for a platform other than this one.

import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'

import { CACHE, readIfPresent, replaceFile, ROOT, run } from './project.js'
import { PythonTools } from './python.js'

export const ZIG = new PythonTools('zig', ['cargo-zigbuild==0.24.1', 'ziglang==0.17.1'])

/** Stands in for a compiler and an archiver. It leaves an empty file where a result is expected. */
const IDLE_TOOL = `#!/bin/sh
for word; do
  case $word in
    -Fo*) : >> "\${word#-Fo}" ;;
    -out:*) : >> "\${word#-out:}" ;;
    /*.o | /*.a) : >> "$word" ;;
  esac
done
`

/**
 * Installs Rust's standard library for those that lack it.
 * @param {string[]} triples
 * @returns {void}
 */
export function addTargets(triples) {
  const missing = triples.filter((triple) => {
    const args = ['--print=target-libdir', `--target=${triple}`]
    return !existsSync(execFileSync('rustc', args, { cwd: ROOT, encoding: 'utf8' }).trim())
  })
  if (missing.length > 0) run('rustup', ['target', 'add', ...missing])
}

/**
 * Lets this process run `cargo zigbuild`. zig compiles C and C++, and links, for any system and CPU.
 * @returns {Promise<void>}
 */
export async function useZig() {
  await ZIG.install()
  if (!process.env['PATH']?.startsWith(ZIG.programs))
    process.env['PATH'] = ZIG.programs + delimiter + process.env['PATH']

  // Without MSVC, napi insists on linking libnode, though the addon finds Node's functions at run time.
  writeOnce('libnode.a', '!<arch>\n')
  process.env['LIBNODE_PATH'] = dirname(writeOnce('libnode.dll', ''))
  // USearch spells this header with a capital, and zig has it without.
  const header = writeOnce('include/Windows.h', '#include <windows.h>\n')
  process.env['CPLUS_INCLUDE_PATH'] = dirname(header)
}

/**
 * A type check links nothing, so the build scripts of SQLite and the like need no cross compiler.
 * @param {string} triple
 * @returns {void}
 */
export function skipCompilingC(triple) {
  const tool = writeOnce('idle-tool', IDLE_TOOL)
  for (const name of ['CC', 'CXX', 'AR'])
    process.env[`${name}_${triple.replaceAll('-', '_')}`] = tool
}

/**
 * cargo-zigbuild drops rustc's own list. A DLL would then export every symbol, and there are too many.
 * @returns {string} the path of a file to link
 */
export function listOfExports() {
  return writeOnce('exports.def', 'EXPORTS\n  napi_register_module_v1\n')
}

/**
 * @param {string} name
 * @param {string} content
 * @returns {string} its path
 */
function writeOnce(name, content) {
  const path = join(CACHE, 'cross', name)
  mkdirSync(dirname(path), { recursive: true })
  if (readIfPresent(path) !== content) replaceFile(path, content, 0o755)
  return path
}
