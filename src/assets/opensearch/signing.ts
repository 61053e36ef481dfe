// Amazon's Signature Version 4, which the official client computes.

import type { Connection, Transport } from '@opensearch-project/opensearch'

import { IsccError } from '../../common/errors.js'

/** The client's classes that sign each request, and that renew credentials before they expire. */
export async function signingFor(
  region: string,
): Promise<{ Connection: typeof Connection; Transport: typeof Transport }> {
  // Without the `catch`, a user's bundler would insist on this optional package.
  const { AwsSigv4Signer } = await import('@opensearch-project/opensearch/aws-v3').catch(
    (cause: unknown) => {
      const message = 'sigv4 needs version 3.5 or later of @opensearch-project/opensearch'
      throw new IsccError('ISCC_INVALID_SETTING', message, { cause })
    },
  )
  const {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: sessionToken,
  } = process.env
  // Without these the client asks the AWS SDK, which need not be installed otherwise.
  const fixed = accessKeyId && secretAccessKey && { accessKeyId, secretAccessKey, sessionToken }
  return AwsSigv4Signer({ region, ...(fixed && { getCredentials: async () => fixed }) })
}

/** The error for the caller, if a request was not sent for lack of credentials. */
export function missingCredentials({ name, message }: Error): IsccError | undefined {
  if (name === 'CredentialsProviderError')
    return new IsccError('ISCC_UNAUTHORIZED', `the AWS SDK finds no credentials: ${message}`)
  if (name !== 'AwsSigv4SignerError') return undefined
  return new IsccError(
    'ISCC_INVALID_SETTING',
    'sigv4 needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; to use a profile or a role instead, run: npm install @aws-sdk/credential-provider-node',
  )
}
