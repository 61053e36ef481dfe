// `iscc declare verify`

import { readUnits } from '../../codes/codec/read.js'
import { genSumCodeV0Async, MainType } from '../../codes/index.js'
import { isObject, stringifyJson } from '../../common/json.js'
import { type DeclarationReport, type Signer, verifyDeclaration } from '../../declare/verify.js'
import { Exit } from '../exit.js'
import { fromFile } from '../input-file.js'
import { print } from '../output.js'
import { table } from '../show.js'
import type { VerifyFlags } from './flags.js'
import { certificatesOf, networkOf, objectIn } from './inputs.js'
import { describeTime } from './report.js'

export async function verify(path: string, flags: VerifyFlags): Promise<Exit> {
  const { trust, resolveDidWeb, timestampedText, file } = flags
  const body = objectIn(path)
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
  const { iscc, name } = isObject(publicMetadata) ? publicMetadata : ({} as Record<string, unknown>)
  const fileMatches = file === undefined ? undefined : await isFileOf(file, iscc)
  const rows = [
    ['ISCC', iscc],
    ['Name', name],
    ['AI use', tdmaiRegistry],
    ['File', file && (fileMatches ? 'has the declared bytes' : 'is NOT the declared one')],
    ...rowsOf(report),
  ].flatMap(([label, value]) =>
    value === undefined
      ? []
      : [[String(label), typeof value === 'string' ? value : stringifyJson(value)]],
  )
  await print(flags.json ? `${stringifyJson({ ...report, iscc, fileMatches })}\n` : table(rows))

  const times = [report.timestamp, report.registryTimestamp ?? []].flat()
  const lacksTime = flags.tsaRoots && times.some(({ status }) => status !== 'trusted')
  const lacksTrust = (trust ?? flags.roots ?? resolveDidWeb) && !report.trusted
  return report.valid && fileMatches !== false && !lacksTime && !lacksTrust
    ? Exit.OK
    : Exit.NEGATIVE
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
        ? 'this key is its'
        : 'this key is NOT its'
  return declarerId && `${declarerId} (${state})`
}

/** By the Instance unit alone, since the Meta unit may rest on the file's name. */
async function isFileOf(file: string, iscc: unknown): Promise<boolean> {
  if (typeof iscc !== 'string') return false
  const { units = [] } = await genSumCodeV0Async(file, { bits: 256, addUnits: true })
  const [declared, own] = [iscc, units[1] as string].map((code) => readUnits(code).at(-1))
  return declared?.maintype === MainType.INSTANCE && own?.digest.indexOf(declared.digest) === 0
}
