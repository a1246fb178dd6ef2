import { expect, test } from 'vitest';
import { read } from '../project/tree.js';
import { start } from './processes.js';

const order = JSON.parse(read('examples/http/order.json'));
const withProtein = (min) => ({ ...order, needs: order.needs.with(0, { nutrient: 'protein', min }) });

/** Starts the service on a free loopback port, and returns a function that posts to it. */
async function startService(env = {}) {
  const ready = /Listening on (\S+)\n/;
  const { output } = await start(process.execPath, ['--import', 'tsx', 'examples/http/server.ts'], ready, {
    PORT: '0',
    ...env,
  });
  return async (body) => {
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(`${output().match(ready)[1]}/blend`, { method: 'POST', body: text });
    return [response.status, await response.json()];
  };
}

test('the service blends, explains a conflict, and refuses what is no order', async () => {
  const post = await startService();
  const [status, { amounts, cost }] = await post(withProtein(0.16));
  expect(status).toBe(200);
  expect(amounts).toEqual({
    corn: expect.closeTo(80, 3),
    soy: expect.closeTo(20, 3),
    fish: expect.closeTo(0, 3),
  });
  expect(cost).toBeCloseTo(25, 3);

  const reason =
    'These cannot all hold: the blend must come to 100; protein must be at least 0.25; ' +
    'there is only 30 of soy; there is only 5 of fish.';
  const [, refusal] = await post({ ...order, needs: order.needs.slice(0, 1) });
  expect(refusal).toEqual({ status: 'infeasible', reason });
  expect(read('docs/examples.md')).toContain((await post(order))[1].reason);

  expect((await post({ ...order, needs: [{ nutrient: 'constructor', max: 0 }] }))[0]).toBe(200);
  expect(await post(withProtein('much'))).toEqual([400, { reason: expect.stringContaining('needs[0]') }]);
  for (const body of ['{', 'null', { ...order, ingredients: [null] }])
    expect((await post(body))[0]).toBe(400);
  expect((await post(' '.repeat(2 ** 20 + 1)))[0]).toBe(413);
});

test('the service answers when its deadline has passed', async () => {
  const post = await startService({ DEADLINE_SECONDS: '0' });
  expect(await post(withProtein(0.16))).toEqual([
    503,
    { status: 'unsolved', reason: expect.stringContaining('maxTime') },
  ]);
});
