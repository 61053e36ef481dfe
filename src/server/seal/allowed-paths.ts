import { realpath } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'

import { SIDECAR_SUFFIX } from '../../seal/index.js'
import { HttpError } from '../errors.js'

/** The answer is the same whether or not a file outside exists. */
export async function checkAllowed(
  path: string,
  name: string,
  folders: readonly string[],
): Promise<void> {
  if (!(await isAllowed(path, folders)))
    throw new HttpError(
      403,
      `${name} is outside the folders that the daemon may use (allowedPaths); to transfer the file over HTTP instead, set "${name}": "-"`,
    )
}

async function isAllowed(path: string, folders: readonly string[]): Promise<boolean> {
  const roots = await Promise.all(folders.map(placeOf))
  // Merely looking at `\\host\share` makes Windows log in to that host.
  const isRemote = process.platform === 'win32' && resolve(path).startsWith('\\\\')
  if (isRemote && ![...folders, ...roots].some((root) => isWithin(root, path))) return false
  const places = await Promise.all([path, path + SIDECAR_SUFFIX].map(placeOf))
  return places.every((place) => roots.some((root) => isWithin(root, place)))
}

/** With links resolved as far as it exists. Not `resolve`, which takes `link/..` for the link's own folder. */
async function placeOf(path: string): Promise<string> {
  try {
    return await realpath(path)
  } catch (error) {
    // On Windows, a drive may be missing.
    if (dirname(path) === path && isAbsolute(path)) return path
    if (dirname(path) === path) throw error
    return join(await placeOf(dirname(path)), basename(path))
  }
}

function isWithin(root: string, place: string): boolean {
  const way = relative(root, place)
  return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way)
}
