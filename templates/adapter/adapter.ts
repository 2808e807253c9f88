import { type Adapter, OutputQueue, positiveDuration, type Value, z } from 'consort/adapter';
import { Workshop } from './simulator.js';

/** The agent's keys in a scenario. */
const options = z.strictObject({ service: positiveDuration.default(1) });

const DONE = 0;

const adapter: Adapter<z.infer<typeof options>> = {
  options,
  open({ service }, { timeline }) {
    // All state is made here, because one process may open many models.
    const workshop = new Workshop<Value>(service);
    const outputs = new OutputQueue();
    return {
      inputs: [{ name: 'job', type: 'any', kind: 'event' }],
      outputs: [{ name: 'done', type: 'any', kind: 'event' }],

      // When is the next internal event? Consort counts in ticks, and this simulator in seconds.
      getNextEventTime: () => timeline.toTicks(workshop.nextFinish),
      // Run it. Only here may outputs be made.
      executeModel: () => outputs.push(DONE, workshop.finish()),
      // Take one input, at a time that is never past the next internal event.
      setInputEvent: (time, _port, job) => workshop.accept(job, timeline.toSeconds(time)),
      // Hand over the outputs one by one, then nothing.
      getOutputEvent: () => outputs.take(),
    };
  },
};

export default adapter;
