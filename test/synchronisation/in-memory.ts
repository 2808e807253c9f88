import { MAgent } from '../../src/magent/m-agent.js';
import { Peer } from '../../src/magent/peer.js';
import { PROBE_LENGTH } from '../../src/magent/probe.js';
import { Sequencer } from '../../src/magent/sequencer.js';
import { Switchboard } from '../../src/magent/wiring.js';
import { seededRandom } from '../../src/values/random.js';
import { Timeline } from '../../src/values/time.js';

/** The product's graph of these models. Couplings name their ports by position. */
function graphOf({ models, couplings, lifetimes = [] }, epoch = 0) {
  return {
    epoch,
    agents: models.map((model, position) => ({
      name: `agent${position}`,
      lookahead: model.lookahead ?? 0,
      settles: model.endInitialization !== undefined,
      runsAhead: model.executeUntil !== undefined,
      isObserver: false,
      epoch: 0,
      join: 0,
      leave: Infinity,
      ...lifetimes[position],
    })),
    couplings: couplings.map((coupling, position) => ({
      ...coupling,
      name: `coupling${position}`,
      output: models[coupling.source].outputs[coupling.output],
      input: models[coupling.target].inputs[coupling.input],
      operations: [],
      epoch: 0,
    })),
  };
}

function surroundingsOf(setting, epoch) {
  const { stop, maxMicrosteps = 10_000 } = setting;
  const probe = new Float64Array(PROBE_LENGTH);
  return {
    graph: graphOf(setting, epoch),
    timeline: new Timeline(0, 0, stop),
    probe,
    maxMicrosteps,
    seed: 0,
    functions: new Map(),
  };
}

export async function runSequenced(setting) {
  const shared = surroundingsOf(setting);
  const locals = setting.models.map((model, at) => ({ model, agent: new MAgent(at, model, shared) }));
  await new Switchboard(locals, shared).setUp(shared.graph, '');
  const sequencer = new Sequencer(
    locals.map(({ agent }) => agent),
    shared,
  );
  while (!sequencer.isFinished) await sequencer.run(100);
}

/**
 * Each agent as a peer of its own. A seeded lottery picks what happens next: an agent with something to do
 * takes a step, or a channel delivers a frame. Some agents and channels hold far more tickets than others.
 */
export class Federation {
  frames = 0;
  actors = [];
  wires = new Map();
  epoch = 0;

  constructor(seed, { capacity = Infinity, mostFrames = 200_000 } = {}) {
    Object.assign(this, { random: seededRandom(seed), capacity, mostFrames });
  }

  /** Starts the agents that are new in this setting. The others take it on at a moment of their own. */
  async adopt(setting, from) {
    const shared = surroundingsOf(setting, this.epoch++);
    for (const actor of this.actors) {
      actor.amend = () =>
        actor.peer.neighbours.amend(shared.graph, from, () => actor.board.wire(shared.graph));
      actor.isAwake = true;
    }
    for (let self = this.actors.length; self < setting.models.length; self++) {
      const actor = this.#actor(new MAgent(self, setting.models[self], shared), shared);
      actor.board = new Switchboard(
        [{ agent: actor.peer.agent, model: setting.models[self] }],
        shared,
        actor.peer.neighbours,
      );
      this.actors.push(actor);
      await actor.board.setUp(shared.graph, '');
    }
  }

  /** Returns false when nothing is left to do. */
  async step() {
    const ready = [...this.actors, ...this.wires.values()].filter(({ isReady }) => isReady());
    let drawn = this.random() * ready.reduce((sum, { tickets }) => sum + tickets, 0);
    const winner = ready.find(({ tickets }) => {
      drawn -= tickets;
      return drawn <= 0;
    });
    await (winner ?? ready[0])?.act();
    return ready.length > 0;
  }

  /** Throws on a deadlock, and when the frames never end. */
  async finish(afterStep) {
    while (await this.step()) afterStep?.();
    const stuck = this.actors.findIndex(({ peer }) => !peer.isFinished);
    if (stuck >= 0) throw new Error(`deadlock: agent${stuck} is stuck at ${this.actors[stuck].peer.reached}`);
  }

  #actor(agent, shared) {
    const peer = new Peer(agent, shared, {
      canSend: (to) => this.#wire(agent.position, to).length < this.capacity,
      send: (to, frame) => {
        if (++this.frames > this.mostFrames) throw new Error('promises creep');
        this.#wire(agent.position, to).push(frame);
      },
    });
    const act = async () => {
      actor.amend?.();
      actor.amend = undefined;
      if (!peer.canProcess) actor.isAwake = peer.block(true);
      else if (this.random() < 0.1 && this.capacity < Infinity) peer.flush(true);
      else await peer.process();
    };
    const actor = { peer, isAwake: true, tickets: 30 ** this.random(), isReady: () => actor.isAwake, act };
    return actor;
  }

  #wire(from, to) {
    const key = `${from} ${to}`;
    if (!this.wires.has(key)) {
      const queue = [];
      const act = () => {
        if (!this.actors[to].peer.neighbours.receive(from, queue.shift()))
          throw new Error('a frame was refused');
        this.actors[to].isAwake = true;
        if (queue.length === this.capacity - 1) this.actors[from].isAwake = true;
      };
      this.wires.set(key, { queue, tickets: 30 ** this.random(), isReady: () => queue.length > 0, act });
    }
    return this.wires.get(key).queue;
  }
}

/** Returns the number of frames. */
export async function runAsPeers(setting, seed, options = {}) {
  const federation = new Federation(seed, options);
  await federation.adopt(setting);
  await federation.finish(options.afterStep);
  return federation.frames;
}
