// The distances that an index in a folder can have, and the vectors that go with each.

import type { IndexSettings } from '../addon/index.js'

/** A distance between vectors of bits. */
export type BitMetric = 'hamming' | 'tanimoto' | 'sorensen'

/** A distance between vectors of floats: cosine, inner product, or squared Euclidean. */
export type FloatMetric = 'cos' | 'ip' | 'l2sq'

/** How a value is stored: as one bit, as a float of 32 or 16 bits, or as an integer of 8 bits. */
export type Dtype = 'b1' | 'f32' | 'f16' | 'i8'

/** The type of the vectors that an index with this metric takes. */
export type VectorOf<Metric extends BitMetric | FloatMetric> = Metric extends FloatMetric
  ? Float32Array
  : Uint8Array

/** The type in which an index returns the vectors that it takes. */
export type ReturnedVector<Vector> = Vector extends Float32Array ? Float32Array : Buffer

export const BIT_METRICS: readonly BitMetric[] = ['hamming', 'tanimoto', 'sorensen']
export const FLOAT_METRICS: readonly FloatMetric[] = ['cos', 'ip', 'l2sq']
export const DTYPES: readonly Dtype[] = ['b1', 'f32', 'f16', 'i8']

export function hasFloats({ dtype }: IndexSettings): boolean {
  return dtype !== 'b1'
}

export function dimensionsOf(settings: IndexSettings): number {
  return hasFloats(settings) ? settings.bytes / 4 : 8 * settings.bytes
}
