import { coneprog, quadraticconstraint, Solver, secondordercone, stackedcones } from 'coneprog';
import { expect, test } from 'vitest';
import { identity, refusal } from './support.js';

test.each([
  ['integer', "indices, from 0, in 'integers'"],
  ['intcon', "'integers'"],
  ['maximize', "sense: 'max'"],
  ['rowNames', "'inequalityNames'"],
  ['P', "is 'H'"],
  ['Q', 'quadraticconstraint'],
  ['c', "is 'f'"],
  ['maxTime', 'it is an option'],
  ['cone', "did you mean 'cones'?"],
  ['ofset', "did you mean 'offset'?"],
  ['snese', "did you mean 'sense'?"],
  ['LB', "did you mean 'lb'?"],
])('the field %s gets advice', (field, advice) => {
  expect(refusal(() => coneprog({ f: [1], [field]: 1 })).message).toContain(advice);
});

test.each(['z', 'id', 'title', 'weights', 'constructor'])('the field %s gets no guess', (field) => {
  expect(refusal(() => coneprog({ f: [1], [field]: 1 })).message).toBe(`a problem has no field '${field}'`);
});

test.each([
  ['time_limit', "did you mean 'maxTime'?"],
  ['MIPGap', "did you mean 'RelativeGapTolerance'?"],
  ['seed', 'the options are constraintTolerance, '],
])('the option %s gets advice', (name, advice) => {
  expect(refusal(() => coneprog({ f: [1] }, { [name]: 1 })).message).toContain(advice);
});

test('messages use the names of rows and cones, in a Solver too', () => {
  const problem = {
    f: [0, 0],
    A: [
      [1, 0],
      [-1, 0],
    ],
    b: [50, -2],
    Aeq: [[1, -1]],
    beq: [0],
    socConstraints: [
      secondordercone(identity(2), [], [], -1e4),
      stackedcones(
        [
          [0, 0],
          [0, 1],
        ],
        [-1, 0],
        [2],
      ),
    ],
    inequalityNames: ['spare', 'demand'],
    equalityNames: ['balance'],
    socNames: ['far', 'risk'],
  };
  const solver = new Solver(problem);
  solver.update({ sense: 'max' });
  for (const { output } of [coneprog(problem), solver.solve()]) {
    for (const name of ['A[1] (demand)', 'Aeq[0] (balance)', 'block 0 of socConstraints[1] (risk)']) {
      expect(output.message).toContain(name);
    }
  }
});

test.each([
  [{ inequalityNames: ['a', 'b'] }, 'inequalityNames has 2 entries, but A has 1 row'],
  [{ equalityNames: ['a'] }, 'equalityNames has 1 entry, but Aeq has 0 rows'],
  [{ socNames: ['a'] }, 'socNames has 1 entry, but socConstraints has 0 cones'],
  [{ coneNames: ['a'] }, 'coneNames has 1 entry, but cones has 0'],
  [{ inequalityNames: [1] }, 'inequalityNames[0] is 1, but it must be a string'],
])('refuses the names %j', (names, message) => {
  expect(refusal(() => coneprog({ f: [1], A: [[1]], b: [1], ...names } as never)).message).toBe(message);
});

test('the message says what was added to a matrix that rounding left indefinite', () => {
  const loadings = [0.31234567, 0.57654321, 0.83141592, 0.42718281, 0.70712345, 0.618034];
  const rounded = loadings.map((a) => loadings.map((b) => Number((a * b).toFixed(4))));
  const problem = { f: [1, -1, 1, -1, 1, -1], lb: -1, ub: 1 };
  const said = (name) =>
    new RegExp(`${name} is indefinite, .* at most \\d\\.\\de-[345] was added to its diagonal`);
  expect(coneprog({ ...problem, H: rounded }).output.message).toMatch(said('H'));
  const solver = new Solver({ ...problem, socConstraints: quadraticconstraint(rounded, [], -0.01) });
  solver.update({ sense: 'max' });
  expect(solver.solve().output.message).toMatch(said('Q'));
});
