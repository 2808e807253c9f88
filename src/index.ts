/** `consort`: running scenarios from a program. Adapters import `consort/adapter`. */

export type { Actor, ActorsContext, ActorsFactory, ActorsModel } from '../adapters/actors/model.js';
export type {
  AtomicModel,
  CoupledModel,
  DevsBag,
  DevsContext,
  DevsEmit,
  DevsFactory,
  DevsModel,
} from '../adapters/devs/model.js';
export type { OperationContext, OperationFunction } from './coupling/operations.js';
export type { ControlOptions, LiveStatus } from './launch/control/control.js';
export type { JoinOptions } from './launch/control/join.js';
export { join, leave, pause, resume, status, stop } from './launch/control/live.js';
export { type DaemonOptions, daemon } from './launch/daemon.js';
export type { LogEntry } from './launch/host/protocol.js';
export type { Progress } from './launch/monitoring.js';
export { RunError, type RunResult } from './launch/outcome.js';
export { type CheckOptions, type CheckResult, check, type RunOptions, run } from './launch/run.js';
export type { Live, RunHandle } from './launch/run-handle.js';
export { type PlanOptions, plan } from './launch/threads/planning.js';
export type { AgentStatistics, Manifest, RunStatus } from './observation/manifest.js';
export type {
  ObservedRun,
  ObserverContext,
  ObserverFactory,
  ObserverModule,
} from './observation/module-contract.js';
export type { Plan } from './plan/plan.js';
export { Results } from './results/results.js';
export type { Sample } from './results/sample.js';
export { type ConvertOptions, convert } from './scenario/convert.js';
export type { ScenarioDefinition } from './scenario/schema.js';
export type { CompareOptions, Comparison, SweepOptions, SweepResult } from './study/index.js';
export { compare, sweep } from './study/index.js';
export { type Failure, InputError, type Problem } from './values/errors.js';
export type { Value } from './values/value.js';
export { report, view } from './view/index.js';
export type { ReportOptions } from './view/report.js';
export type { Page } from './view/server.js';
export type { ViewOptions } from './view/view.js';
