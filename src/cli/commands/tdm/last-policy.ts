// `tdm.json` in the user's data folder remembers the policy URL that was last set.

import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

import { dataFolder } from '../../../common/data-folder.js'
import { isObject, parseJsonBytes } from '../../../common/json.js'
import { replaceFile } from '../../output/output-file.js'
import { causeOf, warn } from '../../output/streams.js'

const FORMAT_VERSION = 1
const FILE = 'tdm.json'

/** `last` stands for the one that is remembered. */
export function policyUrl(argument: string): string {
  if (argument !== 'last') return argument
  const path = join(dataFolder(), FILE)
  try {
    const json = parseJsonBytes(readFileSync(path))
    const { format_version: version, last_policy: url } = isObject(json)
      ? json
      : ({} as Record<string, unknown>)
    if (Number(version) > FORMAT_VERSION)
      throw new Error('the file needs a newer version of iscc-kit')
    if (typeof url !== 'string') throw new Error('the file has no field "last_policy"')
    return url
  } catch (cause) {
    const isAbsent = (cause as NodeJS.ErrnoException).code === 'ENOENT'
    throw new Error(
      isAbsent
        ? '"last" cannot be used, because no policy URL has been set yet; give the URL itself'
        : `${path}: ${causeOf(cause as Error)}`,
      { cause },
    )
  }
}

/** The files are stamped by now, so a failure here is only a warning. */
export async function rememberPolicy(url: string): Promise<void> {
  try {
    mkdirSync(dataFolder(), { recursive: true })
    const text = `${JSON.stringify({ format_version: FORMAT_VERSION, last_policy: url })}\n`
    await replaceFile(join(dataFolder(), FILE), [Buffer.from(text)])
  } catch (error) {
    warn(
      `iscc: cannot save the policy URL for "--policy last" in ${dataFolder()}: ${causeOf(error as Error)}`,
    )
  }
}
