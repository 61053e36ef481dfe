import { IsccError, quote } from '../common/errors.js'
import { loadAddon } from './load.js'

export type * from './binding.js'

export const native = loadAddon()

const cap = process.env['ISCC_KIT_SIMD']?.trim()
if (cap && !native.capKernels(cap)) {
  throw new IsccError(
    'ISCC_INVALID_SETTING',
    `ISCC_KIT_SIMD must be avx512, avx2, neon or portable, got ${quote(cap)}`,
  )
}
