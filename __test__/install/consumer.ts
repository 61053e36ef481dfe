import { genSumCodeV0Async, IsccError, type IsccErrorCode } from 'iscc-kit'
import { type DeclarationReport, verifyDeclaration } from 'iscc-kit/declare'
import { codeIscc } from 'iscc-kit/media'
import { type SealStatus, verify } from 'iscc-kit/seal'
import { openIndexes } from 'iscc-kit/search'
import { createServer, SearchOptions } from 'iscc-kit/server'
import { readTdm } from 'iscc-kit/tdm'

export async function use(path: string): Promise<unknown[]> {
  const size: number = (await genSumCodeV0Async(path)).filesize
  const iscc: string = (await codeIscc(path)).iscc
  const report: DeclarationReport = await verifyDeclaration('{}')
  const status: SealStatus = (await verify({ src: path })).status
  const reservation: 0 | 1 | null = (await readTdm(path)).reservation
  const code: IsccErrorCode = new IsccError('ISCC_CLOSED', '').code
  const indexes = await openIndexes('memory://')
  const url: string = await (
    await createServer({ indexes, settings: new SearchOptions() })
  ).listen()
  // @ts-expect-error: the typings are no `any`
  await verify({ source: path })
  return [size, iscc, report, status, reservation, code, url]
}
