import type { FilePath } from '../../common/arguments.js'
import { fieldsOf } from '../fields.js'
import type { SidecarFields } from '../files.js'
import { checkIntact } from '../intact.js'
import { unwrap } from '../layers.js'
import { type SealOptions, Session } from '../session.js'

/** The argument of `restore`. */
export interface RestoreArgument {
  /** The sealed file. */
  src: FilePath
  /** Where to write the original. If this is `src`, that file loses its seal. */
  dst: FilePath
}

/** The result of `restore`. */
export interface RestoreResult extends SidecarFields {
  /** The identifier (IDX) of the seal that was taken off. */
  mainIdx: string
}

/**
 * Takes the outermost seal off a file, and writes the bytes that the file had before. It refuses a
 * seal that is invalid.
 *
 * @example
 * await restore({ src: 'out.pdf', dst: 'original.pdf' })
 */
export async function restore(
  argument: RestoreArgument,
  options?: SealOptions,
): Promise<RestoreResult> {
  return Session.run(options, (session) => restoreIn(session, argument))
}

export async function restoreIn(session: Session, argument: unknown): Promise<RestoreResult> {
  const { src, dst } = fieldsOf(argument, 'the argument')
  const [input, output] = await session.inputAndOutput(src, dst)
  const layer = await unwrap(input)
  if (layer?.inner && layer.inner.view !== input.view) output.begin(layer.inner.view)
  const { envelope, inner } = await checkIntact(layer, input, session)
  session.operation.throwIfStopped()
  return { mainIdx: envelope.idx, ...(await output.finish(inner)) }
}
