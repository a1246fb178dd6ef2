import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../examples/queue/resources.js';
import { scratchFolder } from '../project/tree.js';

const scratch = scratchFolder();

const oldQuota = (group, quota) => ({
  [`cpu/${group}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`cpu/${group}/cpu.cfs_period_us`]: '100000\n',
});

test.each([
  ['a container', '0::/', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['no quota', '0::/', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a parent', '0::/a/b', { 'a/cpu.max': '200000 100000\n', 'a/b/cpu.max': '400000 100000\n' }, 2],
  ['version 1', '3:cpuset:/\n2:cpu,cpuacct:/a\n0::/', { ...oldQuota('.', -1), ...oldQuota('a', 50000) }, 0.5],
  ['version 1 in a container', '2:cpu:/docker/a', oldQuota('.', 300000), 3],
  ['another system', '', {}, Infinity],
])("the queue's worker finds the CPU quota: %s", (name, membership, files, expected) => {
  const mount = join(scratch, name);
  for (const [path, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(mount, path)), { recursive: true });
    writeFileSync(join(mount, path), text);
  }
  expect(cpuQuota(mount, membership)).toBe(expected);
});
