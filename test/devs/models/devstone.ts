import type {
  AtomicModel,
  CoupledModel,
  DevsCoupling,
  DevsFactory,
  DevsModel,
} from '../../../adapters/devs/model.js';

interface Shape {
  readonly kind: 'LI' | 'HI' | 'HO' | 'HOmod';
  readonly width: number;
  readonly depth: number;
}

/** One level of the hierarchy: the next level, named `inner`, and the atomic models beside it. */
class Level {
  readonly inputs = { in: 'integer', in2: 'integer' } as const;
  readonly outputs = { out: 'integer', out2: 'integer' } as const;
  readonly components: Record<string, DevsModel> = {};
  readonly couplings: DevsCoupling[] = [];

  join(from: string, to: string): void {
    this.couplings.push({ from, to });
  }
}

/** Answers any input with one output at once. */
function stone(count: () => void): AtomicModel {
  let active = false;
  return {
    inputs: { in: 'integer' },
    outputs: { out: 'integer' },
    timeAdvance: () => (active ? 0 : Infinity),
    output: (emit) => emit('out', 0),
    internal() {
      active = false;
      count();
    },
    external() {
      active = true;
    },
  };
}

/** LI has unconnected atomic models. HI chains them, and HO also gives them a second input and output. */
function addRow(level: Level, { kind, width }: Shape, count: () => void): void {
  if (kind === 'HO') level.join('in', 'inner.in2');
  for (let i = 1; i < width; i++) {
    level.components[`a${i}`] = stone(count);
    level.join(kind === 'HO' ? 'in2' : 'in', `a${i}.in`);
    if (kind !== 'LI' && i > 1) level.join(`a${i - 1}.out`, `a${i}.in`);
    if (kind === 'HO') level.join(`a${i}.out`, 'out2');
  }
}

/** HOmod has a full row that feeds the next level, and below it a triangle whose columns lead up to that row. */
function addTriangle(level: Level, { width }: Shape, count: () => void): void {
  const columns = Array.from({ length: width - 1 }, (_, i) => i + 1);
  for (const column of columns) {
    level.components[`r0c${column}`] = stone(count);
    level.join('in2', `r0c${column}.in`);
    level.join(`r0c${column}.out`, 'inner.in2');
    level.join('in2', `r${column}c${column}.in`);
    for (let row = 1; row <= column; row++) {
      level.components[`r${row}c${column}`] = stone(count);
      for (const above of row === 1 ? columns : [column]) {
        level.join(`r${row}c${column}.out`, `r${row - 1}c${above}.in`);
      }
    }
  }
}

function build(shape: Shape, count: () => void): CoupledModel {
  const level = new Level();
  const isDeepest = shape.depth === 1;
  level.components.inner = isDeepest ? stone(count) : build({ ...shape, depth: shape.depth - 1 }, count);
  level.join('in', 'inner.in');
  level.join('inner.out', 'out');
  if (!isDeepest) (shape.kind === 'HOmod' ? addTriangle : addRow)(level, shape, count);
  return level;
}

/** The DEVStone benchmark, given one event at 0 s. At 1 s it reports how many internal transitions it made. */
const devstone: DevsFactory<Shape> = (shape) => {
  let transitions = 0;
  let phase = 0;
  const driver: AtomicModel = {
    outputs: { event: 'integer', transitions: 'integer' },
    timeAdvance: () => [0, 1, Infinity][phase],
    output: (emit) => (phase === 0 ? emit('event', 0) : emit('transitions', transitions)),
    internal() {
      phase++;
    },
  };
  return {
    outputs: { transitions: 'integer' },
    components: { driver, benchmark: build(shape, () => transitions++) },
    couplings: [
      { from: 'driver.event', to: 'benchmark.in' },
      { from: 'driver.event', to: 'benchmark.in2' },
      { from: 'driver.transitions', to: 'transitions' },
    ],
  };
};

export default devstone;
