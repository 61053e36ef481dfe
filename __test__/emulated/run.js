// `npm run test:emulated [-- --quick] [platform…]`: builds the addons of other platforms, and runs them
// on this Linux machine, which must be x64. A platform whose emulator is missing is skipped.

import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { parseArgs } from 'node:util'

import { platformNamed } from '../../scripts/platforms.js'
import { cargoFlags, prebuild } from '../../scripts/prebuild.js'
import { ROOT, run } from '../../scripts/project.js'
import { EVERYWHERE } from './everywhere.js'
import { ARM_QEMU, Installation, lackOf, MACHINES } from './machines.js'
import { ON_WINDOWS } from './windows.js'

/** The crates whose own tests tell something there: the NEON kernels, and the files of Windows. */
const CRATES = {
  'linux-arm64-gnu': {
    runner: ARM_QEMU,
    names: ['work', 'hash', 'floats', 'graph', 'hamming', 'assets', 'copies'],
  },
  'win32-x64-gnu': { runner: ['wine'], names: ['files'] },
}

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean', default: false } },
  allowPositionals: true,
})
const machines = positionals.length > 0 ? positionals.map(machineNamed) : MACHINES

const home = fs.mkdtempSync(join(tmpdir(), 'iscc-kit-'))
fs.symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'))
after(() => fs.rmSync(home, { recursive: true }))

for (const machine of machines) {
  const { name, env } = machine
  test(name, { skip: lackOf(machine) }, async (t) => {
    const platform = await prebuild(platformNamed(name), values.quick)
    const installed = new Installation(join(home, name), platform, await machine.node(), env)
    const checks = { ...EVERYWHERE, ...(platform.system === 'win32' && ON_WINDOWS) }
    for (const [title, check] of Object.entries(checks))
      await t.test(title, () => check(installed, machine))
    if (name in CRATES) await t.test("the crates' own tests pass", () => testCrates(platform, env))
  })
}

function machineNamed(name) {
  const machine = MACHINES.find((known) => known.name === name)
  if (machine) return machine
  throw new Error(`name one of ${MACHINES.map((known) => known.name).join(', ')}`)
}

function testCrates(platform, env) {
  const { runner, names } = CRATES[platform.name]
  const command = ['env', ...Object.entries(env ?? {}).map((entry) => entry.join('=')), ...runner]
  run('cargo-zigbuild', [
    'test',
    '--tests',
    ...cargoFlags(platform, values.quick),
    `--config=target.${platform.triple}.runner=${JSON.stringify(command)}`,
    ...names.map((name) => `--package=iscc-kit-${name}`),
  ])
}
