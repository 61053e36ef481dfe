// Checks a TDM policy.

import { isUint8Array } from 'node:util/types'

import { IsccError, quote } from '../common/errors.js'
import { isObject, parseJsonBytes } from '../common/json.js'

/** The result of `validatePolicy`. */
export interface PolicyCheck {
  /** Whether there are no errors. */
  valid: boolean
  /** What makes the policy invalid. */
  errors: string[]
  /** What is questionable, but does not make the policy invalid. */
  warnings: string[]
}

export const CONTEXTS = ['http://www.w3.org/ns/odrl.jsonld', 'http://www.w3.org/ns/tdmrep.jsonld']
export const PROFILE = 'http://www.w3.org/ns/tdmrep'
export const DUTIES = ['obtainConsent', 'compensate']
export const PURPOSES = ['research', 'non-research']
export const MAX_JSON_BYTES = 1024 * 1024

/** An object as it is, or the JSON of text or bytes. */
export function jsonOf(json: unknown): unknown {
  if (typeof json !== 'string' && !isUint8Array(json)) return json
  if (json.length > MAX_JSON_BYTES) throw new IsccError('ISCC_TOO_LARGE', 'the JSON exceeds 1 MiB')
  return parseJsonBytes(Buffer.from(json))
}

/**
 * Checks a policy, given as an object, as text or as bytes. What is wrong with it is listed in the
 * result, and does not throw.
 *
 * @example
 * const { valid, errors, warnings } = validatePolicy(await readFile('policy.json'))
 */
export function validatePolicy(json: unknown): PolicyCheck {
  const findings = new Findings()
  try {
    findings.checkPolicy(jsonOf(json))
  } catch (error) {
    if (!(error instanceof IsccError)) throw error
    findings.errors.push(error.message)
  }
  const { errors, warnings } = findings
  return { valid: errors.length === 0, errors, warnings }
}

/** JSON-LD lets one value stand for a list. */
function listOf(value: unknown): unknown[] {
  return [value ?? []].flat()
}

class Findings {
  readonly errors: string[] = []
  readonly warnings: string[] = []

  checkPolicy(policy: unknown): void {
    if (!this.#isObject(policy, 'a policy')) return
    const contexts = listOf(policy['@context'])
    const has = (context: string): boolean =>
      contexts.includes(context) || contexts.includes(context.replace('http', 'https'))
    const [odrl = '', tdmrep = ''] = CONTEXTS
    if (!has(odrl)) this.errors.push(`@context must include ${odrl}`)
    // The first edition of TDMRep defined the prefix in place.
    if (!has(tdmrep) && !contexts.some((context) => isObject(context) && 'tdm' in context)) {
      this.errors.push(`@context must include ${tdmrep}`)
    }
    this.#expect(policy['@type'], '@type', ['Offer'])
    this.#expect(
      listOf(policy['profile']).find((profile) => profile === PROFILE) ?? policy['profile'],
      'profile',
      [PROFILE],
    )
    this.#expectUri(policy['uid'] ?? policy['@id'], 'uid')
    this.#checkAssigner(policy['assigner'])
    const permissions = listOf(policy['permission'])
    if (permissions.length === 0) this.errors.push('permission must have at least one entry')
    permissions.forEach((permission, index) =>
      this.#checkPermission(permission, `permission[${index}]`),
    )
  }

  #checkAssigner(assigner: unknown): void {
    if (assigner === undefined)
      return void this.warnings.push(
        'the policy names no rights holder (assigner), which the W3C specification requires',
      )
    const holder = typeof assigner === 'string' ? { uid: assigner } : assigner
    if (!this.#isObject(holder, 'assigner')) return
    for (const field of ['uid', 'vcard:hasURL']) {
      if (field in holder) this.#expectUri(holder[field], `assigner.${field}`)
    }
    const email = holder['vcard:hasEmail']
    if (
      email !== undefined &&
      !(typeof email === 'string' && /^mailto:[^\s@]+@[^\s@]+$/.test(email))
    ) {
      this.#refuse(
        'assigner.vcard:hasEmail',
        'an email address, as in mailto:rights@example.com',
        email,
      )
    }
    if (
      !Object.keys(holder).some((field) => /^vcard:has(Email|URL|Telephone|Address)$/.test(field))
    ) {
      this.warnings.push('the policy gives no way to contact the rights holder')
    }
  }

  #checkPermission(permission: unknown, name: string): void {
    if (!this.#isObject(permission, name)) return
    this.#expect(permission['action'], `${name}.action`, ['tdm:mine'])
    for (const target of listOf(permission['target'])) this.#expectUri(target, `${name}.target`)
    for (const duty of listOf(permission['duty'])) {
      if (this.#isObject(duty, `${name}.duty`))
        this.#expect(duty['action'], `${name}.duty.action`, DUTIES)
    }
    for (const constraint of listOf(permission['constraint'])) {
      if (!this.#isObject(constraint, `${name}.constraint`)) continue
      this.#expect(constraint['leftOperand'], `${name}.constraint.leftOperand`, ['purpose'])
      this.#expect(constraint['operator'], `${name}.constraint.operator`, ['eq'])
      this.#expect(
        constraint['rightOperand'],
        `${name}.constraint.rightOperand`,
        PURPOSES.map((purpose) => `tdm:${purpose}`),
      )
    }
  }

  #isObject(value: unknown, name: string): value is Record<string, unknown> {
    if (!isObject(value)) this.#refuse(name, 'an object', value)
    return isObject(value)
  }

  #expect(value: unknown, name: string, allowed: string[]): void {
    if (!allowed.includes(value as string))
      this.#refuse(name, allowed.map(quote).join(' or '), value)
  }

  #expectUri(value: unknown, name: string): void {
    if (typeof value !== 'string' || /\s/.test(value) || !URL.canParse(value))
      this.#refuse(name, 'a URI', value)
  }

  #refuse(name: string, expected: string, value: unknown): void {
    const got =
      typeof value === 'string'
        ? `, got ${quote(value)}`
        : value === undefined
          ? ', but is missing'
          : ''
    this.errors.push(`${name} must be ${expected}${got}`)
  }
}
