import {
  type AgentContext,
  isInputError,
  type ModelArtifact,
  type Problem,
  type Value,
} from 'consort/adapter';
import { onTestFinished } from 'vitest';
import fmu from '../../adapters/fmu/index.js';
import { seededRandom } from '../../src/values/random.js';
import { Timeline } from '../../src/values/time.js';
import { scratchFolder } from './fmu-files.js';

type Keys = Record<string, unknown>;

/** One FMU driven through the four controls by hand, for tests that watch its calls and its log. */
export class Rig {
  private now = 0;

  private constructor(
    readonly artifact: ModelArtifact,
    /** Lines of the form `warn: text`. */
    readonly log: string[],
    readonly debugLog: string[],
    readonly temporaryFolder: string,
  ) {}

  static async open(path: string, keys: Keys = {}): Promise<Rig> {
    const lines: string[] = [];
    const details: string[] = [];
    const write = (level: string) => (message: string) => void lines.push(`${level}: ${message}`);
    const folder = scratchFolder();
    const context: AgentContext = {
      name: 'plant',
      index: 0,
      timeline: new Timeline(9, 0, 1000),
      log: {
        debug: (line) => void details.push(line),
        info: write('info'),
        warn: write('warn'),
        error: write('error'),
      },
      random: () => seededRandom(1),
      resolve: (written) => written,
      importDefault: (written) => import(written),
      temporaryFolder: () => folder,
    };
    const options = (fmu.options as NonNullable<typeof fmu.options>).parse({ path, ...keys });
    const artifact = await fmu.open(options, context);
    onTestFinished(() => artifact.close?.(false));
    return new Rig(artifact, lines, details, folder);
  }

  /** Wires these ports, initializes, and returns the initial outputs. */
  async start(outputs: readonly string[], inputs: readonly string[] = []): Promise<Record<string, unknown>> {
    const { artifact } = this;
    await artifact.setUp?.({
      inputs: inputs.map((name) => ({ port: this.inputPort(name), fedBy: 'signal' })),
      outputs: outputs.map((name) => artifact.outputs.findIndex((port) => port.name === name)),
      resultsFolder: this.temporaryFolder,
    });
    await artifact.executeModel(0);
    const early = await this.takeOutputs();
    await artifact.endInitialization?.();
    return { ...early, ...(await this.takeOutputs()) };
  }

  /** Sets these inputs, makes one step, and returns the outputs. */
  async step(inputs: Record<string, Value> = {}): Promise<Record<string, unknown>> {
    for (const [name, value] of Object.entries(inputs)) {
      await this.artifact.setInputEvent(this.now, this.inputPort(name), value, 0);
    }
    // A model with events first asks for the next tick, to look ahead from there.
    const from = this.now;
    while (this.now <= from + 1) {
      this.now = await this.artifact.getNextEventTime();
      await this.artifact.executeModel(this.now);
    }
    return this.takeOutputs();
  }

  private inputPort(name: string): number {
    return this.artifact.inputs.findIndex((port) => port.name === name);
  }

  private async takeOutputs(): Promise<Record<string, unknown>> {
    const { artifact } = this;
    const values: Record<string, unknown> = {};
    for (let event = await artifact.getOutputEvent(); event; event = await artifact.getOutputEvent()) {
      values[artifact.outputs[event.port].name] = event.value;
    }
    return values;
  }
}

/** Why the adapter refuses to open an FMU, as lines of the form `key.path: message`. */
export async function refusals(path: string, keys: Keys = {}): Promise<string[]> {
  const show = (problem: Problem): string => `${problem.path?.join('.')}: ${problem.message}`;
  try {
    await Rig.open(path, keys);
    return [];
  } catch (error) {
    if (isInputError(error)) return error.problems.map(show);
    throw error;
  }
}
