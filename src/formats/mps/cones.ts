/** MOSEK's CSECTION: a header with a name, a parameter and a type, and then one variable on each line. */

import { listed } from '../../wording.js';
import type { VariableCone } from '../algebraic/model.js';
import { fault, quoted } from '../faults.js';
import type { Scanner } from '../scanner.js';

const DOMAINS = { QUAD: 'Q', RQUAD: 'QR', PEXP: 'EXP', DEXP: 'EXP*' } as const;

/** The cone that the current line opens, as yet without members. */
export function openCone(lines: Scanner): VariableCone {
  if (lines.count !== 3 && lines.count !== 4) {
    throw lines.fault(`CSECTION needs a name, a parameter and a type, but found ${lines.quote()}`);
  }
  const name = lines.text(1);
  const type = lines.keyword(lines.count - 1);
  if (Object.hasOwn(DOMAINS, type))
    return { name, domain: DOMAINS[type as keyof typeof DOMAINS], members: [] };
  if (type !== 'PPOW' && type !== 'DPOW') {
    const known = listed([...Object.keys(DOMAINS), 'PPOW', 'DPOW']);
    throw lines.fault(`${quoted(type)} is not one of the cones ${known}`, 'FILE_UNSUPPORTED');
  }
  const alpha = lines.number(2);
  if (!(alpha > 0 && alpha < 1 && 1 / alpha < Infinity)) {
    throw lines.fault(`a power cone's exponent lies between 0 and 1, but this one is ${alpha}`);
  }
  return { name, domain: { dual: type === 'DPOW', weights: [alpha, 1 - alpha] }, members: [] };
}

/** Refuses a cone, opened on `line`, that has the wrong number of members. */
export function closeCone({ name, domain, members }: VariableCone, file: string, line: number): void {
  const exact = domain === 'EXP' || domain === 'EXP*';
  const least = exact ? 3 : domain === 'Q' ? 1 : 2;
  if (exact ? members.length === least : members.length >= least) return;
  throw fault(
    file,
    line,
    `the cone ${quoted(name)} needs ${least}${exact ? '' : ' or more'} variables, but has ${members.length}`,
  );
}
