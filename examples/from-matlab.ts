// A MATLAB script, ported line for line. The problem and its answer are from MATLAB's page on coneprog.
import assert from 'node:assert/strict';
import { coneprog, optimoptions, secondordercone } from 'coneprog';
import { assertClose } from './lib/check.js';
import { tuple } from './lib/format.js';

const diag = (v: number[]): number[][] => v.map((value, i) => v.map((_, j) => (i === j ? value : 0)));

// A = diag([1, 1/2, 0]);
const A = diag([1, 1 / 2, 0]);
// b = zeros(3, 1);
const b = [0, 0, 0];
// d = [0; 0; 1];
const d = [0, 0, 1];
// gamma = 0;
const gamma = 0;
// socConstraints = secondordercone(A, b, d, gamma);
const socConstraints = secondordercone(A, b, d, gamma);
// f = [-1, -2, 0];
const f = [-1, -2, 0];
// lb = [-Inf, -Inf, 0];
const lb = [-Infinity, -Infinity, 0];
// ub = [Inf, Inf, 2];
const ub = [Infinity, Infinity, 2];
// options = optimoptions('coneprog', 'Display', 'final');
const options = optimoptions('coneprog', 'Display', 'final');
// [x, fval, exitflag] = coneprog(f, socConstraints, [], [], [], [], lb, ub, options)
const { x, fval, exitflag } = coneprog(f, socConstraints, [], [], [], [], lb, ub, options);

assert.ok(exitflag === 1);
console.log(`x = ${tuple(x)}\nfval = ${fval.toFixed(4)}`);

assertClose(fval, -2 * Math.sqrt(17));
for (const [j, published] of [0.4851, 3.8806, 2].entries()) assertClose(x[j], published, 1e-3);
