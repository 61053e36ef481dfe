// Loads the native addon, which the build puts beside the CommonJS bundle.

import { join, toNamespacedPath } from 'node:path'

import { IsccError, quote } from '../common/errors.js'
import type * as Binding from './binding.js'

export type * from './binding.js'

/** The C libraries that the platform's builds may be for, as napi-rs names them. */
const ABI_SUFFIXES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ['-gnu', '-musl'],
  win32: ['-msvc'],
}

function load(): typeof Binding {
  const target = `${process.platform}-${process.arch}`
  const failures: unknown[] = []
  for (const suffix of ABI_SUFFIXES[process.platform] ?? ['']) {
    try {
      const addon = { exports: {} as typeof Binding }
      process.dlopen(addon, toNamespacedPath(join(__dirname, `iscc-kit.${target}${suffix}.node`)))
      return addon.exports
    } catch (error) {
      failures.push(error)
    }
  }
  throw new IsccError(
    'ISCC_ADDON_UNAVAILABLE',
    `iscc-kit has no native addon that loads on ${target}; build one with "npm run build"`,
    { cause: new AggregateError(failures) },
  )
}

export const native = load()

const cap = process.env['ISCC_KIT_SIMD']?.trim()
if (cap && !native.capKernels(cap)) {
  throw new IsccError(
    'ISCC_INVALID_SETTING',
    `ISCC_KIT_SIMD must be avx512, avx2, neon or portable, got ${quote(cap)}`,
  )
}
