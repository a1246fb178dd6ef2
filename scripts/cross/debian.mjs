// Unpacks Debian's packages for any processor into a folder. It needs apt, but not root, and installs nothing.
import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, run, toStderr } from '../lib/run.mjs';

/** The first release whose Node is 20 and whose musl runs Node. */
const SUITE = 'trixie';

/** The mirror that this machine's own packages come from. */
function mirror() {
  const args = ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian'];
  const [address] = run('apt-get', args, { stdio: ['ignore', 'pipe', 2] }).split('\n');
  return address || fail('apt knows no mirror of Debian. This needs Debian, after `apt-get update`.');
}

/**
 * Makes `folder` the root of a system with these packages and those that they depend on.
 * @param {string} folder
 * @param {'amd64' | 'arm64'} architecture
 * @param {string[]} packages
 */
export function fromDebian(folder, architecture, packages) {
  const state = join(folder, 'apt');
  const archives = join(state, 'archives');
  for (const name of ['lists', 'archives']) mkdirSync(join(state, name, 'partial'), { recursive: true });
  const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg';
  writeFileSync(join(state, 'sources.list'), `deb [signed-by=${keyring}] ${mirror()} ${SUITE} main\n`);
  writeFileSync(join(state, 'status'), '');
  const options = Object.entries({
    'Dir::State': state,
    'Dir::State::Status': join(state, 'status'),
    'Dir::Cache': state,
    'Dir::Etc::SourceList': join(state, 'sources.list'),
    'Dir::Etc::SourceParts': '-',
    'APT::Architecture': architecture,
    'APT::Architectures': architecture,
    'APT::Install-Recommends': 'false',
    'Acquire::Languages': 'none',
  }).map(([name, value]) => `--option=${name}=${value}`);
  run('apt-get', [...options, '-qq', 'update'], toStderr);
  run('apt-get', [...options, '-qq', 'install', '--download-only', ...packages], toStderr);

  for (const file of readdirSync(archives).filter((name) => name.endsWith('.deb'))) {
    run('dpkg-deb', ['--extract', join(archives, file), folder], toStderr);
  }
  symlinkSync(join('usr', 'lib'), join(folder, 'lib'));
  rmSync(state, { recursive: true });
}
