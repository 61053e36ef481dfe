// Whether a declaration's registry block says what its file says.

import { hasCode } from '../../../common/errors.js'
import { isObject } from '../../../common/json.js'
import { readTdm } from '../../../tdm/index.js'

const RIGHTS = ['not reserved', 'reserved']
const USES = ['all', 'train-ai', 'train-genai', 'ai-use']

/** The block is signed apart, so one that was dropped or swapped shows only beside the file. */
export async function rightsWarnings(
  file: string,
  block: unknown,
  password: string | undefined,
): Promise<string[]> {
  try {
    const { reservation, policy } = await readTdm(file, { password })
    if (reservation === null) return []
    const ofFile = `the file's TDM rights are ${RIGHTS[reservation]}`
    if (block === undefined) return [`${ofFile}, but the declaration has no registry block`]
    if (!isObject(block)) return []
    const opposite = USES.find((use) => block[use] === String(reservation === 1))
    if (opposite)
      return [
        `the file and the registry block disagree: ${ofFile}, but the block has ${opposite} = ${String(block[opposite])}`,
      ]
    const isOtherPolicy = reservation === 1 && policy && (block['policy'] ?? policy) !== policy
    return isOtherPolicy
      ? ['the file and the registry block disagree: they name different policies']
      : []
  } catch (error) {
    if (hasCode(error, 'ISCC_UNSUPPORTED_MEDIA')) return []
    return [`the TDM reservation in the file could not be checked: ${(error as Error).message}`]
  }
}
