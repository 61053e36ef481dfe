// `npm run build`

import { setUp } from './setup.js'

await setUp()
