// Distances between the rows of a table.

import { native } from '../addon/index.js'
import {
  checkArray,
  checkLength,
  checkNotEmpty,
  checkNumberList,
  checkOptions,
  checkString,
  type NumberList,
  wrongType,
} from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { type AsyncOptions, call, callAsync } from '../jobs/calls.js'
import { upload } from '../jobs/hand-over.js'
import { bytesOf } from './sources.js'

/** The options of `hammingMatrix`. */
export interface MatrixOptions {
  /** Values that differ by no more than this count as equal. Its sign is ignored. Default 0. */
  threshold?: number | undefined
  /** A title for each row. */
  titles?: readonly string[] | undefined
}

/** The result of `hammingMatrix`. */
export interface DistanceMatrix {
  /** The name of this kind of matrix. */
  name: 'Hamming distance matrix'
  /** The titles of both the rows and the columns, if they were given. */
  titles?: string[]
  /** The distances. The matrix is symmetric, with zeros on its diagonal. */
  distances: number[][]
}

/** The result then takes about 800 MB. */
const MAX_ROWS = 10_000

/**
 * For each pair of rows, the number of columns in which they differ by more than the threshold.
 *
 * @example
 * hammingMatrix([[1, 5, 9], [1, 6, 0]], { threshold: 1 }).distances // => [[0, 1], [1, 0]]
 */
export function hammingMatrix(
  rows: readonly NumberList[],
  options?: MatrixOptions,
): DistanceMatrix {
  const { values, columns, threshold, finish } = readTable(rows, options)
  return finish(call(() => native.hammingMatrix(null, values, columns, threshold)))
}

/**
 * `hammingMatrix`, with the distances computed off the event loop.
 *
 * @example
 * (await hammingMatrixAsync([[1, 5], [1, 6]])).distances // => [[0, 1], [1, 0]]
 */
export async function hammingMatrixAsync(
  rows: readonly NumberList[],
  options?: MatrixOptions & AsyncOptions,
): Promise<DistanceMatrix> {
  const { values, columns, threshold, finish } = readTable(rows, options)
  return finish(
    await callAsync(options, async (job, operation) =>
      native.hammingMatrix(job, await upload(values, operation), columns, threshold),
    ),
  )
}

interface Table {
  values: Uint8Array
  columns: number
  threshold: number
  /** Takes the triangle below the diagonal. */
  finish: (triangle: Buffer) => DistanceMatrix
}

function readTable(given: readonly NumberList[], options: MatrixOptions | undefined): Table {
  const rows = checkArray(given, 'rows', checkNumberList)
  const { threshold = 0, titles: givenTitles } = checkOptions(options)
  const titles =
    givenTitles === undefined ? undefined : checkArray(givenTitles, 'titles', checkString)
  checkNotEmpty(rows, 'rows')
  checkNotEmpty(rows[0] ?? [], 'rows[0]')
  if (titles) checkLength(titles, 'titles', rows.length)
  if (rows.length > MAX_ROWS)
    throw new IsccError(
      'ISCC_TOO_LARGE',
      `the table has ${rows.length} rows, over the limit of ${MAX_ROWS}`,
    )
  const columns = rows[0]?.length ?? 0
  rows.forEach((row, index) => checkLength(row, `rows[${index}]`, columns))
  const values = new Float64Array(rows.length * columns)
  for (const [index, row] of rows.entries()) {
    for (let column = 0; column < columns; column++) {
      values[index * columns + column] = checkNumber(row[column], () => `rows[${index}][${column}]`)
    }
  }
  const finish = (triangle: Buffer): DistanceMatrix => {
    const between = (far: number, near: number): number =>
      triangle.readUInt32LE(4 * ((far * (far - 1)) / 2 + near))
    const distances = rows.map((_, a) =>
      rows.map((__, b) => (a === b ? 0 : between(Math.max(a, b), Math.min(a, b)))),
    )
    return { name: 'Hamming distance matrix', ...(titles && { titles }), distances }
  }
  return {
    values: bytesOf(values),
    columns,
    threshold: checkNumber(threshold, () => 'threshold'),
    finish,
  }
}

function checkNumber(value: unknown, name: () => string): number {
  if (typeof value !== 'number') throw wrongType(name(), 'a number', value)
  if (Number.isNaN(value)) throw invalid(`${name()} is NaN`)
  return value
}
