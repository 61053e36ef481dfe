# Builds and tests the addon of each platform. A tag v<version> also publishes, with the secret NPM_TOKEN.
name: Release

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - run: node scripts/runtimes.js && npm run build && npm run lint
      # The public test files are not in the repository, so the tests that need them may skip here.
      - run: CI='' npm test

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64-gnu, runner: ubuntu-24.04, triple: x86_64-unknown-linux-gnu }
          - { name: linux-x64-musl, runner: ubuntu-24.04, triple: x86_64-unknown-linux-musl }
          - { name: linux-arm64-gnu, runner: ubuntu-24.04-arm, triple: aarch64-unknown-linux-gnu }
          - { name: linux-arm64-musl, runner: ubuntu-24.04-arm, triple: aarch64-unknown-linux-musl }
          - { name: darwin-x64, runner: macos-15-intel, triple: x86_64-apple-darwin }
          - { name: darwin-arm64, runner: macos-15, triple: aarch64-apple-darwin }
          - { name: win32-x64-msvc, runner: windows-2025, triple: x86_64-pc-windows-msvc }
          - { name: win32-arm64-msvc, runner: windows-11-arm, triple: aarch64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      ISCC_KIT_PREBUILT: npm/${{ matrix.name }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: dtolnay/rust-toolchain@stable
        with: { targets: '${{ matrix.triple }}' }
      - run: node scripts/prebuild.js ${{ matrix.name }} && npm run build
      - if: ${{ !endsWith(matrix.name, 'musl') }}
        run: |
          cargo test --locked -p iscc-kit-work -p iscc-kit-files -p iscc-kit-hash -p iscc-kit-floats -p iscc-kit-graph -p iscc-kit-hamming -p iscc-kit-assets -p iscc-kit-copies -p iscc-kit-seal
          CI='' npm test -- __test__/codes/vectors.test.js __test__/jobs/workers.test.js
          node __test__/install/check.js
      - if: ${{ endsWith(matrix.name, 'musl') }}
        run: docker run --rm -v "$PWD:/app" -w /app node:24-alpine node __test__/install/check.js
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: npm/${{ matrix.name }}/*.node
          if-no-files-found: error

  electron:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: linux-x64-gnu
            runner: ubuntu-24.04
            app: xvfb-run out/example-linux-x64/example --no-sandbox
          - name: darwin-arm64
            runner: macos-15
            app: out/example-darwin-arm64/example.app/Contents/MacOS/example
          - name: win32-x64-msvc
            runner: windows-2025
            app: out/example-win32-x64/example.exe
    runs-on: ${{ matrix.runner }}
    env:
      ISCC_KIT_PREBUILT: npm/${{ matrix.name }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: actions/download-artifact@v5
        with: { name: '${{ matrix.name }}', path: 'npm/${{ matrix.name }}' }
      - run: npm run build && npm pack
      - name: Run every entry point on Electron's V8, and then the packaged app
        working-directory: examples/electron
        run: |
          npm install ../../iscc-kit-*.tgz
          electron=$(node -p "require('electron')" | tail -n 1)
          ELECTRON_RUN_AS_NODE=1 "$electron" ../../__test__/install/check.js
          npm run package
          ${{ matrix.app }} --code=../../samples/book.pdf | grep '"name":"The Keeper"'

  publish:
    if: ${{ startsWith(github.ref, 'refs/tags/v') }}
    needs: [test, build, electron]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: actions/download-artifact@v5
        with: { path: npm }
      - run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - run: ISCC_KIT_PREBUILT=npm/linux-x64-gnu npm run build && node scripts/release.js "$RUNNER_TEMP/release"
      - name: Publish the platforms, and then the package that names them
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          for folder in "$RUNNER_TEMP"/release/iscc-kit-* "$RUNNER_TEMP/release/iscc-kit"; do
            # A run that failed halfway can be run again.
            if ! npm view "$(basename "$folder")@${GITHUB_REF_NAME#v}" version >/dev/null 2>&1; then
              npm publish "$folder" --access public
            fi
          done
