// `npm start`: builds what is stale, then runs the CLI in the caller's folder.

import { createRequire } from 'node:module'

import { setUp } from './setup.js'

await setUp({ tools: false })
process.chdir(process.env['INIT_CWD'] ?? '.')
createRequire(import.meta.url)('../dist/iscc.cjs')
