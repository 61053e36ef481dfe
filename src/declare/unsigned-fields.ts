// The fields of a body that no signature covers.

import { encodeBase58 } from '../codes/index.js'
import { sha256 } from '../common/builtins.js'
import { quote } from '../common/errors.js'
import { isObject, stringifyJson } from '../common/json.js'

type Fields = Record<string, unknown>

const TOKENS = ['signature', 'tsaSignature', 'tdmaiRegistrySignature', 'tdmaiRegistryTsaSignature']
/** For the body and each object in it, the fields that are signed or are checked otherwise. */
const KNOWN: Record<string, string[]> = {
  '': [...TOKENS, 'declarationMetadata', 'declarerId', 'iscc', 'cid'],
  declarationMetadata: ['publicMetadata', 'tdmaiRegistry'],
  tsaSignature: ['tsq', 'tsr'],
  tdmaiRegistryTsaSignature: ['tsq', 'tsr'],
}
const MAX_NAMED = 20

/** A warning that names them, if there are any. */
export function unsignedFieldsOf(body: Fields): string[] {
  const paths = Object.entries(KNOWN).flatMap(([parent, known]) => {
    const fields = parent ? body[parent] : body
    const others = Object.keys(isObject(fields) ? fields : {}).filter(
      (field) => !known.includes(field),
    )
    return others.map((field) => (parent ? `${parent}.${field}` : field))
  })
  const more = paths.length > MAX_NAMED ? ` and ${paths.length - MAX_NAMED} more` : ''
  const names = paths.slice(0, MAX_NAMED).map(quote).join(', ') + more
  return paths.length > 0
    ? [`these fields are not signed, so anyone may have added them: ${names}`]
    : []
}

/** The older form has three fields at the top. Returns the warnings. */
export function checkOlderFields(body: Fields, metadata: Fields, problems: string[]): string[] {
  const warnings: string[] = []
  for (const field of ['declarerId', 'iscc'].filter((name) => body[name] !== undefined)) {
    if (metadata[field] === undefined)
      warnings.push(`the top-level field ${field} is not covered by the signature`)
    else if (metadata[field] !== body[field])
      problems.push(`the top-level field ${field} differs from the signed one`)
  }
  // How its JSON was written is not specified, so a mismatch proves nothing.
  if (
    body['cid'] !== undefined &&
    body['cid'] !==
      encodeBase58(Buffer.concat([Buffer.of(0x12, 0x20), sha256(stringifyJson(metadata))]))
  ) {
    warnings.push('cid is not the hash of the metadata as compact JSON')
  }
  return warnings
}
