import { execFile, type PromiseWithChild } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { promisify } from 'node:util';
import type { Timing } from '../measure.js';

/** Not `localhost`, HELICS's default, for which its TCP core listens on every interface. */
const LOOPBACK = '127.0.0.1';

export type Coordinator = 'default' | 'global';

export interface Federation {
  readonly driver: string;
  readonly workload: string;
  readonly federates: number;
  readonly core: 'inproc' | 'tcp';
  readonly coordinator: Coordinator;
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** The work of all federates, and the time of the slowest. */
function timingOf(output: string): Timing {
  const results = [...output.matchAll(/^result (\S+) (\S+)$/gm)];
  return {
    size: results.reduce((sum, [, count]) => sum + Number(count), 0),
    seconds: Math.max(...results.map(([, , seconds]) => Number(seconds))),
  };
}

/** Runs a federation once. However that ends, all its processes are gone when this settles. */
export async function launch(federation: Federation, length: number, limitSeconds: number): Promise<Timing> {
  const { driver, workload, federates, core, coordinator } = federation;
  const runs: PromiseWithChild<{ stdout: string }>[] = [];
  const start = (role: string, options: string): (typeof runs)[number] => {
    const args = [workload, String(length), String(federates), role, options];
    const run = promisify(execFile)(driver, args, { timeout: limitSeconds * 1000, killSignal: 'SIGKILL' });
    runs.push(run);
    return run;
  };
  const timing = coordinator === 'global' ? '--globaltime' : '';

  try {
    if (core === 'inproc') start('inproc', timing);
    else {
      const [brokerPort, ...ports] = await freePorts(1 + federates);
      const listen = (port: number): string => `--local_interface=${LOOPBACK} --port=${port}`;
      const broker = start('broker', `${listen(brokerPort)} ${timing}`);
      await Promise.race([broker, new Promise((resolve) => broker.child.stdout?.once('data', resolve))]);
      for (const [index, port] of ports.entries()) {
        start(String(index), `${listen(port)} --broker_address=${LOOPBACK} --brokerport=${brokerPort}`);
      }
    }
    return timingOf((await Promise.all(runs)).map(({ stdout }) => stdout).join(''));
  } catch (cause) {
    if (!(cause as { killed?: boolean }).killed) throw cause;
    throw new Error(`HELICS did not finish ${workload} on its ${core} core in ${limitSeconds} s.`, { cause });
  } finally {
    for (const { child } of runs) child.kill('SIGKILL');
    await Promise.allSettled(runs);
  }
}
