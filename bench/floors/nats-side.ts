/** One side of the bare exchange. It prints the seconds that its steps took. */

import { strictEqual } from 'node:assert';
import { setTimeout } from 'node:timers/promises';
import { pack, unpack } from 'msgpackr';
import { connect } from 'nats';

const [url, own, other, count] = process.argv.slice(2);
const steps = Number(count);
const connection = await connect({ servers: url });

let received = 0;
let hasStarted = false;
let began = 0;
const start = (): void => {
  if (hasStarted) return;
  hasStarted = true;
  began = performance.now();
  connection.publish(other, pack(0));
};
const finished = new Promise<void>((resolve) => {
  connection.subscribe(own, {
    callback(_error, { data }) {
      start();
      strictEqual(unpack(data), received++);
      if (received === steps) resolve();
      else connection.publish(other, pack(received));
    },
  });
});

// Whichever side hears the other's call knows that both are listening.
connection.subscribe(`${own}.call`, { callback: start });
while (!hasStarted) {
  connection.publish(`${other}.call`);
  await setTimeout(10);
}
await finished;
console.log((performance.now() - began) / 1000);
await connection.drain();
