import { Group, leadersAt } from '../../src/magent/group.js';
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
  sequencer.adopt(shared.graph);
  while (!sequencer.isFinished) await sequencer.run(100);
}

/**
 * Each agent as a peer of its own, or with the others at its place in `addresses`. A seeded lottery picks what happens next: an agent with something to do
 * takes a step, or a channel delivers a frame. Some agents and channels hold far more tickets than others.
 */
export class Federation {
  frames = 0;
  agents = [];
  /** By leader. */
  actors = new Map();
  wires = new Map();
  epoch = 0;

  constructor(seed, { capacity = Infinity, mostFrames = 200_000, addresses = [] } = {}) {
    Object.assign(this, { random: seededRandom(seed), capacity, mostFrames, addresses });
  }

  /** Starts the agents that are new in this setting. The others take it on at a moment of their own. */
  async adopt(setting, from) {
    const shared = surroundingsOf(setting, this.epoch++);
    for (const actor of this.actors.values()) {
      actor.amend = () => actor.peer.amend(shared.graph, from, () => actor.board.wire(shared.graph));
      actor.isAwake = true;
    }
    const leaders = leadersAt(setting.models.map((_, at) => this.addresses[at]));
    const added = setting.models
      .map((model, at) => ({ model, at }))
      .slice(this.agents.length)
      .map(({ model, at }) => ({ model, agent: new MAgent(at, model, shared) }));
    this.agents.push(...added.map(({ agent }) => agent));
    for (const leader of new Set(added.map(({ agent }) => leaders[agent.position]))) {
      const locals = added.filter(({ agent }) => leaders[agent.position] === leader);
      const group = new Group(
        locals.map(({ agent }) => agent),
        shared,
        leaders,
      );
      const actor = this.#actor(group, shared);
      actor.board = new Switchboard(locals, shared, actor.peer.neighbours);
      this.actors.set(leader, actor);
      await actor.board.setUp(shared.graph, '');
      group.adopt(shared.graph);
    }
  }

  /** Returns false when nothing is left to do. */
  async step() {
    const ready = [...this.actors.values(), ...this.wires.values()].filter(({ isReady }) => isReady());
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
    for (const [leader, { peer }] of this.actors)
      if (!peer.isFinished) throw new Error(`deadlock: agent${leader} is stuck at ${peer.reached}`);
  }

  #actor(group, shared) {
    const peer = new Peer(group, shared, {
      canSend: (to) => this.#wire(group.leader, to).length < this.capacity,
      send: (to, frame) => {
        if (++this.frames > this.mostFrames) throw new Error('promises creep');
        this.#wire(group.leader, to).push(frame);
      },
    });
    const act = async () => {
      actor.amend?.();
      actor.amend = undefined;
      if (peer.readyTick === undefined) actor.isAwake = peer.block(true);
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
        if (!this.actors.get(to).peer.neighbours.receive(from, queue.shift()))
          throw new Error('a frame was refused');
        this.actors.get(to).isAwake = true;
        if (queue.length === this.capacity - 1) this.actors.get(from).isAwake = true;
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
