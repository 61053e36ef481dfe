// `iscc declare sign`

import { existsSync } from 'node:fs'

import { invalid } from '../../../common/errors.js'
import { parseJsonBytes, stringifyJson } from '../../../common/json.js'
import {
  createMetadata,
  type Credential,
  declaredTime,
  didKeyOf,
  selfIssued,
  signDeclaration,
  signingKeyOf,
  usageDeclaration,
} from '../../../declare/index.js'
import { codeIscc } from '../../../media/index.js'
import { readTdm, type Tdm } from '../../../tdm/index.js'
import { fromFile } from '../../arguments/input-file.js'
import { keepingEvidence } from '../../output/evidence.js'
import { OutputFile } from '../../output/output-file.js'
import { table } from '../../output/show.js'
import { jsonLine, print, warn } from '../../output/streams.js'
import type { SignFlags } from '../../signing/flags.js'
import { authorityOf, certificatesOf, objectIn } from '../../signing/inputs.js'
import { describeTime } from '../../signing/report.js'
import { credentialPathOf, defaultKeyPath, keyIn } from './keys.js'
import { blockIn } from './registry-file.js'

const WITH_TDM = ['application/pdf', 'application/epub+zip']

export async function sign(file: string | undefined, flags: SignFlags): Promise<void> {
  const {
    key: keyPath = defaultKeyPath(),
    output = file ? `${file}.declaration.json` : '-',
    registry,
  } = flags
  const given = flags.metadata === undefined ? {} : objectIn(flags.metadata)
  if (file === undefined && flags.metadata === undefined)
    throw invalid('name the file to declare, or give its metadata with --metadata')
  const { credential = [], certificates: chain = [], tsaRoots = [] } = flags
  const inputs = [file, keyPath, credentialPathOf(keyPath), flags.metadata, registry || undefined]
  const target =
    output === '-'
      ? undefined
      : new OutputFile(output, [...inputs, ...credential, ...chain, ...tsaRoots])
  const [key, tsa, certificates] = [
    await keyIn(keyPath),
    authorityOf(flags),
    certificatesOf(flags.certificates),
  ]
  const name = flags.name ?? (typeof given['name'] === 'string' ? given['name'] : undefined)
  const { fields, tdm } =
    file === undefined ? { fields: {}, tdm: undefined } : await describe(file, name, flags)
  if ('iscc' in fields && (given['iscc'] ?? fields.iscc) !== fields.iscc)
    throw invalid(`the field "iscc" in ${flags.metadata} differs from the ISCC of ${file}`)

  const ownCredential = [credentialPathOf(keyPath)].filter(existsSync)
  const credentials = (flags.credential ?? (given['credentials'] ? [] : ownCredential)).flatMap(
    (path) => fromFile(path, parseJsonBytes) as Credential,
  )
  const metadata = createMetadata({
    ...fields,
    ...given,
    ...(name !== undefined && { name }),
    declarerId: flags.declarer ?? (given['declarerId'] as string | undefined) ?? didKeyOf(key),
    credentials:
      credentials.length > 0
        ? credentials
        : ((given['credentials'] as Credential[] | undefined) ?? [
            await selfIssued(signingKeyOf(key)),
          ]),
  })
  const tdmaiRegistry = registry
    ? blockIn(registry, metadata.iscc)
    : tdm && usageDeclaration(metadata.iscc, tdm)
  const declaration = await signDeclaration(metadata, { key, certificates, tdmaiRegistry, tsa })
  const json = `${stringifyJson(declaration)}\n`
  if (target === undefined) return print(json)
  target.write(json)
  await keepingEvidence(output, flags.force, () => target.end())

  const { iscc, declarerId } = metadata
  const timestamp = declaredTime(declaration.tsaSignature, {
    data: declaration.signature,
    roots: tsa?.roots,
  })
  const rights = registry
    ? `as in ${registry}`
    : ['not reserved', 'reserved'][tdm?.reservation ?? 2]
  const rows = [
    ['ISCC', iscc],
    ['Name', metadata.name],
    ['Declarer', declarerId],
    ['TDM rights', rights ?? 'not declared'],
    ['Time', describeTime(timestamp)],
    ['Written to', output],
  ]
  await print(
    flags.json ? jsonLine({ output, iscc, declarerId, tdmaiRegistry, timestamp }) : table(rows),
  )
  if (!tsa)
    warn(
      'iscc: the declaration has no timestamp, which registries require; to add one, sign again with --tsa <url>',
    )
  if (iscc.length !== 60)
    warn(
      'iscc: registries will not accept this declaration, because its ISCC is not a full ISCC-CODE of 256 bits',
    )
}

async function describe(
  file: string,
  given: string | undefined,
  { registry, password }: SignFlags,
): Promise<{ fields: object; tdm: Tdm | undefined }> {
  // The code is the file's own, whatever title is declared, so that anyone can compute it again.
  const {
    iscc,
    name = given,
    description,
    mediatype,
    mode,
    warnings = [],
  } = await codeIscc(file, { password })
  for (const warning of warnings) warn(`iscc: ${file}: ${warning}`)
  const tdm =
    registry === undefined && WITH_TDM.includes(mediatype)
      ? await readTdm(file, { password })
      : undefined
  return { fields: { iscc, name, description, mediatype, mode }, tdm }
}
