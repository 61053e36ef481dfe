// `iscc explain`

import { Code, isccDecompose } from '../../codes/index.js'
import { statIfPresent } from '../../folders/walk.js'
import { Exit } from '../output/exit.js'
import { errorFields, jsonLine, StandardOutput, warn } from '../output/streams.js'

interface Explained {
  iscc: string
  typeId: string
  explanation: string
}

export async function explain(inputs: string[], { json }: { json?: true }): Promise<Exit> {
  const output = new StandardOutput()
  let status: Exit = Exit.OK
  for (const input of inputs) {
    try {
      const code = describe(input)
      const units = isccDecompose(code.iscc).map(describe)
      await output.write(json ? jsonLine({ ...code, units }) : asText(code, units))
    } catch (error) {
      const hint = statIfPresent(input) ? '; to compute the ISCC of a file, use "iscc code"' : ''
      warn(`iscc: ${(error as Error).message}${hint}`)
      if (json) await output.write(jsonLine({ input, error: errorFields(error as Error) }))
      status = Exit.TROUBLE
    }
  }
  await output.end()
  return status
}

function describe(iscc: string): Explained {
  const { uri, typeId, explain: explanation } = new Code(iscc)
  return { iscc: uri, typeId, explanation }
}

function asText(code: Explained, units: Explained[]): string {
  const line = ({ iscc, explanation }: Explained): string => `${iscc}  ${explanation}\n`
  return [code, ...(units.length > 1 ? units : [])].map(line).join('  ')
}
