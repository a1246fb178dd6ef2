import { spawnSync } from 'node:child_process';
import { coneprog } from 'coneprog';
import { describe, expect, onTestFinished, test } from 'vitest';
import { landingData, landingProblem } from '../../examples/models/landing.js';
import { SolveClient } from '../../examples/queue/client.js';
import { start, startRedis } from './processes.js';

const hasRedis = !spawnSync('redis-server', ['--version']).error;
if (!hasRedis)
  process.stderr.write('Skipping the tests of examples/queue: redis-server is not on the PATH.\n');

const startScript = (name, ready, env) =>
  start(process.execPath, ['--import', 'tsx', `examples/queue/${name}.ts`], ready, env);

async function startQueue(workerCount, env = {}) {
  const REDIS_URL = await startRedis();
  const startWorker = () => startScript('worker', /is ready/, { REDIS_URL, CONCURRENCY: '1', ...env });
  const workers = await Promise.all(Array.from({ length: workerCount }, startWorker));
  const client = new SolveClient(REDIS_URL);
  onTestFinished(() => client.close());
  return { REDIS_URL, workers, client };
}

const disc = {
  f: [3, 4],
  socConstraints: {
    A: [
      [1, 0],
      [0, 1],
    ],
    b: [0, 0],
    d: [0, 0],
    gamma: -1,
  },
};

describe.skipIf(!hasRedis)('examples/queue', () => {
  test('no job is lost when one of two workers is killed mid-job', async () => {
    const { workers, client } = await startQueue(2, { LOCK_MS: '3000' });
    const [victim, survivor] = workers.map(({ child }) => child);
    const problems = [66, 70, 74, 78, 82, 86].map((duration) =>
      landingProblem({ ...landingData(3000), duration }),
    );
    const solvedBy = problems.map(() => new Set());

    const results = await Promise.all(
      problems.map((problem, job) =>
        client.solve(problem, 110, ({ worker }) => {
          solvedBy[job].add(worker);
          if (worker === victim.pid) victim.kill('SIGKILL');
        }),
      ),
    );

    expect(victim.signalCode).toBe('SIGKILL');
    expect(solvedBy.map((pids) => [...pids])).toContainEqual([victim.pid, survivor.pid]);
    for (const [job, result] of results.entries()) {
      expect(result.status).toBe('optimal');
      expect(result.fval / coneprog(problems[job]).fval).toBeCloseTo(1, 5);
    }
  });

  test('a job that is late or malformed fails with its cause, and is not tried again', async () => {
    const { workers, client } = await startQueue(1);
    await expect(client.solve(disc, 0)).rejects.toThrow(/deadline passed/);
    await expect(client.solve({ ...disc, lb: [0, 0, 0] }, 60)).rejects.toThrow(/SIZE_MISMATCH: lb/);
    expect((await client.solve(disc, 60)).fval).toBeCloseTo(-5, 4);

    workers[0].child.kill('SIGTERM');
    expect(await workers[0].closed).toEqual([0, null]);
    expect(workers[0].output().match(/failed/g)).toHaveLength(2);
  });

  test('a job that is too large for its worker is tried three times', async () => {
    const { workers, client } = await startQueue(1);
    const huge = { f: { size: 2 ** 31 - 1, indices: [], values: [] }, options: { memoryLimit: 1e6 } };
    await expect(client.solve(huge, 60)).rejects.toThrow(/memory/i);
    await expect.poll(() => workers[0].output().match(/failed/g), { timeout: 60_000 }).toHaveLength(3);
  });

  test('the producer prints progress and every answer', async () => {
    const { REDIS_URL } = await startQueue(1);
    const producer = await startScript('producer', /iteration 0 on worker/, { REDIS_URL });
    const ending = await producer.closed;
    expect(ending, producer.output()).toEqual([0, null]);
    expect(producer.output()).toContain('30 s: no landing');
    expect(producer.output().match(/delta-v/g)).toHaveLength(3);
  });
});
