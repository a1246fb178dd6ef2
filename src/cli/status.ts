/** The command's exit statuses. Scripts rely on these numbers. */

import type { IntegerResult } from '../solve/types.js';

export const Exit = {
  done: 0,
  /** Also Node's own status after a crash. */
  failure: 1,
  badInput: 2,
  infeasible: 3,
  unbounded: 4,
  unfinished: 5,
} as const;

export function exitStatus(status: IntegerResult['status']): number {
  if (status === 'optimal') return Exit.done;
  return status === 'infeasible' || status === 'unbounded' ? Exit[status] : Exit.unfinished;
}
