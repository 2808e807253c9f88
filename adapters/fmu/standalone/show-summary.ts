import type { InterfaceSummary, Summary, VariableSummary } from './summary.js';

/** A longer cell pushes its own row aside, and leaves the others narrow. */
const WIDEST = 40;
/** What can be coupled and set comes first. */
const CAUSALITIES = ['input', 'output', 'structuralParameter', 'parameter', 'calculatedParameter'];

export function showSummary(summary: Summary): string[] {
  const { platforms, thisPlatform, variables } = summary;
  const experiment = Object.entries(summary.defaultExperiment)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} ${value}${name === 'tolerance' ? '' : ' s'}`);
  const head = [
    ['Model', summary.name ?? 'unnamed'],
    ...(summary.description ? [['Description', summary.description]] : []),
    ['Exporter', summary.exporter || 'not stated'],
    ['FMI version', summary.fmiVersion ?? ''],
    ...summary.interfaces.flatMap(interfaceRows),
    [
      'Binaries',
      `${platforms.join(', ') || 'none'} (${thisPlatform.hasBinary ? 'one' : 'none'} for this machine, ${thisPlatform.name})`,
    ],
    ['Sources', summary.hasSources ? 'yes' : 'no'],
    ['Experiment', experiment.join(', ') || 'none'],
    ['Variables', String(variables.length)],
  ];
  const rank = ({ causality }: VariableSummary): number =>
    CAUSALITIES.indexOf(causality) + 1 || CAUSALITIES.length + 1;
  const rows = variables.toSorted((a, b) => rank(a) - rank(b)).map(variableRow);
  const heading = ['Name', 'Causality', 'Variability', 'Type', 'Unit', 'Start', 'Description'];
  return [...aligned(head), ...(rows.length > 0 ? ['', ...aligned([heading, ...rows])] : [])];
}

function interfaceRows({ name, abilities }: InterfaceSummary): string[][] {
  const shown = Object.entries(abilities).map(([ability, value]) =>
    value === true ? ability : `${ability} ${value}`,
  );
  return [['Interface', name], ...shown.map((ability) => ['', `- ${ability}`])];
}

function variableRow({
  name,
  causality,
  variability,
  type,
  dimensions,
  unit,
  start,
  description,
}: VariableSummary): string[] {
  const shape = dimensions ? `[${dimensions.join(', ')}]` : '';
  return [name, causality, variability ?? '', type + shape, unit ?? '', start ?? '', description ?? ''];
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => (row[column].length > WIDEST ? most : Math.max(most, row[column].length)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.replace(/\s+/g, ' ').padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
