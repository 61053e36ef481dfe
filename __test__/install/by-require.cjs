const entryPoints = {
  root: require('iscc-kit'),
  declare: require('iscc-kit/declare'),
  media: require('iscc-kit/media'),
  seal: require('iscc-kit/seal'),
  search: require('iscc-kit/search'),
  server: require('iscc-kit/server'),
  tdm: require('iscc-kit/tdm'),
}

void require('./tour.cjs')(entryPoints, process.argv[2])
