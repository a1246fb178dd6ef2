# Builds every platform's tarball on Linux, and tests those very files on each platform's own hardware.
# A version tag then publishes them; a manual run does not.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    uses: ./.github/workflows/ci.yml

  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          package-manager-cache: false
      - name: Check the tag and the repository
        if: github.event_name == 'push'
        run: |
          version=$(node -p "require('./package.json').version")
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "The tag is $GITHUB_REF_NAME, but package.json has version $version." >&2
            exit 1
          fi
          url="git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          if [ "$(node -p "require('./package.json').repository?.url")" != "$url" ]; then
            echo "Trusted publishing needs repository.url in package.json to be $url." >&2
            exit 1
          fi
      - run: npm run dist:all
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release
          if-no-files-found: error

  test:
    name: ${{ matrix.platform }}, Node ${{ matrix.node }}
    needs: build
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        platform:
          - darwin-arm64
          - darwin-x64
          - linux-arm64-gnu
          - linux-arm64-musl
          - linux-x64-gnu
          - linux-x64-musl
          - win32-x64-msvc
        node: [20, 24]
        include:
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm }
          - { platform: linux-x64-gnu, runner: ubuntu-24.04 }
          - { platform: linux-x64-musl, runner: ubuntu-24.04 }
          - { platform: win32-x64-msvc, runner: windows-2025 }
    env:
      TEST: npm ci --ignore-scripts && npm run test:install && npm run test:platforms -- --native
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: release
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          package-manager-cache: false

      - name: Test the tarballs
        if: ${{ !endsWith(matrix.platform, '-musl') }}
        run: eval "$TEST"
      - name: Test the tarballs on Alpine
        if: endsWith(matrix.platform, '-musl')
        run: docker run --rm --init --volume "$PWD:/project" --workdir /project "node:${{ matrix.node }}-alpine" sh -c "$TEST"
      - name: Test the solver's kernels on this processor
        if: matrix.node == 24 && !endsWith(matrix.platform, '-musl')
        run: |
          rustup toolchain install 1.95 --profile minimal --no-self-update
          cargo +1.95 test --locked --package coneprog

  publish:
    if: github.event_name == 'push'
    needs: [check, test]
    runs-on: ubuntu-24.04
    environment: npm
    permissions:
      contents: read
      id-token: write
    steps:
      # Trusted publishing needs npm 11.5.1 or newer, which comes with Node 24. It adds provenance by itself.
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          package-manager-cache: false
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: release
      - name: Publish the binaries, then the package that depends on them
        run: |
          version=${GITHUB_REF_NAME#v}
          if [[ $version == *-* ]]; then tag=next; else tag=latest; fi
          for tarball in ./release/coneprog-{darwin,linux,win32}-*.tgz ./release/registry/*.tgz; do
            name=$(basename "$tarball" "-$version.tgz")
            # Passing over what is already there lets a run that failed halfway be run again.
            if [ -z "$(npm view "$name@$version" version 2>/dev/null)" ]; then
              npm publish "$tarball" --access public --tag "$tag"
            fi
          done
