import { InputError } from 'consort/adapter';
import type { Node } from './document.js';
import { fault } from './location.js';
import type { Resource, Resources } from './resources.js';
import type { Component } from './structure.js';

const INTERFACES = new Map<string, Component['interface']>([
  ['any', undefined],
  ['CoSimulation', 'cs'],
  ['ModelExchange', 'me'],
]);

/** Reads a component's FMU, and the interface that the component asks of it. */
export async function openFmu(
  node: Node,
  source: Resource,
  resources: Resources,
): Promise<Pick<Component, 'source' | 'fmu' | 'interface'>> {
  const { name, implementation = 'any' } = node.attributes;
  if (!INTERFACES.has(implementation)) {
    const remedy = 'Choose CoSimulation, ModelExchange or any.';
    throw fault(node.at, `implementation="${implementation}" is not supported. ${remedy}`);
  }
  const refusal = (reason: string): InputError =>
    fault(node.at, `component "${name}" cannot use ${source.shown}: ${reason}`);
  const fmu = await resources.fmu(source).catch((error: unknown) => {
    throw error instanceof InputError ? refusal(error.message) : error;
  });
  const chosen = INTERFACES.get(implementation);
  if (chosen && !fmu.description.interfaces.some(({ kind }) => kind === chosen)) {
    throw refusal(`it has no ${implementation} interface. Remove "implementation".`);
  }
  return { source, fmu, interface: chosen };
}
