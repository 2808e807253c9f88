import { describe, expect, it } from 'vitest';
import actors from '../../adapters/actors/index.js';
import { Timeline } from '../../src/values/time.js';
import { MODELS, script } from '../support/models.js';
import { PLACEMENTS, problemsOf, simulate } from '../support/project.js';

const PORTS = { inputs: { level: { type: 'real', kind: 'signal' }, bell: 'any' }, outputs: { out: 'any' } };

/** Plays these actors against `[second, port, value]` inputs, and returns what they wrote as `value@second`. */
async function play(cast, inputs = []) {
  const context = {
    timeline: new Timeline(3, 0, 1000),
    importDefault: async () => () => ({ ...PORTS, actors: cast }),
    random: () => Math.random,
    fail() {},
  };
  const model = await actors.open({ module: 'cast.js', parameters: {} }, context);
  const written = [];
  const left = [...inputs];
  for (;;) {
    const next = model.getNextEventTime();
    const due = left.length > 0 ? 1000 * left[0][0] : Infinity;
    if (Math.min(next, due) > 1e6) return written.join(' ');
    if (next <= due) {
      await model.executeModel(next);
      for (let event = model.getOutputEvent(); event; event = model.getOutputEvent())
        written.push(`${event.value}@${next / 1000}`);
    } else {
      const [, port, value] = left.shift();
      model.setInputEvent(due, Object.keys(PORTS.inputs).indexOf(port), value);
    }
  }
}

const ticker = (period) => async (self) => {
  for (let count = 0; count < 3; count++) {
    await self.sleep(period);
    self.write('out', self.name);
  }
};

describe('actors', () => {
  it('wake at one tick in the order in which they fell asleep', async () => {
    expect(await play({ a: ticker(1), b: ticker(2) })).toBe('a@1 b@2 a@2 a@3 b@4 b@6');
  });

  it('each run until they wait, however deep their calls are', async () => {
    const deep = async (levels) => levels > 0 && (await deep(levels - 1));
    const talker = (levels) => async (self) => {
      await deep(levels);
      self.write('out', self.name);
      await self.sleep(0);
      self.write('out', self.name);
    };
    expect(await play({ a: talker(50), b: talker(0) })).toBe('a@0 b@0 a@0 b@0');
  });

  it('pass messages first in, first out, with delays and time-outs', async () => {
    const reader = async (self) => {
      for (let count = 0; count < 2; count++)
        self.write('out', `${self.name}:${await self.receive('box', { timeout: 5 })}`);
    };
    const writer = async (self) => {
      self.send('box', 'late', { delay: 7 });
      await self.sleep(1);
      for (const message of [1, 2, 3]) self.send('box', message);
    };
    expect(await play({ a: reader, b: reader, writer })).toBe('a:1@1 b:2@1 a:3@1 b:undefined@6');
  });

  it('lose no event input, and no message to a receiver that gave up or was killed', async () => {
    const cast = {
      hasty: (self) => self.receive('bell', { timeout: 1 }),
      doomed: (self) => self.receive('bell'),
      async patient(self) {
        self.find('doomed').kill();
        await self.sleep(9);
        for (;;) self.write('out', await self.receive('bell'));
      },
    };
    const inputs = [2, 2, 20].map((time, at) => [time, 'bell', at]);
    expect(await play(cast, inputs)).toBe('0@9 1@9 2@20');
  });

  it('suspend, resume, kill and join each other', async () => {
    const cast = {
      worker: ticker(1),
      async boss(self) {
        const worker = self.find('worker');
        const heir = self.spawn('heir', async (own) => {
          own.onExit(() => own.write('out', 'exit'));
          await own.suspend();
          own.write('out', 'woken');
          await own.sleep(100);
          own.write('out', 'never');
        });
        await self.sleep(1.5);
        worker.suspend();
        self.write('out', await self.join(worker, { timeout: 3 }));
        for (const other of self.others()) other.resume();
        self.write('out', await self.join(worker));
        heir.kill();
        self.write('out', `${worker.state},${heir.state},${self.others().length}`);
      },
    };
    expect(await play(cast)).toBe(
      'worker@1 false@4.5 worker@4.5 woken@4.5 worker@5.5 true@5.5 exit@5.5 ended,killed,0@5.5',
    );
  });

  it('wait for conditions that are added and dropped as they run', async () => {
    const above =
      (limit) =>
      ({ level }) =>
        level > limit;
    const main = async (self) => {
      const [, dropped] = [5, 7].map((limit) =>
        self.when(above(limit), (own) => own.write('out', `over${limit}`)),
      );
      self.write('out', await self.until(above(1)));
      self.write('out', await self.until(above(1)));
      self.write('out', await self.until(above(99), { timeout: 1.5 }));
      dropped.kill();
      await self.until(above(8));
      self.write('out', self.read('level'));
    };
    const inputs = [1, 2, 6, 9].map((value, at) => [at + 1, 'level', value]);
    expect(await play({ main }, inputs)).toBe('true@2 true@2 over5@3 false@3.5 9@4');
  });

  it('can race and gather their waits', async () => {
    const main = async (self) => {
      await Promise.all([self.sleep(2), self.sleep(3)]);
      self.write('out', await Promise.race([self.sleep(5), self.receive('bell')]));
    };
    expect(await play({ main }, [[4, 'bell', 'rung']])).toBe('rung@4');
  });

  it.each([
    [
      () => new Promise((resolve) => setTimeout(resolve)),
      'actor "main" awaits something outside simulated time',
    ],
    [(self) => self.sleep(-1), 'actor "main" threw: a sleep takes zero or more seconds, not -1.'],
    [(self) => self.receive('box', 5), 'a timeout is written { timeout: 5 }'],
    [(self) => self.send('box', 'hi', 5), 'a delay is written { delay: 5 }'],
    [(self) => self.receive('box', { timeOut: 5 }), 'no option "timeOut" here. Did you mean "timeout"?'],
    [(self) => self.receive('level'), '"level" is a signal, which is no mailbox'],
    [(self) => self.write('otu', 1), 'Did you mean "out"?'],
    [(self) => self.until((inputs) => inputs.level.deep), 'actor "main" has a condition that failed'],
    [
      (self) => self.join(self.spawn('child', () => self.sleep(1))),
      'actor "main" was driven out of its turn, by actor "child"',
    ],
    [
      async (self) => {
        for (;;) await self.sleep(0);
      },
      'actor "main" has had 250000 turns while no time passed',
    ],
    [
      function again(self) {
        self.when(() => true, again);
      },
      'actor "main.when" has had 250000 turns while no time passed',
    ],
  ])('are refused by name: %#', async (main, message) => {
    await expect(play({ main })).rejects.toThrow(message);
  });
});

const MODULE = `export default ({ fault }) => ({
  inputs: { job: 'integer' },
  outputs: { done: 'string' },
  actors: { async desk(self) {
    if (fault === 'timer') setTimeout(() => self.write('done', 'stray'));
    for (;;) {
      const job = await self.receive('job');
      self.spawn('job' + job, async (own) => {
        await own.sleep(job + own.random());
        if (fault === job) throw new Error('the job jammed');
        own.write('done', own.name);
        while (fault === 'timer') await own.sleep(0.001);
      });
    }
  } },
});`;
const FILES = { ...MODELS, 'desk.js': MODULE };
const office = (fault) => ({
  time: { stop: '100d' },
  agents: {
    jobs: script(
      [3, 1, 2].map((job) => [1, job]),
      'integer',
    ),
    desk: { adapter: 'actors', module: 'desk.js', parameters: { fault } },
  },
  couplings: [{ from: 'jobs.out', to: 'desk.job' }],
  observers: { results: { ports: ['desk.done'] } },
});

it('gives the same results on every placement', async () => {
  const runs = await Promise.all(PLACEMENTS.map((placement) => simulate(office(), FILES, { placement })));
  expect(runs[0].rows().map((row) => [Math.floor(row.time), row['desk.done']])).toEqual([
    [2, 'job1'],
    [3, 'job2'],
    [4, 'job3'],
  ]);
  for (const run of runs) expect(run.text()).toBe(runs[0].text());
});

it("an actor's exception names the actor, the time and the line", async () => {
  const { failure } = await simulate(office(2), FILES).catch((error) => error);
  expect(failure.message).toMatch(/^agent "desk" failed at 3\.\d+ s: actor "job2" threw: the job jammed$/);
  expect(failure.stack).toContain('desk.js:10');
});

it('a call from a real timer fails the run', async () => {
  await expect(simulate(office('timer'), FILES)).rejects.toThrow(
    'actor "desk" was driven out of its turn, from outside simulated time',
  );
});

it('lists the faults of a module', async () => {
  const files = {
    'bad.js': "export default () => ({ ouputs: {}, actors: { a() {} }, inputs: { x: 'float' } });",
  };
  const problems = await problemsOf(
    { time: { stop: 1 }, agents: { a: { adapter: 'actors', module: 'bad.js' } } },
    files,
  );
  expect(problems.map(({ message }) => message)).toEqual([
    expect.stringContaining('Did you mean "outputs"?'),
    expect.stringContaining('input "x"'),
  ]);
});
