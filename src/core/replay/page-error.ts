import type { LogEvent } from '../log/event.js';
import { ERR } from '../log/priorities.js';

/** A failure of the page's own, as against one of a request. */
export interface PageError {
  /** `error` for one that nothing caught; else `console`, `app` or `resource`. */
  source: string;
  message: string;
  error?: { name: string; message: string };
}

const NOT_THE_PAGES = ['http', 'frame', 'server', 'glowbug'];

export function pageErrorOf({ priority, source, message, error }: LogEvent): PageError | undefined {
  if (priority > ERR || NOT_THE_PAGES.includes(source)) return undefined;
  return { source, message, error: error && { name: error.name, message: error.message } };
}
