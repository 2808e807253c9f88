import { expect, it } from 'vitest';
import { read } from '../support/files.js';
import { publicNames } from '../support/names.js';

/** Lines are added to this file, and never removed or changed. */
const KEPT = read('test/compatibility/names.txt').trimEnd().split('\n');

it('still has every export, command, flag and key that a release has had', () => {
  const names = publicNames();
  expect(KEPT.filter((name) => !names.includes(name))).toEqual([]);
});

it('has no public name that is missing from names.txt', () => {
  expect(publicNames().filter((name) => !KEPT.includes(name))).toEqual([]);
});
