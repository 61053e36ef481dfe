// `iscc timestamp request` and `iscc timestamp verify`

import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'

import { hasCode, invalid } from '../../common/errors.js'
import type { DeclaredTime } from '../../declare/index.js'
import { checkMayReplace } from '../../folders/overwriting.js'
import { NO_ROOTS } from '../../trust/chain.js'
import { readToken } from '../../trust/timestamp/parse.js'
import { requestTimestamp } from '../../trust/timestamp/request.js'
import { digestOf, HASH_NAMES, inspectTimestamp } from '../../trust/timestamp/verify.js'
import { fromFile } from '../arguments/input-file.js'
import { keepingEvidence } from '../output/evidence.js'
import { Exit } from '../output/exit.js'
import { replaceFile } from '../output/output-file.js'
import { table } from '../output/show.js'
import { failureText, jsonLine, print } from '../output/streams.js'
import type { AuthorityFlags, VerifyTimestampFlags } from '../signing/flags.js'
import { authorityOf, certificatesOf } from '../signing/inputs.js'
import { describeTime } from '../signing/report.js'

export async function request(file: string, flags: AuthorityFlags): Promise<void> {
  const [options, { output = `${file}.tsr`, hash }] = [authorityOf(flags), flags]
  if (!options) throw invalid('give the URL of a timestamp authority with --tsa')
  checkMayReplace(output, [file, ...(flags.tsaRoots ?? [])])
  const obtained = await requestTimestamp({ digest: await digestOfFile(file, hash) }, options)
  const { response, trusted, genTime, serialNumber, policy, hashAlgorithm, authority } = obtained
  const info = { genTime, serialNumber, policy, hashAlgorithm, authority }
  await keepingEvidence(output, flags.force, () => replaceFile(output, [response]))
  const time: DeclaredTime = trusted
    ? { status: 'trusted', ...info }
    : { status: 'untrusted', reason: NO_ROOTS, ...info }
  await print(
    flags.json
      ? jsonLine({ output, ...time })
      : table([
          ['Time', describeTime(time)],
          ['Written to', output],
        ]),
  )
}

export async function verify(file: string | undefined, flags: VerifyTimestampFlags): Promise<Exit> {
  const { response: path = file && `${file}.tsr`, request: requestPath } = flags
  if ((file === undefined) === (flags.digest === undefined) || !path)
    throw invalid('give either the file that was timestamped, or both --digest and --response')
  const [response, asked] = [path, requestPath].map((name) =>
    name === undefined ? undefined : fromFile(name, (bytes) => bytes),
  ) as [Buffer, Buffer?]
  const options = {
    roots: certificatesOf(flags.roots),
    certificates: certificatesOf(flags.certificates),
    request: asked,
  }
  let time: DeclaredTime
  try {
    const { hash, digest: imprint } = readToken(response)
    const own =
      file === undefined
        ? undefined
        : await digestOfFile(file, HASH_NAMES.includes(hash) ? hash : 'sha256')
    const isDouble = own && HASH_NAMES.includes(hash) && digestOf(hash, own).equals(imprint)
    const { info, distrust } = inspectTimestamp(response, {
      ...options,
      digest: isDouble ? imprint : (own ?? flags.digest),
    })
    if (isDouble) info.doubleHashed = true
    time = distrust
      ? { status: 'untrusted', reason: distrust, ...info }
      : { status: 'trusted', ...info }
  } catch (error) {
    if (!hasCode(error, 'ISCC_INVALID_TIMESTAMP')) throw error
    time = { status: 'invalid', reason: error.message }
  }
  await print(
    flags.json
      ? jsonLine({ ...time, revocationChecked: false })
      : table([
          ['Time', describeTime(time)],
          ['Revocation', 'not checked'],
        ]),
  )
  return time.status === 'trusted' ? Exit.OK : Exit.NEGATIVE
}

async function digestOfFile(file: string, name: string): Promise<Buffer> {
  const hash = createHash(name)
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 }))
      hash.update(chunk as Buffer)
  } catch (cause) {
    throw new Error(failureText(file, cause as Error), { cause })
  }
  return hash.digest()
}
