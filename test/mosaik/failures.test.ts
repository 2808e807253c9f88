import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { frame } from '../../adapters/mosaik/frames.js';
import { processesWith, until } from '../support/processes.js';
import { problemsOf } from '../support/project.js';
import { ENV, observe, probe } from './agents.js';

const python = (code) => ({ command: ['%(python)s', '-c', code, '%(addr)s'] });

/** Does some work with a mark in the simulator's environment, and waits until no process has the mark. */
async function leavingNothing(agent, work) {
  const MARK = randomUUID();
  const result = await work({ ...agent, env: { ...ENV, MARK } });
  await until(() => processesWith(MARK).length === 0);
  return result;
}

const problems = (agent) => leavingNothing(agent, (a) => problemsOf({ time: { stop: 1 }, agents: { a } }));

/** The keys that connect to a server which answers the first request in this way. */
async function serving(answer) {
  const server = createServer((socket) => socket.on('error', () => {}).once('data', () => answer(socket)));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { adapter: 'mosaik', connect: `127.0.0.1:${server.address().port}` };
}

describe('before the run', () => {
  it.each([
    ['no way to start', { command: undefined }, /exactly one of "command", "python" and "connect"/],
    ['a command without the address', { command: 'python3 probe.py' }, /Add %\(addr\)s/],
    [
      'a module that is missing',
      { command: undefined, python: 'absent:Sim' },
      /before it connected.*No module named 'absent'/s,
    ],
    [
      "a Python that lacks mosaik's API",
      { command: undefined, python: 'mosaik_api_v9:Sim' },
      /lacks mosaik_api_v9. Run pip install mosaik-api-v9/,
    ],
    [
      'a simulator that never connects',
      { ...python('import time; time.sleep(600)'), startTimeout: 0.3 },
      /did not connect within 0.3 s.*raise "startTimeout"/,
    ],
    ['an exception in init', { parameters: { lists: 1 } }, /hung up during init.*TypeError/s],
    [
      'an exception in create',
      { entities: [{ model: 'Node', parameters: { leaves: 'x' } }] },
      /create raised TypeError.*probe\.py/s,
    ],
    ['a version from the future', { parameters: { meta: { api_version: '4.0' } } }, /API 4\.0/],
    [
      'a meta that makes no sense',
      { parameters: { meta: { type: 'hybird' } } },
      /init is at fault.*Did you mean "hybrid"/,
    ],
    ['an unknown input', { initial: { 'n0.im': 1 } }, /no input "n0.im". Did you mean "n0.in"/],
  ])('reports %s', async (_, keys, message) => {
    expect(await problems(probe('time-based', {}, keys))).toMatchObject([
      { message: expect.stringMatching(message) },
    ]);
  });

  it('lists every unknown model, parameter and method at its key', async () => {
    const entities = [{ model: 'Leaf' }, { model: 'Node', parameters: { leafs: 1 } }];
    expect(await problems(probe('time-based', {}, { entities, calls: [{ method: 'tuna' }] }))).toMatchObject([
      { path: ['agents', 'a', 'calls', 0, 'method'], message: expect.stringContaining('"tune"?') },
      {
        path: ['agents', 'a', 'entities', 0, 'model'],
        message: expect.stringContaining('no public model "Leaf"'),
      },
      {
        path: ['agents', 'a', 'entities', 1, 'parameters', 'leafs'],
        message: expect.stringContaining('"leaves"?'),
      },
    ]);
  });

  it.each([
    ['text', 'Hello there\n', /sent 'Hello there\\n', with no valid length.*mosaik's protocol/],
    ['too much at once', Buffer.from('\x1f\x40\0\x01[1,'), /a message of over 500 MiB. Let it send less/],
    ['broken JSON', Buffer.from('\0\0\0\x02[,'), /not JSON/],
    ['JSON that is no message', frame([5, 0, null]), /not \[kind, id, content\]/],
    ['a reply to nothing', frame([1, 9, null]), /reply to request 9/],
    ['a failure as one string', frame([2, 0, 'out of licences']), /init raised out of licences/],
  ])('reports a simulator that sends %s', async (_, bytes, message) => {
    const [problem] = await problems(await serving((socket) => socket.write(bytes)));
    expect(problem.message).toMatch(message);
  });

  it('gives up on a server that never answers', async () => {
    const [problem] = await problems({ ...(await serving(() => {})), startTimeout: 0.2 });
    expect(problem.message).toMatch(/init had no answer within 0.2 s/);
  });
});

describe('in the run', () => {
  const failure = (agent) =>
    leavingNothing(agent, (a) => observe(5, { a }, [], ['a.n0.out']).catch((error) => error));

  it.each([
    [
      'an exception, with its traceback',
      { next: 'time + 1 + 0 // (2 - time)' },
      /at 2 s: .*step raised ZeroDivisionError.*probe\.py/s,
    ],
    [
      'a crash',
      { says: 'os.kill(os.getpid(), signal.SIGSEGV)' },
      /hung up during get_data.*crashed with SIGSEGV/,
    ],
    ['a step that goes nowhere', { next: 'time' }, /returned 0. Return a whole time after 0\./],
    ['a time-based step with no next', { next: 'None' }, /time-based simulator returned null/],
    ['an output in the past', { dated: 'time - 1' }, /gave the time -1/],
    [
      'a request to reach into another agent',
      { asks: [['set_data', {}]] },
      /refuses set_data.*couple it instead/,
    ],
    ['a failure to finalize', { finally_: 'open("/")' }, /failed as it finalized.*IsADirectoryError/s],
  ])('fails by name on %s', async (_, script, message) => {
    expect(await failure(probe('time-based', script))).toMatchObject({
      name: 'RunError',
      failure: { agent: 'a', message: expect.stringMatching(message) },
    });
  });

  it('notices a simulator that dies while another is busy', async () => {
    const agents = {
      a: probe('time-based', { says: 'os.getpid()', next: '99' }),
      busy: probe('event-based', { next: 'os.kill(values[0], signal.SIGKILL) or threading.Event().wait()' }),
    };
    const { failure } = await leavingNothing(agents.busy, (busy) =>
      observe(5, { ...agents, busy }, [['a.n0.out', 'busy.n0.in']], ['a.n0.out']).catch((error) => error),
    );
    expect(failure).toMatchObject({
      agent: 'a',
      message: expect.stringMatching(/between calls.*killed by SIGKILL/),
    });
  });
});
