import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress, QUIET_START } from '../../src/cli/watch.js';
import { TABLE_HEADER, tableRow } from '../../src/solve/display.js';

const figures = (iteration) => ({
  iteration,
  fval: 1,
  primalInfeasibility: 1,
  dualInfeasibility: 1,
  gapInfeasibility: 1,
  optimality: 1,
  mu: 1,
  step: 1,
  time: 0,
});

const printed = () => vi.mocked(console.error).mock.calls.flatMap(([text]) => text.split('\n'));

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(console, 'error').mockImplementation(() => {});
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test('a short solve shows no table', () => {
  const progress = new Progress(QUIET_START);
  progress.add(figures(0));
  progress.close();
  vi.runAllTimers();
  expect(printed()).toEqual([]);
});

test('a long solve shows the rows so far, and then each as it comes', () => {
  const progress = new Progress(QUIET_START);
  progress.add(figures(0));
  vi.advanceTimersByTime(QUIET_START);
  expect(printed()).toEqual([TABLE_HEADER, tableRow(figures(0))]);
  progress.add(figures(1));
  expect(printed().slice(2)).toEqual([tableRow(figures(1))]);
});
