/** Returns a source of numbers uniform on (0, 1) that a seed fixes: the Park–Miller generator. */
export function seededUniform(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = (Math.abs(Math.trunc(seed)) % (modulus - 1)) + 1;
  const next = (): number => {
    state = (state * 48271) % modulus;
    return state / modulus;
  };
  next(); // A small seed's first draw is always close to 0.
  return next;
}

/** Returns a seeded source of standard normal numbers, by the Box–Muller transform. */
export function seededNormal(seed: number): () => number {
  const uniform = seededUniform(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
