// The rules of an index, as documents in it that can be created but never changed. Where servers race
// to fix the realm or a length, one creates its claim, and the others are checked against that.

import { sha256 } from '../../common/builtins.js'
import { IsccError } from '../../common/errors.js'
import { LIMITS } from '../limits.js'
import type { AssetRecord } from '../record.js'
import { checkRecords, type Rules } from '../rules.js'
import { Failure } from './connection.js'
import type { Hit, IndexHandle } from './index-handle.js'

export const REALM_CLAIM = 'realm'

function claimOf(type: string): string {
  return `simprints-${sha256(type).toString('hex')}`
}

export function claimIds(types: string[]): string[] {
  return [REALM_CLAIM, ...types.map(claimOf)]
}

/** `fetched` has the claims of `claimIds` that exist. */
export function rulesIn(fetched: Map<string, Hit>, types: string[] = []): Rules {
  const value = (id: string): number | undefined => fetched.get(id)?._source?.claim
  const lengths = types.map((type) => [type, value(claimOf(type))] as const)
  return {
    realm: value(REALM_CLAIM),
    simprintBytes: new Map(
      lengths.filter((pair): pair is [string, number] => pair[1] !== undefined),
    ),
  }
}

/** Refuses records that break the rules, and fixes the rules that they are the first to need. */
export async function claimFor(
  index: IndexHandle,
  records: AssetRecord[],
  types: string[],
  known: Rules,
): Promise<void> {
  let rules: Rules | undefined = known
  await index.connection.retrying(async () => {
    const fixed = rules ?? rulesIn(await index.fetch(claimIds(types), ['claim']), types)
    rules = undefined
    const { realm, simprintBytes } = checkRecords(records, fixed)
    const lengths = [...simprintBytes].filter(([type]) => !fixed.simprintBytes.has(type))
    if (
      lengths.length > 0 &&
      Math.max(1, await index.count('claim')) - 1 + lengths.length > LIMITS.simprintTypes
    ) {
      throw new IsccError(
        'ISCC_TOO_LARGE',
        `an index can have at most ${LIMITS.simprintTypes} simprint types`,
      )
    }
    // The realm comes first, so that whoever loses it has fixed nothing.
    if (fixed.realm === undefined) await create(index, REALM_CLAIM, realm)
    for (const [type, bytes] of lengths) await create(index, claimOf(type), bytes)
  })
}

async function create(index: IndexHandle, id: string, claim: number | undefined): Promise<void> {
  const querystring = { op_type: 'create', require_alias: true, refresh: true }
  await index.connection
    .send({ method: 'PUT', path: `/${index.alias}/_doc/${id}`, querystring, body: { claim } })
    .catch((error: unknown) => {
      const isLost = error instanceof Failure && error.status === 409
      throw isLost
        ? new Failure(503, {
            reason:
              'another server has just set the realm or a simprint length of the index, which cannot be read yet',
          })
        : error
    })
}
