import { native } from '../addon/index.js'

/**
 * The instruction set for which the inner loops, called kernels, are written. `portable` runs on
 * any CPU.
 */
export type KernelName = 'avx512' | 'avx2' | 'neon' | 'portable'

/** The result of `cpuFeatures`. */
export interface CpuFeatures {
  /** The kernels in use for chunking, XXH32 and MinHash. */
  kernel: KernelName
  /** The kernels that this CPU can run, slowest first. */
  supported: KernelName[]
  /** The number of cores that this process may use, which is the default of `threads`. */
  threads: number
}

/**
 * Reports which CPU instructions and how many cores are used. The environment variable
 * `ISCC_KIT_SIMD` can limit the instructions.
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
