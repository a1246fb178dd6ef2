// The thread that ends a worker at its limit, even while the main thread is inside a solver.

import { parentPort, workerData } from 'node:worker_threads';
import { LIMIT_SIGNAL } from './protocol.js';

const POLL_MILLISECONDS = 100;

/** The processor time, in seconds, at which the process must end. */
const deadline: Float64Array = workerData;

setInterval(() => {
  const { user, system } = process.cpuUsage();
  if ((user + system) / 1e6 > deadline[0]) process.kill(process.pid, LIMIT_SIGNAL);
}, POLL_MILLISECONDS);
parentPort?.postMessage('watching');
