/** The names that users touch, found in the code and the schemas. */

import { COMMANDS } from '../../src/cli/commands/index.js';
import { read } from './files.js';

/** Every key of a JSON Schema, as `couplings[].delay` or `agents.*(fmu).step`, with the values of a choice. */
export function keysOf(schema) {
  const keys = new Map();
  const walk = (node, name) => {
    if (typeof node !== 'object') return;
    const adapter = node.if?.properties.adapter.const;
    if (adapter) return walk(node.then, `${name}(${adapter})`);
    for (const [key, child] of Object.entries(node.properties ?? {})) {
      if (Object.keys(child).length === 0) continue;
      const inner = name ? `${name}.${key}` : key;
      keys.set(inner, { name: inner, key, description: child.description, choices: [] });
      walk(child, inner);
    }
    keys.get(name)?.choices.push(...(node.enum ?? []));
    walk(node.additionalProperties, `${name}.*`);
    for (const item of [node.items ?? []].flat()) walk(item, `${name}[]`);
    for (const part of [node.anyOf, node.oneOf, node.allOf].flat()) walk(part, name);
  };
  walk(schema, '');
  return [...keys.values()];
}

export function keysOfFile(kind) {
  return keysOf(JSON.parse(read(`config/${kind}.schema.json`)));
}

export function flags() {
  return COMMANDS.flatMap((command) =>
    command.options.map(({ long }) => ({ command: command.name(), flag: long })),
  );
}

/** Of values and of types. An entry point has nothing but lists of exports. */
function exportsOfPackage() {
  return Object.entries(JSON.parse(read('package.json')).exports).flatMap(([entry, { default: built }]) => {
    const source = built ? read(built.replace(/dist\/(.*)\.js$/, '$1.ts')) : '';
    const names = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
      list.match(/\w+(?=\s*(,|$))/g),
    );
    return names.map((name) => ({ entry: `consort${entry.slice(1)}`, name }));
  });
}

/** One line for each. */
export function publicNames() {
  const keys = ['scenario', 'launch'].flatMap((kind) =>
    keysOfFile(kind).flatMap(({ name, choices }) =>
      [name, ...choices.map((choice) => `${name}: ${choice}`)].map((line) => `${kind} ${line}`),
    ),
  );
  return [
    ...exportsOfPackage().map(({ entry, name }) => `export ${entry} ${name}`),
    ...COMMANDS.map((command) => `command ${command.name()}`),
    ...flags().map(({ command, flag }) => `command ${command} ${flag}`),
    ...keys,
  ].sort();
}
