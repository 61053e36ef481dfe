// `iscc seal verify`

import { checkAddress, verifyIn } from '../../../seal/index.js'
import type { Exit } from '../../output/exit.js'
import { actOnEach, sealFilesOf } from './batch.js'
import type { VerifyFlags } from './flags.js'
import { reportRows } from './rows.js'
import { settingsOf } from './settings.js'

export function verify(args: string[], flags: VerifyFlags): Promise<Exit> {
  const demanded = (flags.signer ?? []).map((address) => checkAddress(address, '--signer'))
  return actOnEach(sealFilesOf(args), settingsOf(flags), flags, async (session, { path }) => {
    const result = await verifyIn(session, { src: path })
    if (result.status === 'NOT_SEALED' && path.endsWith('.seal'))
      session.notes.push(
        'this is a sidecar; to verify it, name the file that it belongs to, without ".seal"',
      )
    const hasSigned = (address: string): boolean =>
      result.identities.some(
        (identity) => identity.address === address && identity.status === 'VALID',
      )
    const unmet = [
      ...demanded
        .filter((address) => !hasSigned(address))
        .map((address) => `the signature of ${address}`),
      ...(session.settings.tsa.roots.length > 0 && !result.timestamp?.trusted
        ? ['a trusted timestamp']
        : []),
    ]
    return {
      result: { ...result, ...(unmet.length > 0 && { unmet }) },
      rows: [...reportRows(result), ...unmet.map((demand) => ['Lacks', demand])],
      isNegative:
        result.status !== 'VALID' || unmet.length > 0 || Boolean(flags.strict && result.warnings),
    }
  })
}
