import { expect, it } from 'vitest';
import { simulate } from '../support/project.js';
import { agent, asFolder, EVENT_MODE, sourceFmu } from './fmu-files.js';
import { Rig, refusals } from './rig.js';

const matrix = (): string => asFolder(sourceFmu('matrix', 3));

it.each([
  [
    'nested lists',
    {
      rows: 2,
      A: [
        [1, 2],
        [3, 4],
      ],
    },
    [21, 43],
  ],
  ['one list, row after row', { A: [1, 2, 3, 4, 5, 6], rows: 3 }, [21, 43, 65]],
  ['one value for all', { A: 2 }, [22]],
  ['nothing, where it is empty', { rows: 0, A: [] }, []],
])('sizes arrays by a structural parameter, and takes a start value as %s', async (_, parameters, y) => {
  const rig = await Rig.open(matrix(), { parameters: { ...parameters, u: [1, 10] } });
  expect(await rig.start(['y', 'b', 'u'])).toEqual({ y, b: 0, u: [1, 10] });
});

it('sets arrays and scalars in one call, and refuses an array of the wrong length', async () => {
  const rig = await Rig.open(matrix(), { parameters: { A: [1, 2] } });
  await rig.start(['y'], ['u', 'b']);
  expect(await rig.step({ u: [1, 2], b: 100 })).toEqual({ y: [105] });
  expect(await rig.step({ b: 200, u: [3, 4] })).toEqual({ y: [211] });
  await expect(rig.step({ u: [1] })).rejects.toThrow('cannot set "u": it has 2 elements, not 1.');
});

it('refuses start values of the wrong shape or type', async () => {
  const parameters = { rows: 2, A: [[1, 2, 3], [4]], u: [1, 'two'] };
  expect(await refusals(matrix(), { parameters })).toEqual([
    expect.stringMatching(/^parameters.A: "A" must have 2 × 2 elements/),
    `parameters.u: "u" must be a number, not 'two'.`,
  ]);
});

it('runs an FMU without the event mode that it declares but refuses', async () => {
  const rig = await Rig.open(asFolder(sourceFmu('matrix', 3, { abilities: EVENT_MODE })));
  expect(await rig.start(['y'])).toEqual({ y: [0] });
  expect(rig.log).toEqual([expect.stringMatching(/^warn: the FMU declares event mode, but refuses/)]);
});

it('couples an array of one FMU to an array of another', async () => {
  const results = await simulate({
    version: 1,
    time: { stop: 1 },
    agents: {
      swap: agent('matrix', 3, { parameters: { rows: 2, A: [0, 1, 1, 0], u: [3, 4] } }),
      weigh: agent('matrix', 3, { parameters: { A: [10, 1] } }),
    },
    couplings: [{ from: 'swap.y', to: 'weigh.u' }],
    observers: { results: { ports: ['weigh.y'], format: 'jsonl' } },
  });
  expect(results.lines().at(-1)).toMatchObject({ time: 1, value: [43] });
});
