// `node scripts/prebuild.js <platform>`: builds the addon of a package in npm/, for the oldest system that it supports.

import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'

import { platformNamed } from './platforms.js'
import { CACHE, replaceFile, run } from './project.js'
import { PythonTools } from './python.js'

/** That of Node 20's own builds. */
const OLDEST_GLIBC = 28
/** @type {Record<string, string>} */
const LIBRARIES = {
  darwin: 'libiscc_kit_node.dylib',
  linux: 'libiscc_kit_node.so',
  win32: 'iscc_kit_node.dll',
}

const { name, triple, binary } = platformNamed(process.argv[2])
const [system = '', , abi] = name.split('-')
const folder = join(CACHE, 'prebuild')
if (system === 'linux') {
  // zig compiles and links for any CPU and any C library.
  const zig = new PythonTools('zig', ['cargo-zigbuild==0.24.1', 'ziglang==0.17.1'])
  await zig.install()
  process.env['PATH'] = zig.programs + delimiter + process.env['PATH']
}
run('cargo', [
  system === 'linux' ? 'zigbuild' : 'build',
  ...'--release --locked -p iscc-kit-node'.split(' '),
  `--target=${triple}${abi === 'gnu' ? `.2.${OLDEST_GLIBC}` : ''}`,
  `--target-dir=${folder}`,
])
const built = join(folder, triple, 'release', String(LIBRARIES[system]))
if (abi === 'gnu') {
  const versions = execFileSync('readelf', ['--version-info', built], { encoding: 'utf8' })
  const newest = Math.max(
    ...[...versions.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor)),
  )
  if (newest > OLDEST_GLIBC)
    throw new Error(`it needs glibc 2.${newest}, and must run on 2.${OLDEST_GLIBC}`)
  console.log(`${name} needs glibc 2.${newest}`)
}
replaceFile(binary, readFileSync(built), 0o755)
