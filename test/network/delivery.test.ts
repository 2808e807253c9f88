import { describe, expect, it } from 'vitest';
import { transmissionTime } from '../../adapters/network/framing.js';
import { Timeline } from '../../src/values/time.js';
import { burst, carry } from './traffic.js';

const MS = 1e6;

/** 970 bytes and their headers take 1 ms on this link. */
const link = (a: string, b: string, keys = {}) => ({ between: [a, b], rate: '8Mbps', ...keys });
const flow = (from: string, to: string, keys = {}) => ({ from, to, size: 970, ...keys });

describe('timing', () => {
  it('delivers any value of 1,024 bytes over 5 Mbps and 2 ms after 3.6864 ms', async () => {
    const value = { bus: 18, volts: [0.91, 0.92] };
    const network = {
      links: [link('a', 'b', { rate: '5Mbps', delay: '2ms' })],
      flows: { f: flow('a', 'b', { size: 1024 }) },
    };
    expect((await carry(network, [[1, 'f', value]])).deliveries).toEqual([[1_003_686_400, 'f', value]]);
  });

  // Figures from ns-3 3.37. It rounds to the nearest nanosecond; a half goes up only if binary holds it exactly.
  it.each([
    [130, 3e6, 346_667],
    [131, 16e9, 65],
    [31, 8192, 30_273_438],
  ])('transmits %i bytes at %i bit/s in %i ns', (bytes, rate, time) => {
    expect(transmissionTime(bytes, rate, new Timeline(9, 0, 1))).toBe(time);
  });

  it('stores and forwards, at the pace of the slowest link', async () => {
    const links = [link('a', 'b', { delay: '5ms' }), link('b', 'c', { rate: '2Mbps' }), link('c', 'd')];
    const { deliveries } = await carry({ links, flows: { f: flow('a', 'd') } }, burst('f', 3));
    expect(deliveries).toEqual([0, 1, 2].map((i) => [(11 + 4 * i) * MS, 'f', i]));
  });

  it('keeps the two directions of a link apart', async () => {
    const network = { links: [link('a', 'b')], flows: { up: flow('a', 'b'), down: flow('b', 'a') } };
    const { deliveries } = await carry(network, [...burst('up', 1), ...burst('down', 1)]);
    expect(deliveries.map(([time]) => time)).toEqual([MS, MS]);
  });

  it.each([
    [1472, 2 * 1502],
    [1473, 2 * 1502 + 23],
    [4000, 3 * 1502 + 1070],
  ])('pipelines the fragments of %i bytes over two hops', async (size, microseconds) => {
    const network = { links: [link('a', 'b'), link('b', 'c')], flows: { f: flow('a', 'c', { size }) } };
    expect((await carry(network, burst('f', 1))).deliveries).toEqual([[microseconds * 1000, 'f', 0]]);
  });

  it('takes the fewest hops, and among those the link listed first', async () => {
    const detour = [link('a', 'x'), link('x', 'y'), link('y', 'd')];
    const slow = [link('a', 'b', { delay: '50ms' }), link('b', 'd')];
    const fast = [link('a', 'c', { delay: '20ms' }), link('c', 'd')];
    const arrivalOver = async (...links: object[]) =>
      (await carry({ links, flows: { f: flow('a', 'd') } }, burst('f', 1))).deliveries[0][0];
    expect(await arrivalOver(...detour, ...slow, ...fast)).toBe(52 * MS);
    expect(await arrivalOver(...detour, ...fast, ...slow)).toBe(22 * MS);
  });
});

describe('queues', () => {
  it('hold 100 packets besides the one in transmission, and the log counts the rest', async () => {
    const network = { links: [link('a', 'b')], flows: { f: flow('a', 'b') } };
    const { deliveries, logs } = await carry(network, burst('f', 120), {}, { logLevel: 'debug' });
    expect(deliveries).toEqual(Array.from({ length: 101 }, (_, i) => [(i + 1) * MS, 'f', i]));
    expect(logs.map(({ message }) => message)).toContainEqual(
      expect.stringContaining('120 sent, 101 delivered, 19 dropped'),
    );
  });

  it('lose a whole message with one fragment', async () => {
    const network = { links: [link('a', 'b', { queue: 2 })], flows: { f: flow('a', 'b', { size: 2000 }) } };
    expect((await carry(network, burst('f', 2))).deliveries.map(([, , value]) => value)).toEqual([0]);
  });

  it('drop a packet that arrives just as a place frees, if its arrival was scheduled first', async () => {
    // At 3 ms the packet from a reaches b, whose full queue moves up at the same tick.
    const deliveredWith = async (delay: string, sent: number) => {
      const links = [link('a', 'b', { delay }), link('b', 'c', { queue: 1, rate: '4Mbps' })];
      const network = { links, flows: { far: flow('a', 'c'), near: flow('b', 'c') } };
      const script = [...burst('far', 1, sent), ...burst('near', 2, 0.001)].sort(([a], [b]) => a - b);
      return (await carry(network, script)).deliveries.map(([, name]) => name);
    };
    expect(await deliveredWith('2ms', 0)).toEqual(['near', 'near']);
    expect(await deliveredWith('0ms', 0.002)).toEqual(['near', 'near', 'far']);
  });
});

describe('loss', () => {
  const lossy = [link('a', 'b', { loss: 0.2 }), link('b', 'c', { loss: 0.5 })];
  const forth = flow('a', 'c', { every: '2ms', stop: 8 });

  it('lets through the product of what each link lets through', async () => {
    const { deliveries } = await carry({ links: lossy, flows: { forth } }, []);
    const deviation = Math.sqrt(4000 * 0.4 * 0.6);
    expect(Math.abs(deliveries.length - 4000 * 0.4)).toBeLessThan(4 * deviation);
  });

  it('follows the seed, and not the order of links or the traffic the other way', async () => {
    const forthWith = async (seed: number, links: object[], others = {}) => {
      const { deliveries } = await carry({ links, flows: { ...others, forth } }, [], {
        seed,
        time: { stop: 1 },
      });
      return deliveries.filter(([, name]) => name === 'forth');
    };
    const alone = await forthWith(1, lossy);
    expect(await forthWith(1, lossy.toReversed(), { back: flow('c', 'a', { every: '3ms' }) })).toEqual(alone);
    expect(await forthWith(2, lossy)).not.toEqual(alone);
  });
});

describe('background traffic', () => {
  const links = [link('a', 'b')];

  it('is numbered, and sent from its start until just before its stop', async () => {
    const flows = { noise: flow('a', 'b', { every: 1, start: 2, stop: 4 }) };
    expect((await carry({ links, flows }, [])).deliveries).toEqual([
      [2001 * MS, 'noise', 0],
      [3001 * MS, 'noise', 1],
    ]);
  });

  it('keeps its phase when the run starts later than it does', async () => {
    const flows = { noise: flow('a', 'b', { every: 3, start: 1 }) };
    const { deliveries } = await carry({ links, flows }, [], { time: { start: 5, stop: 9 } });
    expect(deliveries).toEqual([[7001 * MS, 'noise', 2]]);
  });

  it("delays a model's values without coming out among them", async () => {
    // 21 packets have been offered by 10 ms, at twice the rate that the link can carry.
    const flows = { f: flow('a', 'b', { every: '0.5ms' }) };
    const { deliveries } = await carry({ links, flows }, [[0.01, 'f', 'reading']], { time: { stop: 1 } });
    expect(deliveries).toEqual([[22 * MS, 'f', 'reading']]);
  });
});
