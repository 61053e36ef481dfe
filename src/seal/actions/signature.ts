import { checkString, checkText } from '../../common/arguments.js'
import { invalid } from '../../common/errors.js'
import { checkAddress } from '../bitcoin/keys.js'
import { isSignedBy, signMessage } from '../bitcoin/message.js'
import { fieldsOf } from '../fields.js'
import { type SealIdentity, signerOf } from '../identities.js'

/** A text with its signature, as a legacy Bitcoin message. */
export interface SignedMessage {
  /** The address of the signer. */
  address: string
  /** The text that was signed. */
  data: string
  /** The signature, in base64. */
  signature: string
}

/**
 * Signs text as a legacy Bitcoin message. The signature is the same that KeeeX gives.
 *
 * @example
 * const { address, signature } = await computeSignature({ identity: { type: 'bitcoin', wif }, data: 'text' })
 */
export async function computeSignature(argument: {
  identity: SealIdentity
  data: string
}): Promise<SignedMessage> {
  const { identity, data } = fieldsOf(argument, 'the argument')
  const text = checkText(data, 'data')
  const { address, key } = await signerOf(identity, 'identity')
  if (!key) throw invalid('identity needs a private key in its field wif')
  return { address, data: text, signature: signMessage(text, key) }
}

/**
 * Whether a legacy Bitcoin message was signed with the key of an address. Both the high and the low
 * form of the signature's `s` are accepted.
 *
 * @example
 * verifySignature(await computeSignature({ identity: { wif }, data: 'text' })) // true
 */
export function verifySignature(message: SignedMessage): boolean {
  const { address, data, signature } = fieldsOf(message, 'the argument')
  return isSignedBy(
    checkText(data, 'data'),
    checkString(signature, 'signature'),
    checkAddress(address, 'address'),
  )
}
