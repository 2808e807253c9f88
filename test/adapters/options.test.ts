import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'consort/adapter';
import { describe, expect, it } from 'vitest';
import { loadAdapter } from '../../src/artifacts/registry.js';
import { ROOT } from '../support/project.js';

const schemaOf = async (name) => z.toJSONSchema((await loadAdapter(name, ROOT)).options, { io: 'input' });

/** Every key that a schema names, at any depth, with its own schema. */
function keysOf(schema) {
  const own = Object.entries(schema.properties ?? {});
  const inner = [
    schema.items,
    schema.additionalProperties,
    ...(schema.anyOf ?? []),
    ...own.map(([, key]) => key),
  ];
  return [...own, ...inner.filter(Boolean).flatMap(keysOf)];
}

const page = (name) => readFileSync(join(ROOT, 'docs/adapters', `${name}.md`), 'utf8');
const NAMES = readdirSync(join(ROOT, 'adapters')).filter((name) => name !== 'ssp' && name !== 'table');

describe.each(NAMES)('the keys of %s', (name) => {
  it('each have a sentence for editors', async () => {
    const keys = keysOf(await schemaOf(name));
    expect(keys.length).toBeGreaterThan(0);
    expect(keys.filter(([, { description }]) => !description?.endsWith('.'))).toEqual([]);
  });

  it('are all on its page', async () => {
    const text = page(name) + (name === 'ns3' ? page('network') : '');
    const words = new Set(text.match(/`[^`\n]+`/g).flatMap((code) => code.match(/\w+/g) ?? []));
    const names = keysOf(await schemaOf(name)).map(([key]) => key);
    expect(names.filter((key) => !words.has(key))).toEqual([]);
  });
});

const wired = (rate) => ({
  links: [{ between: ['a', 1], rate }],
  flows: { f: { from: 'a', to: 1, size: 0 } },
});

it.each([
  ...[1, '300', ' 9.6 kbps ', '1.1Mbit/s', '.5e3Kb/s'].map((rate) => ['network', wired(rate), true]),
  ...[0, '5MBps', 'fast'].map((rate) => ['network', wired(rate), false]),
  ...['localhost:1', '127.0.0.2:2', '[::1]:3'].map((connect) => ['mosaik', { connect }, true]),
  ['mosaik', { connect: '127.0.0.1' }, false],
  ['mosaik', { python: 'a:B', env: { A: true, B: 1 }, entities: [{ model: 'M' }] }, true],
  ['mosaik', { python: 'a:B', entities: [{ model: 'M', size: 2 }] }, false],
  ['process', { source: 'a.cpp', flags: [], args: [1, true], startTimeout: '2min' }, true],
  ['simgrid', { args: [] }, false],
])('the schema of %s judges %j as its validator does', async (name, keys, isValid) => {
  const validators = [(await loadAdapter(name, ROOT)).options, z.fromJSONSchema(await schemaOf(name))];
  expect(validators.map((validator) => validator.safeParse(keys).success)).toEqual([isValid, isValid]);
});
