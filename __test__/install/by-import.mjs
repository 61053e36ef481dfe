import * as root from 'iscc-kit'
import * as declare from 'iscc-kit/declare'
import * as media from 'iscc-kit/media'
import * as seal from 'iscc-kit/seal'
import * as search from 'iscc-kit/search'
import * as server from 'iscc-kit/server'
import * as tdm from 'iscc-kit/tdm'

import tour from './tour.cjs'

void tour({ root, media, search, tdm, declare, seal, server }, process.argv[2])
