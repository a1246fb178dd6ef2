/** `coneprog convert IN OUT`. */

import { quoted } from '../formats/faults.js';
import { checkWritable } from '../formats/replace.js';
import {
  encodeProblem,
  FORMAT_CHOICES,
  isWrittenFormat,
  writeProblem,
  writtenFormat,
} from '../formats/write.js';
import { type ConvertCall, misuse } from './arguments.js';
import { readInput, warn, writeOut } from './streams.js';

export async function convert({ input, output, relax, format, memoryLimit }: ConvertCall): Promise<void> {
  if (format !== undefined && !isWrittenFormat(format)) {
    throw misuse(`--format is ${quoted(format)}, but it must be ${FORMAT_CHOICES}`);
  }
  const written = output === '-' ? (format ?? 'json') : writtenFormat(output);
  if (format !== undefined && format !== written)
    throw misuse(`--format is ${format}, but OUT is named ${output}`);
  if (output !== '-') await checkWritable(output);
  const problem = await readInput(input, relax, memoryLimit);
  if (output === '-') await writeOut(encodeProblem(problem, written, 'standard output'));
  else await writeProblem(output, problem);
  for (const field of ['options', 'x0'] as const) {
    if (problem[field] && (written === 'lp' || written === 'mps')) {
      warn(`${written.toUpperCase()} has no place for the problem's ${field}; JSON and CBF have`);
    }
  }
}
