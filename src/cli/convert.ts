/** `coneprog convert IN OUT`. */

import { quoted } from '../formats/faults.js';
import { checkWritable } from '../formats/replace.js';
import { formatProblem, writeProblem, writtenFormat } from '../formats/write.js';
import { type ConvertCall, misuse } from './arguments.js';
import { readInput, writeOut } from './streams.js';

export async function convert({ input, output, relax, format }: ConvertCall): Promise<void> {
  if (format !== undefined && format !== 'json' && format !== 'cbf') {
    throw misuse(`--format is ${quoted(format)}, but it must be 'json' or 'cbf'`);
  }
  if (output === '-') {
    await writeOut(formatProblem(await readInput(input, relax), format ?? 'json', 'standard output'));
    return;
  }
  const named = writtenFormat(output);
  if (format !== undefined && format !== named)
    throw misuse(`--format is ${format}, but OUT is named ${output}`);
  await checkWritable(output);
  await writeProblem(output, await readInput(input, relax));
}
