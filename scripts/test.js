// `npm test`: builds what is stale, then runs the Rust tests beside the JavaScript tests.
// With arguments, it runs only ava, and passes them on.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'

import { QUICK_CPP } from './addon.js'
import { readIfPresent, ROOT } from './project.js'
import { setUp } from './setup.js'
import { adviceOnSkipped } from './skipped.js'

/** The bindings have no tests in Rust, but with them the dependencies get the addon's features. */
const LIBRARIES = ['--workspace', '--exclude=iscc-kit-benchmark-peer']
/** The addon is built with a target too, so the two share their dependencies. */
const TARGET = '--target=host-tuple'
/** CI compiles the crates again, with overflow checks. Elsewhere the tests link those of the addon. */
const PROFILE = process.env['CI'] ? [] : ['--profile=dev', '--tests']
/** CI keeps the fuzzers' own counts, which are 20,000 or more. */
const FUZZING = process.env['CI'] ? {} : { FUZZ_CASES: '2000' }
/** Many tests wait for a timer or the disk. CI also runs Java and Python, so it keeps to package.json. */
const CONCURRENCY = process.env['CI'] ? [] : [`--concurrency=${availableParallelism() + 2}`]

/** @returns {Promise<{ hasPassed: boolean, output: Buffer }>} */
async function testRust() {
  process.stderr.write('iscc-kit: the Rust tests run meanwhile, and report at the end.\n')
  const args = ['test', '--locked', '--quiet', '--no-fail-fast', TARGET, ...PROFILE, ...LIBRARIES]
  const env = { ...FUZZING, ...QUICK_CPP, ...process.env }
  const cargo = spawn('cargo', args, { cwd: ROOT, env, stdio: ['ignore', 'pipe', 'pipe'] })
  /** @type {Buffer[]} */
  const chunks = []
  for (const stream of [cargo.stdout, cargo.stderr])
    stream.on('data', (chunk) => chunks.push(chunk))
  const [status] = await once(cargo, 'close').catch((/** @type {Error} */ error) => {
    chunks.push(Buffer.from(`cannot run cargo: ${error.message}\n`))
    return []
  })
  return { hasPassed: status === 0, output: Buffer.concat(chunks) }
}

/**
 * @param {string[]} args
 * @returns {Promise<{ hasPassed: boolean, skipped: string[] }>} with what each skipped test needs
 */
async function testJavaScript(args) {
  const folder = mkdtempSync(join(tmpdir(), 'iscc-kit-'))
  const SKIPPED_LIST = join(folder, 'skipped')
  const ava = spawn(
    process.execPath,
    [join(ROOT, 'node_modules/ava/entrypoints/cli.mjs'), ...args],
    {
      cwd: ROOT,
      env: { ...process.env, SKIPPED_LIST },
      stdio: 'inherit',
    },
  )
  const [status] = await once(ava, 'close')
  const skipped = readIfPresent(SKIPPED_LIST)?.trimEnd().split('\n') ?? []
  rmSync(folder, { recursive: true })
  return { hasPassed: status === 0, skipped }
}

/**
 * @param {{ hasPassed: boolean, output: Buffer }} rust
 * @returns {string}
 */
function reportOn({ hasPassed, output }) {
  if (!hasPassed) return `${output}\nThe Rust tests failed.`
  const counts = String(output).match(/(?<=^test result: .* )\d+(?= passed)/gm) ?? []
  return `${counts.map(Number).reduce((sum, count) => sum + count, 0)} Rust tests passed.`
}

const args = process.argv.slice(2)
await setUp({ tools: false })
const testingRust = args.length === 0 ? testRust() : undefined
// This takes one core, so cargo is started first.
await setUp()
const [javaScript, rust] = [
  await testJavaScript(args.length > 0 ? args : CONCURRENCY),
  await testingRust,
]
if (rust) console.log(`\n${reportOn(rust)}`)
// The list also has the tests that a title or a line number leaves out.
const isFiltered = args.some((arg) => /^(-m|--match)|:\d/.test(arg))
if (javaScript.skipped.length > 0 && !isFiltered) console.log(adviceOnSkipped(javaScript.skipped))
process.exitCode = javaScript.hasPassed && (rust?.hasPassed ?? true) ? 0 : 1
