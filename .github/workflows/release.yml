# Builds and tests every platform on its own hardware. A version tag then publishes; a manual run does not.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUST_VERSION: "1.95"
  BUILD_AND_TEST: npm run dist && npm test && npm run test:install

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # The Linux images fix the C library: a binary needs at least the one that it was built on.
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04, image: "node:20-bullseye" }
          - { platform: linux-x64-musl, runner: ubuntu-24.04, image: "node:20-alpine" }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm, image: "node:20-bullseye" }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm, image: "node:20-alpine" }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64-msvc, runner: windows-2025 }
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4

      - name: Build and test in a container
        if: matrix.image
        run: |
          docker run --rm --init --volume "$PWD:/project" --workdir /project \
            --env CI --env RUST_VERSION --env BUILD_AND_TEST --env GITHUB_SERVER_URL --env GITHUB_REPOSITORY \
            '${{ matrix.image }}' sh -ec '
              if command -v apk; then apk add --no-cache build-base curl; fi
              curl -fsSL https://sh.rustup.rs | sh -s -- -y --profile minimal --default-toolchain "$RUST_VERSION"
              . "$HOME/.cargo/env"
              eval "$BUILD_AND_TEST"
            '

      - if: ${{ !matrix.image }}
        uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Build and test on the runner
        if: ${{ !matrix.image }}
        run: |
          rustup toolchain install "$RUST_VERSION" --profile minimal
          rustup default "$RUST_VERSION"
          eval "$BUILD_AND_TEST"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: release/*.tgz
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          path: release
      - name: Publish the binaries, then the package that depends on them
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          version=$(node -p "require('./package.json').version")
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "The tag is $GITHUB_REF_NAME, but package.json has version $version." >&2
            exit 1
          fi
          registry=$(npm config get registry)
          echo "${registry#https:}:_authToken=\${NPM_TOKEN}" >> ~/.npmrc

          # Passing over what is already there lets a run that failed halfway be run again.
          publish() {
            if [ -z "$(npm view "$1@$version" version 2>/dev/null)" ]; then
              npm publish "./release/$2/$1-$version.tgz" --provenance --access public
            fi
          }
          for platform in $(ls npm); do publish "coneprog-$platform" "$platform"; done
          publish coneprog linux-x64-gnu
