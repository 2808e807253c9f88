import {
  type AgentContext,
  type ModelArtifact,
  type OutputEvent,
  OutputQueue,
  type Port,
  type Tick,
  type Value,
  type Wiring,
} from 'consort/adapter';
import { Agenda } from './agenda.js';
import { paceOf, scheduleBackground } from './background.js';
import { DatagramFlow } from './datagram-flow.js';
import { Device } from './device.js';
import type { NetworkPlan } from './plan.js';
import type { Hop } from './routing.js';

/** A call returns now and then even with no output, so that progress shows and Ctrl-C works. */
const MOST_TICKS_PER_CALL = 1000;

/** The packet simulator behind the four controls. Each end of a transmission or a hop is an internal event. */
export class NetworkArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly passesOn: ReadonlyMap<string, string>;
  readonly lookahead: Tick;

  private readonly agenda = new Agenda();
  private readonly queue = new OutputQueue();
  private readonly devices = new Map<Hop, Device>();
  private readonly flows: readonly DatagramFlow[];
  private started = false;
  private delivered = false;

  constructor(
    private readonly plan: NetworkPlan,
    private readonly context: AgentContext,
  ) {
    this.inputs = plan.inputs;
    this.outputs = plan.outputs;
    this.passesOn = plan.passesOn;
    this.flows = plan.flows.map(({ size, route }) => {
      const devices = route.map((hop) => this.deviceOf(hop));
      return new DatagramFlow(size, devices, context.timeline);
    });
    this.lookahead = this.flows.reduce((least, flow) => Math.min(least, flow.leastTransit()), Infinity);
  }

  setUp(wiring: Wiring): void {
    const { timeline, log } = this.context;
    const fed = new Set(wiring.inputs.map(({ port }) => port));
    const read = new Set(wiring.outputs);
    for (const [port, flow] of this.flows.entries()) {
      const planned = this.plan.flows[port];
      // Where a flow carries a model's values, its reader must not take background traffic for one of them.
      const isNumbered = read.has(port) && !fed.has(port);
      const pace = paceOf(planned, timeline);
      if (pace) {
        scheduleBackground(pace, this.agenda, (now, k) => {
          flow.send(now, isNumbered ? () => this.deliver(port, k) : undefined);
        });
      }
      if (flow.durations[0].includes(0)) {
        log.warn(
          `packets of flow "${planned.name}" are transmitted in under half a tick, so they load no link. ` +
            'Set a finer time.resolution if queueing matters.',
        );
      }
    }
    this.started = true;
  }

  getNextEventTime(): Tick {
    return this.agenda.next;
  }

  executeModel(time: Tick): void {
    this.agenda.run(time);
  }

  executeUntil(time: Tick, horizon: Tick): Tick {
    const { agenda } = this;
    this.delivered = false;
    for (let now = time, left = MOST_TICKS_PER_CALL; ; now = agenda.next) {
      agenda.run(now);
      if (this.delivered || agenda.next >= horizon || --left === 0) return now;
    }
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    this.flows[port].send(time, () => this.deliver(port, value));
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  close(): void {
    if (!this.started) return;
    for (const [port, { counts }] of this.flows.entries()) {
      const { sent, delivered, dropped, lost } = counts;
      this.context.log.debug(
        `flow "${this.plan.flows[port].name}": ${sent} sent, ${delivered} delivered, ` +
          `${dropped} dropped by full queues, ${lost} lost on links, ${sent - delivered - dropped - lost} under way`,
      );
    }
  }

  private deliver(port: number, value: Value): void {
    this.delivered = true;
    this.queue.push(port, value);
  }

  private deviceOf(hop: Hop): Device {
    const device = this.devices.get(hop) ?? new Device(hop, this.agenda, this.context);
    this.devices.set(hop, device);
    return device;
  }
}
