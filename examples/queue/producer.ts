// Asks the workers for the fuel that a landing needs at each of several flight times.
import assert from 'node:assert/strict';
import { landingData, landingProblem } from '../models/landing.js';
import { SolveClient } from './client.js';
import { REDIS_URL } from './protocol.js';

const DEADLINE_SECONDS = 60;

async function land(client: SolveClient, duration: number): Promise<void> {
  const problem = landingProblem({ ...landingData(500), duration });
  const result = await client.solve(problem, DEADLINE_SECONDS, ({ worker, iteration }) => {
    if (iteration % 10 === 0) console.log(`${duration} s: iteration ${iteration} on worker ${worker}`);
  });
  // A flight that is too short has no landing. That is an answer, not a failure.
  assert.ok(result.status === 'optimal' || result.status === 'infeasible', result.output.message);
  console.log(
    `${duration} s: ${result.fval === null ? 'no landing' : `delta-v ${result.fval.toFixed(1)} m/s`}`,
  );
}

const client = new SolveClient(REDIS_URL);
Promise.all([30, 66, 80, 100].map((duration) => land(client, duration))).finally(() => client.close());
