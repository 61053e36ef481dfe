// Who has a slot in a new seal.

import { checkArray, checkString, checkText } from '../common/arguments.js'
import { invalid, IsccError } from '../common/errors.js'
import { checkAddress, type Key, readKey } from './bitcoin/keys.js'
import { MAX_SIGNERS } from './envelope.js'
import { fieldsOf } from './fields.js'

/**
 * A signer of a seal. One with a `wif` signs at once. One with only an `address` gets an empty
 * slot, to sign later.
 */
export interface SealIdentity {
  /** The kind of key. `bitcoin` is the only one. */
  type?: 'bitcoin' | undefined
  /** The private key, in Wallet Import Format. */
  wif?: string | undefined
  /** The passphrase, if the `wif` is encrypted as BIP 38 describes. */
  passphrase?: string | undefined
  /** The address of the signer. If there is a `wif` too, it must be the address of that key. */
  address?: string | undefined
  /** The role in which the signer signs, such as `author`. */
  role?: string | undefined
}

export interface Signer {
  address: string
  role: string
  key?: Key
}

export function checkType(type: unknown, name: string): void {
  if (type !== undefined && checkString(type, `${name}.type`).trim().toLowerCase() !== 'bitcoin')
    throw invalid(`${name}.type must be "bitcoin"`)
}

export async function signerOf(identity: unknown, name: string): Promise<Signer> {
  const { type, wif, passphrase, address, role: given = '' } = fieldsOf(identity, name)
  checkType(type, name)
  const role = checkText(given, `${name}.role`)
  const named = address === undefined ? undefined : checkAddress(address, `${name}.address`)
  if (wif === undefined) {
    if (named === undefined) throw invalid(`${name} needs a private key (wif) or an address`)
    return { address: named, role }
  }
  const key = await readKey(
    wif,
    `${name}.wif`,
    passphrase === undefined ? undefined : checkString(passphrase, `${name}.passphrase`),
  )
  if (named !== undefined && named !== key.address)
    throw new IsccError(
      'ISCC_INVALID_KEY',
      `${name}.wif is the key of ${key.address}, not of ${named}`,
    )
  return { address: key.address, role, key }
}

export async function signersOf(
  identities: unknown,
  byDefault: { always: boolean; signer(): Promise<Signer> } | undefined,
): Promise<Signer[]> {
  const tooMany = (): IsccError =>
    new IsccError('ISCC_TOO_LARGE', `a seal can have at most ${MAX_SIGNERS} signers`)
  const given = checkArray(identities ?? [], 'mdata.identities', (identity, name) => ({
    identity,
    name,
  }))
  if (given.length > MAX_SIGNERS) throw tooMany()
  const signers: Signer[] = []
  for (const { identity, name } of given) {
    const signer = await signerOf(identity, name)
    // The signed text names no slot, so anyone could copy a signature into the second.
    if (signers.some(({ address }) => address === signer.address))
      throw invalid(
        `${name} repeats the address ${signer.address}, but each address can sign only once`,
      )
    signers.push(signer)
  }
  if (byDefault && (byDefault.always || signers.length === 0)) {
    const own = await byDefault.signer()
    const named = signers.find(({ address }) => address === own.address)
    if (named) Object.assign(named, { ...own, role: named.role || own.role })
    else if (signers.push(own) > MAX_SIGNERS) throw tooMany()
  }
  return signers
}
