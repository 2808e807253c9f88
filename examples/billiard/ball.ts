import type { DevsFactory } from 'consort';

const TABLE = { x: 2.84, y: 1.42 };
const FRAME_MS = 100;

/** Where a straight path of this length ends, between cushions at 0 and `side`. */
function fold(length: number, side: number): number {
  const lap = Math.abs(length) % (2 * side);
  return lap > side ? 2 * side - lap : lap;
}

/** A ball that rolls without friction, in metres and metres per second. It counts time in milliseconds. */
const ball: DevsFactory<Record<'x' | 'y' | 'vx' | 'vy', number>> = ({ x, y, vx, vy }, { now }) => {
  const struck = now();
  let wait = 0;
  return {
    outputs: { position: { type: 'real[]', unit: 'm' } },
    timeAdvance: () => wait,
    output(emit) {
      const seconds = (now() - struck) / 1000;
      emit('position', [fold(x + vx * seconds, TABLE.x), fold(y + vy * seconds, TABLE.y)]);
    },
    internal() {
      wait = FRAME_MS;
    },
  };
};

export default ball;
