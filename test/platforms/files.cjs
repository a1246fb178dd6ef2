// Reading and writing, which meet each system's own rules for paths, renaming and permissions.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join, resolve } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Worker } = require('node:worker_threads');
const { coneprog, readProblem, writeProblem } = require('coneprog');
const { disc } = require('./problems.cjs');
const { assertNear, runChecks } = require('./support.cjs');

const folder = resolve('größe 問題');
mkdirSync(folder);

const solveFile = async (path) => coneprog(await readProblem(path)).fval;

/** Runs the command in a worker, since an emulated Node may be unable to start a process. */
async function command(...argv) {
  const main = resolve('node_modules', 'coneprog', require('coneprog/package.json').bin.coneprog);
  const worker = new Worker(main, { argv, stdout: true });
  const [chunks, [status]] = await Promise.all([worker.stdout.toArray(), once(worker, 'exit')]);
  assert.equal(status, 0);
  return chunks.join('');
}

runChecks({
  async 'a file is written, replaced and read back'() {
    const names = ['disc.cbf', 'disc.cbf.gz', 'disc.json', 'disc.json.gz'];
    for (const name of names) {
      for (const { problem, fval } of [disc(1), disc(2)]) {
        await writeProblem(join(folder, name), problem);
        assertNear(await solveFile(join(folder, name)), fval);
      }
    }
    assert.deepEqual(readdirSync(folder).sort(), names);
  },

  async 'a path may be relative, or a URL'() {
    await writeProblem('relative.cbf', disc().problem);
    assertNear(await solveFile(pathToFileURL('relative.cbf')), 5);
  },

  async 'lines may end in CR LF'() {
    await writeProblem('lines.cbf', disc().problem);
    writeFileSync('lines.cbf', readFileSync('lines.cbf', 'utf8').replaceAll('\n', '\r\n'));
    assertNear(await solveFile('lines.cbf'), 5);
  },

  async 'a path that cannot be used is refused'() {
    const refusal = { code: 'FILE_ACCESS' };
    mkdirSync('folder.json');
    await assert.rejects(readProblem('absent.json'), refusal);
    await assert.rejects(readProblem('folder.json'), refusal);
    await assert.rejects(writeProblem('folder.json', disc().problem), refusal);
    await assert.rejects(writeProblem(join('absent', 'disc.json'), disc().problem), refusal);
  },

  async 'the command converts and solves'() {
    await writeProblem('command.json', disc(3).problem);
    await command('convert', 'command.json', join(folder, 'command.cbf'));
    assertNear(JSON.parse(await command('solve', join(folder, 'command.cbf'), '--json')).fval, 15);
  },
});
