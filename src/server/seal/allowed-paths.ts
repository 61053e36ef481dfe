import { realpath } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'

import { SIDECAR_SUFFIX } from '../../seal/index.js'
import { HttpError } from '../errors.js'

/** The answer is the same whether or not a file outside exists. */
export async function checkAllowed(
  path: string,
  name: string,
  folders: readonly string[],
): Promise<void> {
  const [places, roots] = await Promise.all([
    Promise.all([path, path + SIDECAR_SUFFIX].map(placeOf)),
    Promise.all(folders.map(placeOf)),
  ])
  if (!places.every((place) => roots.some((root) => isWithin(root, place))))
    throw new HttpError(
      403,
      `${name} is outside the folders that the daemon may use (allowedPaths); to transfer the file over HTTP instead, set "${name}": "-"`,
    )
}

/** With links resolved as far as it exists. Not `resolve`, which takes `link/..` for the link's own folder. */
async function placeOf(path: string): Promise<string> {
  try {
    return await realpath(path)
  } catch (error) {
    if (dirname(path) === path) throw error
    return join(await placeOf(dirname(path)), basename(path))
  }
}

function isWithin(root: string, place: string): boolean {
  const way = relative(root, place)
  return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way)
}
