#!/usr/bin/env node
/** The `coneprog` command. */

import { ConeprogError } from '../errors.js';
import { parseArguments } from './arguments.js';
import { convert } from './convert.js';
import { helpText } from './help.js';
import { solve } from './solve.js';
import { Exit } from './status.js';
import { printable, writeOut } from './streams.js';

async function run(args: string[]): Promise<number> {
  const call = parseArguments(args);
  if (call.command === 'solve') return solve(call);
  if (call.command === 'convert') await convert(call);
  else await writeOut(call.command === 'help' ? helpText() : `${require('../../package.json').version}\n`);
  return Exit.done;
}

/** A user's mistake gets one line. Only a fault of ours gets a stack. */
function complain(error: unknown): number {
  if (!(error instanceof ConeprogError)) {
    console.error('coneprog: internal error:', error);
    return Exit.failure;
  }
  console.error(`coneprog: ${printable(error.message)}`);
  return error.code === 'INTERNAL' || error.code === 'BINARY_MISSING' ? Exit.failure : Exit.badInput;
}

run(process.argv.slice(2))
  .catch(complain)
  .then((status) => {
    process.exitCode = status;
  });
