// Writes a TDM policy, which is a profile of ODRL.

import {
  checkArray,
  checkChoice,
  checkOptions,
  checkString,
  wrongType,
} from '../common/arguments.js'
import { invalid, quote } from '../common/errors.js'
import { isObject } from '../common/json.js'
import { CONTEXTS, DUTIES, PROFILE, PURPOSES, validatePolicy } from './validate.js'

/** Who holds the rights, and how to reach them for a licence. */
export interface RightsHolder {
  /** A URI that identifies the rights holder. */
  uid?: string | undefined
  /** The full name. */
  name?: string | undefined
  /** A short name. */
  nickname?: string | undefined
  /** The e-mail address, with or without `mailto:`. */
  email?: string | undefined
  /** A web page about the holder's licences. */
  url?: string | undefined
  /** The telephone number. */
  telephone?: string | undefined
  /** The postal address. */
  address?:
    | {
        /** The street and the number. */
        street?: string | undefined
        /** The postal code. */
        postalCode?: string | undefined
        /** The town or city. */
        locality?: string | undefined
        /** The country. */
        country?: string | undefined
      }
    | undefined
}

/** The terms on which mining is permitted. */
export interface Terms {
  /** The URI of the content. */
  target?: string | undefined
  /**
   * What a miner must do first. Default: `obtainConsent`. An empty list means that nothing is
   * required.
   */
  duty?: 'obtainConsent' | 'compensate' | readonly ('obtainConsent' | 'compensate')[] | undefined
  /** The purpose for which mining is permitted. Default: any. */
  purpose?: 'research' | 'non-research' | undefined
}

/** What `createPolicy` makes a policy from. */
export interface PolicyFields extends Terms {
  /** The URI of the policy, usually where it is published. */
  uid: string
  /** Who offers the licence. */
  assigner?: RightsHolder | undefined
  /**
   * Several sets of terms, in place of `duty` and `purpose`. One without a `target` takes that of
   * the policy.
   */
  permissions?: readonly Terms[] | undefined
}

/** A policy in JSON-LD, ready for `JSON.stringify`. */
export type Policy = Record<string, unknown>

const TERMS = ['target', 'duty', 'purpose']

/**
 * An ODRL policy that offers a licence for text and data mining.
 *
 * @example
 * const { policy, warnings } = createPolicy({
 *   uid: 'https://example.com/policy.json',
 *   assigner: { name: 'Example Press', email: 'rights@example.com' },
 * })
 */
export function createPolicy(fields: PolicyFields): {
  /** The policy, to publish as JSON. */
  policy: Policy
  /** What is questionable about it. */
  warnings: string[]
} {
  const { uid, assigner, permissions, ...terms } = known(checkOptions(fields), 'the policy', [
    'uid',
    'assigner',
    'permissions',
    ...TERMS,
  ])
  if (uid === undefined)
    throw invalid('a policy needs a uid, which is usually the URL at which it is published')
  if (permissions && (terms.duty ?? terms.purpose))
    throw invalid('when permissions is given, duty and purpose must be set inside each permission')
  const policy = present({
    '@context': [...CONTEXTS],
    '@type': 'Offer',
    profile: PROFILE,
    uid: text(uid, 'uid'),
    assigner: assigner && holderOf(assigner),
    permission: checkArray(permissions ?? [terms], 'permissions', (item, name) =>
      permissionOf({ target: terms.target, ...known(item as Terms, name, TERMS) }),
    ),
  }) as Policy
  const { errors, warnings } = validatePolicy(policy)
  if (errors.length > 0) throw invalid(errors.join('; '))
  return { policy, warnings }
}

function holderOf(holder: RightsHolder): object | undefined {
  const {
    uid,
    name,
    nickname,
    email,
    url,
    telephone,
    address = {},
  } = known(holder, 'assigner', ['uid', 'name', 'nickname', 'email', 'url', 'telephone', 'address'])
  const { street, postalCode, locality, country } = known(address, 'address', [
    'street',
    'postalCode',
    'locality',
    'country',
  ])
  return present({
    uid: text(uid, 'assigner.uid'),
    'vcard:fn': text(name, 'name'),
    'vcard:nickname': text(nickname, 'nickname'),
    'vcard:hasEmail': text(email, 'email')?.replace(/^(mailto:)?/i, 'mailto:'),
    'vcard:hasAddress': present({
      'vcard:street-address': text(street, 'street'),
      'vcard:postal-code': text(postalCode, 'postalCode'),
      'vcard:locality': text(locality, 'locality'),
      'vcard:country-name': text(country, 'country'),
    }),
    'vcard:hasTelephone': text(telephone, 'telephone')
      ?.replace(/^(tel:)?/i, 'tel:')
      .replace(/\s+/g, '-'),
    'vcard:hasURL': text(url, 'url'),
  })
}

function permissionOf({ target, duty = 'obtainConsent', purpose }: Terms): object | undefined {
  const duties = [...new Set([duty].flat())].map((action) => ({
    action: checkChoice(action, 'duty', DUTIES),
  }))
  const rightOperand = purpose && `tdm:${checkChoice(purpose, 'purpose', PURPOSES)}`
  return present({
    action: 'tdm:mine',
    target: text(target, 'target'),
    duty: duties.length > 0 ? duties : undefined,
    constraint: rightOperand && [{ leftOperand: 'purpose', operator: 'eq', rightOperand }],
  })
}

/** A misspelt field would leave a condition out of a legal offer. */
function known<T>(value: T, name: string, fields: string[]): T {
  if (!isObject(value)) throw wrongType(name, 'an object', value)
  const unknown = Object.keys(value).find((field) => !fields.includes(field))
  if (unknown)
    throw invalid(`${name} has no field ${quote(unknown)}; its fields are ${fields.join(', ')}`)
  return value
}

function text(value: unknown, name: string): string | undefined {
  return value === undefined ? undefined : checkString(value, name).trim() || undefined
}

/** Undefined if no field is. */
function present(fields: object): object | undefined {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined)
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}
