import fc from 'fast-check';
import { expect, it } from 'vitest';
import { estimateLeft, showProgress } from '../../src/cli/progress-bar.js';
import { parseDuration } from '../../src/values/duration.js';
import { Timeline } from '../../src/values/time.js';

const timeline = new Timeline(9, 0, 1);

it.each([
  ['20us', 20e-6],
  ['1.5 ms', 0.0015],
  ['1.1ms', 0.0011],
  ['10min', 600],
  ['2h', 7200],
  ['365d', 31_536_000],
  ['1e3 ns', 1e-6],
  ['1/60 s', 1 / 60],
  ['-2', -2],
])('reads %s', (text, seconds) => expect(parseDuration(text)).toBe(seconds));

it.each(['', 'ms', '1,5 s', '5 m', '5 MS', '1/0', '1 s 2'])('does not read %j', (text) => {
  expect(parseDuration(text)).toBeUndefined();
});

it('writes ticks as exact decimal seconds', () => {
  const property = fc.property(fc.maxSafeNat(), (ticks) => {
    const [whole, fraction = ''] = timeline.format(ticks).split('.');
    expect(BigInt(whole + fraction.padEnd(9, '0'))).toBe(BigInt(ticks));
    expect(fraction.endsWith('0')).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(timeline.format(-1_500_000)).toBe('-0.0015');
});

it('keeps a grid exact after a billion steps', () => {
  expect(timeline.gridPoint(0.0011, 1e9)).toBe(1.1e15);
  expect(timeline.gridPoint(1 / 60, 60 * 86_400)).toBe(86_400e9);
});

it('shows the simulated time and the time left', () => {
  const progress = { start: 0, time: 150, stop: 600 };
  expect(showProgress(progress, estimateLeft(progress, 10))).toBe('25% 2 min 30 s of 10 min, 30 s left');
});
