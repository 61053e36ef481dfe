/**
 * Writes and reads reservations of text and data mining (TDMRep).
 *
 * @module iscc-kit/tdm
 */

export { checkPolicyUrl, type CheckUrlOptions, type PolicyUrlCheck } from '../tdm/check-url.js'
export {
  readTdm,
  type ReadTdmOptions,
  removeTdm,
  type RemoveTdmOptions,
  setTdm,
  type SetTdmOptions,
  type StampedBytes,
  type StampResult,
} from '../tdm/files.js'
export {
  createPolicy,
  type Policy,
  type PolicyFields,
  type RightsHolder,
  type Terms,
} from '../tdm/policy.js'
export { type Fetched, type ResolvedTdm, resolveTdm } from '../tdm/resolve.js'
export { type PolicyCheck, validatePolicy } from '../tdm/validate.js'
export type { Tdm } from '../tdm/values.js'
