import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { clock, MODELS } from '../support/models.js';
import { processesWith, until } from '../support/processes.js';
import { cli, problemsOf, project, simulate, startCli } from '../support/project.js';

const OPENED = `read -r call <&3; echo '{"protocol":1,"outputs":[{"name":"y"}]}' >&3; read -r call <&3`;
const STARTED = `${OPENED}; echo '{"next":2000000000}' >&3; read -r call <&3`;
/** A child of the child, which would outlive the test unless Consort ends it. */
const LINGER = 'sleep 600';

function start(shellScript, keys = {}, stop = 5) {
  const agents = { sim: { adapter: 'process', command: 'sh "my sim.sh"', ...keys }, clock: clock() };
  const cwd = project({
    ...MODELS,
    'my sim.sh': shellScript,
    's.json': { time: { stop }, agents, observers: { results: { ports: ['sim.y'] } } },
  });
  return { cwd, ...startCli(['run', 's.json'], { cwd, env: { TMPDIR: cwd } }) };
}

it('runs a simulator that is a shell script', async () => {
  const { cwd, exited } = start(
    `${STARTED}; echo '{"outputs":[["y",7]],"next":null}' >&3; read -r call <&3; echo '{}' >&3`,
  );
  expect((await exited).code).toBe(0);
  expect(processesWith(cwd)).toEqual([]);
});

it('fails if an input comes for a Python model that has no method for it', async () => {
  const agents = { clock: clock(), sim: { adapter: 'process', command: 'python3 deaf.py' } };
  const scenario = { time: { stop: 1 }, agents, couplings: [{ from: 'clock.out', to: 'sim.u' }] };
  const program = 'import consort\nclass Deaf(consort.Model):\n  inputs = {"u": "any"}\nconsort.serve(Deaf)';
  await expect(simulate(scenario, { ...MODELS, 'deaf.py': program })).rejects.toThrow(
    "an input came on 'u'. Give the model set_input_event",
  );
});

it('logs a print that has no line end in parts, and loses none of it', async () => {
  const { exited, logs } = start('printf "%0500000d" 0; exit 1');
  await exited;
  const lengths = logs().flatMap(({ msg }) => (/^0+$/.test(msg) ? msg.length : []));
  expect(lengths.reduce((sum, length) => sum + length)).toBe(500_000);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(2 * 65_536);
});

it.each([
  [
    'exits at once',
    'echo no licence >&2; exit 4',
    2,
    'no answer to "open": sh exited with code 4. It last printed:\n    no licence',
  ],
  [
    'greets in prose',
    `echo Hello >&3; ${LINGER}`,
    2,
    /sh (answered "open" with 'Hello', but it is no JSON object)\. It must keep to the protocol/,
  ],
  ['babbles with no line end', `printf Hello >&3; ${LINGER}`, 2, 'it is no JSON object'],
  ['speaks another version', `echo '{"protocol":2}' >&3; ${LINGER}`, 2, '"protocol" must be 1'],
  [
    'crashes',
    `${STARTED}; ${LINGER} & kill -SEGV $$`,
    1,
    'failed at 2 s: no answer to "executeModel": sh crashed with SIGSEGV.',
  ],
  ['hangs up', `${STARTED}; exec 3>&-; ${LINGER}`, 1, 'sh closed its channel to Consort'],
  ['leaves out a field', `${STARTED}; echo '{}' >&3; ${LINGER}`, 1, '"next" is missing'],
  [
    'invents a port',
    `${STARTED}; echo '{"outputs":[["x",1]],"next":null}' >&3; ${LINGER}`,
    1,
    '"x", which is none of its outputs. Did you mean "y"?',
  ],
  ['goes back in time', `${STARTED}; echo '{"next":1}' >&3; ${LINGER}`, 1, 'getNextEventTime returned 1.'],
  [
    'runs past its horizon',
    `${STARTED}; echo '{"time":9000000000,"next":null}' >&3; ${LINGER}`,
    1,
    'ran to tick 9000000000',
  ],
  [
    'fails as it closes',
    `${OPENED}; echo '{"next":null}' >&3; read -r call <&3; echo '{}' >&3; exit 5`,
    1,
    'after the run, sh exited with code 5',
  ],
])('names the agent and the cause when its program %s', async (_, shellScript, exitCode, cause) => {
  const { cwd, exited } = start(shellScript);
  const { code, messages } = await exited;
  expect(messages).toContain('agent "sim"');
  expect(messages).toMatch(cause);
  expect(code).toBe(exitCode);
  await until(() => processesWith(cwd).length === 0);
});

it('gives up on a program that never answers', async () => {
  const { cwd, exited } = start(LINGER, { startTimeout: 0.2 });
  expect(await exited).toMatchObject({
    code: 2,
    messages: expect.stringContaining('did not answer "open" on file descriptor 3 within 0.2 s'),
  });
  await until(() => processesWith(cwd).length === 0);
});

it('notices a program that dies while it is idle', async () => {
  const { code, messages } = await start(`${OPENED}; echo '{"next":null}' >&3; exit 6`, {}, '30000d').exited;
  expect(messages).toMatch(/agent "sim" failed .*sh exited with code 6/);
  expect(code).toBe(1);
});

it('leaves no busy program behind after Ctrl-C', async () => {
  const { cwd, child, exited, messages } = start(`${STARTED}; echo busy; ${LINGER}`);
  await until(() => messages().includes('busy'));
  child.kill('SIGINT');
  expect((await exited).code).toBe(130);
  await until(() => processesWith(cwd).length === 0);
});

it('says what keeps a program from starting', async () => {
  const agents = {
    a: { adapter: 'process', command: 'no-such-simulator --fast' },
    b: { adapter: 'process', command: './plain.py' },
    c: { adapter: 'process', source: 'bad.cpp', flags: [] },
    d: { adapter: 'process' },
    e: { adapter: 'process', command: 'true', flags: '-O3' },
  };
  const problems = await problemsOf(
    { time: { stop: 1 }, agents },
    { 'plain.py': '', 'bad.cpp': 'int main() {\n  return x;\n}' },
  );
  expect(problems.map(({ message }) => message).sort()).toEqual([
    expect.stringContaining('agent "a": there is no program "no-such-simulator"'),
    expect.stringMatching(/agent "b": .*plain.py is not executable/),
    expect.stringMatching(/agent "c": bad.cpp does not compile.*bad.cpp:2:10: error/s),
    expect.stringContaining('agent "d": it needs either "command"'),
    expect.stringContaining('agent "e": "flags" are for compiling'),
  ]);
});

it('compiles once, and again when a header of the program changes', async () => {
  const cwd = project({
    'n.h': '#define N 1',
    'p.cpp': '#include <cstdio>\n#include "n.h"\nint main() { return N; }',
    's.json': { time: { stop: 1 }, agents: { p: { adapter: 'process', source: 'p.cpp' } } },
  });
  const attempt = async () => {
    const { stderr } = await cli(['check', 's.json'], { cwd, env: { CONSORT_CACHE: join(cwd, 'cache') } });
    return [stderr.includes('compiling p.cpp'), /exited with code (\d)/.exec(stderr)[1]];
  };
  expect(await attempt()).toEqual([true, '1']);
  expect(await attempt()).toEqual([false, '1']);
  writeFileSync(join(cwd, 'n.h'), '#define N 2');
  expect(await attempt()).toEqual([true, '2']);
});
