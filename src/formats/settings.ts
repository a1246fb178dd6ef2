/** Checks the options of a reading. */

import { ConeprogError } from '../errors.js';
import { wrongType } from '../problem/lists.js';
import { describe, listed } from '../wording.js';
import type { ReadSettings, ReadWarning } from './reading.js';

/** The options of `readProblem`. A file with integer variables is refused unless it has `integers` or `relax`. */
export interface ReadOptions {
  /** Keep integer marks. The problem then has `integers`, which is empty if the file has none. */
  integers?: boolean;
  /** Drop integer marks, for the continuous relaxation. */
  relax?: boolean;
  /** In bytes, as in a solve. A file that declares a problem too large for it is refused there and then. */
  memoryLimit?: number;
  /** Hears of each place where programs read a file differently, and of the choice that was made. */
  onWarning?: (warning: ReadWarning) => void;
}

const FLAG = { accepts: (value: unknown): boolean => typeof value === 'boolean', expected: 'true or false' };

const OPTIONS: Record<keyof ReadOptions, typeof FLAG> = {
  integers: FLAG,
  relax: FLAG,
  memoryLimit: {
    accepts: (value) => typeof value === 'number' && value > 0,
    expected: 'a positive number of bytes',
  },
  onWarning: { accepts: (value) => typeof value === 'function', expected: 'a function' },
};

export function readSettings(options: ReadOptions | null | undefined): ReadSettings {
  if (options === undefined || options === null) return { integers: 'refuse' };
  if (typeof options !== 'object') throw wrongType('options', options, 'an object such as { relax: true }');
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(OPTIONS, name)) continue;
    const known = listed(Object.keys(OPTIONS).map((option) => `'${option}'`));
    throw new ConeprogError('UNKNOWN_OPTION', `unknown option '${name}'; reading takes only ${known}`);
  }
  for (const [name, { accepts, expected }] of Object.entries(OPTIONS)) {
    const value = options[name as keyof ReadOptions];
    if (value === undefined || value === null || accepts(value)) continue;
    throw new ConeprogError(
      'INVALID_OPTION',
      `option ${name} must be ${expected}, but is ${describe(value)}`,
    );
  }
  if (options.integers && options.relax) {
    throw new ConeprogError('INVALID_OPTION', 'option integers keeps what option relax drops; give only one');
  }
  return {
    integers: options.integers ? 'keep' : options.relax ? 'drop' : 'refuse',
    memoryLimit: options.memoryLimit ?? undefined,
    onWarning: options.onWarning ?? undefined,
  };
}
