import type { ActorsFactory } from 'consort';

/** A circle of actors. In each round every one sleeps, sends the next a number and adds up what it receives. */
const crowd: ActorsFactory<{ count: number; rounds: number }> = ({ count, rounds }) => ({
  outputs: { received: 'integer' },
  actors: {
    async main(self) {
      let received = 0;
      const members = Array.from({ length: count }, (_, at) =>
        self.spawn(`member${at}`, async (member) => {
          for (let round = 0; round < rounds; round++) {
            await member.sleep(member.random());
            member.send(`member${(at + 1) % count}`, 1);
            const amount = await member.receive<number>(member.name);
            received += amount;
          }
        }),
      );
      for (const member of members) await self.join(member);
      self.write('received', received);
    },
  },
});

export default crowd;
