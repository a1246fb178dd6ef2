// Prints the seconds in which a fresh process writes and compiles so many scalar constraints in a loop.

import { type Constraint, minimize, norm, variable } from 'coneprog/model';

const count = Number(process.argv[2]);
const start = performance.now();
const x = variable(count + 1);
const rows: Constraint[] = [];
for (let i = 0; i < count; i++)
  rows.push(
    x
      .at(i)
      .times(2)
      .plus(x.at(i + 1))
      .ge(i % 7),
  );
const { b } = minimize(norm(x), { rows }).toProblem();
const seconds = (performance.now() - start) / 1000;
if ((b as number[]).length !== count) throw new Error('some constraints were lost');
console.log(seconds);
