import { describe, expect, it } from 'vitest';
import { agent, asFolder, compiled, type Files, libraryPath } from './fmu-files.js';
import { Rig, refusals } from './rig.js';
import { changesOf, rowsOf } from './scenarios.js';

const IMPLEMENTATION = `<Implementation><CoSimulation_StandAlone>
  <Capabilities canHandleVariableCommunicationStepSize="true"/></CoSimulation_StandAlone></Implementation>`;

function old(implementation: string, more: Files = {}): string {
  const variable = (name: string, reference: number, role: string, inner: string): string =>
    `<ScalarVariable name="${name}" valueReference="${reference}" ${role}>${inner}</ScalarVariable>`;
  const xml = `<fmiModelDescription fmiVersion="1.0" modelIdentifier="old" guid="old"
      numberOfContinuousStates="1" numberOfEventIndicators="1">
    <TypeDefinitions><Type name="Length"><RealType unit="m"/></Type></TypeDefinitions>
    <ModelVariables>${[
      variable('x', 0, 'causality="output"', '<Real declaredType="Length"/><DirectDependency/>'),
      variable('minusX', 0, 'alias="negatedAlias"', '<Real/>'),
      variable('u', 1, 'causality="input"', '<Real start="0"/>'),
      variable('rate', 2, 'variability="parameter"', '<Real start="1"/>'),
      variable('minusRate', 2, 'variability="parameter" alias="negatedAlias"', '<Real start="-1"/>'),
      variable('y', 3, 'causality="output"', '<Real/><DirectDependency><Name>u</Name></DirectDependency>'),
      variable('a', 0, 'causality="input"', '<Boolean start="false"/>'),
      variable('b', 1, 'causality="input"', '<Boolean start="false"/>'),
      variable('notB', 1, 'alias="negatedAlias"', '<Boolean/>'),
      variable('late', 2, 'causality="output"', '<Boolean/>'),
    ].join('')}</ModelVariables>${implementation}</fmiModelDescription>`;
  return asFolder({ 'modelDescription.xml': xml, [libraryPath('old')]: compiled('old'), ...more });
}

describe('FMI 1 co-simulation', () => {
  const slave = (): string => old(IMPLEMENTATION, { 'resources/offset.txt': '100' });

  it('finds its root, and has negated aliases and booleans of one byte', async () => {
    const rig = await Rig.open(slave(), { step: 1, parameters: { minusRate: -3 } });
    const initial = await rig.start(['x', 'minusX', 'a', 'b', 'notB'], ['u', 'a', 'b']);
    expect(initial).toEqual({ x: 100, minusX: -100, a: false, b: false, notB: true });
    const stepped = await rig.step({ u: 2, a: false, b: true });
    expect(stepped).toEqual({ x: 106, minusX: -106, a: false, b: true, notB: false });
    expect(rig.artifact.outputs[0].unit).toBe('m');
  });

  it('is initialized with the initial values of its sources, and passes its own on', async () => {
    const agents = {
      source: agent('block', 2),
      slave: { adapter: 'fmu', path: slave(), step: 1, parameters: { rate: 7 } },
      sink: agent('block', 3),
    };
    const couplings = [
      { from: 'source.x', to: 'slave.u' },
      { from: 'slave.y', to: 'sink.u' },
    ];
    expect(await rowsOf(1, agents, ['slave.y', 'sink.area'], { couplings })).toEqual([
      { time: 0, 'slave.y': 7, 'sink.area': 0 },
      { time: 1, 'slave.y': 7, 'sink.area': 7 },
    ]);
  });

  it('declares direct dependencies', async () => {
    const { artifact } = await Rig.open(slave(), { step: 1, feedthrough: true });
    const followed = (name: string): unknown =>
      artifact.feedthrough?.dependencies(artifact.outputs.findIndex((port) => port.name === name));
    expect(['x', 'y', 'late'].map(followed)).toEqual([[], [0], [0, 1, 2]]);
  });

  it('is refused with its formatted log', async () => {
    expect(await refusals(old(IMPLEMENTATION), { step: 1 })).toEqual([
      expect.stringMatching(/refused to be instantiated.*\n +x needs offset.txt$/),
    ]);
  });
});

it('runs FMI 1 model exchange, with time and state events', async () => {
  const plant = { adapter: 'fmu', path: old(''), step: 1, parameters: { u: 1.25 } };
  const rows = await rowsOf(2, { plant }, ['plant.x', 'plant.late']);
  expect(changesOf(rows, 'plant.late')).toEqual([0.25]);
  expect(rows.map(({ time }) => time)).toEqual([0, 0.25, 0.8, 1, 1.6, 2]);
  expect(rows.at(-1)?.['plant.x']).toBeCloseTo(0.5, 9);
});
