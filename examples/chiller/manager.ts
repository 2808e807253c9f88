import type { ActorsModel } from 'consort';

/** `halt` is answered with the number of VMs, and `migrate` when that VM runs in DC2. */
export type Order = 'halt' | { readonly migrate: number };

/** The emergency manager in DC2. It reaches DC1 only through the network. */
export default (): ActorsModel => ({
  inputs: { alarm: 'any', report: 'any' },
  outputs: { order: 'any', saved: { type: 'integer', kind: 'signal' } },
  actors: {
    async manager(self) {
      const ask = (order: Order): Promise<number> => {
        self.write('order', order);
        return self.receive('report');
      };
      self.write('saved', 0);
      await self.receive('alarm');
      const count = await ask('halt');
      for (let vm = 0; vm < count; vm++) {
        await ask({ migrate: vm });
        self.write('saved', vm + 1);
      }
    },
  },
});
