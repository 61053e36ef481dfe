// `node __test__/install/check.js`: the tour on this machine's build, for platforms that do not run all tests.

import { deepStrictEqual } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

const here = import.meta.dirname
for (const name of ['by-import.mjs', 'by-require.cjs']) {
  const output = execFileSync(process.execPath, [join(here, name), join(here, '../../samples')])
  deepStrictEqual(JSON.parse(output), JSON.parse(readFileSync(join(here, 'expected.json'))))
  console.log(`${name}: as expected on ${process.platform}-${process.arch}`)
}
