import { createRequire } from 'node:module';

const KOFFI = JSON.stringify(createRequire(import.meta.url).resolve('koffi'));

/** Small DEVS modules, as the files that a test puts beside its scenario. */
export const MODELS = {
  // Emits `events`, a list of [time, value] or [time, value, port], through ports of the form `port`.
  'script.js': `export default ({ events, port = 'any' }, { now, index }) => {
    const left = [...events];
    const due = () => left.filter(([time]) => time === left[0][0]);
    return {
      outputs: { out: port, other: port },
      timeAdvance: () => (left.length > 0 ? left[0][0] - now() : Infinity),
      output(emit) {
        for (const [, value, name = 'out'] of due()) emit(name, value === 'index' ? index : value);
      },
      internal: () => void left.splice(0, due().length),
    };
  };`,
  // Repeats each input `after` seconds later, plus `add` if that is given.
  'relay.js': `export default ({ port = 'any', after = 0, add, first, lookahead }, { now }) => {
    const queue = first === undefined ? [] : [[0, first]];
    const due = () => queue.filter(([time]) => time === queue[0][0]);
    return {
      inputs: { in: port },
      outputs: { out: 'any' },
      lookahead,
      timeAdvance: () => (queue.length > 0 ? queue[0][0] - now() : Infinity),
      output(emit) {
        for (const [, value] of due()) emit('out', value);
      },
      internal: () => void queue.splice(0, due().length),
      external(_, inputs) {
        for (const value of inputs.in) queue.push([now() + after, add === undefined ? value : value + add]);
      },
    };
  };`,
  // Counts every `period` seconds. At the count `at` it does `act`: throws, exits, crashes or hangs.
  'clock.js': `export default ({ period = 1, at, act }) => {
    let count = 0; const libc = () => process.getBuiltinModule('module').createRequire(${KOFFI})(${KOFFI}).load(null);
    const acts = {
      throw() { throw new Error('the gears broke'); },
      exit() { process.exit(3); },
      crash() { libc().func('size_t strlen(void *)')(null); },
      abort() { libc().func('void abort()')(); },
      hang() { console.error('stuck'); for (;;); },
    };
    return {
      outputs: { out: 'integer' },
      timeAdvance: () => (count === 0 ? 0 : period),
      output(emit) {
        if (count === at) acts[act]();
        emit('out', count);
      },
      internal() { count++; },
    };
  };`,
};

const devs =
  (module) =>
  (parameters = {}, keys = {}) => ({ adapter: 'devs', module, parameters, ...keys });

export const script = (events, port = 'any', keys = {}) => devs('script.js')({ events, port }, keys);
export const relay = devs('relay.js');
export const clock = devs('clock.js');
