import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isQuadratic, isSecondOrder, type Model } from '../model/model.js';
import { nodeCommand, WorkerProcess } from '../workers/worker-process.js';
import { installNativePeers, installWasmPeers } from './install.js';
import type { PeerReply, PeerRequest } from './protocol.js';

/** Another solver, as the benchmark runs it. */
export interface Peer {
  /** Its name in the worker too. */
  name: string;
  worker: WorkerProcess<PeerRequest, PeerReply>;
  threads: number;
  takes(model: Model): boolean;
}

/** QOCO stores each cone as a dense block, so it is left out from this many rows in one cone. */
const QOCO_CONE_LIMIT = 3000;
/** A dense method is left out beyond this many entries in H and the rows, where it cannot be the fastest. */
const DENSE_ENTRIES = 3e6;
/** Moreau chooses its active-set method up to this many variables. */
const ACTIVE_SET_VARIABLES = 500;

const native: Peer['worker'] = new WorkerProcess(() => [
  installNativePeers(),
  '-B',
  join(__dirname, 'python', 'worker.py'),
]);

/** Each has a process of its own, so that cutting one off does not lose the other's optimised code. */
function wasm(): Peer['worker'] {
  return new WorkerProcess(() => nodeCommand(join(__dirname, 'wasm-worker.ts'), installWasmPeers()));
}

function peer(name: string, takes: Peer['takes'] = () => true, worker = native): Peer {
  return { name, worker, threads: 1, takes };
}

const hasNoCones = ({ cones }: Model): boolean => cones.length === 0;
const isLinear = (model: Model): boolean => hasNoCones(model) && !isQuadratic(model);
const isSecondOrderOnly = ({ cones }: Model): boolean => cones.every(isSecondOrder);

function suitsEcos(model: Model): boolean {
  return (
    !isQuadratic(model) && model.cones.every((cone) => isSecondOrder(cone) || cone.kind === 'exponential')
  );
}

/** CSDP takes matrix and linear inequalities, and nothing else. */
function suitsCsdp(model: Model): boolean {
  const hasEqualities = model.equalities > 0 || model.lb.some((bound, j) => bound === model.ub[j]);
  const isSemidefinite = !hasNoCones(model) && model.cones.every(({ kind }) => kind === 'semidefinite');
  return isSemidefinite && !hasEqualities && !isQuadratic(model);
}

export const CLARABEL_FAER = peer('clarabel-faer');
export const CLARABEL_QDLDL = peer('clarabel-qdldl');

/** In the order in which they are tried: one that is often the fastest lets the others be cut off early. */
export const NATIVE_PEERS = [
  peer('csdp', suitsCsdp),
  peer('csdp-unperturbed', suitsCsdp),
  peer('piqp-sparse', hasNoCones),
  CLARABEL_FAER,
  peer(
    'qoco',
    (model) =>
      isSecondOrderOnly(model) && model.cones.every(({ start, end }) => end - start < QOCO_CONE_LIMIT),
  ),
  peer('ecos', suitsEcos),
  CLARABEL_QDLDL,
  peer('moreau'),
  ...['simplex', 'ipx', 'hipo'].map((method) => peer(`highs-${method}`, isLinear)),
  peer(
    'piqp-dense',
    (model) => hasNoCones(model) && model.f.length * (model.f.length + model.rhs.length) <= DENSE_ENTRIES,
  ),
  peer(
    'moreau-active-set',
    (model) => hasNoCones(model) && isQuadratic(model) && model.f.length <= ACTIVE_SET_VARIABLES,
  ),
];

/** Clarabel with every core open to it. */
export const THREADED_PEER: Peer = { ...CLARABEL_FAER, threads: availableParallelism() };

export const WASM_PEERS = ['cvxjs', 'scs-solver'].map((name) => peer(name, isSecondOrderOnly, wasm()));

export const SCIP = peer('scip', isSecondOrderOnly);

export const INTEGER_PEERS = [SCIP, peer('highs', isLinear), peer('ecos-bb', suitsEcos)];

/** These solve a problem again for each right-hand side that follows it in its file. */
export const LOOP_PEERS = ['piqp-sparse', 'piqp-multistage', 'osqp'].map((name) => peer(`${name}-loop`));
