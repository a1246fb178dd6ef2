/** Pieces of error messages. */

const LONGEST_QUOTE = 40;

/** A short description of any value; it never runs the value's own code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string '${value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value}'`;
    case 'bigint':
      return `the bigint ${value}`;
    case 'function':
    case 'symbol':
      return `a ${typeof value}`;
    case 'object':
      if (value === null) return 'null';
      return Array.isArray(value) || ArrayBuffer.isView(value) ? 'a list' : 'an object';
    default:
      return String(value);
  }
}

/** "1 row", "2 rows". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** "1 entry", "2 entries". */
export function entries(count: number): string {
  return counted(count, 'entry', 'entries');
}

/** "12.3%", "0.00456%". */
export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(3))}%`;
}

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 0; i < a.length; i++) {
    const above = table[i];
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? table[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(above[j] + (a[i] === b[j] ? 0 : 1), above[j + 1] + 1, row[j] + 1, swapped));
    }
    table.push(row);
  }
  return table[a.length][b.length];
}

/** A slip of the hand changes no more than one letter in this many. */
const LETTERS_PER_SLIP = 4;

/** The known name that a wrong one misspells or abbreviates, if there is one. Among equals the earlier wins. */
export function closest(wrong: string, known: readonly string[]): string | undefined {
  const typed = wrong.slice(0, LONGEST_QUOTE).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const name of known) {
    const candidate = name.toLowerCase();
    const slips = editDistance(typed, candidate);
    const distance = typed.length > 2 && candidate.startsWith(typed) ? Math.min(slips, 1) / 2 : slips;
    if (distance < least && distance * LETTERS_PER_SLIP <= Math.max(typed.length, candidate.length)) {
      [best, least] = [name, distance];
    }
  }
  return best;
}

/** "; did you mean 'x'?" for the end of a message, or nothing if no known name is close. */
export function didYouMean(wrong: string, known: readonly string[]): string {
  const guess = closest(wrong, known);
  return guess === undefined ? '' : `; did you mean '${guess}'?`;
}
