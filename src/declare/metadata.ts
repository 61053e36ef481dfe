// What a declaration says: its public metadata, and its TDM-AI usage declaration.

import { readCode } from '../codes/index.js'
import { checkInteger, checkOptions, wrongType } from '../common/arguments.js'
import { invalid } from '../common/errors.js'
import { isObject } from '../common/json.js'

/** A verifiable credential. It is carried and signed, but its proof is not checked. */
export interface Credential {
  /** A URI that identifies the credential. */
  id: string
  /** The types of the credential. There must be at least one. */
  type: string[]
  [field: string]: unknown
}

/** What a declaration says about a work. You may add further fields, which are signed too. */
export interface PublicMetadata {
  /** The URL of the JSON Schema that the metadata follows. */
  $schema: string
  /** The URL of its JSON-LD context. */
  '@context': string
  /** The ISCC of the work. */
  iscc: string
  /** The title of the work. */
  name: string
  /**
   * The time of the declaration, in milliseconds since 1970. A registry may require a recent one.
   */
  timestamp: number
  /** The DID (decentralized identifier) of whoever declares the work. */
  declarerId: string
  /** The credentials of the declarer. There must be at least one. */
  credentials: Credential[]
  [field: string]: unknown
}

/**
 * Says whether a work may be mined, or used for AI. `"true"` allows a use, and `"false"` forbids
 * it. If `train-ai` is absent it follows `all`, and if `train-genai` is absent it follows
 * `train-ai`.
 */
export type UsageDeclaration = {
  /** The version of this format. */
  version: '1.0'
  /** The ISCC of the work. */
  iscc: string
  /** Whether this is a first statement, or updates or replaces an earlier one. */
  intent: 'activate' | 'update' | 'supersede'
} & {
  [Use in 'all' | 'train-ai' | 'train-genai' | 'ai-use' | 'search']?: 'true' | 'false'
} & {
  /** The CID of the earlier declaration. */
  reference?: string
  /** A summary for people to read. */
  summary?: string
  /** The URL of the policy that offers a licence. */
  policy?: string
}

type Rule = [expected: string, holds: (value: unknown) => boolean]

const matching = (expected: string, form: RegExp): Rule => [
  expected,
  (value) => typeof value === 'string' && form.test(value),
]
const TEXT = matching('text', /^/)
const URI: Rule = ['a URL', (value) => typeof value === 'string' && URL.canParse(value)]
const ISCC: Rule = ['an ISCC that begins with "ISCC:"', isIscc]
const PREFERENCE = matching('the text "true" or "false"', /^(true|false)$/)

interface Shape {
  required: Record<string, Rule>
  optional: Record<string, Rule>
}

const METADATA: Shape = {
  required: {
    $schema: URI,
    '@context': URI,
    iscc: ISCC,
    name: matching('text that is not empty', /\S/),
    timestamp: [
      'a Unix time in whole milliseconds',
      (value) => Number.isSafeInteger(value) && Number(value) >= 0,
    ],
    declarerId: matching('a DID, such as did:web:example.com', /^did:[a-z0-9]+:\S+$/),
    credentials: [
      'a list with at least one entry',
      (value) => Array.isArray(value) && value.length > 0,
    ],
  },
  optional: {
    description: TEXT,
    mediatype: TEXT,
    mode: TEXT,
    thumbnail: matching('a data URI', /^data:/),
    redirect: URI,
    sourceUrl: URI,
    original: ['true or false', (value) => typeof value === 'boolean'],
    version: ['an integer', Number.isSafeInteger],
    supersedes: TEXT,
  },
}

const CREDENTIAL: Shape = {
  required: {
    id: ['a URI', URI[1]],
    type: [
      'a list of strings',
      (value) => Array.isArray(value) && value.length > 0 && value.every(TEXT[1]),
    ],
  },
  optional: { credentialSchema: ['a list', Array.isArray], proof: ['an object', isObject] },
}

const USAGE: Shape = {
  required: {
    version: matching('"1.0"', /^1\.0$/),
    iscc: ISCC,
    intent: matching('activate, update or supersede', /^(activate|update|supersede)$/),
  },
  optional: {
    all: PREFERENCE,
    'train-ai': PREFERENCE,
    'train-genai': PREFERENCE,
    'ai-use': PREFERENCE,
    search: PREFERENCE,
    reference: TEXT,
    summary: TEXT,
    policy: TEXT,
  },
}

/**
 * Completes and checks the metadata of a declaration. It adds Liccium's `$schema` and `@context`,
 * and the present time, unless `fields` has them.
 *
 * @example
 * const metadata = createMetadata({ iscc, name: 'Moby-Dick', declarerId: did, credentials: [credential] })
 */
export function createMetadata(fields: Partial<PublicMetadata>): PublicMetadata {
  const {
    $schema = 'https://w3id.org/liccium/schema/0.1.0.json',
    '@context': context = 'https://w3id.org/liccium/context/0.1.0.json',
    timestamp = Date.now(),
    ...others
  } = checkOptions(fields)
  return checkMetadata({ $schema, '@context': context, ...others, timestamp })
}

/**
 * Turns a TDM reservation, as `readTdm` gives it, into the `tdmaiRegistry` block of a declaration.
 * It returns `undefined` if the reservation is `null`.
 *
 * @example
 * const tdmaiRegistry = usageDeclaration(iscc, await readTdm('book.pdf'))
 */
export function usageDeclaration(
  iscc: string,
  tdm: { reservation: 0 | 1 | null; policy?: string | null },
): UsageDeclaration | undefined {
  const { reservation, policy } = tdm
  if (reservation === null) return undefined
  const isReserved = checkInteger(reservation, 'reservation', 0, 1) === 1
  return {
    version: '1.0',
    iscc,
    intent: 'activate',
    all: isReserved ? 'false' : 'true',
    ...(isReserved && policy && { policy }),
  }
}

export function checkMetadata(metadata: unknown): PublicMetadata {
  checkShape(metadata, METADATA, 'the metadata')
  const { credentials } = metadata as PublicMetadata
  credentials.forEach((credential, index) =>
    checkShape(credential, CREDENTIAL, `credentials[${index}]`),
  )
  return metadata as PublicMetadata
}

/** The inner shape is the caller's, unless it has a field of a usage declaration. */
export function checkRegistryBlock(block: unknown, iscc: string): void {
  if (typeof block === 'string' ? block === '' || !block.isWellFormed() : !isObject(block))
    throw wrongType('tdmaiRegistry', 'an object or text', block)
  if (!isObject(block)) return
  if (['intent', 'all', 'train-ai', 'train-genai', 'ai-use'].some((field) => field in block))
    checkShape(block, USAGE, 'tdmaiRegistry')
  if ((block['iscc'] ?? iscc) !== iscc)
    throw invalid('tdmaiRegistry is for a different ISCC than the metadata')
}

function checkShape(value: unknown, { required, optional }: Shape, name: string): void {
  if (!isObject(value)) throw wrongType(name, 'an object', value)
  const missing = Object.keys(required).filter(
    (field) => value[field] === undefined || value[field] === null,
  )
  if (missing.length > 0)
    throw invalid(`${name} lacks ${missing.map((field) => `"${field}"`).join(', ')}`)
  for (const rules of [required, optional]) {
    for (const field in rules) {
      const [expected, holds] = rules[field] as Rule
      if (value[field] !== undefined && !holds(value[field]))
        throw invalid(`in ${name}, "${field}" must be ${expected}`)
    }
  }
}

function isIscc(value: unknown): boolean {
  try {
    return typeof value === 'string' && /^ISCC:[A-Z2-7]+$/.test(value) && Boolean(readCode(value))
  } catch {
    return false
  }
}
