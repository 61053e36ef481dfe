// `iscc declare verify`

import { existsSync } from 'node:fs'

import { genSumCodeV0Async, readUnits } from '../../../codes/index.js'
import { hasCode } from '../../../common/errors.js'
import { isObject, stringifyJson } from '../../../common/json.js'
import { type DeclarationReport, type Signer, verifyDeclaration } from '../../../declare/index.js'
import { MainType } from '../../../units/types.js'
import { fromFile } from '../../arguments/input-file.js'
import { Exit } from '../../output/exit.js'
import { table, valueText } from '../../output/show.js'
import { print } from '../../output/streams.js'
import type { VerifyFlags } from '../../signing/flags.js'
import { certificatesOf, networkOf, objectIn } from '../../signing/inputs.js'
import { describeTime } from '../../signing/report.js'
import { rightsWarnings } from './rights.js'

const RIGHTS = new Map<unknown, string>([
  ['false', 'reserved'],
  ['true', 'not reserved'],
])
const MATCHES = {
  same: 'has the declared bytes',
  sealed: 'is a sealed copy of the declared bytes',
  other: 'is NOT the declared one',
  unchecked: 'not checked, since the declaration is not intact',
}

export async function verify(path: string, flags: VerifyFlags): Promise<Exit> {
  const { trust, resolveDidWeb, timestampedText } = flags
  // A file stands for the declaration that `sign` has put beside it.
  const beside = [`${path}.declaration.json`].find(existsSync)
  const [body, file] = [
    beside ? objectIn(beside) : declarationIn(path),
    flags.file ?? (beside && path),
  ]
  const report = await verifyDeclaration(body, {
    roots: certificatesOf(flags.roots),
    tsaRoots: certificatesOf(flags.tsaRoots),
    certificates: certificatesOf(flags.certificates),
    trust,
    resolveDidWeb,
    timestampedText: timestampedText && fromFile(timestampedText, (bytes) => bytes),
    ...networkOf(flags),
  })
  const { publicMetadata, tdmaiRegistry } = (
    report.intact ? body['declarationMetadata'] : {}
  ) as Record<string, unknown>
  const signed = isObject(publicMetadata) ? publicMetadata : undefined
  const {
    iscc,
    name,
    credentials,
    $schema: _,
    '@context': __,
    declarerId: ___,
    ...others
  } = signed ?? {}
  // Without an ISCC that is signed, there is nothing to compare the file with.
  const match = file === undefined ? undefined : signed ? await matchOf(file, iscc) : 'unchecked'
  const fileMatches = match === undefined || match === 'unchecked' ? undefined : match !== 'other'
  const rights = isObject(tdmaiRegistry) ? RIGHTS.get(tdmaiRegistry['all']) : undefined
  if (file !== undefined && fileMatches)
    report.warnings.push(...(await rightsWarnings(file, tdmaiRegistry, flags.password)))
  const credentialCount = [credentials ?? []].flat().length
  const rows = [
    ['ISCC', iscc],
    ['Name', name],
    // A field's name is the signer's text, so it must not pass for one of our labels.
    ...Object.entries(others).map(([field, value]) => ['Signed', `${field} = ${valueText(value)}`]),
    ['Credentials', credentialCount > 0 ? `${credentialCount}, not checked` : undefined],
    [
      'TDM rights',
      signed && tdmaiRegistry === undefined ? 'not declared: there is no registry block' : rights,
    ],
    ['AI use', tdmaiRegistry],
    ['File', match && MATCHES[match]],
    ...rowsOf(report),
  ].flatMap(([label, value]) =>
    value === undefined
      ? []
      : [[String(label), typeof value === 'string' ? value : stringifyJson(value)]],
  )
  await print(
    flags.json
      ? `${stringifyJson({ ...report, credentialsChecked: false, iscc, fileMatches, signed: signed && { publicMetadata, tdmaiRegistry } })}\n`
      : table(rows),
  )

  const times = [report.timestamp, report.registryTimestamp ?? []].flat()
  const lacksTime = flags.tsaRoots && times.some(({ status }) => status !== 'trusted')
  const lacksTrust = (trust ?? flags.roots ?? resolveDidWeb) && !report.trusted
  return report.valid && fileMatches !== false && !lacksTime && !lacksTrust
    ? Exit.OK
    : Exit.NEGATIVE
}

/** A file that is not JSON is most likely a work that has not been declared yet. */
function declarationIn(path: string): Record<string, unknown> {
  try {
    return objectIn(path)
  } catch (error) {
    if (/\.json$/i.test(path) || !hasCode((error as Error).cause, 'ISCC_INVALID_JSON')) throw error
    throw new Error(
      `${path} is not a declaration, and there is no ${path}.declaration.json beside it; name the JSON file of the declaration, or create one with "iscc declare sign"`,
      { cause: error },
    )
  }
}

function rowsOf({
  intact,
  problems,
  signer,
  trusted,
  trustReason,
  timestamp,
  registryTimestamp,
  warnings,
}: DeclarationReport): unknown[][] {
  return [
    ['Intact', intact ? 'yes' : 'NO'],
    ...problems.map((problem) => ['Problem', problem]),
    ['Key', signer?.key],
    ['Certificate', signer?.subject],
    ['Declarer', signer && describeDeclarer(signer)],
    ['Trusted', `${trusted ? 'yes' : 'no'}: ${trustReason}`],
    ['Time', describeTime(timestamp)],
    ['AI use time', registryTimestamp && describeTime(registryTimestamp)],
    ...warnings.map((warning) => ['Warning', warning]),
    ['Revocation', 'not checked'],
  ]
}

function describeDeclarer({ declarerId, controlsId }: Signer): string | undefined {
  const state =
    controlsId === undefined
      ? 'claimed, not checked'
      : controlsId
        ? 'has this key'
        : 'does NOT have this key'
  return declarerId && `${declarerId} (${state})`
}

/** By the Instance unit alone, since the Meta unit may rest on the file's name. */
async function matchOf(file: string, iscc: unknown): Promise<keyof typeof MATCHES> {
  if (typeof iscc !== 'string') return 'other'
  const declared = readUnits(iscc).at(-1)
  const isDeclared = (code: string): boolean =>
    declared?.maintype === MainType.INSTANCE &&
    readUnits(code).at(-1)?.digest.indexOf(declared.digest) === 0
  const { units = [] } = await genSumCodeV0Async(file, { bits: 256, addUnits: true })
  if (isDeclared(units[1] as string)) return 'same'
  const { sealedOriginalsOf } = await import('./sealed-originals.js')
  return (await sealedOriginalsOf(file)).some(isDeclared) ? 'sealed' : 'other'
}
