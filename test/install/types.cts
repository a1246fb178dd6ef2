import solver = require('coneprog');

solver.coneprogAsync([1], [], [[-1]], [0]) satisfies Promise<solver.Result>;

// @ts-expect-error a problem needs an objective
solver.coneprog({ lb: 0 });
