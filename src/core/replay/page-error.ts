import type { LogEvent } from '../log/event.js';
import { ERR } from '../log/priorities.js';

/** An error that the page threw or logged, as opposed to a failed request. */
export interface PageError {
  /** `error` if it was uncaught, and otherwise `console`, `app` or `resource`. */
  source: string;
  message: string;
  error?: { name: string; message: string };
}

const NOT_THE_PAGES = ['http', 'frame', 'server', 'glowbug'];

export function pageErrorOf({ priority, source, message, error }: LogEvent): PageError | undefined {
  if (priority > ERR || NOT_THE_PAGES.includes(source)) return undefined;
  return { source, message, error: error && { name: error.name, message: error.message } };
}
