// `npm run lint:platforms`: runs clippy on all Rust, with its tests, for Windows and for macOS.

import { addTargets, skipCompilingC } from './cross.js'
import { platformNamed } from './platforms.js'
import { run } from './project.js'

/** With a Linux host on x64, these cover each system and each CPU. */
const TRIPLES = ['win32-x64-msvc', 'darwin-arm64'].map((name) => platformNamed(name).triple)

addTargets(TRIPLES)
TRIPLES.forEach(skipCompilingC)
run('cargo', [
  ...'clippy --workspace --all-targets --locked'.split(' '),
  ...TRIPLES.map((triple) => `--target=${triple}`),
  ...'-- -D warnings'.split(' '),
])
