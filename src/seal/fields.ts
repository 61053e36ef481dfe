import { wrongType } from '../common/arguments.js'
import { quote } from '../common/errors.js'
import { isObject } from '../common/json.js'

export function fieldsOf(value: unknown, name: string): Record<string, unknown> {
  if (value === undefined || isObject(value)) return value ?? {}
  throw wrongType(name, 'an object', value)
}

/** Fusion has more fields than we, so one that is unknown is no error. It may be a misspelling, though. */
export function ignored(rest: object, prefix = ''): string[] {
  return Object.keys(rest).map(
    (key) => `${quote(prefix + key)} is not a known field, and is ignored`,
  )
}
