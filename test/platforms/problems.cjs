// Problems whose optimal values are known. Their data is exact, and so the same on every platform.
const { sparse, stackedcones } = require('coneprog');

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Park and Miller's generator, rounded to sixty-fourths between −1 and 1. */
function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return ((state % 129) - 64) / 64;
  };
}

/** Maximise 3x + 4y on a disc. */
function disc(radius = 1) {
  const G = sparse([1, 2], [0, 1], [1, 1], 3, 2);
  const problem = { sense: 'max', f: [3, 4], socConstraints: stackedcones(G, [-radius, 0, 0], [3]) };
  return { problem, fval: 5 * radius };
}

/**
 * Cones of the given sizes on `n` variables, with `width` entries in a row. The optimum is planted: each cone's
 * slack (‖u‖, u) and dual (‖u‖, −u) are complementary, and h and f are made to fit them.
 */
function planted(n, sizes, width = n) {
  const random = seeded(n);
  const x = Array.from({ length: n }, random);
  const f = new Array(n).fill(0);
  const [rows, columns, values, h] = [[], [], [], []];
  for (const size of sizes) {
    const u = Array.from({ length: size - 1 }, random);
    for (const [k, slack] of [Math.sqrt(dot(u, u)), ...u].entries()) {
      let activity = 0;
      for (let entry = 0; entry < width; entry++) {
        const [j, value] = [(h.length + entry) % n, random()];
        rows.push(h.length);
        columns.push(j);
        values.push(value);
        activity += value * x[j];
        f[j] += value * (k === 0 ? slack : -slack);
      }
      h.push(activity - slack);
    }
  }
  const socConstraints = stackedcones(sparse(rows, columns, values, h.length, n), h, sizes);
  return { problem: { f, socConstraints }, fval: dot(f, x) };
}

/** Long enough to be interrupted. */
const chain = () => planted(1000, new Array(1000).fill(3), 3);

module.exports = { chain, disc, planted };
