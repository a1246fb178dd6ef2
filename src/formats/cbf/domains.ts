/** The sections of a CBF file that declare its variables, rows and cones. */

import { listed } from '../../wording.js';
import type { PowerDomain } from '../cones.js';
import { fault, quoted } from '../faults.js';
import { MOST_DIMENSIONS } from '../limits.js';
import { triangleSize } from '../triangle.js';
import type { CbfLines } from './lines.js';
import { type Blocks, type Domain, type Matrices, PLAIN_DOMAINS } from './model.js';

/** The domains of power cones, by their names. */
export type PowerDomains = Map<string, PowerDomain>;

/** Reads POWCONES or POW*CONES. */
export function readPowerDomains(lines: CbfLines, domains: PowerDomains, dual: boolean): void {
  const header = lines.expect(2, 'its numbers of cones and of weights').line;
  const total = lines.declared(1, MOST_DIMENSIONS, 'weights');
  const count = lines.declared(0, MOST_DIMENSIONS, 'cones');
  let sum = 0;
  for (let k = 0; k < count; k++) {
    lines.entry(k, count, 1, "a cone's number of weights");
    const length = lines.whole(0);
    if (length === 0) throw lines.fault('a power cone needs at least one weight');
    const weights: number[] = [];
    while (weights.length < length) {
      const weight = lines.expect(1, `${length} weights for cone ${k}`).number(0);
      if (weight <= 0) throw lines.fault(`a power cone's weight is positive, but this one ${weight}`);
      weights.push(weight);
    }
    const all = weights.reduce((part, weight) => part + weight);
    if (!weights.every((weight) => all / weight < Infinity)) {
      throw lines.fault(
        `the weights of cone ${k} are too large, or too far apart, for a number to hold their shares`,
      );
    }
    sum += length;
    domains.set(`@${k}:POW${dual ? '*' : ''}`, { dual, weights });
  }
  if (sum !== total) {
    throw fault(lines.name, header, `${lines.section} declares ${total} weights, but its cones have ${sum}`);
  }
}

function domainOf(lines: CbfLines, powers: PowerDomains): Domain {
  const word = lines.keyword(0);
  const domain = PLAIN_DOMAINS.find((name) => name === word) ?? powers.get(word);
  if (domain !== undefined) return domain;
  const table = /^@\d+:(POW\*?)$/.exec(word)?.[1];
  if (table) throw lines.fault(`no section ${table}CONES before it declares ${word}; its cones count from 0`);
  if (word === 'SVECPSD')
    throw lines.fault('SVECPSD is not supported; use PSDVAR or PSDCON', 'FILE_UNSUPPORTED');
  throw lines.fault(
    `${quoted(word)} is not one of the domains ${listed([...PLAIN_DOMAINS, '@k:POW', '@k:POW*'])}`,
  );
}

function checkSize(lines: CbfLines, domain: Domain, size: number): void {
  if ((domain === 'EXP' || domain === 'EXP*') && size !== 3) {
    throw lines.fault(`a cone ${domain} has a size of 3, but this one ${size}`);
  }
  const least =
    typeof domain === 'object' ? domain.weights.length : domain === 'QR' ? 2 : Number(domain === 'Q');
  if (size < least)
    throw lines.fault(`a cone ${lines.keyword(0)} has a size of ${least} or more, but this one ${size}`);
}

/** Reads VAR or CON. `onTotal` sees the declared number first. */
export function readBlocks(
  lines: CbfLines,
  what: string,
  powers: PowerDomains,
  onTotal: (total: number) => void,
): Blocks {
  const header = lines.expect(2, `its numbers of ${what} and of domains`).line;
  const blocks: Blocks = { total: lines.declared(0, MOST_DIMENSIONS, what), domains: [], sizes: [] };
  const count = lines.declared(1, MOST_DIMENSIONS, 'domains');
  onTotal(blocks.total);
  let sum = 0;
  for (let k = 0; k < count; k++) {
    lines.entry(k, count, 2, 'a domain and its size');
    const domain = domainOf(lines, powers);
    const size = lines.whole(1);
    checkSize(lines, domain, size);
    blocks.domains.push(domain);
    blocks.sizes.push(size);
    sum += size;
  }
  if (sum !== blocks.total) {
    const cause = `${lines.section} declares ${blocks.total} ${what}, but its domains hold ${sum}`;
    throw fault(lines.name, header, cause);
  }
  return blocks;
}

/** Reads PSDVAR or PSDCON. */
export function readMatrices(lines: CbfLines): Matrices {
  const count = lines.expect(1, 'its number of matrices').declared(0, MOST_DIMENSIONS, 'matrices');
  const matrices: Matrices = { total: 0, orders: [], starts: [] };
  for (let k = 0; k < count; k++) {
    lines.entry(k, count, 1, "a matrix's order");
    const order = lines.whole(0);
    if (order === 0) throw lines.fault('a matrix has an order of 1 or more, but this one 0');
    matrices.orders.push(order);
    matrices.starts.push(matrices.total);
    matrices.total += triangleSize(order);
  }
  return matrices;
}
