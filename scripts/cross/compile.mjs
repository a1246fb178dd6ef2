// Compiles the addon for any platform on Linux x64, with Zig as the linker and as the source of C libraries.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, run, toStderr } from '../lib/run.mjs';
import { cache, cached, fromCondaForge, fromPyPI } from './cache.mjs';

/** The workspace's `rust-version`, so that each release proves it. */
const RUST = `${/^rust-version = "(.+)"/m.exec(readFileSync(join(root, 'Cargo.toml'), 'utf8'))?.[1]}.0`;
const ZIG = '0.15.2';
const ZIGBUILD = '0.24.1';
const TARGET_DIR = join(cache, 'target');

/** The oldest glibc that Rust supports. */
export const GLIBC = '2.17';

/** @type {Record<string, string>} */
const TRIPLES = {
  'darwin-arm64': 'aarch64-apple-darwin',
  'darwin-x64': 'x86_64-apple-darwin',
  'linux-arm64-gnu': 'aarch64-unknown-linux-gnu',
  'linux-arm64-musl': 'aarch64-unknown-linux-musl',
  'linux-x64-gnu': 'x86_64-unknown-linux-gnu',
  'linux-x64-musl': 'x86_64-unknown-linux-musl',
  // The MSVC target links only with Microsoft's libraries. Node-API is a C interface, so Node loads either.
  'win32-x64-msvc': 'x86_64-pc-windows-gnullvm',
};

/**
 * Installs Rust with rustup, and returns whether it could. The user's own toolchains stay as they are.
 * @param {string} folder
 */
function fromRustup(folder) {
  const home = `${folder}.rustup`;
  const rustup = (/** @type {string[]} */ ...args) =>
    spawnSync('rustup', args, {
      ...toStderr,
      env: { ...process.env, RUSTUP_HOME: home, RUST_BACKTRACE: '0' },
    }).status === 0;
  const installed = rustup(
    'toolchain',
    'install',
    RUST,
    '--no-self-update',
    '--profile=minimal',
    '-c',
    'rust-src',
  );
  if (installed) {
    // A mirror may lack some of these.
    for (const triple of Object.values(TRIPLES)) rustup('target', 'add', '--toolchain', RUST, triple);
    const toolchains = join(home, 'toolchains');
    renameSync(join(toolchains, readdirSync(toolchains)[0]), folder);
  }
  rmSync(home, { recursive: true, force: true });
  return installed;
}

/** @param {string} folder */
function installRust(folder) {
  if (fromRustup(folder)) return;
  console.error('rustup could not install Rust, so it comes from conda-forge.');
  // It has no standard library for the other targets.
  const triples = Object.values(TRIPLES).filter((triple) => /(linux-gnu|darwin)$/.test(triple));
  const names = ['rust', 'rust-src', ...triples.map((triple) => `rust-std-${triple}`)];
  fromCondaForge(folder, 'linux-64', ['--no-deps', ...names.map((name) => `${name}=${RUST}`)]);
}

function rustTools() {
  return cached(`rust-${RUST}`, installRust);
}

/** The folder with `bin/cargo-zigbuild` and `ziglang/zig`. */
function zigTools() {
  return cached(`zig-${ZIG}-zigbuild-${ZIGBUILD}`, (folder) =>
    fromPyPI(folder, [`ziglang==${ZIG}`, `cargo-zigbuild==${ZIGBUILD}`]),
  );
}

/** @param {string} folder */
function installLibnodeStub(folder) {
  // napi-build wants to link against Node, although the addon looks up Node-API's functions as it loads.
  mkdirSync(folder);
  writeFileSync(join(folder, 'libnode.dll'), '');
  writeFileSync(join(folder, 'libnode.a'), '!<arch>\n');
}

/**
 * The environment in which `cargo` and `zig` are the cache's.
 * @returns {NodeJS.ProcessEnv}
 */
export function crossEnvironment() {
  const rust = join(rustTools(), 'bin');
  const zig = zigTools();
  // These would replace the targets' own flags, and `target-cpu=native` would make a binary for this machine alone.
  const { RUSTFLAGS, CARGO_ENCODED_RUSTFLAGS, ...inherited } = process.env;
  // A musl target is static by default, and so cannot be a shared library.
  const dynamic = '-C target-feature=-crt-static';
  return {
    ...inherited,
    PATH: [rust, join(zig, 'bin'), join(zig, 'ziglang'), process.env.PATH].join(delimiter),
    // rust-objcopy, which strips the binaries for macOS, finds LLVM only here.
    LD_LIBRARY_PATH: join(rustTools(), 'lib'),
    CARGO_TARGET_DIR: TARGET_DIR,
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_MUSL_RUSTFLAGS: dynamic,
    CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_RUSTFLAGS: dynamic,
    CARGO_ZIGBUILD_CACHE_DIR: join(cache, 'zigbuild'),
    CARGO_ZIGBUILD_PYTHON_PATH: 'false',
    ZIG_GLOBAL_CACHE_DIR: join(cache, 'zig'),
    LIBNODE_PATH: cached('libnode', installLibnodeStub),
  };
}

/** @param {string} triple */
function libraryName(triple) {
  if (triple.includes('windows')) return 'coneprog_node.dll';
  return `libconeprog_node.${triple.includes('apple') ? 'dylib' : 'so'}`;
}

/** @param {string} triple */
function hasStandardLibrary(triple) {
  return existsSync(join(rustTools(), 'lib', 'rustlib', triple));
}

/**
 * Takes many targets at once, since the link-time optimisation of each uses a single core.
 * @param {string[]} triples
 * @param {string[]} flags
 * @param {NodeJS.ProcessEnv} env
 */
function zigbuild(triples, flags, env) {
  if (triples.length === 0) return;
  const targets = triples.flatMap((triple) => ['--target', triple.replace(/linux-gnu$/, `$&.${GLIBC}`)]);
  const args = ['zigbuild', '--release', '--locked', '--package', 'coneprog-node', ...targets, ...flags];
  run('cargo', args, { ...toStderr, env });
}

/**
 * Builds the release binaries, and returns the path of each. A standard library that is missing is built too.
 * @param {string[]} platforms
 */
export function crossCompile(platforms) {
  const env = crossEnvironment();
  const triples = platforms.map((platform) => TRIPLES[platform]);
  // -Zbuild-std needs this. All the calls get it, since a change makes cargo rebuild the macros that they share.
  if (!Object.values(TRIPLES).every(hasStandardLibrary)) env.RUSTC_BOOTSTRAP = '1';
  // With the host among its targets, cargo keys all it compiles differently. Apart, any list finds the same cache.
  const host = triples.filter((triple) => triple === TRIPLES['linux-x64-gnu']);
  const foreign = triples.filter((triple) => !host.includes(triple));
  const withoutLibrary = foreign.filter((triple) => !hasStandardLibrary(triple));
  zigbuild(host, [], env);
  zigbuild(foreign.filter(hasStandardLibrary), [], env);
  zigbuild(withoutLibrary, ['-Zbuild-std'], env);
  return triples.map((triple) => join(TARGET_DIR, triple, 'release', libraryName(triple)));
}
