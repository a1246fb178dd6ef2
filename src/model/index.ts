export { concat, diag, diff, dot, matmul, reshape, sum, trace } from './functions/affine.js';
export { entropy, exp, log, logistic, logSumExp, relEntropy } from './functions/exponential.js';
export { norm } from './functions/norms.js';
export { abs, max, maximum, min, minimum, pos, sumLargest } from './functions/piecewise.js';
export { geoMean, invPos, power, sqrt } from './functions/powers.js';
export { huber, quadForm, quadOverLin, square, sumSquares } from './functions/quadratic.js';
export { lambdaMax, lambdaMin, logDet, semidefinite } from './functions/semidefinite.js';
export { type Model, maximize, minimize } from './model.js';
export type { ConflictEntry, ModelConflict, Solution } from './solution.js';
export type {
  ConcaveExpression,
  Constraint,
  ConvexExpression,
  Data,
  Expression,
  Operand,
  Parameter,
  VariableExpression,
} from './types.js';
export { parameter, type VariableOptions, variable, variables } from './variables.js';
