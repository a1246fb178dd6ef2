/** Names for the variables of a model and for their entries. */

import type { Columns } from './columns.js';

/** A different name for each variable. Those without one are called x1, x2, …, and repeats get ~2, ~3, … */
export function variableNames({ variables }: Columns): string[] {
  const given = new Set(variables.map(({ data }) => data.name));
  const lastNumbers = new Map<string, number>();
  const numbered = (stem: string, first: number): string => {
    let number = (lastNumbers.get(stem) ?? first - 1) + 1;
    while (given.size > 1 && given.has(stem + number)) number++;
    lastNumbers.set(stem, number);
    return stem + number;
  };
  const used = new Set<string>();
  return variables.map(({ data: { name } }) => {
    if (name === undefined) return numbered('x', 1);
    if (used.has(name)) return numbered(`${name}~`, 2);
    used.add(name);
    return name;
  });
}

/** One name for each of the caller's columns. */
export function columnNames(columns: Columns): string[] {
  const names: string[] = [];
  for (const [k, name] of variableNames(columns).entries()) {
    const { shape, data } = columns.variables[k];
    const [rows, cols] = shape;
    if (shape.length === 0) names.push(name);
    else if (shape.length === 1) for (let i = 0; i < rows; i++) names.push(`${name}[${i}]`);
    else if (data.symmetric) {
      for (let j = 0; j < cols; j++) for (let i = j; i < rows; i++) names.push(`${name}[${i},${j}]`);
    } else for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) names.push(`${name}[${i},${j}]`);
  }
  return names;
}
