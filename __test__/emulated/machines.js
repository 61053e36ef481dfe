// The machines that a Linux host on x64 can stand in for, and how Node is started on each.

import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'

import { muslNode } from '../../scripts/musl.js'
import { ROOT } from '../../scripts/project.js'
import { layOutRelease } from '../../scripts/release.js'
import { fetchRuntime, pathOf } from '../../scripts/runtimes.js'
import { windowsNode, WINE_VARIABLES } from '../../scripts/wine.js'

const ARM_LIBRARIES = '/usr/aarch64-linux-gnu'
/** With the oldest model that qemu has, as for x64 below. */
export const ARM_QEMU = ['qemu-aarch64', '-L', ARM_LIBRARIES, '-cpu', 'cortex-a53']

/** `needs` maps a program or a file to the Debian package that has it. Without `kernels`, they are the host's. */
export const MACHINES = [
  {
    name: 'linux-x64-gnu',
    needs: { 'qemu-x86_64': 'qemu-user' },
    node: async () => ['qemu-x86_64', '-cpu', 'Opteron_G1', await glibcNode('x64')],
    kernels: ['portable'],
  },
  {
    name: 'linux-arm64-gnu',
    needs: {
      'qemu-aarch64': 'qemu-user',
      [`${ARM_LIBRARIES}/lib/libstdc++.so.6`]: 'libstdc++6-arm64-cross',
    },
    node: async () => [...ARM_QEMU, await glibcNode('arm64')],
    kernels: ['neon', 'portable'],
  },
  { name: 'linux-x64-musl', needs: { 'apt-get': 'apt' }, node: () => muslNode('x64') },
  {
    name: 'linux-arm64-musl',
    needs: { 'apt-get': 'apt', 'qemu-aarch64': 'qemu-user' },
    node: async () => [...ARM_QEMU, ...(await muslNode('arm64'))],
    kernels: ['neon', 'portable'],
  },
  { name: 'win32-x64-gnu', needs: { wine: 'wine' }, node: windowsNode, env: WINE_VARIABLES },
]

async function glibcNode(cpu) {
  const runtime = { spec: `node-linux-${cpu}@20.19.0`, program: 'node' }
  await fetchRuntime(runtime)
  return pathOf(runtime)
}

/** The reason to skip a machine, or false. */
export function lackOf({ needs }) {
  const isPresent = (name) =>
    name.startsWith('/') ? fs.existsSync(name) : !spawnSync(name, ['--version']).error
  const missing = Object.keys(needs).filter((name) => !isPresent(name))
  return (
    missing.length > 0 && `needs apt-get install ${missing.map((name) => needs[name]).join(' ')}`
  )
}

/** The packages as they are published, installed in a folder on an emulated machine. */
export class Installation {
  #command
  #env
  #runs = 0

  /** `command` starts Node. The package's dependencies must be in a folder above `cwd`. */
  constructor(cwd, platform, command, env) {
    this.cwd = cwd
    this.#command = command
    this.#env = { ...process.env, ...env, ISCC_KIT_DATA_DIR: join(cwd, 'data') }
    layOutRelease(join(cwd, 'node_modules'), [platform])
    fs.cpSync(join(ROOT, '__test__/install'), cwd, { recursive: true })
    fs.cpSync(join(ROOT, 'samples'), join(cwd, 'samples'), { recursive: true })
    fs.copyFileSync(join(ROOT, '__test__/support/vectors.js'), join(cwd, 'vectors.mjs'))
  }

  /** Its streams are files, since Node cannot use a pipe of the host under Wine. */
  start(args, { input = '', env } = {}) {
    const paths = ['in', 'out', 'err'].map((end) => `${this.cwd}-${this.#runs}.${end}`)
    this.#runs++
    fs.writeFileSync(paths[0], input)
    const stdio = paths.map((path, place) => fs.openSync(path, place === 0 ? 'r' : 'w'))
    const [program, ...flags] = this.#command
    const options = { cwd: this.cwd, env: { ...this.#env, ...env }, stdio }
    const child = spawn(program, [...flags, ...args], options)
    stdio.forEach((descriptor) => fs.closeSync(descriptor))
    const [stdout, stderr] = paths.slice(1).map((path) => () => fs.readFileSync(path, 'utf8'))
    const ended = once(child, 'exit').then(([status, signal]) => ({
      status: status ?? signal,
      stdout: stdout(),
      stderr: stderr(),
    }))
    return { child, ended, stdout }
  }

  /** Returns stdout, and throws unless Node ends with `status`. */
  async node(args, { status = 0, ...options } = {}) {
    const ended = await this.start(args, options).ended
    if (ended.status === status) return ended.stdout
    throw new Error(`${args.join(' ')} ended with ${ended.status}:\n${ended.stdout}${ended.stderr}`)
  }

  iscc(args, options) {
    return this.node([CLI, ...args], options)
  }
}

export const CLI = 'node_modules/iscc-kit/dist/iscc.cjs'
