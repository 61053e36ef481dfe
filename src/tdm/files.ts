// The reservation in a PDF or an EPUB.

import { readFile } from 'node:fs/promises'

import { native, type TdmValues, type Upload } from '../addon/index.js'
import {
  checkFlag,
  checkInteger,
  checkOptions,
  checkPath,
  checkSource,
  checkString,
  type FilePath,
} from '../common/arguments.js'
import { IsccError } from '../common/errors.js'
import { systemName } from '../common/file-names.js'
import { translated } from '../jobs/failures.js'
import { upload } from '../jobs/hand-over.js'
import { Operation } from '../jobs/operation.js'
import { FILE_SLOTS, MEMORY_SLOTS } from '../jobs/slots.js'
import { checkWebUrl, type Tdm } from './values.js'

/** The options of `readTdm`. */
export interface ReadTdmOptions {
  /** The user password or the owner password of an encrypted PDF. */
  password?: string | undefined
  /** Rejects a call that still waits for its turn. One that has begun is finished. */
  signal?: AbortSignal | undefined
}

/** The options of `removeTdm`. */
export interface RemoveTdmOptions extends ReadTdmOptions {
  /** Write the result to this file, even if nothing changes, and leave the source as it is. */
  output?: FilePath | undefined
  /** Also replace a PDF whose signature allows no changes. This breaks that signature. */
  force?: boolean | undefined
  /**
   * Mend metadata that is not well-formed XML. If a PDF's metadata cannot be mended, it is
   * replaced.
   */
  repair?: boolean | undefined
  /** Report what would happen, but write nothing. */
  dryRun?: boolean | undefined
}

/** The options of `setTdm`. */
export interface SetTdmOptions extends RemoveTdmOptions {
  /** 1 reserves the rights, and 0 says that they are not reserved. Default 1. */
  reservation?: 0 | 1 | undefined
  /**
   * The http or https URL of the policy that offers a licence. Without one, or with the reservation
   * 0, an earlier policy is dropped.
   */
  policy?: string | URL | null | undefined
  /** Whether to describe the properties in an extension schema. Default: if the file claims PDF/A-1, 2 or 3. */
  pdfaSchema?: boolean | undefined
}

/** What `setTdm` or `removeTdm` has done. */
export interface StampResult {
  /** False if the file already said what was asked for. */
  changed: boolean
  /** Side effects of the change, such as the loss of a PDF's fast web view. */
  warnings: string[]
}

/**
 * The bytes of the new file, with the fields `changed` and `warnings`, which are not enumerable.
 */
export type StampedBytes = Buffer & StampResult

/** A path, which may hold the stray bytes of a name that is not UTF-8; or bytes. */
type Input = string | Uint8Array

/**
 * Reads whether a PDF or an EPUB reserves the rights of text and data mining. It reads only a few
 * kilobytes of a PDF, and never writes.
 *
 * @example
 * const { reservation, policy } = await readTdm('book.pdf')
 */
export async function readTdm(
  source: FilePath | Uint8Array,
  options?: ReadTdmOptions,
): Promise<Tdm> {
  return readInput(checkSource(source), checkOptions(options))
}

/**
 * Writes into a PDF or an EPUB whether the rights of text and data mining are reserved. Given
 * bytes, it returns those of the new file. This changes the Instance-Code, so do it before you
 * compute the file's ISCC.
 *
 * @example
 * await setTdm('book.pdf', { reservation: 1, policy: 'https://example.com/policy.json' })
 */
export function setTdm(source: Uint8Array, options?: SetTdmOptions): Promise<StampedBytes>
/**
 * Writes the reservation into a file. The file is replaced atomically, unless you name an `output`.
 */
export function setTdm(source: FilePath | Uint8Array, options?: SetTdmOptions): Promise<StampResult>
export async function setTdm(
  source: FilePath | Uint8Array,
  options?: SetTdmOptions,
): Promise<StampResult> {
  const given = withOutputChecked(checkOptions(options))
  const result = await stampInput(checkSource(source), valuesOf(given), given)
  if (given.reservation === 0 && given.policy)
    result.warnings.push('the policy was left out, because the rights are not reserved')
  return result
}

/**
 * Removes the reservation, the policy and their extension schema from a PDF or an EPUB. Given
 * bytes, it returns those of the new file.
 *
 * @example
 * await removeTdm('book.pdf', { output: 'plain.pdf' })
 */
export function removeTdm(source: Uint8Array, options?: RemoveTdmOptions): Promise<StampedBytes>
/**
 * Removes the reservation from a file. The file is replaced atomically, unless you name an
 * `output`.
 */
export function removeTdm(
  source: FilePath | Uint8Array,
  options?: RemoveTdmOptions,
): Promise<StampResult>
export async function removeTdm(
  source: FilePath | Uint8Array,
  options?: RemoveTdmOptions,
): Promise<StampResult> {
  return stampInput(checkSource(source), {}, withOutputChecked(checkOptions(options)))
}

function withOutputChecked<T extends RemoveTdmOptions>(
  options: T,
): T & { output?: string | undefined } {
  return {
    ...options,
    output: options.output === undefined ? undefined : checkPath(options.output),
  }
}

export function valuesOf({ reservation = 1, policy }: SetTdmOptions): TdmValues {
  const isReserved = checkInteger(reservation, 'reservation', 0, 1) === 1
  const url = policy === undefined || policy === null ? undefined : checkWebUrl(policy, 'policy')
  return { isReserved, ...(isReserved && url && { policy: url }) }
}

export async function readInput(
  input: Input,
  { password = '', signal }: ReadTdmOptions,
): Promise<Tdm> {
  checkString(password, 'password')
  const { isReserved, policy = null } = await run('read', input, signal, (source) =>
    native.readTdm(source, password),
  )
  return { reservation: isReserved === undefined ? null : isReserved ? 1 : 0, policy }
}

export async function stampInput(
  input: Input,
  values: TdmValues,
  options: SetTdmOptions & { output?: string | undefined },
): Promise<StampResult> {
  const { output, password = '', pdfaSchema, signal } = options
  const settings = {
    values,
    password: checkString(password, 'password'),
    force: checkFlag(options.force, 'force'),
    repair: checkFlag(options.repair, 'repair'),
    dryRun: checkFlag(options.dryRun, 'dryRun'),
    ...(pdfaSchema !== undefined && { pdfaSchema: checkFlag(pdfaSchema, 'pdfaSchema') }),
  }
  const { bytes, changed, warnings } = await run('change', input, signal, (source) =>
    native.stampTdm(source, output === undefined ? undefined : systemName(output), settings),
  )
  if (typeof input === 'string') return { changed, warnings }
  const isWritten = output !== undefined && !settings.dryRun
  const result = bytes ?? (isWritten ? await readFile(systemName(output)) : Buffer.from(input))
  return Object.defineProperties(result, {
    changed: { value: changed },
    warnings: { value: warnings },
  }) as StampedBytes
}

async function run<T>(
  verb: string,
  input: Input,
  signal: AbortSignal | undefined,
  work: (source: string | Uint8Array | Upload) => Promise<T>,
): Promise<T> {
  // Not `Operation.run`, which would reject for a late stop although the file has changed.
  const operation = new Operation({ signal })
  try {
    if (typeof input === 'string')
      return await operation.inSlot(FILE_SLOTS, () => work(systemName(input)))
    return await operation.inSlot(MEMORY_SLOTS, async () => work(await upload(input, operation)))
  } catch (refusal) {
    const error = translated(refusal)
    if (error === refusal || !(error instanceof IsccError)) throw error
    const name = typeof input === 'string' ? `'${input}'` : 'the data'
    throw new IsccError(error.code, `cannot ${verb} ${name}: ${error.message}`)
  } finally {
    operation.close()
  }
}
