export { createIdentity, didKeyOf, type Identity } from './identity.js'
export { type DecodedJwt, decodeJwt } from './jwt/verify.js'
export type { KeyInput, RemoteKey } from './keys.js'
export {
  createMetadata,
  type Credential,
  type PublicMetadata,
  usageDeclaration,
  type UsageDeclaration,
} from './metadata.js'
export type { NetworkOptions } from './network.js'
export { type Declaration, signDeclaration, type SignOptions, type TsaSignature } from './sign.js'
export { submitDeclaration, type SubmitOptions, type SubmitReceipt } from './submit.js'
export {
  type ObtainedTimestamp,
  requestTimestamp,
  type TimestampOptions,
} from './timestamp/request.js'
export {
  type HashName,
  type TimestampInfo,
  verifyTimestamp,
  type VerifyTimestampOptions,
} from './timestamp/verify.js'
export type { DeclaredTime } from './time.js'
export {
  type DeclarationReport,
  type Signer,
  verifyDeclaration,
  type VerifyOptions,
} from './verify.js'
export type { Pem } from './x509/certificates.js'
