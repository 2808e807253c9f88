import type { Actor, ActorsModel } from 'consort';
import { Machine } from './machine.js';
import type { Order } from './manager.js';

const MACHINES = 129;
const ROUND_SECONDS = 10;
const VM_BYTES = 3e9;

interface Settings {
  vmsPerRound: number;
  /** Bytes per second to DC2. */
  bandwidth: number;
}

/** DC1: its machines, its scheduler, its probe, and the agent that carries out the manager's orders. */
export default ({ vmsPerRound, bandwidth }: Settings): ActorsModel => {
  const machines = Array.from({ length: MACHINES }, () => new Machine());
  const vms: { readonly machine: Machine; readonly program: Actor }[] = [];

  const meter = (self: Actor): void => {
    const watts = machines.reduce((sum, machine) => sum + machine.watts, 0);
    self.write('P_load', watts);
  };

  const turnOffUnused = (self: Actor): void => {
    for (const machine of machines) machine.isOn &&= machine.vms > 0;
    meter(self);
  };

  const deploy = (self: Actor, machine: Machine): void => {
    machine.vms++;
    vms.push({ machine, program: self.spawn('program', (program) => program.sleep(Infinity)) });
  };

  const migrate = async (self: Actor, { machine, program }: (typeof vms)[number]): Promise<void> => {
    await self.sleep(VM_BYTES / bandwidth);
    // It lives on in DC2, whose machines this scenario leaves out.
    program.kill();
    machine.vms--;
  };

  return {
    inputs: {
      chiller: { type: 'boolean', kind: 'signal' },
      power: { type: 'boolean', kind: 'signal' },
      order: 'any',
    },
    outputs: {
      P_load: { type: 'real', kind: 'signal', unit: 'W' },
      deployed: { type: 'integer', kind: 'signal' },
      lost: { type: 'integer', kind: 'signal' },
      alarm: 'any',
      report: 'any',
    },
    actors: {
      async scheduler(self) {
        for (;;) {
          meter(self);
          self.write('deployed', vms.length);
          await self.sleep(ROUND_SECONDS);
          for (let count = 0; count < vmsPerRound; count++) {
            const machine = machines.find(({ hasRoom }) => hasRoom);
            if (machine) deploy(self, machine);
          }
        }
      },

      async probe(self) {
        await self.until(({ chiller }) => chiller === false);
        self.write('alarm', 'the chiller has failed');
      },

      async agent(self) {
        for (;;) {
          const order = await self.receive<Order>('order');
          if (order === 'halt') self.find('scheduler')?.kill();
          else await migrate(self, vms[order.migrate]);
          turnOffUnused(self);
          self.write('report', vms.length);
        }
      },

      async supply(self) {
        self.write('lost', 0);
        await self.until(({ power }) => power === false);
        const running = self.others();
        for (const actor of running) actor.kill();
        for (const machine of machines) machine.isOn = false;
        meter(self);
        self.write('lost', running.filter(({ name }) => name === 'program').length);
      },
    },
  };
};
