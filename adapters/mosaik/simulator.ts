import { type AgentContext, messageOf, showValue } from 'consort/adapter';
import type { Connection } from './connection.js';
import { within } from './deadline.js';
import { FAILURE, FrameReader, frame, type Message, REQUEST, SUCCESS } from './frames.js';

/** Answers a request from the simulator, or throws to refuse it. */
export type Answer = (method: string, args: readonly unknown[]) => unknown;

interface Call {
  readonly id: number;
  readonly method: string;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** How long a simulator gets to exit when the run has failed. The agent's own process has little more. */
const HURRIED_SECONDS = 1;

/** A simulator at the other end of a connection. It takes one call at a time. */
export class Simulator {
  answer: Answer = (method) => {
    throw new Error(`${method} cannot be answered before the entities exist.`);
  };
  /** Told of a fault that no call is waiting to hear of. */
  onIdleFault: (error: Error) => void = () => {};

  private requests = 0;
  private pending: Call | undefined;
  private fault: Promise<Error> | undefined;
  private isClosing = false;

  constructor(
    private readonly connection: Connection,
    private readonly log: AgentContext['log'],
  ) {
    const { socket, program } = connection;
    const reader = new FrameReader();
    socket.on('data', (chunk) => {
      try {
        for (const message of reader.read(chunk)) this.receive(message);
      } catch (error) {
        const remedy =
          error instanceof RangeError
            ? 'Let it send less at once.'
            : "See that it speaks mosaik's protocol, and that nothing else writes to its socket.";
        this.breakOff(async () => `the simulator sent ${messageOf(error)}. ${remedy}`);
      }
    });
    // An error is followed by `close`.
    socket.on('error', () => {});
    socket.on('close', () => this.breakOff(() => this.explainLoss()));
    // A process that it started may hold the socket open.
    void program?.ended.then(() => this.breakOff(() => this.explainLoss()));
  }

  async call(method: string, args: readonly unknown[] = [], keywords: object = {}): Promise<unknown> {
    if (this.fault) throw await this.fault;
    return new Promise((resolve, reject) => {
      this.pending = { id: this.requests, method, resolve, reject };
      this.send([REQUEST, this.requests++, [method, args, keywords]]);
    });
  }

  /** Lets the simulator finalize, which is when many write their results, and then makes sure it is gone. */
  async close(completed: boolean, timeout: number): Promise<void> {
    const { socket, program } = this.connection;
    this.isClosing = true;
    if (socket.writable) {
      const stop = frame([REQUEST, this.requests++, ['stop', [], {}]]);
      await within(HURRIED_SECONDS / 4, new Promise<void>((sent) => socket.end(stop, sent)));
    }
    const ending = program && (await within(completed ? timeout : HURRIED_SECONDS, program.ended));
    const isClean = await program?.stop();
    socket.destroy();
    if (!program || !completed || isClean) return;
    if (ending)
      throw new Error(`the simulator failed as it finalized, so its own files may be incomplete. ${ending}`);
    this.log.warn(
      `the simulator was killed ${timeout} s after "stop". If it needs longer, raise "stopTimeout".`,
    );
  }

  private send(message: Message): void {
    this.connection.socket.write(frame(message));
  }

  private receive([kind, id, content]: Message): void {
    if (this.isClosing) return;
    if (kind === REQUEST) {
      this.send(this.reply(id, content));
      return;
    }
    const call = this.pending;
    if (call?.id !== id) throw new Error(`a reply to request ${id}, which is not open`);
    this.pending = undefined;
    if (kind === SUCCESS) call.resolve(content);
    else call.reject(new Error(`the simulator's ${call.method} raised ${describeFailure(content)}`));
  }

  private reply(id: number, request: unknown): Message {
    const [method, args] = Array.isArray(request) ? request : [];
    if (typeof method !== 'string' || !Array.isArray(args)) {
      throw new Error(`the request ${showValue(request)}, which is not [method, args, kwargs]`);
    }
    try {
      return [SUCCESS, id, this.answer(method, args)];
    } catch (error) {
      return [FAILURE, id, ['NotSupported', messageOf(error)]];
    }
  }

  private breakOff(explain: () => Promise<string>): void {
    if (this.fault || this.isClosing) return;
    this.connection.socket.destroy();
    this.fault = explain().then((message) => new Error(message));
    void this.fault.then((error) => {
      if (this.pending) this.pending.reject(error);
      else if (!this.isClosing) this.onIdleFault(error);
    });
  }

  private async explainLoss(): Promise<string> {
    const { program } = this.connection;
    const lost = `the simulator hung up ${this.pending ? `during ${this.pending.method}` : 'between calls'}.`;
    if (!program) return `${lost} Look for the cause in its own output.`;
    // Python closes the socket on its way out, and its traceback may still be in the pipe.
    await program.stop(HURRIED_SECONDS);
    return `${lost} Look for the cause in its log. ${await program.ended}`;
  }
}

/** The Python API sends `[type, message, ...traceback]`; mosaik's documentation describes one string. */
function describeFailure(content: unknown): string {
  if (!Array.isArray(content)) return typeof content === 'string' ? content : showValue(content);
  const [type, message, ...traceback] = content.map(String);
  const lines = traceback.flatMap((part) => part.trimEnd().split('\n'));
  return [`${type}: ${message}`, ...lines].join('\n    ');
}
