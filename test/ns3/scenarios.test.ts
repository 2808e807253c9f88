import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkAdapter } from 'consort/conformance';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { clock, MODELS, script } from '../support/models.js';
import { cli, problemsOf, project, resultsIn, simulate, simulateExample } from '../support/project.js';

const WIRE = { between: ['a', 'b'], rate: '5Mbps', delay: '2ms' };

/** Sends a source's values through the flow `data`. */
function transfer(
  links,
  data,
  { source = script([[1, 'x']]), stop = 10, flows = {}, keys = {}, seed = 0, placement } = {},
) {
  const scenario = {
    time: { stop },
    seed,
    agents: {
      source,
      wan: {
        adapter: 'ns3',
        links,
        flows: { data: { from: 'a', to: 'b', size: 1024, ...data }, ...flows },
        ...keys,
      },
    },
    couplings: [{ from: 'source.out', to: 'wan.data.in' }],
    observers: { results: { ports: ['wan.data.out'], format: 'jsonl' } },
  };
  return simulate(scenario, MODELS, { placement });
}

const arrivals = (results) => results.lines().map(({ time, value }) => [time, value]);

it('delivers any value after 3.6864 ms', async () => {
  const source = script([[1, { text: 'é"', list: [0.1, null] }]]);
  expect(arrivals(await transfer([WIRE], {}, { source }))).toEqual([
    [1.0036864, { text: 'é"', list: [0.1, null] }],
  ]);
});

/** Connected graphs with slow links, short queues, fragmented messages and many ties. */
const topologies = fc.integer({ min: 2, max: 6 }).chain((count) => {
  const traits = fc.record({
    rate: fc.constantFrom(9600, 1e6, 3e6, 7_654_321),
    delay: fc.constantFrom(0, 0.001, 0.0123),
    queue: fc.constantFrom(1, 5, 100),
  });
  const pairs = fc.uniqueArray(fc.nat(count - 1), { minLength: 2, maxLength: 2 });
  const flow = fc.record({
    ends: pairs,
    size: fc.constantFrom(0, 95, 1472, 4000),
    every: fc.constantFrom(undefined, 0.001, '1/300 s'),
  });
  return fc
    .tuple(
      fc.array(fc.tuple(fc.nat(), traits), { minLength: count + 1, maxLength: count + 1 }),
      fc.array(pairs, { maxLength: 2 }),
      fc.array(flow, { minLength: 2, maxLength: 5 }),
    )
    .map(([draws, chords, flows]) => {
      const tree = Array.from({ length: count - 1 }, (_, at) => [draws[at][0] % (at + 1), at + 1]);
      const ends = [...new Map([...tree, ...chords].map((pair) => [pair.toSorted().join(), pair])).values()];
      return {
        links: ends.map((between, at) => ({ between, ...draws[at][1] })),
        flows: Object.fromEntries(
          flows.map(({ ends: [from, to], ...rest }, at) => [
            `f${at}`,
            { from, to, ...rest, stop: rest.every && 0.3 },
          ]),
        ),
      };
    });
});

it('delivers at the same ticks as the network adapter on random topologies, queues and drops included', async () => {
  const drops = [];
  const samples = fc.sample(topologies, { seed: 1, numRuns: 25 });
  const [network, ns3] = await Promise.all(
    ['network', 'ns3'].map((adapter) => {
      const flows = samples.flatMap((sample, at) =>
        Object.entries(sample.flows).map(([name, flow]) => ({ port: `n${at}.${name}`, ...flow })),
      );
      return simulate(
        {
          time: { stop: 20 },
          agents: {
            bursts: script(Array.from({ length: 60 }, (_, at) => [Math.floor(at / 6) / 100, at])),
            ...Object.fromEntries(samples.map((sample, at) => [`n${at}`, { adapter, ...sample }])),
          },
          couplings: flows
            .filter(({ every }) => !every)
            .map(({ port }) => ({ from: 'bursts.out', to: `${port}.in` })),
          observers: { results: { ports: flows.map(({ port }) => `${port}.out`), format: 'jsonl' } },
        },
        MODELS,
        { onLog: (entry) => entry.message.match(/[1-9]\d* dropped/) && drops.push(entry) },
      );
    }),
  );
  expect(network.lines().length).toBeGreaterThan(3000);
  expect(drops.length).toBeGreaterThan(10);
  expect(ns3.text('results.jsonl')).toBe(network.text('results.jsonl'));
});

it('runs the demo by one flag, with the results that it has on the network adapter', async () => {
  const out = join(project(), 'out');
  const { code, stdout } = await cli(['demo', '--ns3', '--placement', 'inline', '--out', out]);
  expect([code, resultsIn(out).manifest().scenario.agents.wan.adapter]).toEqual([0, 'ns3']);
  expect(stdout).toContain('The network runs on ns-3');
  const plain = await simulateExample('smart-grid');
  for (const file of ['results.csv', 'traffic.jsonl'])
    expect(resultsIn(out).text(file)).toBe(plain.text(file));
});

it('loses messages over UDP by the seed, and none over TCP', async () => {
  const links = [
    { ...WIRE, between: ['a', 'hub'], loss: 0.1 },
    { ...WIRE, between: ['hub', 'b'] },
  ];
  const source = script(Array.from({ length: 1000 }, (_, at) => [at / 100, at]));
  const values = async (data, settings) =>
    arrivals(await transfer(links, data, { source, stop: 600, ...settings })).map(([, value]) => value);
  const udp = await values({});
  expect(Math.abs(udp.length - 900)).toBeLessThan(4 * Math.sqrt(1000 * 0.1 * 0.9));
  expect(await values({}, { placement: 'processes' })).toEqual(udp);
  expect(await values({}, { seed: 1 })).not.toEqual(udp);
  expect(await values({ protocol: 'tcp' })).toEqual([...Array(1000).keys()]);
});

it('carries a large message over TCP at close to the rate of the link', async () => {
  const [[time]] = arrivals(await transfer([WIRE], { protocol: 'tcp', size: 2e6 }));
  // A segment of 1,448 bytes takes 1,502 on the wire.
  const least = (2e6 * (1502 / 1448) * 8) / 5e6;
  expect(time - 1).toBeGreaterThan(least);
  expect(time - 1).toBeLessThan(1.05 * least);
});

it('shares a CSMA segment, and resolves addresses first', async () => {
  const links = [{ ...WIRE, type: 'csma', between: ['a', 'b', 'c'] }];
  const source = script([
    [1, 'first'],
    [2, 'second'],
  ]);
  const [first, second] = arrivals(await transfer(links, {}, { source }));
  expect(first[0]).toBeGreaterThan(1.003712 + 0.004);
  expect(second).toEqual([2.003712, 'second']);
  const flows = { noise: { from: 'c', to: 'b', size: 1024, every: 1, start: 0.999 } };
  expect(arrivals(await transfer(links, {}, { source, flows }))[1][0]).toBeGreaterThan(1.999 + 2 * 0.003712);
});

it('crosses Wi-Fi in the airtime of 802.11a, and not out of range', async () => {
  const links = (distance) => [{ type: 'wifi', between: ['a', 'b'], rate: '6Mbps', distance }];
  const source = script([
    [1, 'first'],
    [2, 'second'],
  ]);
  const [, [time]] = arrivals(await transfer(links(10), {}, { source }));
  // DIFS, the preamble, 364 symbols of 4 µs for 1,088 bytes, and 10 m at the speed of light.
  expect(time).toBeCloseTo(2 + 34e-6 + 20e-6 + 364 * 4e-6 + 33e-9, 9);
  expect(arrivals(await transfer(links(5000), {}, { source }))).toEqual([]);
});

it('routes TCP over mixed segments, alike on every placement, and records pcap files', async () => {
  const links = [
    { type: 'wifi', between: ['a', 'a2', 'access'], rate: '11Mbps', loss: 0.05 },
    { ...WIRE, between: ['access', '../switch'] },
    { ...WIRE, type: 'csma', between: ['../switch', 'b', 'b2'], delay: '5us' },
  ];
  const settings = {
    source: clock(),
    stop: 9.9,
    flows: { noise: { from: 'a2', to: 'b2', size: 1400, every: '10ms' } },
    keys: { pcap: ['a', '../switch'] },
  };
  const inline = await transfer(links, { protocol: 'tcp' }, settings);
  const processes = await transfer(links, { protocol: 'tcp' }, { ...settings, placement: 'processes' });
  expect(arrivals(inline).map(([, value]) => value)).toEqual([...Array(10).keys()]);
  expect(arrivals(processes)).toEqual(arrivals(inline));

  const captures = readdirSync(inline.out).filter((name) => name.endsWith('.pcap'));
  const linkTypes = captures.map((name) => {
    const bytes = readFileSync(join(inline.out, name));
    expect(bytes.equals(readFileSync(join(processes.out, name)))).toBe(true);
    let at = 24;
    while (at < bytes.length) at += 16 + bytes.readUInt32LE(at + 8);
    expect([bytes.readUInt32LE(0), at, at > 10_000]).toEqual([0xa1b2c3d4, bytes.length, true]);
    return [name, bytes.readUInt32LE(20)];
  });
  expect(Object.fromEntries(linkTypes)).toEqual({
    'wan-a-0.pcap': 105,
    'wan-..%2Fswitch-1.pcap': 9,
    'wan-..%2Fswitch-2.pcap': 1,
  });
});

it('lists what is wrong with a layout before it compiles anything', async () => {
  const wan = {
    adapter: 'ns3',
    links: [
      { ...WIRE, between: ['a', 'b', 'c'] },
      { type: 'wifi', between: ['c', 'd'], rate: '7Mbps', delay: 1 },
    ],
    flows: { big: { from: 'a', to: 'e', size: 70_000 } },
    pcap: ['z'],
  };
  const text = (await problemsOf({ time: { stop: 1 }, agents: { wan } }))
    .map(({ message }) => message)
    .join('\n');
  for (const part of [
    'joins two nodes',
    'no rate of 7 Mbps',
    'Remove "delay"',
    'UDP carries at most',
    'a node "e"',
    'a node "z"',
  ]) {
    expect(text).toContain(part);
  }
});

it('keeps the contract', async () => {
  const flows = {
    udp: { from: 'a', to: 'b', size: 100, every: 0.3 },
    tcp: { from: 'b', to: 'a', size: 3000, protocol: 'tcp' },
  };
  expect((await checkAdapter('ns3', { links: [WIRE], flows })).outputs).toBeGreaterThan(0);
});
