/** `consort/adapter/network`: the `links` and `flows` keys and their routes, for other network simulators. */

export { type Pace, paceOf } from './background.js';
export { type NetworkPlan, planNetwork, type RoutedFlow } from './plan.js';
export type { Hop } from './routing.js';
export { flow, link, MAX_UDP_PAYLOAD, nodeName } from './topology.js';
