// Time and memory on a problem of a million variables, beside Clarabel's.

import { OurTrial } from '../ours/trial.js';
import { CLARABEL_QDLDL } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { familyEntry } from '../problems/families.js';
import { duration, integer, megabytes, NONE, table } from '../report/markdown.js';
import { attempt, withMemory } from '../timing.js';
import { describe } from './comparison.js';
import { type Part, paragraphs } from './part.js';

/** A step of the landing has ten variables. */
const STEPS = 100_000;
/** Seconds of processor time for each run. */
const LIMIT = 180;

export const million: Part = {
  summary: "time and memory with a million variables, beside Clarabel's",
  async run() {
    const instance = await familyEntry('million', 'trajectory', STEPS).load();
    using ourTrial = new OurTrial(instance);
    using trial = new PeerTrial(instance);
    const solvers = {
      coneprog: ourTrial.contestant({ threads: 1, polish: false }),
      [CLARABEL_QDLDL.name]: trial.contestant(CLARABEL_QDLDL),
    };
    const rows = [];
    for (const [name, solve] of Object.entries(solvers)) {
      const result = await attempt(withMemory(solve), LIMIT);
      console.log(`${name.padEnd(36)} ${describe(result)}`);
      rows.push(
        result.outcome === 'solved'
          ? [name, duration(result.seconds), result.iterations, megabytes(result.bytes ?? NaN)]
          : [name, `not solved (${result.reason})`, NONE, NONE],
      );
    }
    const { f, rows: matrix, cones } = instance.model;
    const size = `${integer(f.length)} variables, ${integer(matrix.rows)} rows and ${integer(cones.length)} cones`;
    return paragraphs(
      `A landing of ${integer(STEPS)} steps has ${size}.`,
      table(['solver', 'time', 'iterations', 'memory'], rows),
    );
  },
};
