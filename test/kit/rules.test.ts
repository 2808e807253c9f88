import { existsSync } from 'node:fs';
import { z } from 'consort/adapter';
import { checkAdapter } from 'consort/conformance';
import { describe, expect, it } from 'vitest';

const SECOND = 1e9;

/** A sound adapter that ticks ten times a second and repeats each input a quarter second later. */
function adapter(change = (_sound, _state, _context) => ({})) {
  return {
    open(_options, context) {
      const state = { beat: 0, waiting: [], ready: [] };
      const next = () => Math.min(state.beat, state.waiting[0]?.time ?? Infinity);
      const sound = {
        inputs: [{ name: 'in', type: 'integer', kind: 'event' }],
        outputs: [{ name: 'out', type: 'integer', kind: 'event' }],
        lookahead: SECOND / 4,
        getNextEventTime: next,
        executeModel(time) {
          if (time === state.beat) state.beat += SECOND / 10;
          while (state.waiting[0]?.time === time)
            state.ready.push({ port: 0, value: state.waiting.shift().value });
        },
        executeUntil(time, horizon) {
          for (let now = time; ; now = next()) {
            this.executeModel(now);
            if (state.ready.length > 0 || next() >= horizon) return now;
          }
        },
        setInputEvent: (time, _port, value) => void state.waiting.push({ time: time + SECOND / 4, value }),
        getOutputEvent: () => state.ready.shift(),
      };
      return { ...sound, ...change(sound, state, context) };
    },
  };
}

const mapOutputs = (map) =>
  adapter((sound, _, context) => ({
    getOutputEvent() {
      const event = sound.getOutputEvent();
      return event && { ...event, ...map(event, context) };
    },
  }));

function refuseInputs(isRefused) {
  return adapter((sound, state) => ({
    setInputEvent(time, port, value) {
      if (isRefused(time, state)) throw new Error('not now');
      sound.setInputEvent(time, port, value);
    },
  }));
}

function runUntil(stops) {
  return adapter((sound, state) => ({
    executeUntil(time, horizon) {
      for (let now = time; ; now = sound.getNextEventTime()) {
        sound.executeModel(now);
        if (stops(state.ready.length > 0, sound.getNextEventTime() - horizon)) return now;
      }
    },
  }));
}

function failToClose(when) {
  return adapter(() => ({
    close: async (completed) => {
      if (completed === when) throw new Error('stuck');
    },
  }));
}

/** Publishes the sum of its inputs once a second, and says that it is a sampler. */
function sampler(change = (_sound, _state) => ({})) {
  return adapter((_, state) => {
    state.sum = 0;
    const sound = {
      isSampler: true,
      executeUntil: undefined,
      executeModel() {
        state.beat += SECOND;
        state.ready.push({ port: 0, value: state.sum });
      },
      setInputEvent(_time, _port, value) {
        state.sum += value;
      },
    };
    return { ...sound, ...change(sound, state) };
  });
}

function sharingACounter() {
  let count = 0;
  const { open } = mapOutputs(() => ({ value: count++ }));
  return {
    open(options, context) {
      count = 0;
      return open(options, context);
    },
  };
}

describe('the conformance check', () => {
  it('passes a sound adapter, and counts what happened', async () => {
    const { internalEvents, inputs, outputs } = await checkAdapter(adapter());
    expect(internalEvents).toBeGreaterThan(100);
    expect(inputs).toBeGreaterThan(10);
    expect(outputs).toBe(inputs);
  });

  it('passes an adapter that draws from the seeded stream', async () => {
    const seeded = mapOutputs((_, context) => ({ value: Math.floor(context.random()() * 1e9) }));
    expect((await checkAdapter(seeded)).outputs).toBeGreaterThan(0);
  });

  it('passes a true sampler', async () => {
    expect((await checkAdapter(sampler())).outputs).toBe(11);
  });

  it.each([
    ['a missing control', 'shape', /lacks executeModel/, adapter(() => ({ executeModel: undefined }))],
    ['a port with no type', 'shape', /a port needs/, adapter(() => ({ inputs: [{ name: 'in' }] }))],
    ['a time in seconds', 'time', /returned 0\.5/, adapter(() => ({ getNextEventTime: () => 0.5 }))],
    [
      'a time in the past',
      'time',
      /returned 0\./,
      adapter((sound, state) => ({
        getNextEventTime: () => (state.beat > SECOND ? 0 : sound.getNextEventTime()),
      })),
    ],
    ['an instant that never ends', 'time', /in a row/, adapter(() => ({ executeModel() {} }))],
    [
      'an output made by an input',
      'source',
      /after an input/,
      adapter((_, state) => ({
        setInputEvent: (_time, _port, value) => void state.ready.push({ port: 0, value }),
      })),
    ],
    ['a value of the wrong type', 'outputs', /0\.5 is not an integer/, mapOutputs(() => ({ value: 0.5 }))],
    ['a port given by name', 'outputs', /the port 'out'/, mapOutputs(() => ({ port: 'out' }))],
    [
      'outputs that never end',
      'outputs',
      /never ended/,
      adapter(() => ({ getOutputEvent: () => ({ port: 0, value: 1 }) })),
    ],
    [
      'too much lookahead',
      'lookahead',
      /promised silence/,
      adapter((_, state) => {
        state.beat = Infinity;
        return { lookahead: SECOND / 4 + 1 };
      }),
    ],
    [
      'a sampler that answers its inputs',
      'sampler',
      /an input at .* changed its next event/,
      adapter((_, state) => {
        state.beat = Infinity;
        return { isSampler: true };
      }),
    ],
    [
      'a sampler that takes inputs with a promise',
      'sampler',
      /returned a promise/,
      sampler((sound) => ({ setInputEvent: async (...input) => sound.setInputEvent(...input) })),
    ],
    [
      'a sampler that applies its inputs as a tag ends',
      'sampler',
      /with no getNextEventTime after inputs, it had \d+ on "out"/,
      sampler((_, state) => ({
        setInputEvent(_time, _port, value) {
          state.bag = value;
        },
        getNextEventTime() {
          [state.sum, state.bag] = [state.sum + (state.bag ?? 0), undefined];
          return state.beat;
        },
      })),
    ],
    [
      'refusing an input before the first event',
      'answers',
      /at 0 s.*not now/,
      adapter((_, state) => {
        state.beat = SECOND;
        return {
          setInputEvent: (time) => (time < SECOND ? Promise.reject(new Error('not now')) : undefined),
        };
      }),
    ],
    [
      'refusing an input at an event',
      'answers',
      /tick of an internal event.*not now/,
      refuseInputs((time, { beat }) => time > SECOND && time === beat - SECOND / 10),
    ],
    [
      'refusing an input between events',
      'answers',
      /no internal event due.*not now/,
      refuseInputs((time) => time % (SECOND / 20) !== 0),
    ],
    [
      'refusing two inputs at once',
      'answers',
      /not now/,
      refuseInputs((time, { waiting }) => waiting.at(-1)?.time === time + SECOND / 4),
    ],
    [
      'a failure between calls',
      'answers',
      /failed the run: gone/,
      adapter((_sound, _state, context) => ({
        setUp: () => context.fail(new Error('gone')),
      })),
    ],
    [
      'unseeded randomness',
      'repeatable',
      /a second run had \d+ on "out"/,
      mapOutputs(() => ({ value: Math.floor(Math.random() * 1e9) })),
    ],
    ['state outside the model', 'isolated', /beside another/, sharingACounter()],
    [
      'running the event at the horizon',
      'horizon',
      /executeUntil\(\d+, (\d+)\) returned \1\./,
      runUntil((hasOutput, past) => hasOutput || past > 0),
    ],
    ['running on after an output', 'equivalent', /where the first run had/, runUntil((_, past) => past >= 0)],
    ['not closing without a run', 'close', /close\(false\) failed: stuck/, failToClose(false)],
    ['not closing after a run', 'close', /close\(true\) failed: stuck/, failToClose(true)],
  ])('catches %s', async (_, rule, detail, faulty) => {
    await expect(checkAdapter(faulty)).rejects.toMatchObject({
      name: 'ConformanceError',
      breaches: [{ rule, detail: expect.stringMatching(detail) }],
    });
  });

  it('gives up on a promise that never settles', async () => {
    const stuck = adapter(() => ({ executeModel: () => new Promise(() => {}) }));
    await expect(checkAdapter(stuck, {}, { timeout: 0.05 })).rejects.toThrow(
      'executeModel at 0 s failed: its promise did not settle',
    );
  });

  it('lists every broken rule in words', async () => {
    const faulty = adapter(() => ({
      outputs: [{ name: 'out', type: 'string', kind: 'event' }],
      close: () => Promise.reject(new Error('stuck')),
    }));
    const { message } = await checkAdapter(faulty).catch((error) => error);
    expect(message.split('\n')).toEqual([
      'The adapter breaks the contract:',
      expect.stringMatching(/^- An output .* But on "out" at 0\.25 s, 1 is not a string/),
      expect.stringMatching(/^- A model closes/),
    ]);
  });

  it('closes each model once and removes its folder, even after a breach', async () => {
    const folders = [];
    const closed = [];
    const faulty = adapter((_sound, _state, context) => {
      const folder = context.temporaryFolder();
      folders.push(folder);
      return { getNextEventTime: () => -1, close: () => void closed.push(folder) };
    });
    await expect(checkAdapter(faulty)).rejects.toThrow('returned -1');
    expect(closed).toEqual(folders);
    expect(folders.filter(existsSync)).toEqual([]);
  });

  it('feeds the values given, and nothing for an empty list', async () => {
    const seen = new Set();
    const watched = adapter(() => ({ setInputEvent: (_time, _port, value) => void seen.add(value) }));
    await checkAdapter(watched, {}, { inputs: { in: [7, 8] } });
    expect(seen).toEqual(new Set([7, 8]));
    expect(await checkAdapter(watched, {}, { inputs: { in: [] } })).toMatchObject({ inputs: 0 });
  });

  it.each([
    [{ gian: 1 }, {}, /unknown key "gian". Did you mean "gain"/],
    [{}, { inputs: { inn: [1] } }, /names "inn".*Did you mean "in"/],
    [{}, { inputs: { in: ['x'] } }, /for "in": 'x' is not an integer/],
    [{}, { outputs: ['put'] }, /names "put".*Did you mean "out"/],
    [{}, { stop: -1 }, /"stop" \(-1 s\) is before/],
  ])('blames the caller for the options %j with the settings %j', async (options, settings, message) => {
    const strict = { ...adapter(), options: z.strictObject({ gain: z.number().optional() }) };
    await expect(checkAdapter(strict, options, settings)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
