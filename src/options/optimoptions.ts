import { ConeprogError } from '../errors.js';
import { describe } from '../wording.js';
import { setOption, setOptions } from './settings.js';
import { OPTIONS } from './table.js';
import type { Options, SolverOptions } from './types.js';

/**
 * Builds an options object from name and value pairs, as MATLAB does, and checks it at once.
 * Names match in any case, and an options object may stand in place of a pair. `existing` is not changed.
 *
 * @example
 * const options = optimoptions('coneprog', 'Display', 'iter');
 * const tighter = optimoptions(options, 'OptimalityTolerance', 1e-8);
 */
export function optimoptions(existing: 'coneprog' | Options, ...pairs: unknown[]): SolverOptions {
  if (typeof existing === 'string' && existing !== 'coneprog') {
    const message = `optimoptions knows only the solver 'coneprog', not ${describe(existing)}`;
    throw new ConeprogError('INVALID_ARGUMENT', message);
  }
  const options: SolverOptions = existing === 'coneprog' ? {} : setOptions({}, existing);
  for (let i = 0; i < pairs.length; i++) {
    const name = pairs[i];
    if (typeof name === 'object') {
      setOptions(options, name);
    } else if (typeof name !== 'string') {
      const message = `optimoptions expects an option's name as argument ${i + 2}, but got ${describe(name)}`;
      throw new ConeprogError('INVALID_ARGUMENT', message);
    } else if (++i === pairs.length) {
      throw new ConeprogError('INVALID_ARGUMENT', `optimoptions got no value for '${name}'`);
    } else {
      const spec = OPTIONS.find((option) => option.name.toLowerCase() === name.toLowerCase());
      setOption(options, spec?.name ?? name, pairs[i]);
    }
  }
  return options;
}
