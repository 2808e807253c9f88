import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { toJson } from '../scenario/resolved.js';
import { InputError, messageOf } from '../values/errors.js';
import { describeRun } from './describe.js';
import { pageDocument } from './document.js';
import type { Feed } from './feed.js';
import { isPacked, Recording } from './recording.js';

const MOST_BODY_BYTES = 2 ** 20;
/** A state goes out after this long even if the files have more. */
const READING_MS = 100;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

const pointsRequest = z.object({
  ports: z.array(z.string()).max(256),
  from: z.number(),
  to: z.number(),
  columns: z.int().min(1).max(4096),
});
const orderRequest = z.object({ order: z.enum(['pause', 'resume', 'stop']) });

class Refusal extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** A page that is being served. */
export interface Page {
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves one run's page on loopback. It does nothing unless a browser asks, so one that is slow or closed
 * costs nothing. Every path begins with a secret, which keeps out the machine's other users.
 */
export class PageServer implements Page {
  url = '';
  private readonly server = createServer((request, response) => void this.respond(request, response));
  private readonly root = `/${randomBytes(12).toString('hex')}/`;
  private hosts: readonly string[] = [];
  private shown?: { readonly feed: Feed; readonly edition: string; readonly recording: Recording };

  /** @param feed May be set or replaced at any time. */
  constructor(public feed?: Feed) {}

  /** Throws `InputError`. */
  async listen(port = 0): Promise<void> {
    if (!Number.isInteger(port) || port < 0 || port > 65_535)
      throw new InputError({ file: '--port', message: 'must be a whole number from 0 to 65535.' });
    try {
      await once(this.server.listen(port, '127.0.0.1'), 'listening');
    } catch (error) {
      const message = `${port} cannot be used (${messageOf(error)}). Choose another, or leave it out.`;
      throw new InputError({ file: '--port', message });
    }
    const { port: bound } = this.server.address() as AddressInfo;
    this.hosts = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${bound}`).host);
    this.url = `http://${this.hosts[0]}${this.root}`;
  }

  async close(): Promise<void> {
    this.shown?.recording.close();
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (code: number, type: string, body: string): void => {
      response.writeHead(code, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
    };
    try {
      const route = this.routeOf(request);
      if (route === 'GET ') send(200, 'text/html', pageDocument());
      else send(200, 'application/json', JSON.stringify((await this.answer(route, request)) ?? null));
    } catch (error) {
      send(error instanceof Refusal ? error.code : 500, 'text/plain', messageOf(error));
    }
  }

  private routeOf({ method, url = '', headers: { host = '', origin } }: IncomingMessage): string {
    if (!this.hosts.includes(host) || (origin !== undefined && origin !== `http://${host}`))
      throw new Refusal(403, 'This page is served only to itself, at 127.0.0.1 or localhost.');
    if (!url.startsWith(this.root)) throw new Refusal(404, 'Open the whole address that Consort printed.');
    return `${method} ${url.slice(this.root.length)}`;
  }

  private async answer(route: string, request: IncomingMessage): Promise<unknown> {
    const { feed } = this;
    switch (route) {
      case 'GET state':
        return feed && this.state(feed);
      case 'GET scenario':
        return feed && toJson((await feed.manifest()).scenario, 2);
      case 'POST points': {
        const { ports, ...window } = await bodyOf(request, pointsRequest);
        return ports.map((port) => this.shown?.recording.points(port, window) ?? { times: [], values: [] });
      }
      case 'POST order': {
        const { order } = await bodyOf(request, orderRequest);
        if (!feed?.order || !feed.live?.()) throw new Refusal(409, 'This run takes no orders.');
        return feed.order(order);
      }
      default:
        throw new Refusal(404, 'There is nothing here.');
    }
  }

  private async state(feed: Feed): Promise<unknown> {
    const manifest = await feed.manifest();
    const results = feed.results?.();
    const packed = Object.values(manifest.observers).map(({ file }) => results && isPacked(results, file));
    // Files that have been replaced are read afresh.
    const edition = [manifest.startedAt, ...packed].join();
    if (this.shown?.feed !== feed || this.shown.edition !== edition) {
      this.shown?.recording.close();
      this.shown = { feed, edition, recording: new Recording(feed) };
    }
    const { recording } = this.shown;
    await Promise.race([recording.catchUp(manifest), delay(READING_MS)]);
    return describeRun(feed, manifest, recording);
  }
}

async function bodyOf<T>(request: IncomingMessage, schema: z.ZodType<T>): Promise<T> {
  if (!(Number(request.headers['content-length']) <= MOST_BODY_BYTES))
    throw new Refusal(413, 'The request must state its length, and be under 1 MB.');
  const { data } = schema.safeParse(await json(request).catch(() => undefined));
  if (data === undefined) throw new Refusal(400, 'The request is not as the page makes it.');
  return data;
}
