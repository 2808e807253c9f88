import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkAdapter } from 'consort/conformance';

test('the adapter keeps the contract and finishes every job', async () => {
  const settings = { folder: import.meta.dirname, stop: 20, inputs: { job: ['saw', 'drill'] } };
  const { inputs, outputs } = await checkAdapter('./adapter.ts', { service: '300ms' }, settings);
  assert.ok(inputs > 0);
  assert.equal(outputs, inputs);
});
