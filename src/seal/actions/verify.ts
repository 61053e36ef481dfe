import { checkFlag, type FilePath } from '../../common/arguments.js'
import { fieldsOf } from '../fields.js'
import { type Layer, layersOf } from '../layers.js'
import { reportOn, type SealReport } from '../report.js'
import { type SealOptions, Session } from '../session.js'

/** The argument of `verify`. */
export interface VerifyArgument {
  /** The sealed file. */
  src: FilePath
  /**
   * Also return the timestamp as `timestampInfo`, as Fusion does. Despite the name, no host is
   * contacted.
   */
  onlineInfo?: boolean | undefined
}

/** The result of `verify`: the report on the outermost seal, and on those within it. */
export interface VerifyResult extends SealReport {
  /** The seals within this one, from the outside in. Each has its own status. */
  inner: SealReport[]
  /** What the status does not show, such as a broken inner seal. Absent if there is nothing. */
  warnings?: string[]
}

/**
 * Checks a file's seal, offline. A broken seal gives the status `INVALID`, and does not throw.
 * Anyone can make a `VALID` seal, so also check whose addresses are in `identities`.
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
  const [outer, ...others] = await layersOf(input)
  const result = await resultOf(await reportOn(outer, session), others, session)
  await input.file.checkUnchanged()
  return { ...result, ...(wantsInfo && result.timestamp && { timestampInfo: result.timestamp }) }
}

/** Adds the reports on the seals within to that on the outermost one. */
export async function resultOf(
  report: SealReport,
  others: Layer[],
  session: Session,
): Promise<VerifyResult> {
  const inner: SealReport[] = []
  for (const layer of others) inner.push(await reportOn(layer, session))
  const warnings = report.status === 'INVALID' ? [] : [report, ...inner].flatMap(warningsOn)
  return { ...report, inner, ...(warnings.length > 0 && { warnings }) }
}

/** `depth` counts from the outermost seal, which is 0. */
function warningsOn(
  { status, problems, identities, time = '' }: SealReport,
  depth: number,
): string[] {
  const seal = depth === 0 ? 'the seal' : `inner seal ${depth}`
  if (status === 'INVALID') return [`${seal} is broken: ${problems.join('; ')}`]
  return identities
    .filter(
      (identity) =>
        identity.status === 'VALID' && Date.parse(identity.timestamp) < Date.parse(time),
    )
    .map(
      ({ address, timestamp }) =>
        `${address} claims to have signed at ${timestamp}, before ${seal} was made`,
    )
}
