import { type LogEntry, MAIN_THREAD } from '../host/protocol.js';
import { explainExit } from './explain-exit.js';
import type { HostHandle } from './host-handle.js';
import type { HostProcess } from './host-process.js';

/** The hosts of one process, by thread. An exit that nobody asked for becomes a `failed` notice. */
export class Household {
  readonly hosts = new Map<number, HostHandle>();

  constructor(
    readonly process: HostProcess,
    log: (entry: LogEntry) => void,
  ) {
    process.onLog = log;
    process.onNotice = (thread, notice) => {
      const host = this.hosts.get(thread);
      if (notice.type === 'exited') this.mourn(host ? [host] : [], notice.how);
      else host?.hear(notice);
      // A thread that is stuck in native code would keep the process from ending.
      if (thread === MAIN_THREAD && notice.type === 'stopped' && this.all.some(({ isStuck }) => isStuck))
        process.kill();
    };
    void process.ended.then((how) => this.mourn(this.all, how));
  }

  get all(): HostHandle[] {
    return [...this.hosts.values()];
  }

  private mourn(hosts: readonly HostHandle[], how: string): void {
    const lost = hosts.filter(({ isStopping }) => !isStopping);
    const failure = lost.length > 0 && explainExit(lost, how, this.process.lastWords);
    for (const host of hosts) {
      if (failure && !host.isStopping) host.hear({ type: 'failed', failure, isDeath: true });
      host.hear({ type: 'stopped' });
    }
  }
}
