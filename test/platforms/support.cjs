// The programs here run in a project that has only the tarballs, on a Node that may be unable to start another.
const assert = require('node:assert/strict');

/** Runs the checks in turn. The last line of output tells scripts/try-platforms.mjs that all ran. */
async function runChecks(checks) {
  // A check that waits on nothing but a timeout signal would let the process end.
  const alive = setInterval(() => {}, 1000);
  for (const [name, check] of Object.entries(checks)) {
    console.log(name);
    try {
      await check();
    } catch (error) {
      console.log(error);
      process.exitCode = 1;
    }
  }
  clearInterval(alive);
  if (!process.exitCode) console.log(`${Object.keys(checks).length} passed`);
}

function assertNear(actual, expected, tolerance = 1e-5) {
  const near =
    typeof actual === 'number' && Math.abs(actual - expected) <= tolerance * (1 + Math.abs(expected));
  assert.ok(near, `${actual} is not ${expected}`);
}

module.exports = { assertNear, runChecks };
