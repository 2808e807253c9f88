import { MAgent } from '../../src/magent/m-agent.js';
import { Peer } from '../../src/magent/peer.js';
import { PROBE_LENGTH } from '../../src/magent/probe.js';
import { Sequencer } from '../../src/magent/sequencer.js';
import { wireAndSetUp } from '../../src/magent/wiring.js';
import { seededRandom } from '../../src/values/random.js';
import { Timeline } from '../../src/values/time.js';

/** The product's m-agents around these models. Couplings name their ports by position. */
function assemble({ models, couplings, stop, maxMicrosteps = 10_000 }) {
  const graph = {
    agents: models.map((model, position) => ({
      name: `agent${position}`,
      lookahead: model.lookahead ?? 0,
      settles: model.endInitialization !== undefined,
      runsAhead: model.executeUntil !== undefined,
      isObserver: false,
    })),
    couplings: couplings.map((coupling, position) => ({
      ...coupling,
      name: `coupling${position}`,
      output: models[coupling.source].outputs[coupling.output],
      input: models[coupling.target].inputs[coupling.input],
      operations: [],
    })),
  };
  const timeline = new Timeline(0, 0, stop);
  const probe = new Float64Array(PROBE_LENGTH);
  const shared = { graph, timeline, probe, maxMicrosteps, seed: 0, functions: new Map(), resultsFolder: '' };
  return { shared, locals: models.map((model, at) => ({ model, agent: new MAgent(at, model, shared) })) };
}

export async function runSequenced(setting) {
  const { shared, locals } = assemble(setting);
  await wireAndSetUp(locals, shared);
  const sequencer = new Sequencer(
    locals.map(({ agent }) => agent),
    shared,
  );
  while (!sequencer.isFinished) await sequencer.run(100);
}

/**
 * Runs each agent as a peer of its own. A seeded lottery picks what happens next: an agent with something
 * to do takes a step, or a channel delivers a frame. Some agents and channels hold far more tickets than
 * others. Throws on a deadlock, and when the frames never end. Returns the number of frames.
 */
export async function runAsPeers(
  setting,
  seed,
  { capacity = Infinity, mostFrames = 200_000, afterStep } = {},
) {
  const { shared, locals } = assemble(setting);
  const random = seededRandom(seed);
  const tickets = () => 30 ** random();
  const wires = new Map();
  let frames = 0;

  const wire = (from, to) => {
    const key = `${from} ${to}`;
    if (!wires.has(key)) {
      const queue = [];
      const act = () => {
        actors[to].peer.receive(from, queue.shift());
        actors[to].isAwake = true;
        if (queue.length === capacity - 1) actors[from].isAwake = true;
      };
      wires.set(key, { queue, tickets: tickets(), isReady: () => queue.length > 0, act });
    }
    return wires.get(key).queue;
  };
  const actors = locals.map(({ agent }, self) => {
    const peer = new Peer(agent, shared, {
      canSend: (to) => wire(self, to).length < capacity,
      send: (to, frame) => {
        if (++frames > mostFrames) throw new Error('promises creep');
        wire(self, to).push(frame);
      },
    });
    const act = async () => {
      if (!peer.canProcess) actor.isAwake = peer.block(true);
      else if (random() < 0.1 && capacity < Infinity) peer.flush(true);
      else await peer.process();
    };
    const actor = { peer, isAwake: true, tickets: tickets(), isReady: () => actor.isAwake, act };
    return actor;
  });
  for (const [at, local] of locals.entries()) await wireAndSetUp([local], shared, actors[at].peer);

  for (;;) {
    const ready = [...actors, ...wires.values()].filter(({ isReady }) => isReady());
    if (ready.length === 0) break;
    let drawn = random() * ready.reduce((sum, { tickets }) => sum + tickets, 0);
    const winner = ready.find(({ tickets }) => {
      drawn -= tickets;
      return drawn <= 0;
    });
    await (winner ?? ready[0]).act();
    afterStep?.();
  }
  const stuck = actors.findIndex(({ peer }) => !peer.isFinished);
  if (stuck >= 0) throw new Error(`deadlock: agent${stuck} is stuck at ${actors[stuck].peer.reached}`);
  return frames;
}
