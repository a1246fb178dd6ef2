import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isQuadratic, type Model } from '../model/model.js';
import { nodeCommand, WorkerProcess } from '../workers/worker-process.js';
import { installNativePeers, installWasmPeers } from './install.js';
import type { PeerReply, PeerRequest } from './protocol.js';

/** Another solver, as the benchmark runs it. */
export interface Peer {
  name: string;
  /** Its name in the worker. */
  solver: string;
  worker: WorkerProcess<PeerRequest, PeerReply>;
  threads: number;
  takes(model: Model): boolean;
}

/** QOCO stores each cone as a dense block, so it is left out from this many rows in one cone. */
const QOCO_CONE_LIMIT = 3000;

const native: Peer['worker'] = new WorkerProcess(() => [
  installNativePeers(),
  join(__dirname, 'native_worker.py'),
]);

/** Each has a process of its own, so that cutting one off does not lose the other's optimised code. */
function wasm(): Peer['worker'] {
  return new WorkerProcess(() => nodeCommand(join(__dirname, 'wasm-worker.ts'), installWasmPeers()));
}

function peer(name: string, worker: Peer['worker'], takes: Peer['takes'] = () => true): Peer {
  return { name, solver: name, worker, threads: 1, takes };
}

export const CLARABEL_FAER = peer('clarabel-faer', native);

export const CLARABEL_PEERS = [CLARABEL_FAER, peer('clarabel-qdldl', native)];

export function isClarabel(name: string): boolean {
  return CLARABEL_PEERS.some((peer) => peer.name === name);
}

export const NATIVE_PEERS = [
  ...CLARABEL_PEERS,
  peer('ecos', native, (model) => !isQuadratic(model)),
  peer('qoco', native, (model) => model.cones.every(({ start, end }) => end - start < QOCO_CONE_LIMIT)),
];

/** The one peer that can use several cores. */
export const THREADED_PEER: Peer = {
  ...CLARABEL_FAER,
  name: 'clarabel-faer, all cores',
  threads: availableParallelism(),
};

export const WASM_PEERS = [peer('cvxjs', wasm()), peer('scs-solver', wasm())];
