import { checkFlag, type FilePath } from '../../common/arguments.js'
import { fieldsOf } from '../fields.js'
import { type Layer, layersOf } from '../layers.js'
import { reportOn, type SealReport } from '../report.js'
import { type SealOptions, Session } from '../session.js'

export interface VerifyArgument {
  src: FilePath
  /** Adds `timestampInfo`. No host is contacted either way. */
  onlineInfo?: boolean | undefined
}

export interface VerifyResult extends SealReport {
  /** The seals within this one, from the outside in. Each has its own status. */
  inner: SealReport[]
}

/**
 * Checks a file's seal, offline. A seal that fails is a status, and no exception. Anyone can make a
 * `VALID` one, so also look at whose addresses are in `identities`.
 *
 * @example
 * const { status, identities } = await verify({ src: 'out.pdf' })
 */
export async function verify(
  argument: VerifyArgument,
  options?: SealOptions,
): Promise<VerifyResult> {
  return Session.run(options, (session) => verifyIn(session, argument))
}

export async function verifyIn(session: Session, argument: unknown): Promise<VerifyResult> {
  const { src, onlineInfo } = fieldsOf(argument, 'the argument')
  const wantsInfo = checkFlag(onlineInfo, 'onlineInfo')
  const input = await session.input(src)
  const result = await resultOf(await layersOf(input), session)
  await input.file.checkUnchanged()
  return { ...result, ...(wantsInfo && result.timestamp && { timestampInfo: result.timestamp }) }
}

export async function resultOf(
  [outer, ...others]: Layer[],
  session: Session,
): Promise<VerifyResult> {
  const [report, inner] = [await reportOn(outer, session), [] as SealReport[]]
  for (const layer of others) inner.push(await reportOn(layer, session))
  return { ...report, inner }
}
