// Loads the addon: the one that was built with this package, or else that of a platform's package.

import { toNamespacedPath } from 'node:path'

import { IsccError } from '../common/errors.js'
import type * as Binding from './binding.js'
import { findPackageFile } from './package-files.js'

/** The C libraries that a system's builds may be for, as napi-rs names them. */
const ABI_SUFFIXES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ['-gnu', '-musl'],
  win32: ['-msvc'],
}
const PREBUILT = /^(linux|darwin|win32)-(x64|arm64)$/

export function loadAddon(): typeof Binding {
  const platform = `${process.platform}-${process.arch}`
  const targets = (ABI_SUFFIXES[process.platform] ?? ['']).map((suffix) => platform + suffix)
  const failures: Error[] = []
  for (const load of [builtHere, fromPackage, fromFile]) {
    for (const target of targets) {
      const addon = load(target)
      if (addon instanceof Error) failures.push(addon)
      else if (typeof addon === 'object') return addon
    }
  }
  const refusal = failures.find((error) => 'code' in error && error.code === 'ERR_DLOPEN_FAILED')
  throw new IsccError(
    'ISCC_ADDON_UNAVAILABLE',
    advice(platform, targets, refusal),
    refusal && { cause: refusal },
  )
}

function advice(platform: string, targets: string[], refusal: Error | undefined): string {
  const build =
    'to build the addon yourself, install Rust and a C++ compiler, and then install iscc-kit from its git repository'
  if (refusal)
    return `the addon of iscc-kit does not load on this system (${refusal.message}); ${build}`
  if (!PREBUILT.test(platform))
    return `iscc-kit has prebuilt addons for Linux, macOS and Windows on x64 and arm64, but none for ${platform}; ${build}`
  const packages = targets.map((target) => `iscc-kit-${target}`).join(' or ')
  return `the addon of iscc-kit for ${platform} is missing; install iscc-kit again on this machine without --omit=optional, so that npm also installs ${packages}; in a bundled app, put the .node file of that package beside the bundle`
}

// Bundlers and file tracers follow only a `require` of a literal, and forgive a missing one only within `try`.

function builtHere(target: string): typeof Binding | Error | undefined {
  try {
    if (target === 'linux-x64-gnu') return require('./iscc-kit.linux-x64-gnu.node')
    if (target === 'linux-x64-musl') return require('./iscc-kit.linux-x64-musl.node')
    if (target === 'linux-arm64-gnu') return require('./iscc-kit.linux-arm64-gnu.node')
    if (target === 'linux-arm64-musl') return require('./iscc-kit.linux-arm64-musl.node')
    if (target === 'darwin-x64') return require('./iscc-kit.darwin-x64.node')
    if (target === 'darwin-arm64') return require('./iscc-kit.darwin-arm64.node')
    if (target === 'win32-x64-msvc') return require('./iscc-kit.win32-x64-msvc.node')
    if (target === 'win32-arm64-msvc') return require('./iscc-kit.win32-arm64-msvc.node')
    return undefined
  } catch (error) {
    return error as Error
  }
}

function fromPackage(target: string): typeof Binding | Error | undefined {
  try {
    if (target === 'linux-x64-gnu') return require('iscc-kit-linux-x64-gnu')
    if (target === 'linux-x64-musl') return require('iscc-kit-linux-x64-musl')
    if (target === 'linux-arm64-gnu') return require('iscc-kit-linux-arm64-gnu')
    if (target === 'linux-arm64-musl') return require('iscc-kit-linux-arm64-musl')
    if (target === 'darwin-x64') return require('iscc-kit-darwin-x64')
    if (target === 'darwin-arm64') return require('iscc-kit-darwin-arm64')
    if (target === 'win32-x64-msvc') return require('iscc-kit-win32-x64-msvc')
    if (target === 'win32-arm64-msvc') return require('iscc-kit-win32-arm64-msvc')
    return undefined
  } catch (error) {
    return error as Error
  }
}

/** For a bundle that has left the addon out, and for a platform without a package. */
function fromFile(target: string): typeof Binding | Error | undefined {
  const name = `iscc-kit.${target}.node`
  const path = findPackageFile(name) ?? findPackageFile(name, `iscc-kit-${target}`, '.')
  if (path === undefined) return undefined
  try {
    const addon = { exports: {} as typeof Binding }
    process.dlopen(addon, toNamespacedPath(path))
    return addon.exports
  } catch (error) {
    return error as Error
  }
}
