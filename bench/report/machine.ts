import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import { peerVersions } from '../peers/install.js';

/** The hardware and the software of this run, as a list. */
export function describeMachine(): string {
  const rust = execFileSync('rustc', ['--version'], { encoding: 'utf8' }).split(' ')[1];
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB of memory`;
  return [
    `- ${cpus()[0].model}, ${availableParallelism()} cores, ${memory}`,
    `- ${type()} on ${machine()}, Node ${process.versions.node}, Rust ${rust}`,
    `- Peers: ${peerVersions().join(', ')}, CSDP 6.2 on OpenBLAS`,
  ].join('\n');
}
