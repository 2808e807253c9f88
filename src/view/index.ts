/** The library's ways to look at a run. They load the page's code only when used. */

import type { ReportOptions } from './report.js';
import type { Page } from './server.js';
import type { ViewOptions } from './view.js';

/** Serves the page of a results folder, or of a live run over NATS, on loopback until it is closed. */
export async function view(options: ViewOptions): Promise<Page> {
  return (await import('./view.js')).openView(options);
}

/** Writes one HTML file that shows these runs together and needs nothing else. Resolves with its path. */
export async function report(folders: readonly string[], options: ReportOptions = {}): Promise<string> {
  return (await import('./report.js')).writeReport(folders, options);
}
