/**
 * Puts an identifier, signatures and a timestamp into a file, and verifies them.
 *
 * @module iscc-kit/seal
 */

export { restore, type RestoreArgument, type RestoreResult } from '../seal/actions/restore.js'
export { seal, type SealArgument, type SealResult } from '../seal/actions/seal.js'
export { sign, type SignArgument, type SlotSignature } from '../seal/actions/sign.js'
export { computeSignature, type SignedMessage, verifySignature } from '../seal/actions/signature.js'
export { status, type StatusResult } from '../seal/actions/status.js'
export { verify, type VerifyArgument, type VerifyResult } from '../seal/actions/verify.js'
export type { Anchor, SealTimestamp } from '../seal/anchor.js'
export { createKey } from '../seal/bitcoin/keys.js'
export { decodeBubbleBabble, encodeBubbleBabble } from '../seal/bubble-babble.js'
export type { SealConfig } from '../seal/config.js'
export type { SealIdentity } from '../seal/identities.js'
export type { IdentityReport, SealReport, SealStatus } from '../seal/report.js'
export type { SealOptions } from '../seal/session.js'
