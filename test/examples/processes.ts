import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { root } from '../project/tree.js';

/** Starts a program that is killed when the test ends, and waits until it prints `ready`. */
export async function start(program, args, ready, env = {}) {
  const child = spawn(program, args, { cwd: root, env: { ...process.env, ...env } });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        if (ready.test(output)) resolve();
      });
    }
    closed.then(() => reject(new Error(`${program} ended early:\n${output}`)), reject);
  });
  return { child, closed, output: () => output };
}

/** Starts a Redis server of the test's own on loopback, which saves nothing, and returns its URL. */
export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--appendonly', 'no'];
  await start('redis-server', args, /Ready to accept connections/);
  return `redis://127.0.0.1:${port}`;
}
