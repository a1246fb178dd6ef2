import solver = require('coneprog');
import model = require('coneprog/model');

solver.coneprogAsync([1], [], [[-1]], [0]) satisfies Promise<solver.Result>;

// @ts-expect-error a problem needs an objective
solver.coneprog({ lb: 0 });

model.minimize(model.norm(model.variable(2))).toProblem() satisfies solver.Problem;

// @ts-expect-error a constraint is no objective
model.minimize(model.variable().ge(0));
