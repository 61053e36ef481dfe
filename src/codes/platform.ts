import { native } from '../addon/index.js'

export type KernelName = 'avx512' | 'avx2' | 'neon' | 'portable'

export interface CpuFeatures {
  /** The kernels in use for chunking, XXH32 and MinHash. */
  kernel: KernelName
  /** The kernels that this CPU can run, slowest first. */
  supported: KernelName[]
  /** The cores that this process may use: the default of `threads`. */
  threads: number
}

/**
 * Names the kernels in use. The environment variable `ISCC_KIT_SIMD` caps them.
 *
 * @example
 * cpuFeatures().supported[0] // => 'portable'
 */
export function cpuFeatures(): CpuFeatures {
  return {
    kernel: native.kernelsInUse() as KernelName,
    supported: native.supportedKernels() as KernelName[],
    threads: native.coreCount(),
  }
}

/**
 * Whether iscc-lib passes the official conformance vectors, and the kernels in use agree with it on
 * generated input.
 *
 * @example
 * conformanceSelftest() // => true
 */
export function conformanceSelftest(): boolean {
  return native.selftest()
}
