// What ties a registry block, which is signed apart, to its declaration and its work.

import { sha256 } from '../common/builtins.js'
import { isObject, stringifyJson } from '../common/json.js'
import { decodeJwt } from './jwt/verify.js'

/** For the header of the block's token. The signature is left out, since it has two spellings. */
export function bindingTo(mainToken: string): { declarationHash: string } {
  return {
    declarationHash: sha256(mainToken.slice(0, mainToken.lastIndexOf('.'))).toString('base64url'),
  }
}

/** Both tokens must be well-formed. Other programs, and our first release, bind a block by its iscc at most. */
export function checkBinding(
  [mainToken, blockToken]: [string, string],
  block: unknown,
  iscc: unknown,
): { problem?: string; warning?: string } {
  const named = isObject(block) ? block['iscc'] : undefined
  if (named !== undefined && named !== iscc)
    return { problem: 'tdmaiRegistry is for a different ISCC' }
  const { declarationHash } = decodeJwt(blockToken).header
  if (declarationHash === bindingTo(mainToken).declarationHash) return {}
  if (declarationHash !== undefined)
    return { problem: 'tdmaiRegistry was signed for another declaration' }
  if (typeof iscc === 'string' && iscc !== '' && stringifyJson(block ?? '').includes(iscc))
    return {
      warning:
        'tdmaiRegistry names the work but not this declaration, so it may have been copied from another declaration that was signed with the same key',
    }
  return {
    problem:
      'tdmaiRegistry names neither this declaration nor its ISCC, so it may be for another work',
  }
}
