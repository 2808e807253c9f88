import { connect, createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { phold } from '../../bench/workloads.js';
import { natsServer } from '../support/processes.js';
import { simulate } from '../support/project.js';

/** Forwards to a real server, and once cuts the agents off in mid-flow, losing what was on its way. */
async function cuttingProxy(url, afterBytes) {
  const sockets = new Set();
  let left = afterBytes;
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
    for (const socket of [client, server]) sockets.add(socket.on('error', () => {}));
    server.pipe(client);
    client.on('close', () => server.destroy());
    client.on('data', (chunk) => {
      left -= chunk.length;
      if (left > 0) return server.write(chunk);
      left = Infinity;
      for (const socket of sockets) socket.destroy();
    });
  });
  onTestFinished(() => void proxy.close());
  await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  return `nats://127.0.0.1:${proxy.address().port}`;
}

it('loses nothing when the connections to the server drop in mid-run', async () => {
  const nats = await cuttingProxy(await natsServer(), 200_000);
  const disturbed = await simulate(phold(20), {}, { nats });
  expect(disturbed.text()).toBe((await simulate(phold(20))).text());
  expect(Object.values(disturbed.manifest().agents).some(({ resent }) => resent > 0)).toBe(true);
  expect(disturbed.logs.some(({ message }) => message.startsWith('lost NATS'))).toBe(true);
});
