/** `consort/conformance`: checks an adapter against the contract, with any test framework or none. */

export { type ConformanceSummary, checkAdapter } from './conformance/check.js';
export { type Breach, ConformanceError, type Rule } from './conformance/rules.js';
export type { ConformanceSettings } from './conformance/settings.js';
