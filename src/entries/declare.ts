/**
 * Signs, timestamps and verifies declarations of works.
 *
 * @module iscc-kit/declare
 */

export { createIdentity, didKeyOf, type Identity } from '../declare/identity.js'
export { type DecodedJwt, decodeJwt } from '../declare/jwt/verify.js'
export type { KeyInput, RemoteKey } from '../declare/keys.js'
export {
  createMetadata,
  type Credential,
  type PublicMetadata,
  type UsageDeclaration,
  usageDeclaration,
} from '../declare/metadata.js'
export {
  type Declaration,
  signDeclaration,
  type SignOptions,
  type TsaSignature,
} from '../declare/sign.js'
export type { Signer } from '../declare/signer-trust.js'
export { submitDeclaration, type SubmitOptions, type SubmitReceipt } from '../declare/submit.js'
export type { DeclaredTime } from '../declare/time.js'
export { type DeclarationReport, verifyDeclaration, type VerifyOptions } from '../declare/verify.js'
export type { NetworkOptions } from '../net/request.js'
export type { Pem } from '../trust/certificates.js'
export {
  type ObtainedTimestamp,
  requestTimestamp,
  type TimestampOptions,
} from '../trust/timestamp/request.js'
export {
  type HashName,
  type TimestampInfo,
  verifyTimestamp,
  type VerifyTimestampOptions,
} from '../trust/timestamp/verify.js'
