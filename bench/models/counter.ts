import { type Adapter, SteppedArtifact } from 'consort/adapter';

/**
 * A stepped model that publishes its input plus one at each step. Two of them in a loop both count the
 * steps, which holds only if every value crossed at the right time.
 */
const counter: Adapter = {
  open(_options, { timeline }) {
    let input = 0;
    let output = 0;
    return new SteppedArtifact(
      {
        inputs: [{ name: 'u', type: 'real', kind: 'signal' }],
        outputs: [
          { name: 'y', type: 'real', kind: 'signal' },
          { name: 'last', type: 'real', kind: 'signal' },
        ],
        set(_port, value) {
          input = value as number;
        },
        advance() {
          output = input + 1;
          return undefined;
        },
        read(outputs) {
          outputs.push(0, output);
          if (output === timeline.toSeconds(timeline.stop)) outputs.push(1, output);
        },
      },
      { step: 1 },
      timeline,
    );
  },
};

export default counter;
