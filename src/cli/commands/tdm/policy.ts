// `iscc tdm policy` and `iscc tdm check-url`

import { invalid } from '../../../common/errors.js'
import { checkPolicyUrl, createPolicy } from '../../../tdm/index.js'
import { Exit } from '../../output/exit.js'
import { OutputFile } from '../../output/output-file.js'
import { jsonLine, StandardOutput, warn } from '../../output/streams.js'
import type { PolicyFlags } from './flags.js'
import { policyUrl } from './last-policy.js'

const FLAGS_OF_FIELDS = new Map([
  ['uid', '--uid'],
  ['assigner.uid', '--holder-uid'],
  ['assigner.vcard:hasEmail', '--email'],
  ['assigner.vcard:hasURL', '--url'],
  ['permission[0].target', '--target'],
  ['duty', '--duty'],
  ['purpose', '--purpose'],
])

export async function writePolicy(flags: PolicyFlags): Promise<void> {
  const { policy, warnings } = inTermsOfFlags(() => policyOf(flags))
  const output = flags.output === undefined ? new StandardOutput() : new OutputFile(flags.output)
  await output.write(`${JSON.stringify(policy, undefined, 2)}\n`)
  await output.end()
  for (const warning of warnings) warn(`iscc: warning: ${warning}`)
}

function inTermsOfFlags<T>(create: () => T): T {
  try {
    return create()
  } catch (error) {
    const faults = (error as Error).message.split('; ')
    const renamed = faults.map((fault) =>
      fault.replace(/^\S+(?= must be )/, (field) => FLAGS_OF_FIELDS.get(field) ?? field),
    )
    throw new Error(renamed.join('; '), { cause: error })
  }
}

function policyOf(flags: PolicyFlags): ReturnType<typeof createPolicy> {
  const { uid, holder, holderUid, nickname, email, url, telephone, target, duty, purpose } = flags
  const { street, postalCode, locality, country } = flags
  if (duty?.includes('none') && duty.length > 1)
    throw invalid('--duty none cannot be combined with another duty')
  return createPolicy({
    uid,
    assigner: {
      uid: holderUid,
      name: holder,
      nickname,
      email,
      url,
      telephone,
      address: { street, postalCode, locality, country },
    },
    target,
    duty: duty?.filter((action) => action !== 'none'),
    purpose,
  })
}

export async function checkUrl(
  argument: string,
  { timeout, json }: { timeout: number; json?: true },
): Promise<Exit> {
  const url = policyUrl(argument)
  const check = await checkPolicyUrl(url, { timeout: 1000 * timeout })
  const lines = [
    `${url} ${check.valid ? 'has a' : 'has no'} valid policy`,
    ...check.errors.map((error) => `  error: ${error}`),
    ...check.warnings.map((warning) => `  warning: ${warning}`),
  ]
  const output = new StandardOutput()
  await output.write(json ? jsonLine({ url, ...check }) : `${lines.join('\n')}\n`)
  await output.end()
  return check.valid ? Exit.OK : Exit.NEGATIVE
}
