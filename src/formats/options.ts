/** A problem's options as JSON. */

import { ConeprogError } from '../errors.js';
import type { Options } from '../options/types.js';

/** One line of JSON for checked options, or `undefined` if they set nothing. */
export function formatOptions(options: Options | null | undefined): string | undefined {
  const fields: string[] = [];
  for (const name in options ?? {}) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || value === null || Array.isArray(value)) continue;
    if (typeof value === 'function' || typeof value === 'object') {
      throw new ConeprogError(
        'INVALID_OPTION',
        `no file can hold the option ${name}; pass it to the solve instead`,
      );
    }
    // `null` would stand for the default, and 1e999 is valid JSON that overflows to Infinity.
    fields.push(`"${name}": ${value === Infinity ? '1e999' : JSON.stringify(value)}`);
  }
  return fields.length > 0 ? `{${fields.join(', ')}}` : undefined;
}
