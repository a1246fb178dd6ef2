/** What is known of an expression, as bits: the facts on which disciplined convex programming works. */

export type Traits = number;

export const CONVEX = 1;
export const CONCAVE = 2;
export const AFFINE = CONVEX | CONCAVE;

export const NONNEGATIVE = 4;
export const NONPOSITIVE = 8;
export const ZERO = NONNEGATIVE | NONPOSITIVE;
export const ANY_SIGN = 0;

export const HAS_VARIABLES = 16;
export const HAS_PARAMETERS = 32;

/** A function's monotonicity in an argument is the sign of its slope. */
export const INCREASING = NONNEGATIVE;
export const DECREASING = NONPOSITIVE;
export const NOT_MONOTONE = ANY_SIGN;

export function signOf(number: number): Traits {
  return (number >= 0 ? NONNEGATIVE : 0) | (number <= 0 ? NONPOSITIVE : 0);
}

/** The curvature and sign of an expression times a factor of this sign. */
export function scaled(traits: Traits, sign: Traits): Traits {
  const same = traits & (AFFINE | ZERO);
  const negated = ((same & (CONVEX | NONNEGATIVE)) << 1) | ((same & (CONCAVE | NONPOSITIVE)) >> 1);
  switch (sign & ZERO) {
    case NONNEGATIVE:
      return same;
    case NONPOSITIVE:
      return negated;
    case ZERO:
      return AFFINE | ZERO;
    default:
      return same & negated;
  }
}
