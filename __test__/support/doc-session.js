// Types the examples of a page into one shell, as a reader would, and compares what it prints.
//
// - In a `console` block, a command follows `$ `, and the lines below it are its stdout and stderr.
//   It must succeed, unless `echo $?` comes next. One that ends with `&` is awaited for its lines.
// - An `sh` block must succeed, whatever it prints.
// - A `js` block is saved under the name in its first line.

import { spawn } from 'node:child_process'
import * as fs from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { createInterface } from 'node:readline'

import { examplesIn, onLoopback } from './doc-examples.js'
import { ROOT } from './environment.js'

const SHOWN_FOLDER = '/home/you/iscc-kit'
const END = '\x1e'

/** These differ in each run, but one that the page shows twice must be the same value twice. */
const NAMES = /ISCC:MAI\w{13}|did:key:\w+|\b1[A-Za-z0-9]{25,33}\b|\bx[a-z]{4}(?:-[a-z]{5}){16}/
/** These may be anything: times, and the ports of servers. */
const CHANCES = /\d{4}-\d\d-\d\dT[\d:.]+Z|\b\d{13}\b|127\.0\.0\.1:\d+/
const VARYING = new RegExp(`${NAMES.source}|${CHANCES.source}`, 'g')

/** These commands put a URL into a file, and do not contact it. */
const WRITES_A_URL = /^iscc tdm (policy|set) /

/** The shell's own stdout, which it also holds as descriptor 9, passes for a terminal. */
const AS_ON_A_TERMINAL = `
  import { fstatSync } from 'node:fs'
  if (fstatSync(1).ino === fstatSync(9).ino) process.stdout.isTTY = true`

/**
 * `places` are as for `runExamples`. Returns the page with the real output in place of the shown one,
 * but with the page's own values for what varies.
 */
export async function replay(t, page, cwd, places) {
  const shell = openShell(t, cwd)
  const realOf = new Map()
  const typed = (command) => {
    const real = command.replace(
      VARYING,
      (shown) => realOf.get(shown) ?? t.fail(`no command has printed ${shown}`),
    )
    return WRITES_A_URL.test(real) ? real : onLoopback(page, real, places)
  }
  const asShown = (output, shown) => {
    const values = shown.match(VARYING) ?? []
    return output.replaceAll(fs.realpathSync(cwd), SHOWN_FOLDER).replace(VARYING, (real) => {
      const known = [...realOf].find(([, value]) => value === real)?.[0]
      const value = values.shift() ?? known ?? real
      if (NAMES.test(real) && (known !== undefined || realOf.has(value))) return known ?? real
      realOf.set(value, real)
      return value
    })
  }

  const results = []
  for (const { kind, code } of examplesIn(page)) {
    let result = kind === 'console' ? '' : code
    const steps = {
      console: () =>
        [...code.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)].map((step) =>
          step.slice(1),
        ),
      sh: () => [[`(set -e\n${code})`]],
      js: () => [[`cat > ${/^\/\/ (\S+)/.exec(code)[1]} <<'EOF'\n${code}EOF`]],
    }[kind]()
    for (const [place, [command, shown]] of steps.entries()) {
      const lines = command.endsWith('&') ? shown.split('\n').length - 1 : 0
      const { output, status } = await shell(typed(command), lines)
      if (steps[place + 1]?.[0] !== 'echo $?') t.is(status, 0, `${command}\n${output}`)
      if (kind === 'console') result += `$ ${command}\n${asShown(output, shown)}`
    }
    results.push(result)
  }
  return fs
    .readFileSync(join(ROOT, page), 'utf8')
    .replace(/^```(\w*)\n.*?^```$/gms, (block, kind) =>
      kind === 'text' ? block : `\`\`\`${kind}\n${results.shift()}\`\`\``,
    )
}

/** Returns a function that runs a command, and waits for its end and for at least so many lines. */
function openShell(t, cwd) {
  const bash = spawn('bash', {
    cwd,
    detached: true,
    stdio: ['pipe', 'pipe', 'inherit'],
    env: {
      PATH: dirname(process.execPath) + delimiter + process.env.PATH,
      HOME: cwd,
      PORT: '0',
      ISCC_SEARCH_PORT: '0',
      TERM: 'dumb',
      NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(AS_ON_A_TERMINAL)}`,
    },
  })
  t.teardown(() => process.kill(-bash.pid, 'SIGKILL'))
  const reader = createInterface(bash.stdout)[Symbol.asyncIterator]()
  bash.stdin.write('exec 2>&1 9>&1; shopt -s expand_aliases; set -o pipefail; status=0\n')
  return async (command, leastLines) => {
    bash.stdin.write(`(exit $status)\n${command}\nstatus=$?; echo "${END}$status"\n`)
    let [output, status, count] = ['', undefined, 0]
    while (status === undefined || count < leastLines) {
      const { value, done } = await reader.next()
      if (done) throw new Error(`the shell has ended at: ${command}\n${output}`)
      const [text, end] = value.split(END)
      if (end === undefined) count++
      else status = Number(end)
      output += end === undefined ? `${text}\n` : text
    }
    return { output, status }
  }
}
