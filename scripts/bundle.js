// Bundles src/ into dist/, and writes the typings.
//
// Each entry point is CommonJS behind a thin ES module, so `import` and `require` share one
// instance. The command is bundled apart, since each chunk more would cost load time.

import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'

import { generateDtsBundle } from 'dts-bundle-generator'
import { rolldown } from 'rolldown'

import { DIST, replaceFile, ROOT } from './project.js'

const ENTRY_POINTS = {
  index: 'src/codes/index.ts',
  media: 'src/media/index.ts',
  search: 'src/search/index.ts',
}

/** @returns {Promise<void>} */
export async function bundle() {
  const library = await chunksOf(ENTRY_POINTS, 'shared')
  const command = await chunksOf({ iscc: 'src/cli/main.ts' }, 'iscc')
  const worker = await chunksOf({ 'pdf-worker': 'src/media/pdf/worker.ts' }, 'pdf')
  for (const name of readdirSync(DIST).filter((file) => file.endsWith('.cjs'))) {
    rmSync(join(DIST, name))
  }
  for (const { fileName, code } of [...library, ...command, ...worker]) {
    replaceFile(join(DIST, fileName), code, code.startsWith('#!') ? 0o755 : 0o644)
  }
  for (const { name, exports } of library.filter((chunk) => chunk.isEntry)) {
    replaceFile(join(DIST, `${name}.js`), moduleWrapper(name, exports))
  }
  for (const [name, source] of Object.entries(ENTRY_POINTS)) {
    const text = typings(source)
    replaceFile(join(name === 'index' ? ROOT : DIST, `${name}.d.ts`), text)
    replaceFile(join(DIST, `${name}.d.cts`), text)
  }
}

/**
 * @param {Record<string, string>} input
 * @param {string} chunkPrefix
 * @returns {Promise<import('rolldown').OutputChunk[]>}
 */
async function chunksOf(input, chunkPrefix) {
  const { dependencies, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const build = await rolldown({
    cwd: ROOT,
    input,
    external: Object.keys(dependencies),
    platform: 'node',
    transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
  })
  const { output } = await build.generate({
    format: 'cjs',
    strict: true,
    comments: false,
    entryFileNames: '[name].cjs',
    // What entry points share goes into one chunk, however many of them use each part.
    ...(Object.keys(input).length > 1 && {
      codeSplitting: { groups: [{ name: 'core', minShareCount: 2 }] },
    }),
    chunkFileNames: `${chunkPrefix}-[name].cjs`,
  })
  await build.close()
  return output.filter((file) => file.type === 'chunk')
}

/**
 * An `import` of the CommonJS file would have Node scan it for exports, which doubles the load time.
 * Bundlers, which cannot follow this, get the CommonJS file through the `module` condition.
 * @param {string} entry
 * @param {string[]} names
 * @returns {string}
 */
function moduleWrapper(entry, names) {
  const load = "process.getBuiltinModule('node:module').createRequire(import.meta.url)"
  return `export const { ${names.join(', ')} } = ${load}('./${entry}.cjs')\n`
}

/**
 * @param {string} source
 * @returns {string}
 */
function typings(source) {
  const [declarations] = generateDtsBundle(
    [{ filePath: join(ROOT, source), output: { noBanner: true, exportReferencedTypes: false } }],
    { preferredConfigPath: join(ROOT, 'tsconfig.json') },
  )
  return `// Generated from src/ by "npm run build".\n/// <reference types="node" />\n\n${declarations}`
}
