// The package as users install it, outside the checkout.

import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

import { createPackageWithOptions, extractAll } from '@electron/asar'
import test from 'ava'
import { build } from 'esbuild'

import { PLATFORMS } from '../../scripts/platforms.js'
import { layOutRelease } from '../../scripts/release.js'
import { hasRuntimes, pathOf, RUNTIMES } from '../../scripts/runtimes.js'
import {
  execute,
  folderWith,
  iscc,
  needing,
  NODE_EXTRA_CA_CERTS,
  ROOT,
} from '../support/environment.js'

const installed = needing('the registry, and node scripts/runtimes.js', hasRuntimes(), test.serial)
const [HERE, SAMPLES] = [import.meta.dirname, join(ROOT, 'samples')]
const EXPECTED = JSON.parse(fs.readFileSync(join(HERE, 'expected.json'), 'utf8'))
const LOADERS = ['by-import.mjs', 'by-require.cjs']
const ADDON = fs.readdirSync(join(ROOT, 'dist')).find((name) => name.endsWith('.node'))
const WITHOUT_RUST = {
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !['cargo', 'rustc'].some((name) => fs.existsSync(join(folder, name))))
    .join(delimiter),
}

let [home, tarball, app] = []

function npm(cwd, args, env = WITHOUT_RUST) {
  // `npm test` hands down its own settings, the project's folder among them.
  const outer = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  )
  const options = {
    cwd,
    env: { ...Object.fromEntries(outer), NODE_EXTRA_CA_CERTS, ...env },
    encoding: 'utf8',
    stdio: 'pipe',
  }
  return execFileSync('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], options)
}

function pack(folder) {
  // Its script would replace the addon by a release build, which takes minutes.
  const output = npm(home, ['pack', '--silent', '--ignore-scripts', folder], {})
  return join(home, output.trim().split('\n').at(-1))
}

function appWith(name, specs, env) {
  const folder = join(home, name)
  fs.cpSync(HERE, folder, { recursive: true })
  fs.writeFileSync(join(folder, 'package.json'), '{"private": true}')
  npm(folder, ['install', ...specs], env)
  return folder
}

async function tourOf(t, script, program = process.execPath) {
  const { stdout, stderr, status } = await execute(program, [script, SAMPLES], {
    cwd: tmpdir(),
    env: WITHOUT_RUST,
  })
  t.is(status, 0, `${script}: ${stderr}`)
  t.deepEqual(JSON.parse(stdout), EXPECTED, script)
}

async function checkApp(t, folder, program = process.execPath) {
  for (const loader of LOADERS) await tourOf(t, join(folder, loader), program)
  const args = ['code', '--json', join(SAMPLES, 'book.pdf'), join(SAMPLES, 'lighthouse.jpg')]
  const own = await execute(program, [join(folder, 'node_modules/.bin/iscc'), ...args], {
    cwd: folder,
    env: WITHOUT_RUST,
  })
  t.like(own, { status: 0, stdout: (await iscc(args)).stdout })
}

function copyOfApp(t) {
  const folder = folderWith(t)
  execFileSync('cp', ['-al', `${app}/.`, folder])
  return folder
}

test.before(() => {
  if (!hasRuntimes()) return
  home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'iscc-kit-')))
  tarball = pack(ROOT)
  app = appWith('packed', [tarball])
})

test.after.always(() => home && fs.rmSync(home, { recursive: true }))

installed('it takes under 75 MB, and nothing in it has an install script', (t) => {
  const modules = join(app, 'node_modules')
  const sizes = fs
    .readdirSync(modules, { recursive: true })
    .map((name) => fs.lstatSync(join(modules, name)))
  const megabytes = sizes.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0) / 1e6
  t.log(`installed size: ${megabytes.toFixed(1)} MB`)
  t.true(megabytes < 75)
  t.notRegex(fs.readFileSync(join(app, 'package-lock.json'), 'utf8'), /hasInstallScript/)
})

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  installed(`the tarball works on ${name}, without Rust`, (t) => checkApp(t, app, pathOf(runtime)))
}

installed('publint and attw pass, and a strict consumer compiles', async (t) => {
  fs.copyFileSync(join(app, 'consumer.ts'), join(app, 'consumer.mts'))
  const strict = `--noEmit --strict --exactOptionalPropertyTypes --target es2023 --types node --typeRoots ${ROOT}node_modules/@types`
  for (const [command, args] of [
    ['publint', `run ${tarball} --strict`],
    ['attw', tarball],
    ['tsc', `${strict} --module nodenext consumer.ts consumer.mts`],
    ['tsc', `${strict} --module preserve consumer.ts`],
  ]) {
    const { status, stdout, stderr } = await execute(
      join(ROOT, 'node_modules/.bin', command),
      args.split(' '),
      { cwd: app },
    )
    t.is(status, 0, stdout + stderr)
  }
})

installed("a release finds its platform's package, and says what to do without one", async (t) => {
  const [release, host] = [
    folderWith(t),
    PLATFORMS.find(({ binary }) => basename(binary) === ADDON),
  ]
  layOutRelease(release, [{ ...host, binary: join(ROOT, 'dist', ADDON) }])
  const { optionalDependencies, scripts } = JSON.parse(
    fs.readFileSync(join(release, 'iscc-kit/package.json')),
  )
  t.deepEqual([Object.keys(optionalDependencies).length, scripts], [8, undefined])
  // By hand, since the registry must not be asked for packages that are not published.
  const folder = copyOfApp(t)
  const modules = join(folder, 'node_modules')
  fs.rmSync(join(modules, 'iscc-kit'), { recursive: true })
  for (const name of fs.readdirSync(release)) {
    fs.mkdirSync(join(modules, name))
    execFileSync('tar', [
      'xf',
      pack(join(release, name)),
      '-C',
      join(modules, name),
      '--strip-components=1',
    ])
  }
  await checkApp(t, folder)

  const failure = async (code = '') =>
    (await execute(process.execPath, ['-e', `${code}; require('iscc-kit')`], { cwd: folder }))
      .stderr
  t.regex(
    await failure("Object.defineProperty(process, 'arch', {value: 'riscv64'})"),
    /none for linux-riscv64; .* install Rust/,
  )
  const binary = join(modules, `iscc-kit-${host.name}`, ADDON)
  fs.writeFileSync(binary, 'x'.repeat(999))
  t.regex(await failure(), /does not load on this system \(.*ELF/)
  fs.rmSync(dirname(binary), { recursive: true })
  t.regex(
    await failure(),
    new RegExp(`without --omit=optional, so that npm also installs iscc-kit-${host.name}`),
  )
})

installed('it needs no external buffer, which Electron forbids', async (t) => {
  const folder = copyOfApp(t)
  const path = join(folder, 'node_modules/iscc-kit/dist', ADDON)
  const binary = fs.readFileSync(path, 'latin1')
  // The addon looks up Node-API by name, so a changed name takes a function away from it.
  const without = (names) => {
    t.regex(binary, names)
    fs.rmSync(path)
    fs.writeFileSync(
      path,
      binary.replace(names, (name) => name.toUpperCase()),
      'latin1',
    )
  }
  without(/napi_create_external_(array)?buffer/g)
  await tourOf(t, join(folder, LOADERS[0]))
  without(/napi_create_buffer_copy/g)
  t.not((await execute(process.execPath, [join(folder, LOADERS[0]), SAMPLES])).status, 0)
})

installed('it works from an esbuild bundle, beside the package or alone', async (t) => {
  const options = {
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    outExtension: { '.js': '.cjs' },
  }
  const entry = { main: join(app, 'by-import.mjs') }
  const banner = {
    js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url)",
  }
  const outdir = join(app, 'bundled')
  await build({
    ...options,
    entryPoints: entry,
    outdir,
    external: ['*.node'],
    format: 'esm',
    banner,
    outExtension: { '.js': '.mjs' },
  })
  await tourOf(t, join(outdir, 'main.mjs'))

  const alone = folderWith(t)
  const entryPoints = {
    ...entry,
    'pdf-worker': join(app, 'node_modules/iscc-kit/dist/pdf-worker.cjs'),
  }
  await build({ ...options, entryPoints, outdir: alone, loader: { '.node': 'copy' } })
  fs.copyFileSync(
    join(app, 'node_modules/@hyzyla/pdfium/dist/pdfium.wasm'),
    join(alone, 'pdfium.wasm'),
  )
  await tourOf(t, join(alone, 'main.cjs'))
})

installed('it works with its native files in app.asar.unpacked', async (t) => {
  const [resources, scratch] = [folderWith(t), folderWith(t)]
  const archive = join(resources, 'app.asar')
  await createPackageWithOptions(app, archive, {
    unpackDir: 'node_modules/{iscc-kit*,@hyzyla,@jsquash,@resvg}',
  })
  // Electron shows an archive as a folder, from which the system can load nothing.
  extractAll(archive, scratch)
  for (const name of [ADDON, 'pdf-worker.cjs'])
    fs.rmSync(join(scratch, 'node_modules/iscc-kit/dist', name))
  fs.rmSync(archive)
  fs.cpSync(scratch, archive, { recursive: true })
  await tourOf(t, join(archive, LOADERS[1]))
})

installed('an install from a git URL builds it', async (t) => {
  t.timeout(15 * 60_000)
  // The addon of this checkout comes from the same script, and linking it again takes minutes.
  const env = { ISCC_KIT_PREBUILT: join(ROOT, 'dist') }
  await checkApp(t, appWith('from-git', [`git+${pathToFileURL(ROOT)}`], env))
})
