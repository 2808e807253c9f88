import {
  type Adapter,
  type AgentContext,
  type ModelArtifact,
  OutputQueue,
  positiveDuration,
  type Tick,
  z,
} from 'consort/adapter';

const options = z.strictObject({
  step: positiveDuration.optional().describe("A smallest step of the clock's own, besides its members'."),
});

const greatestCommonDivisor = (a: number, b: number): number =>
  b === 0 ? a : greatestCommonDivisor(b, a % b);

/**
 * Steps its members together, at the least common multiple of their smallest steps. A step that has begun
 * is finished, so a member that joins or leaves changes the length from the next tick on.
 */
function open({ step }: z.output<typeof options>, { timeline, log }: AgentContext): ModelArtifact {
  const queue = new OutputQueue();
  const own = step === undefined ? [] : [step];
  let common: Tick | undefined;
  let announced: Tick | undefined;
  let next = Infinity;

  const negotiate = (time: Tick, steps: readonly number[]): void => {
    common = undefined;
    for (const seconds of [...own, ...steps]) {
      const ticks = timeline.gridSpacing(seconds);
      if (!(Number.isSafeInteger(ticks) && ticks > 0))
        throw new Error(`a step of ${seconds} s is no whole number of ticks. Round it.`);
      common = common === undefined ? ticks : (common / greatestCommonDivisor(common, ticks)) * ticks;
      if (!Number.isSafeInteger(common))
        throw new Error(`the steps ${steps.join(', ')} s have no common multiple in reach. Round them.`);
    }
    if (common !== undefined && next === Infinity) next = time;
  };
  negotiate(timeline.start, []);

  return {
    inputs: [{ name: 'steps', type: 'real[]', kind: 'signal', unit: 's' }],
    outputs: [{ name: 'tick', type: 'real', kind: 'event', unit: 's' }],
    getNextEventTime: () => next,
    // A member that speaks as it starts is heard at microstep 1, in time for a tick of that same instant.
    getNextEventMicrostep: () => 2,
    executeModel(time) {
      next = time + (common ?? Infinity);
      if (common === undefined) return;
      if (common !== announced) log.info(`the common step is ${timeline.format(common)} s`);
      announced = common;
      queue.push(0, timeline.toSeconds(common));
    },
    setInputEvent: (time, _port, steps) => negotiate(time, steps as number[]),
    getOutputEvent: () => queue.take(),
  };
}

const clock: Adapter<z.output<typeof options>> = { options, open };

export default clock;
