// Finds the files that a bundler leaves behind, and that Electron cannot run from its archive.

import { dirname, join } from 'node:path'

/** The path of a file of `dist/`, or of one that a user has put beside a bundle. */
export function findPackageFile(
  name: string,
  inPackage = 'iscc-kit',
  folder = 'dist',
): string | undefined {
  const { existsSync } = process.getBuiltinModule('node:fs')
  // An ES module that a bundler has made of this file has no `__dirname`.
  const here =
    typeof __dirname === 'string' ? __dirname : dirname(process.argv[1] ?? process.execPath)
  const present = (path: string): string | undefined =>
    [path.replace(/\.asar(?=[\\/])/, '.asar.unpacked'), path].find(existsSync)
  const beside = present(join(here, name))
  if (beside) return beside
  try {
    const { resolve } = process.getBuiltinModule('node:module').createRequire(join(here, name))
    return present(join(dirname(resolve(`${inPackage}/package.json`)), folder, name))
  } catch {
    return undefined
  }
}
