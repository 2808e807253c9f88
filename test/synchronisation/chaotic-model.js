/** Plain JavaScript with no imports, so that hosts load it quickly. */

const SPANS = [0, 0, 1, 1, 2, 3, 7, 1e10, 1e11, Infinity];
/** Two of these fill a producer's window. */
const BULK = 'x'.repeat(2 ** 20);

export const inputs = ['a', 'b', 'sum'].map((name) => ({ name, type: 'any', kind: 'event' }));
export const outputs = [
  { name: 'number', type: 'any', kind: 'signal' },
  { name: 'other', type: 'any', kind: 'event' },
];

/**
 * A model whose every choice depends on all that it has seen, in order, so that any difference in timing
 * or order shows in its trace. It keeps its lookahead, and falls silent after a number of events.
 */
export function chaoticModel(
  { seed, lookahead, settles, runsAhead, isAsync, isBulky, waits, samples },
  join = 0,
) {
  const trace = [];
  const queue = [];
  let state = seed;
  let budget = 25;
  let isInitializing = settles;
  const draw = (bound, salt = 0) => {
    state = Math.imul(state ^ salt ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9;
    return (state >>> 8) % bound;
  };
  const span = () => (budget > 0 ? SPANS[draw(SPANS.length)] : Infinity);
  let next = join + span();
  let nextMicrostep = 0;

  const speak = () => {
    for (let count = draw(3); count > 0; count--) {
      const port = draw(2);
      queue.push({ port, value: port === 1 && isBulky ? BULK : draw(1000) / 7 });
    }
  };
  const controls = {
    getNextEventTime: () => next,
    executeModel(time) {
      trace.push(['internal', time, next]);
      budget--;
      speak();
      next = time + span();
      nextMicrostep = draw(3) === 0 ? 40 : draw(6);
    },
    setInputEvent(time, port, value, microstep) {
      const digest = typeof value === 'string' ? value.length : value;
      trace.push(['input', time, microstep, port, digest]);
      if (draw(3, digest * 7 + port) === 0 || (samples && !isInitializing)) return;
      next = Math.max(time + span(), Math.min(next, time + (isInitializing ? 0 : lookahead)));
    },
    getOutputEvent: () => queue.shift(),
  };
  const abilities = {
    endInitialization:
      settles &&
      (() => {
        trace.push(['initialized']);
        isInitializing = false;
        speak();
      }),
    executeUntil:
      runsAhead &&
      ((time, horizon) => {
        for (let now = time; ; now = next) {
          controls.executeModel(now);
          if (queue.length > 0 || next === now || next >= horizon) return now;
        }
      }),
  };
  const model = { inputs, outputs, lookahead, trace, isSampler: samples };
  for (const [name, call] of Object.entries({ ...controls, ...abilities })) {
    if (call)
      model[name] =
        isAsync && !(samples && name === 'setInputEvent') ? async (...args) => call(...args) : call;
  }
  if (waits && !runsAhead) model.getNextEventMicrostep = () => nextMicrostep;
  return model;
}
