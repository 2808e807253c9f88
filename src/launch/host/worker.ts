/** The program of a host that is a worker thread. It lasts as long as its process, since many FMUs crash when unloaded. */

import { type MessagePort, parentPort } from 'node:worker_threads';
import { writeThreadOutputAtOnce } from './output.js';
import { serve } from './serve.js';

const port = parentPort as MessagePort;
writeThreadOutputAtOnce();
port.on(
  'message',
  serve((notice) => port.postMessage(notice)),
);
