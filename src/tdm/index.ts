export { checkPolicyUrl, type CheckUrlOptions, type PolicyUrlCheck } from './check-url.js'
export {
  readTdm,
  type ReadTdmOptions,
  removeTdm,
  type RemoveTdmOptions,
  setTdm,
  type SetTdmOptions,
  type StampedBytes,
  type StampResult,
} from './files.js'
export {
  createPolicy,
  type Policy,
  type PolicyFields,
  type RightsHolder,
  type Terms,
} from './policy.js'
export { type Fetched, type ResolvedTdm, resolveTdm } from './resolve.js'
export { type PolicyCheck, validatePolicy } from './validate.js'
export type { Tdm } from './values.js'
